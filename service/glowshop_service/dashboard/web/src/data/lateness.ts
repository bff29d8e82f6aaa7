// Why a job is late, from the server's account of where its time went.
import type { Lateness, Wait } from "@glowshop/client";
import type { Clock } from "./clock";
import type { PlannedJob } from "./plan";

export interface Cause {
  kind: "work" | "machines" | "components" | "setups" | "closed" | "other";
  label: string;
  duration: number;
}

/** The parts of the time from release to completion. */
export function causesOf(lateness: Lateness): Cause[] {
  const waits = (kind: Cause["kind"], prefix: string, all: Wait[]): Cause[] =>
    all.map(({ id, duration }) => ({ kind, label: `${prefix} ${id}`, duration }));
  const causes: Cause[] = [
    { kind: "work", label: "processing", duration: lateness.processing },
    ...waits("machines", "waiting for", lateness.machineWaits),
    ...waits("components", "waiting for component", lateness.componentWaits),
    { kind: "setups", label: "setups", duration: lateness.setups },
    { kind: "closed", label: "closed hours", duration: lateness.closed },
    { kind: "other", label: "required waits", duration: lateness.lags },
    { kind: "other", label: "held back", duration: lateness.held },
  ];
  return causes.filter(({ duration }) => duration > 0);
}

export function reasonFor({ result: { lateness }, bars }: PlannedJob, clock: Clock): string {
  if (!lateness) {
    const late = bars.filter(({ placed, operation }) => placed.end > (operation.due ?? Infinity));
    return `Past the due date of operation ${late.map(({ operation }) => operation.id).join(", ")}`;
  }
  const losses = causesOf(lateness)
    .filter(({ kind }) => kind !== "work")
    .sort((a, b) => b.duration - a.duration)
    .slice(0, 3)
    .map(({ label, duration }) => `${clock.length(duration)} ${label}`)
    .join(" · ");
  if (!lateness.unavoidable) return losses;
  const earliest = `Late even in an empty plant (at best ${clock.instant(lateness.earliestCompletion)})`;
  return losses ? `${earliest} · ${losses}` : earliest;
}

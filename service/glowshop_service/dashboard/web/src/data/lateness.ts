// Why a job is late, from the server's account of where its time went.
import { DelayKind, type Lateness, type Schedule } from "@glowshop/client";
import { formatShare } from "../format";
import type { Clock } from "./clock";
import type { PlannedJob } from "./plan";
import type { Row } from "./rows";

type Group = "work" | "machines" | "resources" | "supplies" | "setups" | "closed" | "other";

interface Cause {
  group: Group;
  label: string;
  duration: number;
  /** The part that passed at earlier steps, where hurrying would have gained nothing. */
  atEarlierSteps: number;
  /** For a stop: the part that passed behind other work that it had delayed. */
  indirect: number;
}

const DELAYS: Record<DelayKind, [Group, (id: string) => string]> = {
  [DelayKind.UNSPECIFIED]: ["other", () => "other delays"],
  [DelayKind.MACHINE_BUSY]: ["machines", (id) => `waiting for ${id}`],
  [DelayKind.MACHINE_DOWN]: ["machines", (id) => `${id} down`],
  [DelayKind.MACHINE_CLOSED]: ["closed", () => "closed hours"],
  [DelayKind.RESOURCE_BUSY]: ["resources", (id) => `waiting for ${id}`],
  [DelayKind.RESOURCE_ABSENT]: ["resources", (id) => `${id} not there`],
  [DelayKind.MATERIAL]: ["supplies", (id) => `waiting for material ${id}`],
  [DelayKind.LOAD]: ["machines", (id) => `waiting for a load in ${id}`],
  [DelayKind.COMPONENT]: ["supplies", (id) => `waiting for component ${id}`],
  [DelayKind.SETUP]: ["setups", () => "setups"],
  [DelayKind.SHORT_GAP]: ["closed", (id) => `gaps too short on ${id}`],
  [DelayKind.LAG]: ["other", () => "required waits"],
  [DelayKind.RELEASE]: ["other", () => "waiting for a step's release"],
  [DelayKind.HELD]: ["other", () => "held back"],
  [DelayKind.TRANSPORT]: ["supplies", (id) => `on the way to ${id}`],
};

/** The parts of the time from release to completion: the work, then the losses in the server's order. */
export function causesOf({ processing, delays }: Lateness): Cause[] {
  const none = { duration: 0, atEarlierSteps: 0, indirect: 0 };
  const losses = new Map<string, Cause>();
  for (const { kind, id, duration, atEarlierSteps, indirect } of delays) {
    const [group, labelOf] = DELAYS[kind] ?? DELAYS[DelayKind.UNSPECIFIED];
    const label = labelOf(id);
    const loss = losses.get(label) ?? { ...none, group, label };
    loss.duration += duration;
    loss.atEarlierSteps += atEarlierSteps;
    loss.indirect += indirect;
    losses.set(label, loss);
  }
  const work: Cause = { ...none, group: "work", label: "processing", duration: processing };
  return [work, ...losses.values()].filter(({ duration }) => duration > 0);
}

/** The floor saw the job stand elsewhere, and would doubt the reason without this. */
function remarkOn({ duration, atEarlierSteps, indirect }: Cause, clock: Clock): string {
  if (2 * indirect > duration) return " (through other work)";
  return 2 * atEarlierSteps > duration ? ` (${clock.length(atEarlierSteps)} at earlier steps)` : "";
}

export function reasonsFor({ result: { lateness }, bars }: PlannedJob, clock: Clock): string[] {
  if (!lateness) {
    const late = bars.filter(({ placed, operation }) => placed.end > (operation.due ?? Infinity));
    const ids = new Set(late.map(({ operation }) => operation.id));
    return [`Past the due date of operation ${[...ids].join(", ")}`];
  }
  const losses = causesOf(lateness)
    .filter(({ group }) => group !== "work")
    .slice(0, 3)
    .map((cause) => `${clock.length(cause.duration)} ${cause.label}${remarkOn(cause, clock)}`);
  if (!lateness.unavoidable) return losses;
  const earliest = `Late even in an empty plant (at best ${clock.instant(lateness.earliestCompletion)})`;
  return [earliest, ...losses];
}

export function outcomeOf({ lateBy, isAtRisk, result }: PlannedJob, clock: Clock): string {
  if (lateBy) return `${clock.length(lateBy)} late`;
  if (isAtRisk) return "at risk";
  return result.earliness ? `${clock.length(result.earliness)} early` : "on time";
}

export const toneOf = ({ lateBy, isAtRisk }: PlannedJob) =>
  lateBy ? "late-text" : isAtRisk ? "risk-text" : "";

/** Undefined unless durations have a spread. */
export function chanceOf({ result: { onTimeChance } }: PlannedJob): string | undefined {
  return onTimeChance === undefined ? undefined : formatShare(onTimeChance);
}

interface Bottleneck extends Pick<Row, "kind" | "id"> {
  /** About what one more would save. Runs that an earlier release stored do not say. */
  saving?: number;
}

export function bottlenecksOf({ rankedBottlenecks, bottlenecks }: Schedule): Bottleneck[] {
  if (!rankedBottlenecks.length) return bottlenecks.map((id) => ({ kind: "machine", id }));
  return rankedBottlenecks.flatMap(({ scarce, saving }) =>
    scarce.case ? { kind: scarce.case, id: scarce.value, saving } : [],
  );
}

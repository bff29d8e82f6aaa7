// Why a job is late, from the server's account of where its time went.
import { DelayKind, type Lateness, type Schedule } from "@glowshop/client";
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
};

/** Runs that an earlier release stored have only the coarse fields. */
function coarseDelaysOf({ machineWaits, componentWaits, setups, closed, lags, held }: Lateness) {
  return [
    ...machineWaits.map((wait) => ({ ...wait, kind: DelayKind.MACHINE_BUSY })),
    ...componentWaits.map((wait) => ({ ...wait, kind: DelayKind.COMPONENT })),
    { kind: DelayKind.SETUP, id: "", duration: setups },
    { kind: DelayKind.MACHINE_CLOSED, id: "", duration: closed },
    { kind: DelayKind.LAG, id: "", duration: lags },
    { kind: DelayKind.HELD, id: "", duration: held },
  ].map((delay) => ({ ...delay, atEarlierSteps: 0 }));
}

/** The parts of the time from release to completion: the work, then the losses, longest first. */
export function causesOf(lateness: Lateness): Cause[] {
  const losses = new Map<string, Cause>();
  const delays = lateness.delays.length ? lateness.delays : coarseDelaysOf(lateness);
  for (const { kind, id, duration, atEarlierSteps } of delays) {
    const [group, labelOf] = DELAYS[kind] ?? DELAYS[DelayKind.UNSPECIFIED];
    const label = labelOf(id);
    const loss = losses.get(label) ?? { group, label, duration: 0, atEarlierSteps: 0 };
    loss.duration += duration;
    loss.atEarlierSteps += atEarlierSteps;
    losses.set(label, loss);
  }
  const work: Cause = {
    group: "work",
    label: "processing",
    duration: lateness.processing,
    atEarlierSteps: 0,
  };
  const longestFirst = [...losses.values()].sort((a, b) => b.duration - a.duration);
  return [work, ...longestFirst].filter(({ duration }) => duration > 0);
}

export function reasonsFor({ result: { lateness }, bars }: PlannedJob, clock: Clock): string[] {
  if (!lateness) {
    const late = bars.filter(({ placed, operation }) => placed.end > (operation.due ?? Infinity));
    return [`Past the due date of operation ${late.map(({ operation }) => operation.id).join(", ")}`];
  }
  const losses = causesOf(lateness)
    .filter(({ group }) => group !== "work")
    .slice(0, 3)
    .map(({ label, duration, atEarlierSteps }) => {
      // The floor saw the job stand elsewhere, and would doubt the reason without this.
      const where =
        2 * atEarlierSteps > duration ? ` (${clock.length(atEarlierSteps)} at earlier steps)` : "";
      return `${clock.length(duration)} ${label}${where}`;
    });
  if (!lateness.unavoidable) return losses;
  const earliest = `Late even in an empty plant (at best ${clock.instant(lateness.earliestCompletion)})`;
  return [earliest, ...losses];
}

export function outcomeOf({ lateBy, result }: PlannedJob, clock: Clock): string {
  if (lateBy) return `${clock.length(lateBy)} late`;
  return result.earliness ? `${clock.length(result.earliness)} early` : "on time";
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

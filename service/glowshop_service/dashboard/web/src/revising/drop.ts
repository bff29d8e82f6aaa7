// Whether an operation can go where it is dragged. This answers within a frame, and refuses only what no
// replan could mend. Deadlines, promises and the last word are the server's.
import { type Change, WorkState } from "@glowshop/client";
import { stepNameOf, wholeNameOf } from "../data/labels";
import { neededAt, sendersOf } from "../data/pegging";
import type { Bar, PlannedJob, StepId } from "../data/plan";
import { around } from "../data/routes";
import type { Row } from "../data/rows";
import { firstEndingAfter, overlap, type Span, workFrom } from "../data/spans";
import { formatCount } from "../format";
import type { Addition, Draft } from "./draft";
import type { Place, Sketch } from "./sketch";

export interface Drop extends Place {
  bar: Bar;
  /** Whether it pins the whole step. A part cannot be pinned, only moved. */
  isWhole: boolean;
  /** Why it cannot go there. */
  refusal?: string;
  /** What the replan would have to do, or could not avoid. */
  effects: string[];
}

/** Judges places for one operation. What does not depend on the place is worked out once. */
export class DropJudge {
  private readonly pauses = new Map<Row, Span[]>();
  private readonly earliest: { time: number; reason: string };
  private readonly parts: number;

  constructor(
    private readonly sketch: Sketch,
    readonly bar: Bar,
    private readonly isWhole = bar.parts === 1 || !!sketch.pinOf(bar),
  ) {
    this.parts = isWhole ? 1 : bar.parts;
    this.earliest = [
      { time: sketch.now, reason: "That is in the past" },
      {
        time: Math.max(sketch.jobOf(bar.job).release, bar.operation.release),
        reason: "It is not released by then",
      },
      { time: this.readiesIn(bar.job).get(bar) ?? 0, reason: "The work before it cannot be done by then" },
    ].reduce((latest, limit) => (limit.time > latest.time ? limit : latest));
  }

  canUse(row: Row): boolean {
    return this.sketch.durationOf(this.bar, 1, row) < Infinity;
  }

  /** A start in closed hours slips to the next open time. */
  judge(row: Row, wanted: number): Drop {
    const { bar, isWhole } = this;
    const duration = this.sketch.durationOf(bar, this.parts, row);
    if (duration === Infinity) {
      const end = wanted + bar.placed.end - bar.placed.start;
      return { bar, isWhole, row, start: wanted, end, refusal: `${row.id} cannot do this step`, effects: [] };
    }
    const pauses = this.pauses.get(row) ?? this.sketch.pausesOf(bar, row);
    this.pauses.set(row, pauses);
    const pieces = workFrom(wanted, duration, pauses);
    const start = pieces[0]?.start ?? wanted;
    const end = bar.operation.pausable ? (pieces.at(-1)?.end ?? start) : start + duration;
    const place = { row, start, end };
    const refusal = this.refusalOf(place, pauses);
    return { bar, isWhole, ...place, refusal, effects: refusal ? [] : this.effectsOf(place) };
  }

  private refusalOf(place: Place, pauses: Span[]): string | undefined {
    const { bar, sketch, earliest } = this;
    const { clock } = sketch.plan;
    if (bar.job.bars.some((part) => this.isInHand(part) && this.hasStarted(part)))
      return "It has already started";
    if (place.start < earliest.time)
      return `${earliest.reason}; the earliest is ${clock.instant(earliest.time)}`;
    const pause = pauses[firstEndingAfter(pauses, place.start)];
    if (!bar.operation.pausable && pause && pause.start < place.end) {
      return `It cannot pause, and work stops at ${clock.instant(pause.start)}`;
    }
    const blocker = this.fixedWorkAt(place);
    if (blocker) return `${stepNameOf(blocker)} is ${sketch.pinOf(blocker) ? "pinned" : "running"} there`;

    const handOvers = new Map([[bar, this.handOver(bar, place)]]);
    const { later } = around(bar.job.route, bar.operation);
    for (const step of bar.job.bars.filter((step) => later.has(step.operation) && this.isCertain(step))) {
      const ready = Math.max(...step.before.map((before) => handOvers.get(before) ?? -Infinity));
      const pin = sketch.pinOf(step);
      if (pin && pin.start < ready) return `Step ${step.operation.id} is pinned too soon after it`;
      const end = ready + sketch.durationOf(step, mostPartsOf(step));
      handOvers.set(step, this.handOver(step, pin ?? { start: ready, end }));
    }
    return undefined;
  }

  private isInHand(other: Bar): boolean {
    return (
      other === this.bar ||
      (this.isWhole && other.job === this.bar.job && other.operation === this.bar.operation)
    );
  }

  private hasStarted(step: Bar): boolean {
    return this.sketch.progressOf(step) !== WorkState.NOT_STARTED;
  }

  /** False for a step that a replan could avoid by another routing. */
  private isCertain({ job, operation }: Bar): boolean {
    const settles = (step: Bar) =>
      step.operation.routing && (step === this.bar || this.hasStarted(step) || this.sketch.pinOf(step));
    return !operation.routing || job.bars.some(settles);
  }

  private fixedWorkAt(place: Place): Bar | undefined {
    const { sketch } = this;
    if (!place.row.isSingle) return undefined;
    return [...place.row.bookings.map(({ bar }) => bar), ...sketch.pins.keys()].find((other) => {
      if (this.isInHand(other) || sketch.cancelled.has(other.job)) return false;
      const pin = sketch.pinOf(other);
      if (pin) return pin.row === place.row && overlap(pin, place);
      const isThere = other.placed.machine === place.row.id && overlap(other.placed, place);
      return isThere && sketch.progressOf(other) === WorkState.RUNNING;
    });
  }

  private effectsOf(place: Place): string[] {
    const { bar, sketch } = this;
    const trip = (from: string, to: string) => sketch.plan.trips(from, to).duration;
    const isLate = (from: Bar) =>
      this.handOver(from, from.placed) + trip(from.placed.machine, place.row.id) > place.start;
    const isEarly = ({ placed }: Bar) =>
      placed.start < this.handOver(bar, place) + trip(place.row.id, placed.machine);
    const displaced = place.row.bookings.filter(
      (other) => !this.isInHand(other.bar) && overlap(other, place),
    ).length;
    const { due = Infinity } = sketch.jobOf(bar.job);
    const lacks = bar.job.sources.some(
      ({ peg, taker, available = 0 }) => peg && taker.bars.includes(bar) && available > place.start,
    );
    const keepsWaiting = bar.job.takers.some(
      (link) => link.maker?.bars.includes(bar) && neededAt(link) < place.end + bar.operation.lag,
    );
    return [
      bar.parts > 1 &&
        (this.isWhole ? "The step will run whole" : "A part is not pinned: the replan may move it on"),
      place.row.isSingle && displaced > 0 && `${formatCount(displaced, "operation")} must make room`,
      sendersOf(bar).some(isLate) && "Earlier steps must move up",
      lacks && "Its components must come sooner",
      bar.next.some(isEarly) && "Later steps must move back",
      keepsWaiting && "Orders that need it must wait",
      place.end > due && "The order will be late",
    ].filter((effect) => typeof effect === "string");
  }

  /** For each bar of a job, a time before which the work before it cannot be done, even in an empty plant. */
  private readiesIn(job: PlannedJob, done = new Map<string, number>()): Map<Bar, number> {
    const { sketch } = this;
    let first = sketch.jobOf(job).release;
    for (const id of job.job.after) {
      const part = sketch.plan.jobs.get(id);
      if (!part || sketch.cancelled.has(part)) continue;
      if (!done.has(id)) this.readiesIn(part, done);
      first = Math.max(first, done.get(id) ?? 0);
    }
    const [readies, handOvers] = [new Map<Bar, number>(), new Map<Bar, number>()];
    for (const step of job.bars) {
      const ready = Math.max(first, ...step.before.map((before) => handOvers.get(before) ?? 0));
      readies.set(step, ready);
      if (!this.isCertain(step)) continue;
      const fixed = this.hasStarted(step) ? step.placed : sketch.pinOf(step);
      const start = Math.max(ready, sketch.now, step.operation.release);
      const isFinished = sketch.progressOf(step) === WorkState.FINISHED;
      const span = fixed ?? { start, end: this.earliestEnd(step, start) };
      const end = isFinished ? Math.min(span.end, sketch.now) : span.end;
      handOvers.set(step, this.handOver(step, { start: span.start, end }));
    }
    const lasts = job.bars.filter(({ next }) => !next.length);
    done.set(job.job.id, Math.max(first, ...lasts.map((last) => handOvers.get(last) ?? 0)));
    return readies;
  }

  private earliestEnd(step: Bar, start: number): number {
    const { sketch } = this;
    const rows = step.operation.modes.flatMap(({ machine }) => sketch.plan.machines.get(machine) ?? []);
    const endOn = (row: Row) =>
      workFrom(start, sketch.durationOf(step, mostPartsOf(step), row), sketch.pausesOf(step, row)).at(-1)
        ?.end;
    return Math.min(...rows.map((row) => endOn(row) ?? start));
  }

  /** A time before which the work after a step cannot start. */
  private handOver(bar: Bar, { start, end }: Span): number {
    const { transferBatches, lag } = bar.operation;
    const overlaps = transferBatches > 1 && bar.next.length > 0;
    return lag + (overlaps ? start + Math.ceil(this.sketch.durationOf(bar, 1) / transferBatches) : end);
  }
}

const mostPartsOf = ({ operation }: Bar) => operation.maxParts || 1;

/** The change for a drop, in place of any earlier one on that step or part. */
export function pinning(draft: Draft, { bar, isWhole, row, start, end }: Drop): Addition {
  const { job, operation, part } = bar.placed;
  const [place, where] = [
    { job, operation, machine: row.id, start },
    `${row.id}, ${draft.plan.clock.instant(start)}`,
  ];
  if (isWhole)
    return [`Pin ${wholeNameOf(bar)} to ${where}`, { kind: { case: "pin", value: place } }, isPlaceOf(bar)];
  const value = { operations: [{ ...place, part, end }] };
  return [`Move ${stepNameOf(bar)} to ${where}`, { kind: { case: "propose", value } }, isPlaceOf(bar, part)];
}

/** Puts a drop into the draft, or else the reason why it is refused. */
export async function pin(draft: Draft, drop: Drop): Promise<void> {
  const objections = drop.refusal ? [drop.refusal] : await draft.attempt(...pinning(draft, drop));
  if (!objections.length) return;
  const place = `${drop.row.id}, ${draft.plan.clock.instant(drop.start)}`;
  draft.refusedDrop.value = `${stepNameOf(drop.bar)} cannot go to ${place}: ${objections.join("; ")}`;
}

export function unpin(draft: Draft, bar: Bar): void {
  const { job, operation } = bar.placed;
  if (!bar.operation.pinned) draft.remove(isPlaceOf(bar));
  else
    draft.add(
      `Unpin ${stepNameOf(bar)}`,
      { kind: { case: "unpin", value: { job, operation } } },
      isPlaceOf(bar),
    );
}

const isPlaceOf =
  ({ placed }: Bar, part = 0) =>
  ({ kind }: Change) => {
    const isStep = ({ job, operation }: StepId) => job === placed.job && operation === placed.operation;
    if (kind.case === "propose")
      return kind.value.operations.every((row) => isStep(row) && (!part || row.part === part));
    return (kind.case === "pin" || kind.case === "unpin") && isStep(kind.value);
  };

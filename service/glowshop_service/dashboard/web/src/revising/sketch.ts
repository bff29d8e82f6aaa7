// A draft's changes, sorted for the chart and for judging a drop.
import { type Change, type Job, WorkState } from "@glowshop/client";
import { type Bar, barOf, type Plan, type PlannedJob } from "../data/plan";
import { progressOf } from "../data/progress";
import type { Row } from "../data/rows";
import { covered, type Span, without, workFrom } from "../data/spans";

/** Where an operation would run. */
export interface Place extends Span {
  row: Row;
}

type Dates = Pick<Job, "release" | "due" | "deadline">;

export class Sketch {
  /** Pins that the draft sets, or with no place, lifts. */
  readonly pins = new Map<Bar, Place | undefined>();
  readonly downtimes: Place[] = [];
  /** Overtime, and downtimes that are taken back. */
  readonly openings: Place[] = [];
  readonly cancelled = new Set<PlannedJob>();
  private readonly edits = new Map<string, Dates>();
  private readonly reported = new Map<Bar, WorkState>();

  constructor(
    readonly plan: Plan,
    changes: Change[],
    readonly now: number,
  ) {
    for (const change of changes) this.note(change);
  }

  progressOf(bar: Bar): WorkState {
    return this.reported.get(bar) ?? progressOf(bar, this.now);
  }

  datesOf({ job }: PlannedJob): Dates {
    return this.edits.get(job.id) ?? job;
  }

  /** Where an operation is pinned once the draft is applied. */
  pinOf(bar: Bar): Place | undefined {
    if (this.cancelled.has(bar.job)) return undefined;
    if (this.pins.has(bar)) return this.pins.get(bar);
    const row = bar.operation.pinned && this.plan.machines.get(bar.placed.machine);
    return row && { row, start: bar.placed.start, end: bar.placed.end };
  }

  /** When an operation could not work on a machine, with the draft's downtimes and overtime. */
  pausesOf({ operation }: Bar, row: Row): Span[] {
    const modes = operation.modes.filter(({ machine }) => machine === row.id);
    const needs = [...operation.needs, ...(modes.length === 1 ? (modes[0]?.needs ?? []) : [])];
    const pauses = this.amended(row, row.closed);
    // Where several can serve a need, the work may go on as long as one of them is there.
    const absences = needs.flatMap(({ anyOf, amount = 1 }) => {
      const shortOf = (resource: string) =>
        this.amended(
          this.plan.resources.get(resource),
          this.plan.hours.pausesOf(undefined, [{ resource, amount }]),
        );
      return covered(anyOf.flatMap(shortOf), anyOf.length);
    });
    return absences.length ? covered([...pauses, ...absences]) : pauses;
  }

  private amended(row: Row | undefined, closed: Span[]): Span[] {
    const own = (places: Place[]) => places.filter((place) => place.row === row);
    const [downtimes, openings] = [own(this.downtimes), covered(own(this.openings))];
    if (!downtimes.length && !openings.length) return closed;
    return covered([...closed.flatMap((span) => without(span, openings)), ...downtimes]);
  }

  private note({ kind }: Change): void {
    const { plan } = this;
    const put = (places: Place[], row?: Row, span?: Span) =>
      row && span && places.push({ row, start: span.start, end: span.end });
    if (kind.case === "pin") {
      const [bar, row] = [barOf(plan, kind.value), plan.machines.get(kind.value.machine)];
      if (!bar || !row) return;
      const { start } = kind.value;
      const end = workFrom(start, durationOn(bar, row) ?? 0, this.pausesOf(bar, row)).at(-1)?.end ?? start;
      this.pins.set(bar, { row, start, end });
    } else if (kind.case === "unpin") {
      const bar = barOf(plan, kind.value);
      if (bar) this.pins.set(bar, undefined);
    } else if (kind.case === "downtime") {
      const { owner, add, remove } = kind.value;
      const row = (owner.case === "machine" ? plan.machines : plan.resources).get(owner.value ?? "");
      put(this.downtimes, row, add);
      put(this.openings, row, remove);
    } else if (kind.case === "overtime") {
      const { machines, resources, interval } = kind.value;
      for (const id of machines) put(this.openings, plan.machines.get(id), interval);
      for (const id of resources) put(this.openings, plan.resources.get(id), interval);
    } else if (kind.case === "editJob") {
      const job = plan.jobs.get(kind.value.job);
      if (!job) return;
      const old = this.datesOf(job);
      const { release = old.release, due = old.due, deadline = old.deadline } = kind.value;
      this.edits.set(job.job.id, { release, due, deadline });
    } else if (kind.case === "cancelJob") {
      const job = plan.jobs.get(kind.value);
      if (job) this.cancelled.add(job);
    } else if (kind.case === "report") {
      const { job, operation, state } = kind.value;
      const bars = plan.jobs.get(job)?.bars ?? [];
      const position = bars.findIndex((bar) => bar.operation.id === operation);
      bars.forEach((bar, index) => {
        if (!operation || index === position) this.reported.set(bar, state);
        else if (index < position && state !== WorkState.NOT_STARTED)
          this.reported.set(bar, WorkState.FINISHED);
        else if (index > position && state !== WorkState.FINISHED)
          this.reported.set(bar, WorkState.NOT_STARTED);
      });
    }
  }
}

/** The least working time of an operation on a machine; absent if the machine cannot do it. */
export function durationOn({ operation }: Bar, row: Row): number | undefined {
  const durations = operation.modes
    .filter(({ machine }) => machine === row.id)
    .map(({ duration }) => duration);
  return row.kind === "machine" && durations.length ? Math.min(...durations) : undefined;
}

// A draft's changes, sorted for the chart and for judging a drop.
import {
  type Change,
  type Instance,
  type Interval,
  type Job,
  type Operation,
  type WorkReport,
  WorkState,
} from "@glowshop/client";
import { departedOrdersOf, type Step } from "../data/departed";
import type { Hours } from "../data/hours";
import { type Bar, barsOf, durationIn, type Plan, type PlannedJob, type StepId } from "../data/plan";
import { progressOf } from "../data/progress";
import { around, routeOf } from "../data/routes";
import type { Row } from "../data/rows";
import { covered, type Span, workFrom } from "../data/spans";
import type { Preview } from "./verdict";

/** Where an operation would run. */
export interface Place extends Span {
  row: Row;
}

export class Sketch {
  /** The plant as the draft would leave it, once the server has said so. */
  readonly instance: Instance;
  /** Pins that the draft sets, or with no place, lifts. A pinned step runs whole, so all its parts have the pin. */
  readonly pins = new Map<Bar, Place | undefined>();
  /** Parts that the draft moves. */
  readonly proposals = new Map<Bar, Place>();
  readonly downtimes: (Place & { interval: Interval })[] = [];
  /** Overtime, and downtimes that are taken back. */
  readonly openings: Place[] = [];
  readonly cancelled = new Set<PlannedJob>();
  /** By step and part, where 0 stands for all. */
  private readonly reported = new Map<Operation, Map<number, WorkState>>();
  private readonly jobs: Map<string, Job>;
  private readonly hours: Hours;

  constructor(
    readonly plan: Plan,
    changes: Change[],
    readonly now: number,
    preview?: Preview,
  ) {
    this.instance = preview?.instance ?? plan.instance;
    this.jobs = new Map(preview?.instance.jobs.map((job) => [job.id, job]));
    this.hours = preview?.hours ?? plan.hours;
    for (const change of changes) this.note(change);
  }

  /** What the draft's reports say or imply of a step. */
  reportOn({ operation, placed }: Step): WorkState | undefined {
    const states = this.reported.get(operation);
    return states?.get(placed.part) ?? states?.get(0);
  }

  progressOf(step: Step): WorkState {
    return this.reportOn(step) ?? progressOf(step, this.now);
  }

  /** An order with the draft's dates and quantity. */
  jobOf({ job }: PlannedJob): Job {
    return this.jobs.get(job.id) ?? job;
  }

  /** The least working time of one of so many parts on a machine, or on any. Infinite if the machine cannot do it. */
  durationOf({ job, operation }: Bar, parts: number, row?: Row): number {
    const { modes } = this.jobOf(job).operations.find(({ id }) => id === operation.id) ?? operation;
    const usable = modes.filter(({ machine }) => !row || (row.kind === "machine" && machine === row.id));
    return Math.min(...usable.map((mode) => durationIn(mode, parts)));
  }

  /** Where an operation is pinned once the draft is applied. */
  pinOf(bar: Bar): Place | undefined {
    if (this.cancelled.has(bar.job)) return undefined;
    if (this.pins.has(bar)) return this.pins.get(bar);
    const row = bar.operation.pinned && this.plan.machines.get(bar.placed.machine);
    return row && { row, start: bar.placed.start, end: bar.placed.end };
  }

  /** When an operation could not work on a machine, with the draft's downtimes, overtime and head counts. */
  pausesOf({ operation }: Bar, row: Row): Span[] {
    const modes = operation.modes.filter(({ machine }) => machine === row.id);
    const needs = [...operation.needs, ...(modes.length === 1 ? (modes[0]?.needs ?? []) : [])];
    const pauses = this.hours.pausesOf(row.id);
    // Where several can serve a need, the work may go on as long as one of them is there.
    const absences = needs.flatMap(({ anyOf, amount = 1 }) =>
      covered(
        anyOf.flatMap((resource) => this.hours.pausesOf(undefined, [{ resource, amount }])),
        anyOf.length,
      ),
    );
    return absences.length ? covered([...pauses, ...absences]) : pauses;
  }

  private note({ kind }: Change): void {
    const { plan } = this;
    const open = (row?: Row, span?: Span) =>
      row && span && this.openings.push({ row, start: span.start, end: span.end });
    const place = (step: StepId & { machine: string; start: number }, places: Sketch["pins"]) => {
      const [{ start }, row] = [step, plan.machines.get(step.machine)];
      if (!row) return;
      for (const bar of barsOf(plan, step)) {
        const duration = this.durationOf(bar, step.part ? bar.parts : 1, row);
        places.set(bar, {
          row,
          start,
          end: workFrom(start, duration, this.pausesOf(bar, row)).at(-1)?.end ?? start,
        });
      }
    };
    if (kind.case === "pin") {
      place(kind.value, this.pins);
    } else if (kind.case === "propose") {
      for (const row of kind.value.operations) place(row, this.proposals);
    } else if (kind.case === "unpin") {
      for (const bar of barsOf(plan, kind.value)) this.pins.set(bar, undefined);
    } else if (kind.case === "downtime") {
      const { owner, add, remove } = kind.value;
      const row = (owner.case === "machine" ? plan.machines : plan.resources).get(owner.value ?? "");
      if (row && add) this.downtimes.push({ row, start: add.start, end: add.end, interval: add });
      open(row, remove);
    } else if (kind.case === "overtime") {
      const { machines, resources, interval } = kind.value;
      for (const id of machines) open(plan.machines.get(id), interval);
      for (const id of resources) open(plan.resources.get(id), interval);
    } else if (kind.case === "cancelJob") {
      const job = plan.jobs.get(kind.value);
      if (job) this.cancelled.add(job);
    } else if (kind.case === "report") {
      this.noteReport(kind.value);
    }
  }

  private noteReport({ job, operation, part, state }: WorkReport): void {
    const order =
      this.plan.jobs.get(job) ?? departedOrdersOf(this.plan).find((order) => order.job.id === job);
    if (!order) return;
    const imply = (steps: Iterable<Operation>, implied: WorkState) => {
      for (const step of steps) this.reported.set(step, new Map([[0, implied]]));
    };
    const step = order.job.operations.find(({ id }) => id === operation);
    if (!operation) imply(order.route.keys(), state);
    if (!step) return;
    const { earlier, later } = around(step.routing ? routeOf(order.job, step.routing) : order.route, step);
    if (state !== WorkState.NOT_STARTED) imply(earlier, WorkState.FINISHED);
    if (state !== WorkState.FINISHED) imply(later, WorkState.NOT_STARTED);
    this.reported.set(step, new Map(part ? this.reported.get(step) : []).set(part, state));
  }
}

// A schedule joined with its instance, indexed for drawing and for tables.
import {
  type Actual,
  type Instance,
  type Job,
  type JobResult,
  type Mode,
  type Move,
  MoveKind,
  type Need,
  type Operation,
  type Schedule,
  type ScheduledOperation,
} from "@glowshop/client";
import { formatCount } from "../format";
import { type Clock, clockOf } from "./clock";
import type { Hours, Use } from "./hours";
import { type Link, linksOf } from "./pegging";
import { type Route, routeOf } from "./routes";
import { machineRow, type Row, resourceRow } from "./rows";
import { type Span, without, workFrom } from "./spans";
import { type Trips, tripsIn } from "./trips";

const SAFE_CHANCE = 0.9;

export interface PlannedJob {
  job: Job;
  result: JobResult;
  /** The steps of the routing that it takes. None comes before one that it follows. */
  bars: Bar[];
  route: Route;
  /** Where its components come from, and where what it makes goes. */
  sources: Link[];
  takers: Link[];
  /** Whether the job, or one of its operations, has a due date. */
  hasDue: boolean;
  /** By how much it misses the due date that it misses most. */
  lateBy: number;
  /** On time in the plan, but it may well not be on the floor. */
  isAtRisk: boolean;
  /** Picks its colour. It follows from the id, so that the job keeps its colour from plan to plan. */
  hue: number;
}

/** One operation, or one part of it, in its place. */
export interface Bar {
  placed: ScheduledOperation;
  operation: Operation;
  mode?: Mode;
  job: PlannedJob;
  /** In how many parts its step runs. */
  parts: number;
  /** The bars of its job that it follows, and those that follow it. */
  before: Bar[];
  next: Bar[];
  /** The pieces between pauses. */
  work: Span[];
  setup: Span[];
  uses: Use[];
  setupUses: Use[];
  actual?: Actual;
  move?: Move;
}

/** A row of the previous plan that is no longer there, with the bars that have taken its place. */
export interface Moved {
  move: Move;
  bars: Bar[];
}

export interface Plan {
  instance: Instance;
  schedule: Schedule;
  clock: Clock;
  hours: Hours;
  /** The times worth drawing. */
  extent: Span;
  machines: Map<string, Row>;
  resources: Map<string, Row>;
  jobs: Map<string, PlannedJob>;
  links: Link[];
  trips: Trips;
  moved: Moved[];
}

export const hasDueDate = (job: Job) => [job, ...job.operations].some(({ due }) => due !== undefined);

export function outlineOf(instance: Instance): string {
  const { jobs, machines, resources } = instance;
  const operations = jobs.reduce((count, job) => count + job.operations.length, 0);
  return [
    formatCount(jobs.length, "job"),
    formatCount(operations, "operation"),
    formatCount(machines.length, "machine"),
    ...(resources.length ? [formatCount(resources.length, "resource")] : []),
    clockOf(instance).description,
  ].join(" · ");
}

/** The latest time worth drawing. A due date far beyond the work would only squeeze it. */
export function horizonOf(instance: Instance, { makespan }: Schedule): number {
  return instance.jobs
    .flatMap(({ due = 0, deadline = 0, promised = 0 }) => [due, deadline, promised])
    .reduce((latest, time) => (time <= 1.25 * makespan ? Math.max(latest, time) : latest), makespan || 1);
}

/** A step or, with a number, one part of it. */
export interface StepId {
  job: string;
  operation?: string;
  part?: number;
}

export function barsOf({ jobs }: Pick<Plan, "jobs">, { job, operation, part }: StepId): Bar[] {
  const bars = jobs.get(job)?.bars.filter(({ placed }) => placed.operation === operation) ?? [];
  return part ? bars.filter(({ placed }) => placed.part === part) : bars;
}

function movedBy(move: Move, jobs: Plan["jobs"]): Moved {
  const step = barsOf({ jobs }, { ...move, part: 0 });
  const ofRouting = () => jobs.get(move.job)?.bars.filter(({ operation }) => operation.routing) ?? [];
  const bars = move.kind !== MoveKind.REROUTED ? barsOf({ jobs }, move) : step.length ? step : ofRouting();
  for (const bar of bars) bar.move ??= move;
  return { move, bars };
}

export function planOf(instance: Instance, schedule: Schedule, hours: Hours, clock: Clock): Plan {
  const jobs = jobsOf(instance, schedule, hours);
  for (const actual of instance.replan?.actuals ?? []) {
    // A report need not number its part.
    const free = barsOf({ jobs }, actual).filter((bar) => !bar.actual);
    const there = free.filter(({ placed }) => placed.machine === actual.machine);
    const bar = there.find(({ placed }) => placed.start === actual.start) ?? there[0] ?? free[0];
    if (bar) bar.actual = actual;
  }
  const moved = (schedule.replan?.moves ?? []).map((move) => movedBy(move, jobs));

  const bars = [...jobs.values()].flatMap((job) => job.bars);
  const rowsOf = <Owner extends { id: string }>(
    owners: Owner[],
    idsOf: (bar: Bar) => string[],
    rowOf: (owner: Owner, bars: Bar[], hours: Hours) => Row,
  ) => {
    const own = new Map(owners.map(({ id }) => [id, [] as Bar[]]));
    for (const bar of bars) for (const id of new Set(idsOf(bar))) own.get(id)?.push(bar);
    return new Map(owners.map((owner) => [owner.id, rowOf(owner, own.get(owner.id) ?? [], hours)]));
  };
  const machines = rowsOf(instance.machines, ({ placed }) => [placed.machine], machineRow);
  const resourceIdsOf = ({ placed }: Bar) => [...placed.resources, ...placed.setupResources];
  const resources = rowsOf(instance.resources, resourceIdsOf, resourceRow);

  // After months of revisions, the time before the first open order is empty.
  const start = bars.reduce(
    (first, bar) => Math.min(first, bar.placed.setupStart),
    instance.replan?.now ?? 0,
  );
  const extent = { start, end: Math.max(horizonOf(instance, schedule), start + 1) };
  const [links, trips] = [linksOf(instance, schedule, jobs), tripsIn(instance)];
  return { instance, schedule, clock, hours, extent, machines, resources, jobs, links, trips, moved };
}

function jobsOf(instance: Instance, schedule: Schedule, hours: Hours): Map<string, PlannedJob> {
  const setupNeeds = new Map(instance.machines.map(({ id, setupNeeds }) => [id, setupNeeds]));
  const jobs = new Map<string, PlannedJob>();
  // A schedule lists jobs and operations in the instance's order.
  let row = 0;
  instance.jobs.forEach((job, index) => {
    const result = schedule.jobs[index];
    if (!result) return;
    const rows = new Map<Operation, ScheduledOperation[]>();
    for (const operation of job.operations) {
      const first = row;
      while (schedule.operations[row]?.job === job.id && schedule.operations[row]?.operation === operation.id)
        row++;
      if (row > first) rows.set(operation, schedule.operations.slice(first, row));
    }
    const planned: PlannedJob = {
      job,
      result,
      bars: [],
      route: routeOf(job, result.routing),
      sources: [],
      takers: [],
      hasDue: hasDueDate(job),
      lateBy: result.tardiness,
      isAtRisk: false,
      hue: hueOf(job),
    };
    const parts = new Map<Operation, Bar[]>();
    for (const [operation, own] of rows) {
      const before = planned.route.get(operation)?.flatMap((step) => parts.get(step) ?? []) ?? [];
      const bars = own.map((placed): Bar => {
        const work = workOf(placed, operation, setupNeeds.get(placed.machine) ?? [], hours);
        planned.lateBy = Math.max(planned.lateBy, placed.end - (operation.due ?? Infinity));
        return { placed, operation, job: planned, parts: own.length, before, next: [], ...work };
      });
      for (const earlier of before) earlier.next.push(...bars);
      parts.set(operation, bars);
      planned.bars.push(...bars);
    }
    planned.isAtRisk = !planned.lateBy && (result.onTimeChance ?? 1) < SAFE_CHANCE;
    jobs.set(job.id, planned);
  });
  return jobs;
}

function workOf(placed: ScheduledOperation, operation: Operation, setupNeeds: Need[], hours: Hours) {
  const { machine, start, end } = placed;
  const mode = operation.modes[placed.mode ?? -1] ?? operation.modes.find((m) => m.machine === machine);
  const uses = usesOf([...operation.needs, ...(mode?.needs ?? [])], placed.resources);
  const setupUses = usesOf(setupNeeds, placed.setupResources);
  const pieces = operation.pausable ? without(placed, hours.pausesOf(machine, uses)) : [];
  // The floor may report work in closed hours.
  const work = pieces.length || start === end ? pieces : [{ start, end }];
  const setup = workFrom(placed.setupStart, placed.setupDuration, hours.pausesOf(machine, setupUses));
  return { mode, work, setup, uses, setupUses };
}

/** The working time of each of so many parts. */
export const durationIn = ({ duration, fixedDuration }: Mode, parts: number) =>
  fixedDuration + Math.ceil((duration - fixedDuration) / parts);

const usesOf = (needs: Need[], resources: string[]): Use[] =>
  resources.map((resource, index) => ({ resource, amount: needs[index]?.amount ?? 1 }));

const hueOf = ({ id }: Job) => [...id].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 9973, 0);

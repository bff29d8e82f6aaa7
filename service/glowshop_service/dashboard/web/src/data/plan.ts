// A schedule joined with its instance, indexed for drawing and for tables.
import type {
  ClosedIntervals,
  Instance,
  Interval,
  Job,
  JobResult,
  Move,
  Operation,
  Schedule,
  ScheduledOperation,
} from "@glowshop/client";
import { formatCount } from "../format";
import { type Clock, clockOf } from "./clock";

export interface PlannedJob {
  index: number;
  job: Job;
  result: JobResult;
  bars: Bar[];
  /** Whether the job, or one of its operations, has a due date. */
  hasDue: boolean;
  /** By how much it misses the due date that it misses most. */
  lateBy: number;
}

export interface Bar {
  placed: ScheduledOperation;
  operation: Operation;
  job: PlannedJob;
  row: number;
  move?: Move;
}

export interface Row {
  machine: string;
  /** Sorted by start. */
  bars: Bar[];
  closed: Interval[];
  /** Breakdowns and maintenance, as opposed to nights: downtimes on top of a calendar, or of this machine alone. */
  outages: Interval[];
}

export interface Plan {
  instance: Instance;
  schedule: Schedule;
  clock: Clock;
  horizon: number;
  rows: Row[];
  rowOf: Map<string, number>;
  jobs: Map<string, PlannedJob>;
  moved: Bar[];
}

export function outlineOf(instance: Instance): string {
  const { jobs, machines } = instance;
  const operations = jobs.reduce((count, job) => count + job.operations.length, 0);
  return [
    formatCount(jobs.length, "job"),
    formatCount(operations, "operation"),
    formatCount(machines.length, "machine"),
    clockOf(instance).description,
  ].join(" · ");
}

/** The latest time worth drawing. A due date far beyond the work would only squeeze it. */
export function horizonOf(instance: Instance, { makespan }: Schedule): number {
  const dues = instance.jobs.map(({ due }) => (due !== undefined && due <= 1.25 * makespan ? due : 0));
  return dues.reduce((latest, due) => Math.max(latest, due), Math.max(makespan, 1));
}

export function planOf(
  instance: Instance,
  schedule: Schedule,
  closed: ClosedIntervals[],
  clock: Clock,
): Plan {
  const rows = rowsOf(instance, closed);
  const rowOf = new Map(rows.map((row, index) => [row.machine, index]));
  const jobs = new Map<string, PlannedJob>();
  // A schedule lists jobs and operations in the instance's order.
  let next = 0;
  instance.jobs.forEach((job, index) => {
    const result = schedule.jobs[index];
    if (!result) return;
    const hasDue = job.due !== undefined || job.operations.some(({ due }) => due !== undefined);
    const planned: PlannedJob = { index, job, result, bars: [], hasDue, lateBy: result.tardiness };
    for (const operation of job.operations) {
      const placed = schedule.operations[next++];
      if (!placed) continue;
      const bar = { placed, operation, job: planned, row: rowOf.get(placed.machine) ?? 0 };
      planned.bars.push(bar);
      planned.lateBy = Math.max(planned.lateBy, placed.end - (operation.due ?? Infinity));
      rows[bar.row]?.bars.push(bar);
    }
    jobs.set(job.id, planned);
  });
  for (const row of rows) row.bars.sort((a, b) => a.placed.start - b.placed.start);

  const moved = (schedule.replan?.moves ?? []).flatMap((move) => {
    const bar = jobs.get(move.job)?.bars.find(({ operation }) => operation.id === move.operation);
    return bar ? Object.assign(bar, { move }) : [];
  });
  return { instance, schedule, clock, horizon: horizonOf(instance, schedule), rows, rowOf, jobs, moved };
}

function rowsOf({ machines }: Instance, closed: ClosedIntervals[]): Row[] {
  const keyOf = ({ start, end }: Interval) => `${start}-${end}`;
  const uses = new Map<string, number>();
  for (const key of machines.flatMap((machine) => machine.downtimes.map(keyOf))) {
    uses.set(key, (uses.get(key) ?? 0) + 1);
  }
  return machines.map((machine, index) => ({
    machine: machine.id,
    bars: [],
    closed: closed[index]?.intervals ?? [],
    outages: machine.downtimes.filter((downtime) => machine.calendar || uses.get(keyOf(downtime)) === 1),
  }));
}

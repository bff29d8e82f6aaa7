// How orders and operations differ between two plans.
import type { Instance, JobDifference, ScheduledOperation } from "@glowshop/client";
import { useMemo } from "preact/hooks";
import { type Clock, clockOf, shiftOf } from "../../data/clock";
import { stepTextOf, summaryOf } from "../../data/labels";
import { hasDueDate } from "../../data/plan";
import { type Column, Table } from "./table";

type Place = Pick<
  ScheduledOperation,
  "job" | "operation" | "part" | "machine" | "start" | "end" | "resources"
>;

export interface Shift {
  from: Place;
  /** Absent for a row that another routing, or another number of parts, has replaced. */
  to?: Place;
}

export const placeIn = ({ from, to }: Shift) => to ?? from;

export function shiftColumns(clock: Clock): Column<Shift>[] {
  const change = (old: string, next = old) =>
    !old || old === next ? next : <strong>{`${old} → ${next}`}</strong>;
  return [
    { name: "Operation", cell: (shift) => stepTextOf(placeIn(shift)) },
    {
      name: "Machine",
      cell: ({ from, to }) => (
        <>
          {change(from.machine, to?.machine)}
          <small>{change(from.resources.join(", "), to?.resources.join(", "))}</small>
        </>
      ),
    },
    { name: "Old start", cell: ({ from }) => clock.instant(from.start) },
    { name: "New start", cell: ({ to }) => (to ? clock.instant(to.start) : "–") },
    {
      name: "Ends",
      cell: ({ from, to }) => (to ? shiftOf(clock, to.end - from.end) : "–"),
    },
  ];
}

const undatedIn = ({ jobs }: Instance) => new Set(jobs.filter((job) => !hasDueDate(job)).map(({ id }) => id));

/** How much more late an order is or, without a due date, how much later it ends. */
function setbackOf(change: JobDifference, undated: Set<string>): number {
  const delay = undated.has(change.job) ? change.completion - change.baseCompletion : 0;
  return change.tardiness - change.baseTardiness || delay;
}

/** Each list starts with its greatest change. */
export function worseAndBetter(jobs: JobDifference[], instance: Instance) {
  const undated = undatedIn(instance);
  const setback = (change: JobDifference) => setbackOf(change, undated);
  const ranked = [...jobs].sort((a, b) => setback(b) - setback(a));
  return {
    worse: ranked.filter((change) => setback(change) > 0),
    better: ranked.filter((change) => setback(change) < 0).reverse(),
  };
}

export function JobDifferences({ jobs, instance }: { jobs: JobDifference[]; instance: Instance }) {
  const clock = useMemo(() => clockOf(instance), [instance]);
  const summaries = useMemo(() => new Map(instance.jobs.map((job) => [job.id, summaryOf(job)])), [instance]);
  const undated = useMemo(() => undatedIn(instance), [instance]);
  const outcome = (job: string, tardiness: number) =>
    tardiness ? `${clock.length(tardiness)} late` : undated.has(job) ? "no due date" : "on time";
  const toneOf = (change: number) => (change > 0 ? "late-text" : change < 0 ? "good-text" : "");
  return (
    <Table
      items={jobs}
      empty="None."
      columns={[
        {
          name: "Job",
          cell: ({ job }) => (
            <>
              {job}
              <small>{summaries.get(job)}</small>
            </>
          ),
        },
        { name: "Was", cell: ({ job, baseTardiness }) => outcome(job, baseTardiness) },
        {
          name: "Becomes",
          cell: (change) => (
            <span class={toneOf(setbackOf(change, undated))}>{outcome(change.job, change.tardiness)}</span>
          ),
        },
        {
          name: "Ends",
          kind: "wide",
          cell: ({ completion, baseCompletion }) =>
            `${clock.instant(completion)} (${shiftOf(clock, completion - baseCompletion)})`,
        },
      ]}
    />
  );
}

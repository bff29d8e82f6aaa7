// How orders and operations differ between two plans.
import type { Instance, JobDifference, ScheduledOperation } from "@glowshop/client";
import { useMemo } from "preact/hooks";
import { type Clock, clockOf, shiftOf } from "../../data/clock";
import { summaryOf } from "../../data/labels";
import { type Column, Table } from "./table";

type Place = Pick<ScheduledOperation, "machine" | "start" | "end" | "resources">;

export interface Shift {
  from: Place;
  to: ScheduledOperation;
}

export function shiftColumns(clock: Clock): Column<Shift>[] {
  const change = (old: string, next: string) =>
    !old || old === next ? next : <strong>{`${old} → ${next}`}</strong>;
  return [
    { name: "Operation", cell: ({ to }) => to.operation },
    {
      name: "Machine",
      cell: ({ from, to }) => (
        <>
          {change(from.machine, to.machine)}
          <small>{change(from.resources.join(", "), to.resources.join(", "))}</small>
        </>
      ),
    },
    { name: "Old start", cell: ({ from }) => clock.instant(from.start) },
    { name: "New start", cell: ({ to }) => clock.instant(to.start) },
    { name: "Ends", cell: ({ from, to }) => shiftOf(clock, to.end - from.end) },
  ];
}

export function JobDifferences({ jobs, instance }: { jobs: JobDifference[]; instance: Instance }) {
  const clock = useMemo(() => clockOf(instance), [instance]);
  const summaries = useMemo(() => new Map(instance.jobs.map((job) => [job.id, summaryOf(job)])), [instance]);
  const outcome = (tardiness: number) => (tardiness ? `${clock.length(tardiness)} late` : "on time");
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
        { name: "Was", cell: ({ baseTardiness }) => outcome(baseTardiness) },
        {
          name: "Becomes",
          cell: ({ tardiness, baseTardiness }) => (
            <span class={toneOf(tardiness - baseTardiness)}>{outcome(tardiness)}</span>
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

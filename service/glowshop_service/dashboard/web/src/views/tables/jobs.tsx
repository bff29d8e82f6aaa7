import type { Lateness } from "@glowshop/client";
import type { Clock } from "../../data/clock";
import { summaryOf } from "../../data/labels";
import { causesOf, chanceOf, outcomeOf, reasonsFor, toneOf } from "../../data/lateness";
import type { PlannedJob } from "../../data/plan";
import { formatNumber } from "../../format";
import { JobLink, type PlanTableProps } from "./job-link";
import { Table } from "./table";

const riskOf = ({ isAtRisk, result }: PlannedJob) => (isAtRisk ? 1 - (result.onTimeChance ?? 1) : 0);

export function Jobs({ plan, search, trace }: PlanTableProps) {
  const { clock } = plan;
  const jobs = [...plan.jobs.values()]
    .filter((job) => search.findsJob(job))
    .sort((a, b) => b.lateBy - a.lateBy || riskOf(b) - riskOf(a) || b.result.earliness - a.result.earliness);
  const traced = trace.value?.job;
  return (
    <Table
      items={jobs}
      empty="No job was found."
      isSelected={({ job }) => job.id === traced}
      columns={[
        {
          name: "Job",
          cell: ({ job, result }) => (
            <>
              <JobLink job={job.id} trace={trace} />
              <small>{summaryOf(job)}</small>
              {result.routing && <small>Routing {result.routing}</small>}
            </>
          ),
        },
        {
          name: "Due",
          cell: ({ job: { due, deadline, promised }, result }) => (
            <>
              {due === undefined ? "–" : clock.due(due)}
              <Limit name="Deadline" time={deadline} end={result.completion} clock={clock} />
              <Limit name="Promised" time={promised} end={result.completion} clock={clock} />
            </>
          ),
        },
        {
          name: "Ends",
          cell: ({ result: { completion, safeCompletion = completion } }) => (
            <>
              {clock.instant(completion)}
              {safeCompletion > completion && <small>9 in 10 by {clock.instant(safeCompletion)}</small>}
            </>
          ),
        },
        {
          name: "Outcome",
          cell: (job) =>
            job.hasDue ? (
              <>
                <span class={toneOf(job)}>{outcomeOf(job, clock)}</span>
                {chanceOf(job) && <small>On-time chance {chanceOf(job)}</small>}
              </>
            ) : (
              "–"
            ),
        },
        { name: "Cost", kind: "number", cell: ({ result }) => formatNumber(result.cost) },
        {
          name: jobs[0]?.lateBy ? "Why it is late" : "",
          kind: "wide",
          cell: (job) =>
            job.lateBy > 0 && (
              <div class="reason">
                {job.result.lateness && <TimeSplit lateness={job.result.lateness} clock={clock} />}
                <ul>
                  {reasonsFor(job, clock).map((reason) => (
                    <li key={reason}>{reason}</li>
                  ))}
                </ul>
              </div>
            ),
        },
      ]}
    />
  );
}

function Limit({ name, time, end, clock }: { name: string; time?: number; end: number; clock: Clock }) {
  if (time === undefined) return null;
  return (
    <small>
      {name} {clock.due(time)}
      {end > time && <span class="late-text">, missed by {clock.length(end - time)}</span>}
    </small>
  );
}

function TimeSplit({ lateness, clock }: { lateness: Lateness; clock: Clock }) {
  return (
    <span class="time-split">
      {causesOf(lateness).map(({ group, label, duration }) => (
        <i
          key={label}
          class={group}
          style={{ flexGrow: duration }}
          title={`${clock.length(duration)} ${label}`}
        />
      ))}
    </span>
  );
}

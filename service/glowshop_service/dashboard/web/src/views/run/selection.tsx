// The traced order and its chosen step, with what can be done to them. On a tablet this stands in for the tooltip.
import { WorkState } from "@glowshop/client";
import type { Signal } from "@preact/signals";
import { useContext } from "preact/hooks";
import { Facts, factsOf } from "../../charts/gantt/facts";
import type { Trace } from "../../charts/gantt/gantt";
import { listOf, stepTextOf } from "../../data/labels";
import { chanceOf, outcomeOf, reasonsFor, toneOf } from "../../data/lateness";
import { type Bar, barsOf, type Plan, type PlannedJob } from "../../data/plan";
import { formatCount } from "../../format";
import { unpin } from "../../revising/drop";
import { DeskContext, useDesk } from "../revising/desk";
import { OrderDialog } from "../revising/order-dialog";
import { PinDialog } from "../revising/pin-dialog";
import { ProgressDialog } from "../revising/progress-dialog";
import { ReworkDialog } from "../revising/rework-dialog";
import { Kin } from "./kin";

export function Selection({ plan, trace }: { plan: Plan; trace: Signal<Trace | undefined> }) {
  const desk = useContext(DeskContext);
  const job = trace.value && plan.jobs.get(trace.value.job);
  if (!job) return null;
  const bar = trace.value && barsOf(plan, trace.value)[0];
  return (
    <section class="selection" aria-label="Traced order">
      <header>
        <h2>{job.job.id}</h2>
        <span class={toneOf(job) || "muted"}>
          {formatCount(job.route.size, "operation")}
          {job.hasDue && `, ${outcomeOf(job, plan.clock)}`}
        </span>
        <select
          aria-label="Step"
          value={bar ? job.bars.indexOf(bar) : -1}
          onChange={({ currentTarget: { value } }) =>
            (trace.value = {
              job: job.job.id,
              operation: job.bars[Number(value)]?.operation.id,
              part: job.bars[Number(value)]?.placed.part,
              reveal: true,
            })
          }
        >
          <option value={-1}>Whole order</option>
          {job.bars.map(({ placed, parts }, index) => (
            <option key={index} value={index}>
              Step {stepTextOf(placed, parts)} on {placed.machine}
            </option>
          ))}
        </select>
        <div class="actions">
          {desk && <Buttons job={job} bar={bar} />}
          <button
            type="button"
            class="quiet"
            aria-label="Stop tracing"
            onClick={() => (trace.value = undefined)}
          >
            ✕
          </button>
        </div>
      </header>
      <Facts
        facts={[
          ...(bar ? factsOf(bar, plan) : [...listOf(job.job.labels), ...datesOf(job, plan)]),
          ["Routing", !bar && job.result.routing],
          ["On-time chance", !bar && chanceOf(job)],
          ["Why it is late", job.lateBy > 0 && reasonsFor(job, plan.clock).join(" · ")],
        ]}
      />
      <Kin job={job} plan={plan} trace={trace} />
    </section>
  );
}

function datesOf({ job }: PlannedJob, { clock }: Plan): [name: string, date: string][] {
  const dates = { Due: job.due, Promised: job.promised, Deadline: job.deadline };
  return Object.entries(dates).map(([name, time]) => [name, time === undefined ? "" : clock.due(time)]);
}

function Buttons({ job, bar }: { job: PlannedJob; bar?: Bar }) {
  const { draft, sketch, open } = useDesk();
  const isWaiting = bar && sketch.progressOf(bar) === WorkState.NOT_STARTED;
  return (
    <>
      <button type="button" onClick={() => open(<ProgressDialog job={job} bar={bar} />)}>
        Report progress
      </button>
      {bar && !isWaiting && Number(job.job.labels.quantity) > 0 && (
        <button type="button" onClick={() => open(<ReworkDialog job={job} operation={bar.operation} />)}>
          Rework
        </button>
      )}
      {isWaiting && (
        <button type="button" onClick={() => open(<PinDialog bar={bar} />)}>
          Move or pin
        </button>
      )}
      {isWaiting && sketch.pinOf(bar) && (
        <button type="button" onClick={() => unpin(draft, bar)}>
          Unpin
        </button>
      )}
      <button type="button" onClick={() => open(<OrderDialog job={job} />)}>
        Change order
      </button>
    </>
  );
}

// Orders that have left the plan only because their time was up.
import { WorkState } from "@glowshop/client";
import { useContext } from "preact/hooks";
import { spanText } from "../../data/clock";
import { assumedOrdersOf, type Order } from "../../data/departed";
import { stepTextOf, summaryOf } from "../../data/labels";
import { around } from "../../data/routes";
import { isReportOn, report } from "../../revising/reports";
import type { PlanTableProps } from "../tables/job-link";
import { Table } from "../tables/table";
import { DeskContext, useDesk } from "./desk";
import { ProgressDialog } from "./progress-dialog";

export function AssumedOrders({ plan, search }: PlanTableProps) {
  const desk = useContext(DeskContext);
  const orders = assumedOrdersOf(plan).filter(({ job }) =>
    search.finds(job.id, ...Object.values(job.labels)),
  );
  return (
    <>
      <p class="muted filters">
        Nobody has reported these orders finished. They left the plan because it had them done by now.
      </p>
      <Table
        items={orders}
        empty="No job was found."
        columns={[
          {
            name: "Job",
            cell: ({ job }) => (
              <>
                {job.id}
                <small>{summaryOf(job)}</small>
              </>
            ),
          },
          {
            name: "Assumed steps",
            kind: "wide",
            cell: ({ bars }) =>
              bars
                .filter(({ actual }) => actual?.assumed)
                .map(({ placed, parts }) => (
                  <p key={placed}>
                    {stepTextOf(placed, parts)} on {placed.machine}, {spanText(plan.clock, placed)}
                  </p>
                )),
          },
          { name: "", kind: "buttons", isHidden: !desk, cell: (order) => <Answers order={order} /> },
        ]}
      />
    </>
  );
}

function Answers({ order }: { order: Order }) {
  const { draft, open } = useDesk();
  const { job, bars } = order;
  const said = draft.entries.value.filter(({ changes }) => changes.every(isReportOn(job.id)));
  if (said.length)
    return <span class="muted">In the draft: {said.map(({ summary }) => summary).join("; ")}</span>;

  /** What the floor has reported stays true, and so do the steps before that. */
  function takeBack(): void {
    const state = WorkState.NOT_STARTED;
    const known = bars.filter(({ actual }) => !actual?.assumed);
    if (!known.length) {
      report(draft, job, { state });
      return;
    }
    const implied = new Set(known.flatMap(({ operation }) => [...around(order.route, operation).earlier]));
    const open = bars.filter((bar) => !known.includes(bar) && !implied.has(bar.operation));
    const later = new Set(open.flatMap(({ operation }) => [...around(order.route, operation).later]));
    for (const { operation, placed } of open)
      if (!later.has(operation)) report(draft, job, { operation: operation.id, part: placed.part, state });
  }

  return (
    <div class="actions">
      <button type="button" onClick={() => report(draft, job, { state: WorkState.FINISHED })}>
        Finished
      </button>
      <button type="button" onClick={takeBack}>
        Not done
      </button>
      <button type="button" onClick={() => open(<ProgressDialog job={order} bar={bars.at(-1)} />)}>
        Partly done
      </button>
    </div>
  );
}

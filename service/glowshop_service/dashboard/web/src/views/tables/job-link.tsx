import type { Signal } from "@preact/signals";
import type { Trace } from "../../charts/gantt/gantt";
import type { Plan } from "../../data/plan";
import type { Search } from "../../data/search";

/** What each table under the chart is given. */
export interface PlanTableProps {
  plan: Plan;
  search: Search;
  trace: Signal<Trace | undefined>;
}

export function JobLink({ job, operation, part, trace }: Trace & Pick<PlanTableProps, "trace">) {
  return (
    <button
      type="button"
      class="link"
      title="Trace it in the chart"
      onClick={() => (trace.value = { job, operation, part, reveal: true })}
    >
      {job}
    </button>
  );
}

// The tables under the Gantt chart.
import { type Signal, useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import type { Trace } from "../../charts/gantt/gantt";
import { assumedOrdersOf } from "../../data/departed";
import type { Plan } from "../../data/plan";
import { Search } from "../../data/search";
import { AssumedOrders } from "../revising/assumed-orders";
import { Dispatch } from "./dispatch";
import { Jobs } from "./jobs";
import { Moves } from "./moves";
import { Pegging } from "./pegging";
import { Tabs } from "./table";
import { Machines, Resources } from "./utilization";

export function Details({
  plan,
  search,
  trace,
}: {
  plan: Plan;
  search: Signal<string>;
  trace: Signal<Trace | undefined>;
}) {
  const assumed = assumedOrdersOf(plan).length;
  const tabs = [
    ...(plan.instance.replan ? [{ name: "Moved", count: plan.moved.length, View: Moves }] : []),
    { name: "Jobs", count: plan.jobs.size, View: Jobs },
    ...(assumed ? [{ name: "Assumed finished", count: assumed, View: AssumedOrders }] : []),
    ...(plan.links.length ? [{ name: "Pegging", count: plan.links.length, View: Pegging }] : []),
    { name: "Dispatch lists", View: Dispatch },
    { name: "Machines", count: plan.machines.size, View: Machines },
    ...(plan.resources.size
      ? [{ name: "People and tools", count: plan.resources.size, View: Resources }]
      : []),
  ];
  const chosen = useSignal("Jobs");
  const open = tabs.find(({ name }) => name === chosen.value);
  const wanted = useMemo(() => new Search(search.value, plan.instance), [search.value, plan.instance]);
  return (
    <section class="card details">
      <header>
        <Tabs tabs={tabs} chosen={chosen} />
        {!wanted.isEmpty && (
          <button type="button" class="link" title="Show everything" onClick={() => (search.value = "")}>
            Find: “{search.value.trim()}” ✕
          </button>
        )}
      </header>
      {open && <open.View plan={plan} search={wanted} trace={trace} />}
    </section>
  );
}

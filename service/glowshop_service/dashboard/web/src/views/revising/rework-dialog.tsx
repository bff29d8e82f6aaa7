import type { Operation } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { departedOrdersOf, type Order } from "../../data/departed";
import type { Plan } from "../../data/plan";
import { rework } from "../../revising/reports";
import { ChangeDialog, useDesk } from "./desk";
import { Answers, Choice, NumberField } from "./fields";
import { orderNameOf } from "./order-dialog";

/** Rework is counted in pieces, so it needs an order's quantity. */
export const reworkableIn = (plan: Plan): Order[] =>
  [...plan.jobs.values(), ...departedOrdersOf(plan)].filter(({ job }) => Number(job.labels.quantity) > 0);

export function ReworkDialog(props: { job?: Order; operation?: Operation }) {
  const { plan, draft } = useDesk();
  const orders = useMemo(() => reworkableIn(plan), []);
  const order = useSignal(orders.find(({ job }) => job === props.job?.job) ?? (orders[0] as Order));
  const step = useSignal(props.operation);
  const { job, bars } = order.value;

  function add(form: FormData): void {
    const quantity = new Answers(form, plan.clock).number("quantity");
    rework(draft, { job: job.id, operation: step.value?.id, quantity });
  }

  return (
    <ChangeDialog title="Rework" onSubmit={add}>
      <div class="pairs">
        <Choice
          label="Order"
          items={orders}
          value={order.value}
          nameOf={({ job }) => orderNameOf(draft, job)}
          onChange={(next) => ([order.value, step.value] = [next, undefined])}
        />
        <Choice
          label="What to do"
          items={[undefined, ...new Set(bars.map(({ operation }) => operation))]}
          value={step.value}
          nameOf={(each) => (each ? `Repeat step ${each.id}` : "Make new pieces")}
          onChange={(next) => (step.value = next)}
        />
        <NumberField
          label="Pieces"
          name="quantity"
          least={1e-6}
          isOptional
          hint="Empty for those that are missing"
        />
      </div>
    </ChangeDialog>
  );
}

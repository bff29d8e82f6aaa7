// More or less to work with: overtime, head counts and deliveries.
import type { Material } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { spanText } from "../../data/clock";
import type { Row } from "../../data/rows";
import { firstEndingAfter } from "../../data/spans";
import { formatNumber } from "../../format";
import { Field } from "../common";
import { ChangeDialog, useDesk } from "./desk";
import { Answers, allRowsOf, Choice, hoursFrom, NumberField, SpanFields, TimeField } from "./fields";

const MAX_NAMED = 3;

export function OvertimeDialog() {
  const { plan, draft } = useDesk();
  const rows = allRowsOf(plan).filter(({ closed }) => closed.length);
  const chosen = useSignal<Row[]>([]);
  const closed = rows[0]?.closed ?? [];
  const closing = Math.max(closed[firstEndingAfter(closed, draft.now)]?.start ?? 0, draft.now);
  const isAll = chosen.value.length === rows.length;

  function add(form: FormData): void {
    const interval = new Answers(form, plan.clock).span();
    const { length } = chosen.value;
    if (!length) throw new Error("Tick who and what will work.");
    const idsOf = (kind: Row["kind"]) => chosen.value.filter((row) => row.kind === kind).map(({ id }) => id);
    const who =
      length > MAX_NAMED ? `${length} machines and resources` : chosen.value.map(({ id }) => id).join(", ");
    const value = { machines: idsOf("machine"), resources: idsOf("resource"), interval };
    draft.add(`Overtime for ${who}, ${spanText(plan.clock, interval)}`, [
      { kind: { case: "overtime", value } },
    ]);
  }

  const toggle = (row: Row) =>
    (chosen.value = rows.filter((other) => chosen.value.includes(other) !== (other === row)));
  return (
    <ChangeDialog title="Overtime" onSubmit={add}>
      <div class="pairs">
        <SpanFields span={hoursFrom(plan, closing, 2)} />
      </div>
      <fieldset class="ticks">
        <legend>
          Who and what works{" "}
          <button type="button" class="link" onClick={() => (chosen.value = isAll ? [] : rows)}>
            {isAll ? "None" : "All"}
          </button>
        </legend>
        {rows.map((row) => (
          <label key={row} class="check">
            <input type="checkbox" checked={chosen.value.includes(row)} onChange={() => toggle(row)} />
            {row.id}
          </label>
        ))}
      </fieldset>
    </ChangeDialog>
  );
}

export function HeadCountDialog(props: { row?: Row }) {
  const { plan, draft } = useDesk();
  const rows = [...plan.resources.values()];
  const row = useSignal(props.row ?? rows.find(({ crew }) => crew) ?? (rows[0] as Row));

  function add(form: FormData): void {
    const answers = new Answers(form, plan.clock);
    const [resource, amount, interval] = [row.value.id, answers.number("amount"), answers.span()];
    if (!amount) throw new Error("A change of 0 changes nothing.");
    const summary = `${resource}: ${Math.abs(amount)} ${amount > 0 ? "more" : "fewer"}, ${spanText(plan.clock, interval)}`;
    draft.add(summary, [{ kind: { case: "capacity", value: { resource, amount, interval } } }]);
  }

  return (
    <ChangeDialog title="Head count" onSubmit={add}>
      <div class="pairs">
        <Choice
          label="Crew or tool"
          items={rows}
          value={row.value}
          nameOf={({ id }) => id}
          onChange={(next) => (row.value = next)}
        />
        <Field label="More or fewer" hint="−1 if one is off sick, 1 for one more.">
          <input type="number" name="amount" required min={-1e6} max={1e6} defaultValue="-1" />
        </Field>
        <SpanFields span={hoursFrom(plan, draft.now, 24)} />
      </div>
    </ChangeDialog>
  );
}

export function DeliveryDialog() {
  const { plan, draft } = useDesk();
  const { clock, instance } = plan;
  const nextOf = ({ supplies }: Material) => supplies.find(({ time }) => time > draft.now);
  const material = useSignal(instance.materials[0] as Material);
  const old = useSignal(nextOf(material.value));

  function add(form: FormData): void {
    const answers = new Answers(form, clock);
    const [time, quantity] = [Math.max(answers.time("time") ?? 0, 0), answers.number("quantity") ?? 0];
    if (!quantity && !old.value) throw new Error("A new delivery needs a quantity.");
    const { id } = material.value;
    const instead = old.value
      ? `, not ${formatNumber(old.value.quantity)} at ${clock.instant(old.value.time)}`
      : "";
    const summary = `${id}: ${quantity ? `${formatNumber(quantity)} at ${clock.instant(time)}` : "nothing"}${instead}`;
    const value = { material: id, remove: old.value, add: quantity ? { time, quantity } : undefined };
    draft.add(summary, [{ kind: { case: "supply", value } }]);
  }

  return (
    <ChangeDialog title="Delivery of a material" onSubmit={add}>
      <div class="pairs">
        <Choice
          label="Material"
          items={instance.materials}
          value={material.value}
          nameOf={({ id }) => id}
          onChange={(next) => ([material.value, old.value] = [next, nextOf(next)])}
        />
        <Choice
          label="Which"
          items={[undefined, ...material.value.supplies]}
          value={old.value}
          nameOf={(supply) =>
            supply ? `${formatNumber(supply.quantity)} at ${clock.instant(supply.time)}` : "A new one"
          }
          onChange={(supply) => (old.value = supply)}
        />
      </div>
      <div class="pairs" key={old.value}>
        <TimeField label="Arrives" name="time" value={old.value?.time ?? draft.now} />
        <NumberField
          label="Quantity"
          name="quantity"
          value={old.value?.quantity}
          hint={old.value && "0 if it does not come."}
        />
      </div>
    </ChangeDialog>
  );
}

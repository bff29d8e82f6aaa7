import { useSignal } from "@preact/signals";
import { summaryOf } from "../../data/labels";
import type { PlannedJob } from "../../data/plan";
import { formatNumber } from "../../format";
import { ChangeDialog, useDesk } from "./desk";
import { Answers, Choice, DueField, NumberField, TimeField } from "./fields";

export function OrderChoice({ value, onChange }: { value: PlannedJob; onChange(job: PlannedJob): void }) {
  return (
    <Choice
      label="Order"
      items={[...useDesk().plan.jobs.values()]}
      value={value}
      nameOf={({ job }) => [job.id, summaryOf(job)].filter(Boolean).join(" · ")}
      onChange={onChange}
    />
  );
}

export function OrderDialog(props: { job?: PlannedJob }) {
  const { plan, draft } = useDesk();
  const { clock, instance } = plan;
  const chosen = useSignal(props.job ?? ([...plan.jobs.values()][0] as PlannedJob));
  const isCancelled = useSignal(false);
  const { job } = chosen.value;
  const { units } = clock.lengthUnit;
  const rate = job.tardinessCost ?? instance.objective?.tardinessCost;
  const shownRate = rate === undefined ? undefined : Number((rate * units).toPrecision(6));
  const oldQuantity = Number(job.labels.quantity) || undefined;

  const cancel = () => draft.add(`Cancel ${job.id}`, [{ kind: { case: "cancelJob", value: job.id } }]);

  function edit(form: FormData): void {
    const answers = new Answers(form, clock);
    const changed = (name: string, old?: number) =>
      answers.number(name) === old ? undefined : answers.number(name);
    const [priority, quantity] = [changed("priority", shownRate), changed("quantity", oldQuantity)];
    const [due, deadline] = [
      answers.changedTime("due", job.due),
      answers.changedTime("deadline", job.deadline),
    ];
    const release = answers.changedTime("release", job.release);
    const words = [
      due !== undefined && `due ${clock.due(due)}`,
      priority !== undefined && `priority ${formatNumber(priority)}`,
      quantity !== undefined && `quantity ${formatNumber(quantity)}`,
      release !== undefined && `not before ${clock.instant(release)}`,
      deadline !== undefined && `deadline ${clock.due(deadline)}`,
    ].filter(Boolean);
    if (!words.length) throw new Error("Nothing is changed.");
    const value = {
      job: job.id,
      due,
      deadline,
      quantity,
      release: release && Math.max(release, 0),
      tardinessCost: priority && priority / units,
    };
    draft.add(`${job.id}: ${words.join(", ")}`, [{ kind: { case: "editJob", value } }]);
  }

  return (
    <ChangeDialog title="Change or cancel an order" onSubmit={isCancelled.value ? cancel : edit}>
      <OrderChoice value={chosen.value} onChange={(next) => (chosen.value = next)} />
      <fieldset class="pairs" key={job} disabled={isCancelled.value}>
        <DueField label="Due" name="due" value={job.due} isOptional={job.due === undefined} />
        <NumberField
          label="Priority"
          name="priority"
          value={shownRate}
          isOptional
          hint={`The cost of each ${clock.zone ? "hour" : "time unit"} late.`}
        />
        <DueField
          label="Deadline"
          name="deadline"
          value={job.deadline}
          isOptional={job.deadline === undefined}
          hint="Kept at any cost."
        />
        <TimeField label="Not before" name="release" value={job.release} />
        {oldQuantity && <NumberField label="Quantity" name="quantity" value={oldQuantity} />}
      </fieldset>
      <label class="check">
        <input type="checkbox" onChange={(event) => (isCancelled.value = event.currentTarget.checked)} />{" "}
        Cancel this order
      </label>
    </ChangeDialog>
  );
}

import { WorkState } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { stepNameOf } from "../../data/labels";
import type { Bar, PlannedJob } from "../../data/plan";
import { PROGRESS_NAMES } from "../../data/progress";
import { Field } from "../common";
import { ChangeDialog, useDesk } from "./desk";
import { Answers, Choice, NumberField, TimeField } from "./fields";
import { OrderChoice } from "./order-dialog";

const STATES = [WorkState.FINISHED, WorkState.RUNNING, WorkState.NOT_STARTED];

export function ProgressDialog(props: { job?: PlannedJob; bar?: Bar }) {
  const { plan, draft, sketch } = useDesk();
  const { clock } = plan;
  const currentOf = ({ bars }: PlannedJob) =>
    bars.find((bar) => sketch.progressOf(bar) !== WorkState.FINISHED);
  const job = useSignal(props.job ?? ([...plan.jobs.values()][0] as PlannedJob));
  // Without a step, the report is on the whole order.
  const bar = useSignal(props.bar ?? currentOf(job.value));
  const state = useSignal(WorkState.FINISHED);
  const otherMachine = useSignal<string | undefined>(undefined);
  const { quantity } = job.value.job.labels;

  function add(form: FormData): void {
    const answers = new Answers(form, clock);
    const [done, remaining] = [answers.number("done"), answers.length("remaining")];
    if (done !== undefined && remaining !== undefined)
      throw new Error("Give the quantity or the time left, not both.");
    const [extent, detail] =
      done !== undefined
        ? [{ case: "quantityDone", value: done } as const, `, ${done} of ${quantity} done`]
        : remaining !== undefined
          ? [{ case: "remaining", value: remaining } as const, `, ${clock.length(remaining)} left`]
          : [undefined, ""];
    const value = {
      job: job.value.job.id,
      operation: bar.value?.operation.id,
      state: state.value,
      machine: state.value === WorkState.NOT_STARTED ? undefined : otherMachine.value,
      resources: form.getAll("resource").map(String),
      start: answers.time("start"),
      end: answers.time("end"),
      extent,
    };
    const name = bar.value ? stepNameOf(bar.value) : value.job;
    draft.add(`${name} ${PROGRESS_NAMES[state.value].toLowerCase()}${detail}`, [
      { kind: { case: "report", value } },
    ]);
  }

  function choose(next?: Bar): void {
    [bar.value, otherMachine.value] = [next, undefined];
    if (!next && state.value === WorkState.RUNNING) state.value = WorkState.FINISHED;
  }

  const placed = bar.value?.placed;
  const planned = (time: number) => `Planned: ${clock.instant(time)}`;
  return (
    <ChangeDialog title="Report progress" onSubmit={add}>
      <div class="pairs">
        <OrderChoice
          value={job.value}
          onChange={(next) => {
            job.value = next;
            choose(currentOf(next));
          }}
        />
        <Choice
          label="Step"
          items={[undefined, ...job.value.bars]}
          value={bar.value}
          nameOf={(step) => (step ? `${step.operation.id}, ${step.placed.machine}` : "All steps")}
          onChange={choose}
        />
        <Choice
          label="State"
          items={STATES.filter((state) => placed || state !== WorkState.RUNNING)}
          value={state.value}
          nameOf={(state) => PROGRESS_NAMES[state]}
          onChange={(next) => (state.value = next)}
        />
        {placed && state.value !== WorkState.NOT_STARTED && (
          <>
            <Choice
              label="On"
              items={[
                ...new Set([
                  placed.machine,
                  ...(bar.value?.operation.modes ?? []).map(({ machine }) => machine),
                ]),
              ]}
              value={otherMachine.value ?? placed.machine}
              nameOf={String}
              onChange={(next) => (otherMachine.value = next)}
            />
            {bar.value && (otherMachine.value ?? placed.machine) === placed.machine && (
              <WhoFields key={bar.value} bar={bar.value} />
            )}
            <TimeField label="Started" name="start" isOptional hint={planned(placed.start)} />
          </>
        )}
        {placed && state.value === WorkState.FINISHED && (
          <TimeField label="Ended" name="end" isOptional hint={planned(placed.end)} />
        )}
        {placed && state.value === WorkState.RUNNING && (
          <>
            {quantity && <NumberField label="Quantity done" name="done" isOptional hint={`Of ${quantity}`} />}
            <NumberField label={`Work left, ${clock.lengthUnit.name}`} name="remaining" isOptional />
          </>
        )}
      </div>
      <p class="muted">
        What you leave empty follows from the plan. Work without a report counts as run as planned.
      </p>
    </ChangeDialog>
  );
}

/** Who or what served each need, where there was a choice. */
function WhoFields({ bar: { operation, mode, placed } }: { bar: Bar }) {
  return [...operation.needs, ...(mode?.needs ?? [])].map(({ anyOf }, index) =>
    anyOf.length > 1 ? (
      <Field key={index} label="With">
        <select name="resource">
          {anyOf.map((id) => (
            <option key={id} value={id} selected={id === placed.resources[index]}>
              {id}
            </option>
          ))}
        </select>
      </Field>
    ) : (
      <input key={index} type="hidden" name="resource" value={anyOf[0]} />
    ),
  );
}

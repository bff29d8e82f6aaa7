// How a draft is replanned: from when, with how much frozen, and for how long.
import { MAX_TIME } from "../../data/clock";
import { plannedAt } from "../../data/progress";
import { Field } from "../common";
import { useDesk } from "./desk";

export function NowField() {
  const { plan, draft } = useDesk();
  const { clock } = plan;
  const text = clock.toInput(draft.now);
  // While a time is being typed it may be too early or incomplete, and must not be put right under the fingers.
  const state = ({ value, validity }: HTMLInputElement) =>
    validity.valid && draft.stateNow(clock.fromInput(value));
  return (
    <Field label="Current time">
      <input
        ref={(input) => {
          if (input && input !== document.activeElement) input.value = text;
        }}
        type={clock.inputType as "number"}
        required
        min={clock.toInput(plannedAt(plan))}
        max={clock.latestInput}
        onInput={(event) => state(event.currentTarget)}
        onBlur={(event) => (event.currentTarget.value = text)}
      />
    </Field>
  );
}

export function ReplanSettings() {
  const { plan, draft } = useDesk();
  const { name, units } = plan.clock.lengthUnit;
  return (
    <>
      <Field label={`Freeze, ${name}`}>
        <input
          type="number"
          class="short"
          title="Work that is planned to start this soon keeps its place, if it can."
          required
          min="0"
          max={Math.floor(MAX_TIME / units)}
          step="any"
          defaultValue={String(Number((draft.frozenHorizon.peek() / units).toFixed(2)))}
          onInput={({ currentTarget: { valueAsNumber, validity } }) => {
            if (validity.valid) draft.frozenHorizon.value = Math.round(valueAsNumber * units);
          }}
        />
      </Field>
      <Field label="Search, seconds">
        <input
          type="number"
          class="short"
          required
          min="0.1"
          step="any"
          defaultValue={String(draft.seconds.peek())}
          onInput={({ currentTarget: { valueAsNumber, validity } }) => {
            if (validity.valid) draft.seconds.value = valueAsNumber;
          }}
        />
      </Field>
    </>
  );
}

// What dragging does, for a keyboard or an exact time.
import { useSignal } from "@preact/signals";
import { stepNameOf } from "../../data/labels";
import type { Bar } from "../../data/plan";
import type { Row } from "../../data/rows";
import { DropJudge, pinning } from "../../revising/drop";
import { Field } from "../common";
import { ChangeDialog, useDesk } from "./desk";
import { DropVerdict, useObjections } from "./drop-verdict";
import { Choice } from "./fields";

export function PinDialog({ bar }: { bar: Bar }) {
  const { plan, draft, sketch } = useDesk();
  const { clock } = plan;
  const isWhole = useSignal(bar.parts === 1 || !!sketch.pinOf(bar));
  const judge = new DropJudge(sketch, bar, isWhole.value);
  const drafted = sketch.pinOf(bar) ?? sketch.proposals.get(bar);
  const row = useSignal(drafted?.row ?? (plan.machines.get(bar.placed.machine) as Row));
  const start = useSignal((drafted ?? bar.placed).start);
  const drop = judge.judge(row.value, start.value);
  const objections = useObjections(drop);

  async function add(): Promise<void> {
    if (drop.refusal || (await draft.attempt(...pinning(draft, drop))).length)
      throw new Error("Choose another machine or start.");
  }

  return (
    <ChangeDialog title={`Move or pin ${stepNameOf(bar)}`} onSubmit={add}>
      <div class="pairs">
        <Choice
          label="Machine"
          items={[...plan.machines.values()].filter((row) => judge.canUse(row))}
          value={row.value}
          nameOf={({ id }) => id}
          onChange={(next) => (row.value = next)}
        />
        <Field label="Start">
          <input
            type={clock.inputType as "number"}
            required
            min={clock.toInput(0)}
            max={clock.latestInput}
            defaultValue={clock.toInput(start.peek())}
            onInput={({ currentTarget: { value, validity } }) => {
              if (validity.valid) start.value = clock.fromInput(value);
            }}
          />
        </Field>
      </div>
      {bar.parts > 1 && (
        <label class="check">
          <input type="checkbox" checked={isWhole.value} onChange={() => (isWhole.value = !isWhole.value)} />
          Pin the whole step there, in one part
        </label>
      )}
      <DropVerdict drop={drop} objections={objections} clock={clock} />
    </ChangeDialog>
  );
}

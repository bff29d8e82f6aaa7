import { useSignal } from "@preact/signals";
import { spanText } from "../../data/clock";
import type { Row } from "../../data/rows";
import type { Span } from "../../data/spans";
import { ChangeDialog, useDesk } from "./desk";
import { Answers, allRowsOf, Choice, hoursFrom, SpanFields } from "./fields";

const USUAL_HOURS = 4;

/** Adds a breakdown, maintenance or leave, or corrects an `old` one. */
export function DowntimeDialog(props: { row?: Row; old?: Span }) {
  const { plan, draft } = useDesk();
  const { clock } = plan;
  const rows = allRowsOf(plan);
  const row = useSignal(props.row ?? (rows[0] as Row));
  const old = useSignal(props.old);

  function add(form: FormData): void {
    const { kind, id } = row.value;
    const span = form.has("remove") ? undefined : new Answers(form, clock).span();
    const state = `${id} ${kind === "machine" ? "down" : "not available"}`;
    const summary = span
      ? `${state} ${spanText(clock, span)}${old.value ? " (corrected)" : ""}`
      : `Take back: ${state} ${old.value && spanText(clock, old.value)}`;
    const value = { owner: { case: kind, value: id }, add: span, remove: old.value };
    draft.add(summary, [{ kind: { case: "downtime", value } }]);
  }

  return (
    <ChangeDialog title="Breakdown, maintenance or leave" onSubmit={add}>
      <Choice
        label={plan.resources.size ? "Machine, person or tool" : "Machine"}
        items={rows}
        value={row.value}
        nameOf={({ id }) => id}
        onChange={(next) => ([row.value, old.value] = [next, undefined])}
      />
      {(old.value || row.value.outages.length > 0) && (
        <Choice
          label="Which"
          items={[undefined, ...row.value.outages]}
          value={old.value}
          nameOf={(span) => (span ? `Correct ${spanText(clock, span)}` : "A new one")}
          onChange={(span) => (old.value = span)}
        />
      )}
      <div class="pairs" key={old.value}>
        <SpanFields span={old.value ?? hoursFrom(plan, draft.now, USUAL_HOURS)} />
      </div>
      {old.value && (
        <label class="check">
          <input type="checkbox" name="remove" /> Remove it altogether
        </label>
      )}
      {row.value.crew && (
        <p class="muted">This takes away all of them. For only some, change the head count.</p>
      )}
    </ChangeDialog>
  );
}

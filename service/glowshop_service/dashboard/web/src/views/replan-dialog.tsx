import { useSignal } from "@preact/signals";
import type { Plan } from "../data/plan";
import { revise } from "../data/replan";
import { startRun } from "../data/runs";
import { Dialog, Field, TimeLimit } from "./common";

const MAX_TIME = 2 ** 31 - 1;

/** The real time if the plan is under way, else the time from which the plan itself counts. */
function presentOf({ clock, instance, schedule }: Plan): number {
  const earliest = instance.replan?.now ?? 0;
  const now = clock.now() ?? earliest;
  return now > earliest && now < schedule.makespan ? now : earliest;
}

export function ReplanDialog({ plan, machine, onClose }: { plan: Plan; machine: string; onClose(): void }) {
  const { clock } = plan;
  const unit = clock.lengthUnit;
  const seconds = useSignal(2);
  const present = useSignal(clock.toInput(presentOf(plan)));
  // Most breakdowns have just happened, so the start follows the present until it is set itself.
  const downFrom = useSignal<string | undefined>(undefined);
  const usualLength = clock.zone ? 4 : Math.ceil(plan.schedule.makespan / 10) || 1;

  async function replan(form: FormData): Promise<void> {
    const lengthOf = (name: string) => Math.ceil(Number(form.get(name)) * unit.units - 1e-9);
    const now = Math.max(clock.fromInput(present.value), plan.instance.replan?.now ?? 0);
    const start = Math.max(clock.fromInput(downFrom.value ?? present.value), 0);
    const end = start + lengthOf("length");
    if (Math.max(now, end, lengthOf("frozen")) > MAX_TIME)
      throw new Error("That time lies too far in the future.");
    const down = { machine: String(form.get("machine")), start, end };
    await startRun(revise(plan, down, now, lengthOf("frozen")), seconds.value);
  }

  const time = { type: clock.inputType as "number", required: true, min: clock.toInput(0) };
  const length = { type: "number", required: true, step: clock.zone ? "any" : "1" } as const;
  return (
    <Dialog title="Mark a machine down" submit="Replan" onSubmit={replan} onClose={onClose}>
      <p class="muted">
        A new run revises this plan, weighing each move against what it saves.
        {clock.zone && ` Times are in ${clock.zone}.`}
      </p>
      <div class="pairs">
        <Field label="Machine">
          <select name="machine">
            {plan.rows.map((row) => (
              <option key={row.machine} value={row.machine} selected={row.machine === machine}>
                {row.machine}
              </option>
            ))}
          </select>
        </Field>
        <Field label="Current time" hint="Work before it ran as planned.">
          <input
            {...time}
            min={clock.toInput(plan.instance.replan?.now ?? 0)}
            value={present.value}
            onInput={(event) => (present.value = event.currentTarget.value)}
          />
        </Field>
        <Field label="Down from">
          <input
            {...time}
            value={downFrom.value ?? present.value}
            onInput={(event) => (downFrom.value = event.currentTarget.value)}
          />
        </Field>
        <Field label={`Down for, ${unit.name}`}>
          <input {...length} name="length" min={clock.zone ? 0.01 : 1} defaultValue={String(usualLength)} />
        </Field>
        <Field label={`Freeze the next, ${unit.name}`} hint="That work keeps its place if it can.">
          <input {...length} name="frozen" min="0" defaultValue={clock.zone ? "1" : "0"} />
        </Field>
      </div>
      <TimeLimit seconds={seconds.value} onChange={(value) => (seconds.value = value)} />
    </Dialog>
  );
}

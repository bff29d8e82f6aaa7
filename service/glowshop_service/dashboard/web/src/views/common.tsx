// Small parts that several views share.
import { type Run, RunState, type Violation, violationsOf } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { explain } from "../data/api";
import { formatCount, formatSeconds } from "../format";

const TIME_LIMITS = [2, 10, 30, 60, 300];

export function EmptyState(props: { title: string; busy?: boolean; children?: ComponentChildren }) {
  return (
    <div class="empty" role="status">
      {props.busy ? <i class="spinner" /> : <img src="icon.svg" alt="" />}
      <h2>{props.title}</h2>
      {props.children && <p>{props.children}</p>}
    </div>
  );
}

export function StateBadge({ run }: { run: Run }) {
  const label = {
    [RunState.UNSPECIFIED]: "Unknown",
    [RunState.QUEUED]: "Queued",
    [RunState.RUNNING]: "Solving",
    [RunState.SUCCEEDED]: "Finished",
    [RunState.FAILED]: "Failed",
  }[run.state];
  return <span class={`badge ${label?.toLowerCase()}`}>{label}</span>;
}

/** Runs what a button asks for, and remembers whether it is under way or why it failed. */
export function useAction() {
  const busy = useSignal(false);
  const error = useSignal<unknown>(undefined);
  async function perform(action: () => Promise<unknown>): Promise<void> {
    busy.value = true;
    error.value = undefined;
    try {
      await action();
    } catch (failure) {
      error.value = failure;
    } finally {
      busy.value = false;
    }
  }
  return { busy: busy.value, error: error.value, perform };
}

/** A failed call: every place at fault where the server names them, else its message. */
export function Failure({ error }: { error: unknown }) {
  if (!error) return null;
  const violations = violationsOf(error);
  return (
    <div class="notice error" role="alert">
      {violations.length ? <Violations violations={violations} /> : explain(error)}
    </div>
  );
}

function Violations({ violations }: { violations: Violation[] }) {
  return (
    <div class="violations">
      <strong>{formatCount(violations.length, "problem")} to fix</strong>
      <ul>
        {violations.map(({ field, description }) => (
          <li key={field + description}>
            {field && <span class="place">{field}</span>}
            <span>{description}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}

export function Field({
  label,
  hint,
  children,
}: {
  label: string;
  hint?: string;
  children: ComponentChildren;
}) {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is among the children
    <label class="field">
      <span>{label}</span>
      {children}
      {hint && <small>{hint}</small>}
    </label>
  );
}

export function TimeLimit({ seconds, onChange }: { seconds: number; onChange(seconds: number): void }) {
  return (
    <div class="time-limit">
      <Field label="Search time, seconds">
        <input
          type="number"
          required
          min="0.1"
          step="any"
          value={Number.isNaN(seconds) ? "" : seconds}
          onChange={(event) => onChange(event.currentTarget.valueAsNumber)}
        />
      </Field>
      <div class="joined">
        {TIME_LIMITS.map((limit) => (
          <button key={limit} type="button" aria-pressed={limit === seconds} onClick={() => onChange(limit)}>
            {formatSeconds(limit)}
          </button>
        ))}
      </div>
    </div>
  );
}

interface DialogProps {
  title: string;
  submit: string;
  onSubmit(form: FormData): Promise<unknown>;
  onClose(): void;
  children: ComponentChildren;
}

export function Dialog({ title, submit, onSubmit, onClose, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const { busy, error, perform } = useAction();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          const form = new FormData(event.currentTarget);
          perform(() => onSubmit(form));
        }}
      >
        <h2>{title}</h2>
        {children}
        <Failure error={error} />
        <div class="actions">
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button type="submit" class="primary" disabled={busy}>
            {submit}
          </button>
        </div>
      </form>
    </dialog>
  );
}

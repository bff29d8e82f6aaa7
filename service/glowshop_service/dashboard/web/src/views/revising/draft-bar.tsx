// The planner's tools, the changes collected so far, and the one button that replans.
import { violationsOf } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { connection } from "../../data/runs";
import { formatCount } from "../../format";
import type { Draft } from "../../revising/draft";
import type { Entry } from "../../revising/history";
import { Failure, Menu, useAction, Warnings } from "../common";
import { DeliveryDialog, HeadCountDialog, OvertimeDialog } from "./capacity-dialogs";
import { useDesk } from "./desk";
import { DowntimeDialog } from "./downtime-dialog";
import { ExportDialog } from "./export-dialog";
import { allRowsOf } from "./fields";
import { NewOrderDialog } from "./new-order-dialog";
import { OrderDialog } from "./order-dialog";
import { ProgressDialog } from "./progress-dialog";
import { PromiseDialog, patternsOf } from "./promise-dialog";
import { RemediesDialog } from "./remedies-dialog";
import { ReworkDialog, reworkableIn } from "./rework-dialog";
import { NowField, ReplanSettings } from "./settings";

export function DraftBar() {
  const { draft } = useDesk();
  const { busy, error, perform } = useAction();
  useUndoKeys(draft);
  const { frozenHorizon, fault, stated } = draft.settings;
  useEffect(() => draft.check(), [draft, draft.now, frozenHorizon.value, fault.value, connection.value]);
  const verdict = draft.verdict.value;
  const entries = draft.entries.value;
  // Why Replan failed is of interest until the planner has changed something.
  const inputs: unknown[] = [entries, stated.value];
  const tried = useRef(inputs);
  const failure = tried.current.every((input) => inputs.includes(input)) && error;
  return (
    <section class="draft-bar" aria-label="Draft">
      {(draft.canUndo.value || draft.canRedo.value) && <Entries />}
      <div class="notices">
        <Failure error={fault.value ?? (verdict.state === "refused" ? verdict.error : failure)} />
        {draft.refusedDrop.value && (
          <p class="notice error dismissable" role="alert">
            {draft.refusedDrop.value}
            <button
              type="button"
              class="quiet"
              aria-label="Dismiss"
              onClick={() => (draft.refusedDrop.value = "")}
            >
              ✕
            </button>
          </p>
        )}
        {verdict.state === "accepted" && <Warnings warnings={verdict.warnings} />}
      </div>
      <div class="row">
        <Tools />
        <form
          class="row"
          onSubmit={(event) => {
            event.preventDefault();
            tried.current = inputs;
            perform(() => draft.replan());
          }}
        >
          <NowField />
          <ReplanSettings />
          <button
            type="submit"
            class={entries.length ? "primary" : ""}
            disabled={busy || verdict.state === "refused" || !!fault.value}
          >
            {(busy || verdict.state === "checking") && <i class="spinner" />} Replan
          </button>
        </form>
      </div>
    </section>
  );
}

function Tools() {
  const { plan, draft, open } = useDesk();
  const hasOrders = plan.jobs.size > 0;
  const opener = (label: string, dialog: VNode, isOffered = true) =>
    isOffered && (
      <button type="button" onClick={() => open(dialog)}>
        {label}
      </button>
    );
  return (
    <fieldset class="row" disabled={!!draft.settings.fault.value}>
      <Menu label="Change">
        {opener("Report progress", <ProgressDialog />, hasOrders)}
        {opener("Rework", <ReworkDialog />, reworkableIn(plan).length > 0)}
        {opener("Breakdown or leave", <DowntimeDialog />)}
        {opener(
          "Overtime",
          <OvertimeDialog />,
          allRowsOf(plan).some(({ closed }) => closed.length),
        )}
        {opener("Head count", <HeadCountDialog />, plan.resources.size > 0)}
        {opener("Delivery of a material", <DeliveryDialog />, plan.instance.materials.length > 0)}
        {opener("Change or cancel an order", <OrderDialog />, hasOrders)}
        {opener("Add an order", <NewOrderDialog />)}
      </Menu>
      {opener("New export", <ExportDialog />)}
      {opener("Promise", <PromiseDialog />, patternsOf(plan).length > 0)}
      {opener(
        "What would help?",
        <RemediesDialog />,
        [...plan.jobs.values()].some(({ lateBy, isAtRisk }) => lateBy || isAtRisk),
      )}
    </fieldset>
  );
}

function Entries() {
  const { draft } = useDesk();
  const verdict = draft.verdict.value;
  const fields = verdict.state === "refused" ? violationsOf(verdict.error).map(({ field }) => field) : [];
  const isRefused = ({ changes }: Entry) =>
    changes.some((change) =>
      fields.some((field) => field.startsWith(`changes[${draft.changes.value.indexOf(change)}]`)),
    );
  const isUnfolded = useSignal(false);
  // Where the list is too short for all, it shows what was refused or else what came last.
  const list = useRef<HTMLOListElement>(null);
  useEffect(() => {
    const entry = list.current?.querySelector<HTMLElement>(".refused, li:last-child");
    if (entry) list.current?.scrollTo(entry.offsetLeft, entry.offsetTop);
  }, [draft.entries.value, fields.join()]);
  return (
    <div class={isUnfolded.value ? "entries unfolded" : "entries"}>
      <button
        type="button"
        class="link"
        aria-expanded={isUnfolded.value}
        onClick={() => (isUnfolded.value = !isUnfolded.value)}
      >
        {formatCount(draft.entries.value.length, "change")}
      </button>
      <ol ref={list} aria-label="Changes">
        {draft.entries.value.map((entry) => (
          <li key={entry} class={isRefused(entry) ? "refused" : ""}>
            {entry.summary}
            <button
              type="button"
              class="quiet"
              aria-label={`Remove: ${entry.summary}`}
              onClick={() => draft.remove((change) => entry.changes.includes(change))}
            >
              ✕
            </button>
          </li>
        ))}
      </ol>
      <div class="joined">
        <button type="button" disabled={!draft.canUndo.value} onClick={() => draft.undo()}>
          Undo
        </button>
        <button type="button" disabled={!draft.canRedo.value} onClick={() => draft.redo()}>
          Redo
        </button>
        <button type="button" disabled={!draft.entries.value.length} onClick={() => draft.remove(() => true)}>
          Clear
        </button>
      </div>
    </div>
  );
}

function useUndoKeys(draft: Draft): void {
  useEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const key = event.key?.toLowerCase();
      const isTyping =
        event.target instanceof Element && event.target.closest("input:not([type=checkbox]), dialog");
      if (!(event.ctrlKey || event.metaKey) || isTyping || (key !== "z" && key !== "y")) return;
      event.preventDefault();
      if (key === "y" || event.shiftKey) draft.redo();
      else draft.undo();
    }
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, [draft]);
}

// The planner's tools, the changes collected so far, and the one button that replans.
import { violationsOf } from "@glowshop/client";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Draft, Entry } from "../../revising/draft";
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
import { NowField, ReplanSettings } from "./settings";

export function DraftBar() {
  const { draft } = useDesk();
  const { busy, error, perform } = useAction();
  useUndoKeys(draft);
  const verdict = draft.verdict.value;
  const entries = draft.entries.value;
  const tried = useRef(entries);
  return (
    <section class="draft-bar" aria-label="Draft">
      {(draft.canUndo.value || draft.canRedo.value) && <Entries />}
      {verdict.state === "accepted" && <Warnings warnings={verdict.warnings} />}
      <Failure error={verdict.state === "refused" ? verdict.error : tried.current === entries && error} />
      <div class="row">
        <Tools />
        <form
          class="row"
          onSubmit={(event) => {
            event.preventDefault();
            tried.current = entries;
            perform(() => draft.replan());
          }}
        >
          <NowField />
          <ReplanSettings />
          <button
            type="submit"
            class={entries.length ? "primary" : ""}
            disabled={busy || verdict.state === "refused"}
          >
            {(busy || verdict.state === "checking") && <i class="spinner" />} Replan
          </button>
        </form>
      </div>
    </section>
  );
}

function Tools() {
  const { plan, open } = useDesk();
  const hasOrders = plan.jobs.size > 0;
  const opener = (label: string, dialog: VNode, isOffered = true) =>
    isOffered && (
      <button type="button" onClick={() => open(dialog)}>
        {label}
      </button>
    );
  return (
    <div class="row">
      <Menu label="Change">
        {opener("Report progress", <ProgressDialog />, hasOrders)}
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
        [...plan.jobs.values()].some(({ lateBy }) => lateBy),
      )}
    </div>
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
  return (
    <div class="entries">
      <ol aria-label="Changes">
        {draft.entries.value.map((entry) => (
          <li key={entry} class={isRefused(entry) ? "refused" : ""}>
            {entry.summary}
            <button
              type="button"
              class="quiet"
              aria-label={`Remove: ${entry.summary}`}
              onClick={() => draft.remove(entry)}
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
        <button type="button" disabled={!draft.entries.value.length} onClick={() => draft.clear()}>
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

import type { Change, PromiseJobResponse } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { useMemo, useRef } from "preact/hooks";
import { api } from "../../data/api";
import { newOrderId } from "../../data/ids";
import { outputOf, summaryOf } from "../../data/labels";
import type { Plan, PlannedJob } from "../../data/plan";
import { formatCount } from "../../format";
import { Failure, Field, Form, Modal, useAction, Warnings } from "../common";
import { JobDifferences } from "../tables/differences";
import { DraftLeftOut, useDesk } from "./desk";
import { Answers, Choice, DueField, NumberField } from "./fields";

interface Quote {
  id: string;
  now: number;
  wanted?: number;
  answer: PromiseJobResponse;
}

type Offer = Pick<PromiseJobResponse, "changes" | "completion" | "safeCompletion">;

const quotedIn = ({ completion, safeCompletion }: Offer) => Math.max(completion, safeCompletion);

export const labelsFrom = (answers: Answers, ...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, answers.text(name)]).filter(([, text]) => text));

/** The last order of each product, then the orders that name none. Rework is no pattern, nor what has lost steps. */
export function patternsOf({ jobs }: Plan): PlannedJob[] {
  const all = [...jobs.values()].filter(
    ({ job }) => !("already done" in job.labels || "rework of" in job.labels),
  );
  const products = new Map(all.map((planned) => [planned.job.labels.product ?? "", planned]));
  products.delete("");
  const sorted = [...products].sort(([a], [b]) => a.localeCompare(b, undefined, { numeric: true }));
  return [...sorted.map(([, planned]) => planned), ...all.filter(({ job }) => !job.labels.product)];
}

export function PromiseDialog() {
  const { plan, draft, close } = useDesk();
  const patterns = patternsOf(plan);
  const pattern = useSignal(patterns[0] as PlannedJob);
  const quote = useSignal<Quote | undefined>(undefined);
  const suggestedId = useMemo(newOrderId, []);
  const edits = useRef(0);
  const { id: patternId, labels } = pattern.value.job;

  // An answer must never stand beside another question.
  function forget(): void {
    edits.current++;
    quote.value = undefined;
  }

  async function ask(form: FormData): Promise<void> {
    const answers = new Answers(form, plan.clock);
    const [id, wanted, now, asked] = [answers.text("id"), answers.time("wanted"), draft.now, edits.current];
    const answer = await api.promiseJob({
      runId: draft.runId,
      job: { id, due: wanted, labels: labelsFrom(answers, "customer") },
      now,
      product: labels.product || patternId,
      quantity: answers.number("quantity"),
      frozenHorizon: draft.settings.frozenHorizon.value,
    });
    if (asked === edits.current) quote.value = { id, now, wanted, answer };
  }

  return (
    <Modal title="When can we deliver?" isWide onClose={close}>
      <DraftLeftOut />
      <Form submit="Find the earliest date" onSubmit={ask}>
        <div class="pairs" onInput={forget}>
          <Choice
            label="Product"
            items={patterns}
            value={pattern.value}
            nameOf={({ job }) => job.labels.product || `Like order ${job.id} ${summaryOf(job)}`}
            onChange={(next) => (pattern.value = next)}
          />
          {Number(labels.quantity) > 0 && (
            <NumberField
              key={patternId}
              label="Quantity"
              name="quantity"
              least={1e-6}
              value={Number(labels.quantity)}
            />
          )}
          <DueField label="Wanted" name="wanted" isOptional />
          <Field label="Order">
            <input name="id" required defaultValue={suggestedId} />
          </Field>
          <Field label="Customer">
            <input name="customer" />
          </Field>
        </div>
      </Form>
      {quote.value && <Offers {...quote.value} />}
    </Modal>
  );
}

function Offers({ id, now, wanted, answer }: Quote) {
  const { changes, rush, warnings } = answer;
  const { plan, draft } = useDesk();
  const { clock } = plan;
  const { busy, error, perform } = useAction();
  const promisedIn = (changes: Change[]) =>
    changes.flatMap(
      ({ kind }) => (kind.case === "addJob" && kind.value.id === id && kind.value.promised) || [],
    )[0] ?? 0;
  const accept = (changes: Change[]) => () =>
    perform(() =>
      draft.apply({ summary: `${id} promised for ${clock.due(promisedIn(changes))}`, changes }, now),
    );
  function termsOf(offer: Offer): string {
    const [promised, quoted] = [promisedIn(offer.changes), quotedIn(offer)];
    const earliest =
      quoted > offer.completion
        ? `Holds nine times in ten; at the earliest, ${clock.instant(offer.completion)}. `
        : "";
    const margin =
      earliest +
      (promised > Math.max(quoted, wanted ?? 0) ? `To be safe, promise ${clock.due(promised)}. ` : "");
    if (wanted === undefined) return margin;
    return (
      margin + (promised > wanted ? `${clock.length(promised - wanted)} later than wanted. ` : "In time. ")
    );
  }
  const components = changes.flatMap(({ kind }) =>
    kind.case === "addJob" && kind.value.id !== id ? outputOf(kind.value) || kind.value.id : [],
  );
  const delayed = rush?.delayedJobs ?? [];
  return (
    <>
      <Warnings warnings={warnings} />
      <section class="offer" aria-label="Earliest date">
        <div>
          <strong>{clock.instant(quotedIn(answer))}</strong>
          <p>{termsOf(answer)}It makes no other order late, or later than it is.</p>
          {components.length > 0 && <p>With new orders for its components: {components.join(", ")}.</p>}
        </div>
        <button type="button" class="primary" disabled={busy} onClick={accept(changes)}>
          Accept
        </button>
      </section>
      {rush && (
        <section class="offer rush" aria-label="Rushed">
          <div>
            <strong>{clock.instant(quotedIn(rush))}</strong>
            <p>
              {termsOf(rush)}If it is rushed, {formatCount(delayed.length, "other order")} would suffer.
            </p>
          </div>
          <button type="button" disabled={busy} onClick={accept(rush.changes)}>
            Rush it
          </button>
          {delayed.length > 0 && <JobDifferences jobs={delayed} instance={plan.instance} />}
        </section>
      )}
      <Failure error={error} />
    </>
  );
}

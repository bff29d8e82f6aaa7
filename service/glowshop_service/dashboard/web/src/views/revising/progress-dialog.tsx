import type { MessageInitShape } from "@bufbuild/protobuf";
import { type Operation, type WorkReport, type WorkReportSchema, WorkState } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { departedOrdersOf, type Order, type Step } from "../../data/departed";
import { PROGRESS_NAMES } from "../../data/progress";
import { formatCount, formatNumber } from "../../format";
import { piecesIn, report } from "../../revising/reports";
import { ChangeDialog, useDesk } from "./desk";
import { Answers, Choice, NumberField, shownLength, TimeField } from "./fields";
import { orderNameOf } from "./order-dialog";
import { WhoFields } from "./who-fields";

const { FINISHED, RUNNING, NOT_STARTED } = WorkState;

/** What a report is on. Without an operation, it is the whole order. */
interface Subject {
  operation?: Operation;
  /** Zero is all of them. */
  part: number;
  /** In how many the step runs, if the planner has said so. */
  parts?: number;
}

const subjectOf = (step?: Step): Subject => ({ operation: step?.operation, part: step?.placed.part ?? 0 });
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

/** Starts from the draft's report on the step, which the new one replaces. */
export function ProgressDialog(props: { job?: Order; bar?: Step }) {
  const { plan, draft, sketch } = useDesk();
  const { clock } = plan;
  const orders = useMemo((): Order[] => {
    const open = [...plan.jobs.values()].filter((job) => job === props.job || !sketch.cancelled.has(job));
    return [...open, ...departedOrdersOf(plan)];
  }, []);
  const currentOf = ({ bars }: Order) => bars.find((bar) => sketch.progressOf(bar) !== FINISHED);
  const order = useSignal(orders.find(({ job }) => job === props.job?.job) ?? (orders[0] as Order));
  const { job, bars } = order.value;
  const subject = useSignal(subjectOf(props.bar ?? currentOf(order.value)));
  const chosenState = useSignal<WorkState | undefined>(undefined);
  const { operation } = subject.value;
  const barsOf = (step?: Operation) => bars.filter((bar) => bar.operation === step);
  const planned = barsOf(operation);
  const drafted = draft
    .all("report")
    .filter((one) => one.job === job.id && one.operation === (operation?.id ?? ""));
  const parts = subject.value.parts ?? (drafted.findLast((one) => one.parts)?.parts || planned.length || 1);
  const part = parts > 1 ? Math.min(subject.value.part, parts) : 0;
  const isOnePlace = !!operation && (parts === 1 || part > 0);
  // A step of another routing, or in another number of parts, has no place in the plan.
  const step = parts === planned.length ? planned.find(({ placed }) => placed.part === part) : undefined;
  const earlier = drafted.find((one) => one.part === part);
  const states = operation ? [FINISHED, RUNNING, NOT_STARTED] : [FINISHED, NOT_STARTED];
  const state = states.find((each) => each === (chosenState.value ?? earlier?.state)) ?? FINISHED;
  const lot = operation && piecesIn(draft, job, step ? [step] : planned);
  const pieces = lot && (step || !part ? lot : Math.ceil(lot / parts));
  const name = [job.id, operation?.id].filter(Boolean).join(" · ");

  function add(form: FormData): void {
    const answers = new Answers(form, clock);
    const [done, remaining] = [answers.number("done"), answers.length("remaining")];
    if (done !== undefined && remaining !== undefined)
      throw new Error("Give the quantity or the time left, not both.");
    if (done && pieces && done > pieces && planned.length && !part) {
      const subject = pieces === piecesIn(draft, job, []) ? job.id : name;
      throw new Error(`${subject} is for ${formatNumber(pieces)}, so ${formatNumber(done)} cannot be done.`);
    }
    const [machine, resources] = [String(form.get("machine") ?? ""), form.getAll("resource").map(String)];
    const isThere = machine === step?.placed.machine;
    const isWithThem = isThere && String(resources) === String(step?.placed.resources);
    const fields: MessageInitShape<typeof WorkReportSchema> = {
      operation: operation?.id,
      part,
      parts: parts === (planned.length || 1) ? 0 : parts,
      state,
      machine: isThere ? "" : machine,
      resources: isWithThem ? [] : resources,
      start: answers.time("start"),
      end: answers.time("end"),
      extent:
        done !== undefined
          ? { case: "quantityDone", value: done }
          : remaining !== undefined
            ? { case: "remaining", value: remaining }
            : undefined,
    };
    report(draft, job, fields, pieces);
  }

  function nameOf(each?: Operation): string {
    if (!each) return "All steps";
    const machines = [...new Set(barsOf(each).map(({ placed }) => placed.machine))];
    return `${each.id}, ${machines.join(" and ") || `of the routing ${each.routing}`}`;
  }

  return (
    <ChangeDialog title="Report progress" onSubmit={add}>
      <div class="pairs">
        <Choice
          label="Order"
          items={orders}
          value={order.value}
          nameOf={({ job }) =>
            orderNameOf(draft, job) + (plan.jobs.has(job.id) ? "" : " (has left the plan)")
          }
          onChange={(next) => ([order.value, subject.value] = [next, subjectOf(currentOf(next))])}
        />
        <Choice
          label="Step"
          items={[undefined, ...job.operations.filter((one) => one.routing || barsOf(one).length)]}
          value={operation}
          nameOf={nameOf}
          onChange={(next) => (subject.value = { ...subjectOf(barsOf(next)[0]), operation: next })}
        />
        {operation && operation.maxParts > 1 && (
          <Choice
            label="Runs in"
            items={upTo(Math.max(operation.maxParts, parts))}
            value={parts}
            nameOf={(count) => formatCount(count, "part")}
            onChange={(next) => (subject.value = { operation, part: part || 1, parts: next })}
          />
        )}
        {parts > 1 && (
          <Choice
            label="Part"
            items={[0, ...upTo(parts)]}
            value={part}
            nameOf={(number) => (number ? `${number} of ${parts}` : "All parts")}
            onChange={(next) => (subject.value = { ...subject.value, part: next })}
          />
        )}
        <Choice
          label="State"
          items={states}
          value={state}
          nameOf={(each) => PROGRESS_NAMES[each]}
          onChange={(next) => (chosenState.value = next)}
        />
        {operation && state !== NOT_STARTED && (
          <StepFields
            key={JSON.stringify([name, part, parts])}
            {...{ operation, step, isOnePlace, state, earlier, pieces }}
          />
        )}
      </div>
      <p class="muted">
        What you leave empty follows from the plan. Work without a report is assumed to have run as planned.
      </p>
    </ChangeDialog>
  );
}

interface StepProps {
  operation: Operation;
  step?: Step;
  /** False for a report on several parts at once. */
  isOnePlace: boolean;
  state: WorkState;
  earlier?: WorkReport;
  pieces?: number;
}

function StepFields({ operation, step, isOnePlace, state, earlier, pieces }: StepProps) {
  const { clock } = useDesk().plan;
  const hintFor = (edge: "start" | "end") => {
    if (!step) return undefined;
    const { actual, placed } = step;
    const source = actual?.[edge] !== placed[edge] ? "Planned" : actual.assumed ? "Assumed" : "Reported";
    return `${source}: ${clock.instant(placed[edge])}`;
  };
  const extent = earlier?.extent;
  const done = earlier?.state === state && extent?.case === "quantityDone" ? extent.value : undefined;
  return (
    <>
      {isOnePlace && (
        <WhoFields
          operation={operation}
          machine={earlier?.machine || step?.placed.machine || operation.modes[0]?.machine || ""}
          resources={earlier?.resources.length ? earlier.resources : (step?.placed.resources ?? [])}
        />
      )}
      <TimeField label="Started" name="start" value={earlier?.start} isOptional hint={hintFor("start")} />
      {state === FINISHED && (
        <TimeField label="Ended" name="end" value={earlier?.end} isOptional hint={hintFor("end")} />
      )}
      {!!pieces && (
        <NumberField
          key={state}
          label={state === FINISHED ? "Good pieces" : "Quantity done"}
          name="done"
          value={done}
          isOptional
          hint={`Of ${formatNumber(pieces)}${state === FINISHED ? "; the others are scrap" : ""}`}
        />
      )}
      {state === RUNNING && (
        <NumberField
          label={`Work left, ${clock.lengthUnit.name}`}
          name="remaining"
          value={extent?.case === "remaining" ? shownLength(clock, extent.value) : undefined}
          isOptional
        />
      )}
    </>
  );
}

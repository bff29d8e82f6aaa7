// Reports and rework in the draft. A part has at most one report, and one on more replaces those on less.
import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { type Change, type Job, ReworkSchema, WorkReportSchema, WorkState } from "@glowshop/client";
import type { Step } from "../data/departed";
import { stepTextOf } from "../data/labels";
import { PROGRESS_NAMES } from "../data/progress";
import { formatCount, formatNumber } from "../format";
import type { Draft } from "./draft";

export const isReportOn =
  (job: string, operation = "", part = 0) =>
  ({ kind }: Change) =>
    kind.case === "report" &&
    kind.value.job === job &&
    (!operation || kind.value.operation === operation) &&
    (!part || kind.value.part === part);

/** `pieces` are those that the step or the part works on. */
export function report(
  draft: Draft,
  job: Job,
  fields: MessageInitShape<typeof WorkReportSchema>,
  pieces = 0,
): void {
  const value = { ...create(WorkReportSchema, fields), job: job.id };
  const { operation, part, parts, state, extent } = value;
  const counted = (done: number, all: string) =>
    state === WorkState.FINISHED
      ? `${formatNumber(done)} good of ${all}`
      : `${formatNumber(done)} of ${all} done`;
  const words = [
    `${[job.id, stepTextOf(value)].filter(Boolean).join(" · ")} ${PROGRESS_NAMES[state].toLowerCase()}`,
    parts > 0 && `in ${formatCount(parts, "part")}`,
    value.machine && `on ${value.machine}`,
    value.resources.length > 0 && `with ${value.resources.join(" and ")}`,
    extent.case === "quantityDone" && counted(extent.value, formatNumber(pieces)),
    extent.case === "remaining" && `${draft.plan.clock.length(extent.value)} left`,
  ];
  draft.add(
    words.filter(Boolean).join(", "),
    { kind: { case: "report", value } },
    isReportOn(job.id, operation, part),
  );
}

export function rework(draft: Draft, fields: MessageInitShape<typeof ReworkSchema>): void {
  const value = create(ReworkSchema, fields);
  const { job, operation, quantity } = value;
  const pieces = quantity ? formatCount(quantity, "piece") : "what is missing";
  draft.add(
    operation ? `Repeat ${job} · ${operation} for ${pieces}` : `${job}: make ${pieces} anew`,
    { kind: { case: "rework", value } },
    ({ kind }) => kind.case === "rework" && kind.value.job === job && kind.value.operation === operation,
  );
}

/** How many an order is for, as the draft has it. */
export function quantityOf(draft: Draft, { id, labels }: Job): number | undefined {
  return (
    draft.all("editJob").find(({ job }) => job === id)?.quantity ?? (Number(labels.quantity) || undefined)
  );
}

/** How many pieces some parts of one step work on, as the draft has it. Without any, the order's. */
export function piecesIn(draft: Draft, job: Job, parts: Step[]): number | undefined {
  const [ordered, wanted] = [Number(job.labels.quantity), quantityOf(draft, job)];
  if (!wanted || !ordered || !parts.length) return wanted;
  const pieces = parts.reduce((sum, { placed, parts }) => sum + (placed.quantity ?? ordered / parts), 0);
  return Number(((pieces * wanted) / ordered).toPrecision(12));
}

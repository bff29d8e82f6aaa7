// The text that orders and steps carry for people.
import { DowntimeKind, type Interval, type Job } from "@glowshop/client";
import { formatNumber } from "../format";
import type { Bar } from "./plan";

type Labels = Job["labels"];

const USUAL_ORDER = ["product", "quantity", "customer", "description"];

/** Names and values, the usual ones first. */
export function listOf(labels: Labels): [name: string, value: string][] {
  const rank = (name: string) => USUAL_ORDER.indexOf(name) + 1 || Infinity;
  return Object.entries(labels)
    .sort(([a], [b]) => rank(a) - rank(b) || a.localeCompare(b))
    .map(([name, value]) => [name.charAt(0).toUpperCase() + name.slice(1), value]);
}

/** What an order makes, such as "200 × Flange". Empty without labels. */
export const outputOf = ({ labels: { product, quantity, description } }: Pick<Job, "labels">) =>
  [quantity, product || description].filter(Boolean).join(" × ");

/** An order in a few words, such as "200 × Flange · Acme". */
export const summaryOf = (job: Pick<Job, "labels">) =>
  [outputOf(job), job.labels.customer].filter(Boolean).join(" · ");

/** A step's id, such as "20 (part 2 of 3)". The number of parts is left out where it is not known. */
export const stepTextOf = ({ operation, part }: { operation: string; part: number }, parts?: number) =>
  part ? `${operation} (part ${part}${parts ? ` of ${parts}` : ""})` : operation;

export const wholeNameOf = ({ placed }: Bar) => `${placed.job} · ${placed.operation}`;

export const stepNameOf = ({ placed, parts }: Bar) => `${placed.job} · ${stepTextOf(placed, parts)}`;

/** A job's labels, with the quantity that one of its bars works on. */
export function labelsOf({ job: { job }, placed, parts }: Bar): Labels {
  const { quantity } = job.labels;
  if (placed.quantity !== undefined) return { ...job.labels, quantity: formatNumber(placed.quantity) };
  return quantity && parts > 1 ? { ...job.labels, quantity: `1/${parts} of ${quantity}` } : job.labels;
}

/** A step's own labels, without a quantity that `labelsOf` gives. */
export function stepLabelsOf({ operation: { labels }, placed }: Bar): Labels {
  const { quantity, ...others } = labels;
  return placed.quantity === undefined ? labels : others;
}

const DOWNTIME_NAMES: Record<DowntimeKind, string> = {
  [DowntimeKind.UNSPECIFIED]: "Downtime",
  [DowntimeKind.BREAKDOWN]: "Breakdown",
  [DowntimeKind.MAINTENANCE]: "Maintenance",
  [DowntimeKind.LEAVE]: "Leave",
  [DowntimeKind.CLOSED]: "Closed",
};

export const downtimeNameOf = ({ kind }: Pick<Interval, "kind">) => DOWNTIME_NAMES[kind];

/** So many people or tools, such as "2 × Welders", or "Machinists (50%)" for half of one's attention. */
export function headCountOf(resource: string, count: number): string {
  if (count < 1) return `${resource} (${formatNumber(100 * count)}%)`;
  return count > 1 ? `${formatNumber(count)} × ${resource}` : resource;
}

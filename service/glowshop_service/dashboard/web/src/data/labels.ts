// The text that orders and steps carry for people, and searching it.
import type { Job } from "@glowshop/client";
import type { Bar, PlannedJob } from "./plan";

type Labels = Job["labels"];

const USUAL_ORDER = ["product", "quantity", "customer", "description"];

/** Names and values, the usual ones first. */
export function listOf(labels: Labels): [name: string, value: string][] {
  const rank = (name: string) => USUAL_ORDER.indexOf(name) + 1 || Infinity;
  return Object.entries(labels)
    .sort(([a], [b]) => rank(a) - rank(b) || a.localeCompare(b))
    .map(([name, value]) => [name.charAt(0).toUpperCase() + name.slice(1), value]);
}

/** An order in a few words, such as "200 × Flange · Acme". Empty without labels. */
export function summaryOf({ labels: { product, quantity, customer, description } }: Job): string {
  const what = product || description;
  return [[quantity, what].filter(Boolean).join(" × "), customer].filter(Boolean).join(" · ");
}

export const stepNameOf = ({ placed }: Bar) => `${placed.job} · ${placed.operation}`;

/** Finds what holds every word of a text, in any case. */
export class Search {
  private readonly words: string[];

  constructor(text: string) {
    this.words = text.toLowerCase().split(/\s+/).filter(Boolean);
  }

  get isEmpty(): boolean {
    return !this.words.length;
  }

  finds(...texts: string[]): boolean {
    if (this.isEmpty) return true;
    const text = texts.join("\n").toLowerCase();
    return this.words.every((word) => text.includes(word));
  }

  findsBar({ job: { job }, operation, placed }: Bar): boolean {
    const labels = [...Object.values(job.labels), ...Object.values(operation.labels)];
    return this.finds(job.id, ...labels, placed.machine, ...placed.resources, ...placed.setupResources);
  }

  findsJob({ bars }: PlannedJob): boolean {
    return bars.some((bar) => this.findsBar(bar));
  }
}

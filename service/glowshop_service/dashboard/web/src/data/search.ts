// Finds orders, materials, machines and people by what a planner types.
import type { Instance } from "@glowshop/client";
import type { Bar, PlannedJob } from "./plan";

const PLAIN_LETTERS = [..."abcdefghijklmnopqrstuvwxyz", "ss", "ae", "oe"];
const { compare } = new Intl.Collator("en", { sensitivity: "base" });
const GAP = "[ _-]*";

/** In lower case and without accents. Letters such as ł and ø do not decompose, but the collator knows them. */
const folded = (text: string) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/[\u00df-\u024f]/g, (letter) => PLAIN_LETTERS.find((one) => !compare(one, letter)) ?? letter)
    .replace(/\s+/g, " ");

const textsByInstance = new WeakMap<Instance, Map<string, string>>();

/** Every text that can be found, with its folded form. */
function textsOf(instance: Instance): Map<string, string> {
  let texts = textsByInstance.get(instance);
  if (!texts) {
    const { machines, resources, materials, replan } = instance;
    const jobs = [
      ...instance.jobs,
      ...(replan?.ledger?.orders.flatMap(({ finished }) => finished ?? []) ?? []),
    ];
    const all = new Set([
      ...[...jobs, ...machines, ...resources, ...materials].map(({ id }) => id),
      ...jobs.flatMap((job) => [job, ...job.operations]).flatMap(({ labels }) => Object.values(labels)),
    ]);
    texts = new Map([...all].map((text) => [text, folded(text)]));
    textsByInstance.set(instance, texts);
  }
  return texts;
}

const isNumber = (word = "") => /^\d/.test(word);

function patternOf(words: string[]): string {
  const escaped = words.map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  // "Lathe 1" is also "Lathe-01", but "10 1" is not "101".
  return escaped.reduce((pattern, word) => {
    if (!isNumber(word)) return pattern + GAP + word;
    return `${pattern}${/\d$/.test(pattern) ? "[ _-]+" : GAP}0*${word}`;
  });
}

/** Words that stand together in some text are one term, and so is a name with its number. */
function termsOf(words: string[], occurs: (pattern: string) => boolean): string[][] {
  const terms: string[][] = [];
  for (const word of words) {
    const last = terms.at(-1);
    const isNumbered = last && isNumber(word) && !isNumber(last.at(-1));
    if (last && occurs(isNumbered ? `${patternOf(last)}${GAP}\\d` : patternOf([...last, word])))
      last.push(word);
    else terms.push([word]);
  }
  return terms;
}

/** Finds what holds every term, whatever the case and the accents. */
export class Search {
  /** For each term, the texts that hold it. */
  private readonly matches: Set<string>[];

  constructor(
    readonly text: string,
    instance: Instance,
  ) {
    const words = folded(text).split(" ").filter(Boolean);
    const texts = words.length ? [...textsOf(instance)] : [];
    const holding = (pattern: string) => {
      const expression = new RegExp(pattern, "u");
      return texts.filter(([, text]) => expression.test(text)).map(([original]) => original);
    };
    this.matches = termsOf(words, (pattern) => holding(pattern).length > 0).map((term) => {
      const pattern = patternOf(term);
      // "Lathe 1" means Lathe 10 only where there is no Lathe 1, and likewise "Line A" and Line AB.
      const ending = /\d$/.test(pattern) ? "(?!\\d)" : term.length > 1 ? "(?![\\p{L}\\d])" : "";
      const whole = holding((isNumber(term[0]) ? "(?:^|\\D)0*" : "") + pattern + ending);
      return new Set(whole.length ? whole : holding(pattern));
    });
  }

  get isEmpty(): boolean {
    return !this.matches.length;
  }

  finds(...texts: string[]): boolean {
    return this.matches.every((found) => texts.some((text) => found.has(text)));
  }

  findsBar({ job: { job }, operation, placed }: Bar): boolean {
    if (this.isEmpty) return true;
    const labels = [...Object.values(job.labels), ...Object.values(operation.labels)];
    const materials = [...operation.consumes, ...operation.produces].map(({ material }) => material);
    const people = [...placed.resources, ...placed.setupResources];
    return this.finds(job.id, ...labels, ...materials, placed.machine, ...people);
  }

  findsJob({ bars }: PlannedJob): boolean {
    return bars.some((bar) => this.findsBar(bar));
  }
}

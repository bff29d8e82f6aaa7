// The changes that a planner has collected for a run. The server checks them after each edit, and applies them.
import { create, fromJson, type JsonValue, type MessageInitShape, toJson } from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import {
  type Change,
  ChangeSchema,
  type Instance,
  type ReviseRunRequestSchema,
  type Run,
  SolveOptionsSchema,
} from "@glowshop/client";
import { computed, signal } from "@preact/signals";
import { api, hasCode } from "../data/api";
import type { Plan } from "../data/plan";
import { plannedAt, presentOf } from "../data/progress";
import { openRun, optionsFor } from "../data/runs";
import { runLink } from "../route";

type ChangeInit = MessageInitShape<typeof ChangeSchema>;

/** One thing that the planner did, in words and as changes. */
export interface Entry {
  summary: string;
  changes: Change[];
}

type Verdict =
  | { state: "checking" | "unchecked" }
  | { state: "accepted"; warnings: string[] }
  | { state: "refused"; error: unknown };

const MAX_NAME_LENGTH = 80;

export class Draft {
  private readonly history = signal<{ past: Entry[][]; entries: Entry[]; future: Entry[][] }>({
    past: [],
    entries: [],
    future: [],
  });
  private checker = new AbortController();

  readonly entries = computed(() => this.history.value.entries);
  readonly changes = computed(() => this.entries.value.flatMap(({ changes }) => changes));
  readonly canUndo = computed(() => this.history.value.past.length > 0);
  readonly canRedo = computed(() => this.history.value.future.length > 0);
  readonly verdict = signal<Verdict>({ state: "unchecked" });

  /** Set once the planner has stated the current time; until then it follows the clock. */
  readonly statedNow = signal<number | undefined>(undefined);
  readonly frozenHorizon;
  readonly seconds = signal(5);
  readonly runId;

  constructor(
    private readonly run: Run,
    readonly plan: Plan,
  ) {
    this.runId = run.runId;
    const anHour = plan.clock.zone ? Math.ceil(plan.clock.lengthUnit.units) : 0;
    this.frozenHorizon = signal(plan.instance.replan?.frozenHorizon ?? anHour);
    this.restore();
  }

  get now(): number {
    return Math.max(this.statedNow.value ?? presentOf(this.plan), plannedAt(this.plan));
  }

  /** Adds an entry, in place of the earlier ones that it makes pointless. */
  add(summary: string, changes: ChangeInit[], replaces: (change: Change) => boolean = () => false): void {
    const kept = this.entries.value.filter((entry) => !entry.changes.every(replaces));
    this.edit([...kept, entryOf(summary, changes)]);
  }

  remove(entry: Entry): void {
    this.edit(this.entries.value.filter((other) => other !== entry));
  }

  clear(): void {
    this.edit([]);
  }

  undo(): void {
    const { past, entries, future } = this.history.value;
    const before = past.at(-1);
    if (before) this.show(past.slice(0, -1), before, [entries, ...future]);
  }

  redo(): void {
    const { past, entries, future } = this.history.value;
    if (future[0]) this.show([...past, entries], future[0], future.slice(1));
  }

  stateNow(now: number): void {
    this.statedNow.value = now;
    this.store();
    this.check();
  }

  /** Makes the new run from the draft, on top of a fresh export if there is one, and opens it. */
  async replan(fresh?: Instance): Promise<void> {
    const summaries = this.entries.value.map(({ summary }) => summary);
    const name = nameFrom(fresh ? [`New export ${fresh.name}`.trim(), ...summaries] : summaries);
    const revision = await api.reviseRun(
      this.requestWith({ changes: this.changes.value, export: fresh, name }),
    );
    const stored = sessionStorage.getItem(keyOf(this.runId));
    if (stored && revision.run) sessionStorage.setItem(sentKeyOf(revision.run), stored);
    this.show([], [], []);
    await openRun(revision);
  }

  /** Makes a new run from changes that the server worked out for this run at a time, and opens it. */
  async apply({ summary, changes }: Entry, now: number): Promise<void> {
    const fields: Revision = { changes, name: nameFrom([summary]), currentTime: { case: "now", value: now } };
    await openRun(await api.reviseRun(this.requestWith(fields)));
  }

  private requestWith(fields: Revision): Revision {
    // A target was meant for another instance.
    const { $typeName, targetObjective, ...kept } = this.run.options ?? create(SolveOptionsSchema);
    return {
      runId: this.runId,
      currentTime: { case: "now", value: this.now },
      frozenHorizon: this.frozenHorizon.value,
      options: { ...kept, ...optionsFor(this.seconds.value) },
      ...fields,
    };
  }

  private edit(entries: Entry[]): void {
    const { past, entries: before } = this.history.value;
    this.show([...past, before], entries, []);
  }

  private show(past: Entry[][], entries: Entry[], future: Entry[][]): void {
    this.history.value = { past, entries, future };
    this.store();
    this.check();
  }

  private async check(): Promise<void> {
    this.checker.abort();
    this.checker = new AbortController();
    const { signal } = this.checker;
    const changes = this.changes.value;
    this.verdict.value = { state: changes.length ? "checking" : "unchecked" };
    if (!changes.length) return;
    const verdict = await api.reviseRun(this.requestWith({ changes, validateOnly: true }), { signal }).then(
      ({ warnings }): Verdict => ({ state: "accepted", warnings }),
      (error): Verdict =>
        hasCode(error, Code.InvalidArgument) ? { state: "refused", error } : { state: "unchecked" },
    );
    if (!signal.aborted) this.verdict.value = verdict;
  }

  /** Keeps the draft through a reload, and while other runs are looked at. */
  private store(): void {
    const entries = this.entries.value.map(({ summary, changes }) => ({
      summary,
      changes: changes.map((change) => toJson(ChangeSchema, change)),
    }));
    if (!entries.length) sessionStorage.removeItem(keyOf(this.runId));
    else sessionStorage.setItem(keyOf(this.runId), JSON.stringify({ entries, now: this.statedNow.value }));
  }

  private restore(): void {
    const stored: Stored | null = JSON.parse(sessionStorage.getItem(keyOf(this.runId)) ?? "null");
    if (!stored) return;
    this.statedNow.value = stored.now;
    const read = (change: JsonValue) => fromJson(ChangeSchema, change, { ignoreUnknownFields: true });
    this.edit(stored.entries.map(({ summary, changes }) => ({ summary, changes: changes.map(read) })));
  }
}

const keyOf = (runId: string) => `glowshop.draft.${runId}`;
const sentKeyOf = ({ runId }: Run) => `glowshop.sent.${runId}`;

export const isFromADraft = (run: Run) => sessionStorage.getItem(sentKeyOf(run)) !== null;

/** Goes back to the draft that a run was made from, to change it and replan again. */
export function reopenDraft(run: Run): void {
  sessionStorage.setItem(keyOf(run.parentRunId), sessionStorage.getItem(sentKeyOf(run)) ?? "null");
  location.hash = runLink(run.parentRunId);
}

type Revision = Exclude<MessageInitShape<typeof ReviseRunRequestSchema>, { $typeName: string }>;

interface Stored {
  entries: { summary: string; changes: JsonValue[] }[];
  now?: number;
}

const entryOf = (summary: string, changes: ChangeInit[]): Entry => ({
  summary,
  changes: changes.map((change) => create(ChangeSchema, change)),
});

/** Empty without summaries, which leaves the name to the server. */
function nameFrom([first = "", ...others]: string[]): string {
  const letters = [...first.replace(/[\s\p{C}]+/gu, " ")];
  const start = letters.slice(0, MAX_NAME_LENGTH).join("") + (letters.length > MAX_NAME_LENGTH ? "…" : "");
  return others.length ? `${start}, and ${others.length} more` : start;
}

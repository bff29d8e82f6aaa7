import { create } from "@bufbuild/protobuf";
import {
  type ImportInstanceResponse,
  type ImportOptions,
  ImportOptionsSchema,
  type Instance,
} from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { api } from "../data/api";
import { outlineOf } from "../data/plan";
import { connection, startRun } from "../data/runs";

import { Failure, TimeLimit, useAction } from "./common";
import { ImportOptionsForm } from "./import-options";

/** A planner's file, or the name of an example. */
type Source = File | string;

const SUFFIXES = ".xlsx,.xlsm,.csv,.tsv,.json,.fjs,.jsp,.txt";

export function NewPlan() {
  const picked = useSignal<{ source: Source; key: number } | undefined>(undefined);
  const examples = useSignal<string[]>([]);
  const pick = (source?: Source) => {
    // The key makes picking the same file again, after mending it, read it afresh.
    if (source) picked.value = { source, key: (picked.value?.key ?? 0) + 1 };
  };

  useEffect(() => {
    // A failure shows as the reconnecting notice, after which this runs again.
    api.listExamples({}).then(({ names }) => (examples.value = names), console.warn);
  }, [connection.value]);

  return (
    <div class="new-plan">
      <h1>New plan</h1>
      <DropZone compact={picked.value !== undefined} onFile={pick} />
      <div class="examples">
        <span class="muted">Or try an example</span>
        {examples.value.map((name) => (
          <button
            key={name}
            type="button"
            aria-pressed={picked.value?.source === name}
            onClick={() => pick(name)}
          >
            {name}
          </button>
        ))}
      </div>
      {picked.value && <Import key={picked.value.key} source={picked.value.source} />}
    </div>
  );
}

function DropZone({ compact, onFile }: { compact: boolean; onFile(file?: File): void }) {
  const dragging = useSignal(false);

  useEffect(() => {
    // The whole window takes the file: a near miss would make the browser open it instead.
    const onDrag = (event: DragEvent) => {
      event.preventDefault();
      dragging.value = event.type === "dragover";
      if (event.type === "drop") onFile(event.dataTransfer?.files[0]);
    };
    const aborter = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const) {
      addEventListener(type, onDrag, { signal: aborter.signal });
    }
    return () => aborter.abort();
  }, []);

  return (
    <label class={`drop-zone ${compact ? "compact" : ""} ${dragging.value ? "dragging" : ""}`}>
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d="M12 16V4m-5 5 5-5 5 5M4 15v3a2 2 0 0 0 2 2h12a2 2 0 0 0 2-2v-3" />
      </svg>
      <strong>Drop a file here, or choose one</strong>
      <span class="muted">An ERP workbook, a table in xlsx or CSV, JSON, or a classic .fjs file</span>
      <input
        type="file"
        accept={SUFFIXES}
        onChange={({ currentTarget: input }) => {
          onFile(input.files?.[0]);
          input.value = "";
        }}
      />
    </label>
  );
}

function Import({ source }: { source: Source }) {
  const imported = useSignal<ImportInstanceResponse | undefined>(undefined);
  const content = useRef<Promise<ArrayBuffer> | null>(null);
  const { busy, error, perform } = useAction();

  async function requestedSource() {
    if (typeof source === "string") return { case: "example", value: source } as const;
    // Read once: a browser refuses to read a file again after it has changed on disk.
    content.current ??= source.arrayBuffer();
    return {
      case: "file",
      value: { name: source.name, content: new Uint8Array(await content.current) },
    } as const;
  }

  // What was read under other options must not be started.
  const forget = () => (imported.value = undefined);
  const read = (options: ImportOptions) =>
    perform(async () => {
      forget();
      imported.value = await api.importInstance({ source: await requestedSource(), options });
    });
  useEffect(() => void read(create(ImportOptionsSchema)), []);

  const { instance, notes = [] } = imported.value ?? {};
  return (
    <section class="card import">
      <header>
        <h2>{typeof source === "string" ? source : source.name}</h2>
        {busy && <i class="spinner" role="status" aria-label="Reading" />}
      </header>
      {instance && <Summary instance={instance} notes={notes} />}
      <Failure error={error} />
      <ImportOptionsForm error={error} busy={busy} onEdit={forget} onSubmit={read} />
      {instance && <StartForm instance={instance} />}
    </section>
  );
}

function Summary({ instance, notes }: { instance: Instance; notes: string[] }) {
  return (
    <>
      <p>{outlineOf(instance)}</p>
      {notes.length > 0 && (
        <ul class="notice notes" aria-label="How the file was read">
          {notes.map((note) => (
            <li key={note}>{note}</li>
          ))}
        </ul>
      )}
    </>
  );
}

function StartForm({ instance }: { instance: Instance }) {
  const seconds = useSignal(10);
  const { busy, error, perform } = useAction();
  return (
    <>
      <Failure error={error} />
      <form
        class="start"
        onSubmit={(event) => {
          event.preventDefault();
          perform(() => startRun(instance, seconds.value));
        }}
      >
        <TimeLimit seconds={seconds.value} onChange={(value) => (seconds.value = value)} />
        <button type="submit" class="primary" disabled={busy}>
          Start
        </button>
      </form>
    </>
  );
}

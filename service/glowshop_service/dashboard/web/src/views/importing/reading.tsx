import { create } from "@bufbuild/protobuf";
import {
  type ImportInstanceResponse,
  type ImportOptions,
  ImportOptionsSchema,
  type Instance,
  type Mapping,
  MappingSchema,
} from "@glowshop/client";
import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { api } from "../../data/api";
import { rememberedFor } from "../../data/mappings";
import { outlineOf } from "../../data/plan";
import { Failure, useAction, Violations, Warnings } from "../common";
import { MappingActions } from "./mapping-actions";
import { ImportOptionsForm } from "./options";
import { Sheets, sheetsOf } from "./sheets";
import { Understood } from "./understood";

/** A planner's files, or the name of an example. */
export type Source = File[] | string;
/** What to offer for a plant that was read. The solver refuses one that is not schedulable as it stands. */
export type Next = (instance: Instance, isSchedulable: boolean) => ComponentChildren;

async function requestFor(source: Source) {
  if (typeof source === "string") return { source: { case: "example", value: source } as const };
  const [value = {}, ...moreFiles] = await Promise.all(
    source.map(async (file) => ({ name: file.name, content: new Uint8Array(await file.arrayBuffer()) })),
  );
  return { source: { case: "file", value } as const, moreFiles };
}

/** Reads the source again whenever the planner changes its options or its mapping. */
export function Reading({ source, next }: { source: Source; next: Next }) {
  const response = useSignal<ImportInstanceResponse | undefined>(undefined);
  const mapping = useSignal(create(MappingSchema));
  // What was read under other options must not be started.
  const isStale = useSignal(true);
  const options = useRef(create(ImportOptionsSchema));
  // Once only: a browser refuses to read a file again after it has changed on disk.
  const request = useRef<ReturnType<typeof requestFor> | null>(null);
  const latest = useRef(0);
  const { busy, error, perform } = useAction();

  async function read(): Promise<void> {
    const turn = ++latest.current;
    isStale.value = true;
    request.current ??= requestFor(source);
    const told = mapping.value.sheets.length ? mapping.value : undefined;
    const answer = await api.importInstance({
      ...(await request.current),
      options: { ...options.current, mapping: told },
      preview: true,
    });
    if (turn !== latest.current) return;
    const saved = turn === 1 && answer.preview && rememberedFor(sheetsOf(answer.preview));
    if (saved) {
      mapping.value = saved;
      return read();
    }
    response.value = answer;
    isStale.value = false;
  }
  const readWithOptions = (chosen: ImportOptions) => {
    options.current = chosen;
    perform(read);
  };
  const readWithMapping = (chosen: Mapping) => {
    mapping.value = chosen;
    perform(read);
  };
  useEffect(() => void perform(read), []);

  const { instance, preview, notes = [], warnings = [], violations = [] } = response.value ?? {};
  return (
    <section class="card import" aria-busy={busy}>
      <header>
        <h2>{typeof source === "string" ? source : source.map(({ name }) => name).join(", ")}</h2>
        {busy && <i class="spinner" role="status" aria-label="Reading" />}
      </header>
      {instance && <p>{outlineOf(instance)}</p>}
      <Failure error={error} />
      {preview && preview.sheets.length > 0 && (
        <>
          <div class="mapping">
            <Sheets preview={preview} mapping={mapping.value} onChange={readWithMapping} />
            <Understood instance={instance} />
          </div>
          <MappingActions sheets={sheetsOf(preview)} mapping={mapping.value} onChange={readWithMapping} />
        </>
      )}
      {violations.length > 0 && (
        <div class="notice error" role="alert">
          <Violations violations={violations} />
        </div>
      )}
      <Warnings warnings={warnings.map((warning) => `Warning: ${warning}`)} />
      {notes.length > 0 && (
        <ul class="notice notes" aria-label="How the file was read">
          {notes.map((note) => (
            <li key={note}>{note}</li>
          ))}
        </ul>
      )}
      <ImportOptionsForm
        violations={violations}
        busy={busy}
        onEdit={() => (isStale.value = true)}
        onSubmit={readWithOptions}
      />
      {instance && !isStale.value && next(instance, violations.length === 0)}
    </section>
  );
}

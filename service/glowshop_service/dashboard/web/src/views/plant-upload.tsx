import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { type Next, Reading, type Source } from "./importing/reading";

const SUFFIXES = ".xlsx,.xlsm,.xls,.xlsb,.ods,.csv,.tsv,.json,.fjs,.jsp,.txt";

/** Reads a planner's files, or one of the examples, and shows its children once that has given an instance. */
export function PlantUpload({ examples = [], children }: { examples?: string[]; children: Next }) {
  const picked = useSignal<{ source: Source; key: number } | undefined>(undefined);
  const pick = (source: Source) => {
    // The key makes picking the same file again, after mending it, read it afresh.
    if (source.length) picked.value = { source, key: (picked.value?.key ?? 0) + 1 };
  };
  return (
    <>
      <DropZone compact={picked.value !== undefined} onFiles={pick} />
      {examples.length > 0 && (
        <div class="examples">
          <span class="muted">Or try an example</span>
          {examples.map((name) => (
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
      )}
      {picked.value && <Reading key={picked.value.key} source={picked.value.source} next={children} />}
    </>
  );
}

function DropZone({ compact, onFiles }: { compact: boolean; onFiles(files: File[]): void }) {
  const dragging = useSignal(false);

  useEffect(() => {
    // The whole window takes the file: a near miss would make the browser open it instead.
    const onDrag = (event: DragEvent) => {
      event.preventDefault();
      dragging.value = event.type === "dragover";
      if (event.type === "drop") onFiles([...(event.dataTransfer?.files ?? [])]);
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
      <span class="muted">A workbook, one or several CSV tables, JSON, or a classic .fjs file</span>
      <input
        type="file"
        multiple
        accept={SUFFIXES}
        onChange={({ currentTarget: input }) => {
          onFiles([...(input.files ?? [])]);
          input.value = "";
        }}
      />
    </label>
  );
}

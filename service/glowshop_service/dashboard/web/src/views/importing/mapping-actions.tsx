import { create } from "@bufbuild/protobuf";
import { type Mapping, MappingSchema, type SheetMapping } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { save } from "../../data/download";
import { asJson, fromJson, remember, rememberedFor } from "../../data/mappings";
import { Failure, useAction } from "../common";

interface Props {
  sheets: SheetMapping[];
  mapping: Mapping;
  onChange(mapping: Mapping): void;
}

/** Keeps a mapping for tomorrow's export: in this browser, or as a file for the command line and the API. */
export function MappingActions({ sheets, mapping, onChange }: Props) {
  const saved = useSignal(rememberedFor(sheets));
  const { error, perform } = useAction();
  const isSaved = saved.value !== undefined && asJson(saved.value) === asJson(mapping);
  const keep = (kept?: Mapping) =>
    perform(async () => {
      remember(sheets, kept);
      saved.value = kept;
      if (!kept) onChange(create(MappingSchema));
    });

  function load() {
    const input = Object.assign(document.createElement("input"), { type: "file", accept: ".json" });
    input.onchange = () => perform(async () => onChange(fromJson((await input.files?.[0]?.text()) ?? "")));
    input.click();
  }

  return (
    <>
      <div class="mapping-actions">
        {isSaved && <span class="muted">Read with the mapping that this browser has saved.</span>}
        {isSaved && (
          <button type="button" onClick={() => keep()}>
            Forget mapping
          </button>
        )}
        {!isSaved && mapping.sheets.length > 0 && (
          <button type="button" title="For the next export with these headers" onClick={() => keep(mapping)}>
            Save mapping
          </button>
        )}
        {mapping.sheets.length > 0 && (
          <button
            type="button"
            onClick={() =>
              save(new TextEncoder().encode(asJson(mapping)), "application/json", "mapping.json")
            }
          >
            Download mapping
          </button>
        )}
        <button type="button" onClick={load}>
          Load mapping
        </button>
      </div>
      <Failure error={error} />
    </>
  );
}

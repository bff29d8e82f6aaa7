// What the planner has said of sheets and columns, and the mappings that this browser remembers.
import { clone, create, fromJsonString, toJsonString } from "@bufbuild/protobuf";
import {
  ColumnMappingSchema,
  type Mapping,
  MappingSchema,
  type SheetMapping,
  SheetMappingSchema,
} from "@glowshop/client";

export const UNUSED = "unused";
const KEY = "glowshop.mappings";
const MOST_REMEMBERED = 20;

/** The share of the entry's headers that the sheet has. */
function overlap(entry: SheetMapping, sheet: SheetMapping): number {
  const headers = new Set(sheet.columns.map(({ header }) => header));
  return entry.columns.filter(({ header }) => headers.has(header)).length / (entry.columns.length || 1);
}

/** The mapping's entry for one of the sheets, found as the server finds it: by name, else by headers. */
export function entryFor(mapping: Mapping, sheet: SheetMapping, sheets: SheetMapping[]) {
  const isFree = (entry: SheetMapping) =>
    entry.role !== UNUSED && !sheets.some((other) => other.sheet === entry.sheet && overlap(entry, other));
  return (
    mapping.sheets.find((entry) => entry.sheet === sheet.sheet && overlap(entry, sheet) > 0) ??
    mapping.sheets.find((entry) => isFree(entry) && overlap(entry, sheet) > 0.5)
  );
}

/** The mapping with one sheet's entry changed. An entry lists every header, by which it is found again. */
export function changed(
  mapping: Mapping,
  sheet: SheetMapping,
  sheets: SheetMapping[],
  change: (entry: SheetMapping) => void,
): Mapping {
  const old = entryFor(mapping, sheet, sheets);
  const columns = sheet.columns.map(({ header }) => {
    const known = old?.columns.find((column) => column.header === header);
    return known ? clone(ColumnMappingSchema, known) : { header };
  });
  const entry = create(SheetMappingSchema, { sheet: sheet.sheet, role: old?.role || sheet.role, columns });
  change(entry);
  return create(MappingSchema, { sheets: [...mapping.sheets.filter((other) => other !== old), entry] });
}

export const asJson = (mapping: Mapping) => toJsonString(MappingSchema, mapping, { prettySpaces: 2 });
export const fromJson = (text: string) => fromJsonString(MappingSchema, text);

function remembered(): Mapping[] {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? "[]").map(fromJson);
  } catch {
    return [];
  }
}

/** A mapping is reused unasked only if each sheet that it uses is there, with nearly all its headers. */
function fits(mapping: Mapping, sheets: SheetMapping[]): boolean {
  const used = mapping.sheets.filter(({ role }) => role !== UNUSED);
  const telling = used.length ? used : mapping.sheets;
  return telling.length > 0 && telling.every((entry) => sheets.some((sheet) => overlap(entry, sheet) >= 0.8));
}

export const rememberedFor = (sheets: SheetMapping[]) => remembered().find((one) => fits(one, sheets));

/** Replaces what is remembered for such sheets; without a mapping, forgets it. */
export function remember(sheets: SheetMapping[], mapping?: Mapping): void {
  const kept = [...(mapping ? [mapping] : []), ...remembered().filter((one) => !fits(one, sheets))];
  localStorage.setItem(KEY, JSON.stringify(kept.slice(0, MOST_REMEMBERED).map(asJson)));
}

import {
  type ColumnMapping,
  DurationUnit,
  type ImportPreview,
  type SheetMapping,
  type SheetPreview,
} from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { sheetsOf, UNUSED } from "../../data/mappings";
import type { Upload } from "../../data/upload";
import { MeaningDialog } from "./meanings";
import { Suggestions } from "./options";

const UNITS = [DurationUnit.SECONDS, DurationUnit.MINUTES, DurationUnit.HOURS, DurationUnit.DAYS];
const OTHER_UNIT = -1;
const OTHER_UNITS = ["pcs/h", "pcs/min", "min/pc", "min/100", "h/1000", "ms"];
const HAS_UNIT = /(time|duration|lag|wait|changeover|transport|ness cost)$|^time /;

/** Each sheet's first rows, with the role of the sheet and of each column as a choice. */
export function Sheets({ upload, preview }: { upload: Upload; preview: ImportPreview }) {
  const sheets = sheetsOf(preview);
  const chosen = useSignal(
    Math.max(
      0,
      sheets.findIndex(({ role }) => role),
    ),
  );
  const isAddingMeaning = useSignal(false);
  const [taken, said] = [sheets[chosen.value], upload.mapping.value.sheets[chosen.value]];
  if (!taken) return null;
  // A choice shows at once, while the files are still being read with it.
  const role = said?.role || taken.role;
  const columns = taken.columns.map((column, index) => {
    const own = said?.columns[index];
    const { unit, unitText } = own?.unit || own?.unitText ? own : column;
    return { ...column, role: own?.role || column.role, unit, unitText };
  });
  const columnRoles = preview.roles.find(({ name }) => name === role)?.columns ?? [];
  const change = (edit: (entry: SheetMapping) => void) => upload.editSheet(chosen.value, edit);

  const setRole = (name: string) =>
    change((entry) => {
      entry.role = name;
      for (const column of entry.columns) column.role = "";
    });
  const confirm = () =>
    change((entry) => {
      for (const [index, column] of entry.columns.entries()) column.role = columns[index]?.role || UNUSED;
    });

  return (
    <div class="sheets">
      {sheets.length > 1 && (
        <div class="sheet-tabs" role="tablist" aria-label="Sheets">
          {sheets.map((one, index) => (
            <button
              key={`${index} ${one.sheet}`}
              type="button"
              role="tab"
              class={one.role ? "" : "idle"}
              aria-selected={index === chosen.value}
              onClick={() => (chosen.value = index)}
            >
              {one.sheet}
            </button>
          ))}
        </div>
      )}
      <div class="sheet-role">
        <span>This sheet holds</span>
        <Role
          label="Role of the sheet"
          value={role}
          choices={preview.roles.map(({ name }) => name)}
          onChange={setRole}
        />
        {columnRoles.length > 0 && (
          <>
            <button type="button" class="link" onClick={() => (isAddingMeaning.value = true)}>
              Say what a cell means
            </button>
            <button type="button" class="link" title="Columns without a role stay unused" onClick={confirm}>
              Confirm these roles
            </button>
          </>
        )}
      </div>
      <Grid
        key={chosen.value}
        columns={columns}
        rows={preview.sheets[chosen.value]?.rows ?? []}
        roles={columnRoles}
        onChange={(index, fields) => change((entry) => Object.assign(entry.columns[index] ?? {}, fields))}
      />
      {isAddingMeaning.value && (
        <MeaningDialog upload={upload} sheet={chosen.value} onClose={() => (isAddingMeaning.value = false)} />
      )}
    </div>
  );
}

interface GridProps {
  columns: ColumnMapping[];
  rows: SheetPreview["rows"];
  roles: string[];
  onChange(index: number, fields: Partial<ColumnMapping>): void;
}

function Grid({ columns, rows, roles, onChange }: GridProps) {
  const isIdle = (index: number) => roles.length > 0 && ["", UNUSED].includes(columns[index]?.role ?? "");
  return (
    <div class="sheet-grid">
      <table>
        <thead>
          <tr>
            <td />
            {columns.map(({ header, role, unit, unitText }, index) => (
              <th key={header} scope="col">
                <span title={header}>{header}</span>
                {roles.length > 0 && (
                  <Role
                    label={`Role of ${header}`}
                    value={role}
                    choices={roles}
                    onChange={(name) => onChange(index, { role: name })}
                  />
                )}
                {(HAS_UNIT.test(role) || unit > 0 || unitText) && (
                  <Unit
                    header={header}
                    unit={unit}
                    unitText={unitText}
                    onChange={(unit, unitText) => onChange(index, { role, unit, unitText })}
                  />
                )}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ number, cells }) => (
            <tr key={number}>
              <td class="muted number">{number}</td>
              {cells.map((cell, index) => (
                <td key={columns[index]?.header} class={isIdle(index) ? "muted" : ""}>
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <Suggestions id="units" values={OTHER_UNITS} />
    </div>
  );
}

function Role(props: { label: string; value: string; choices: string[]; onChange(role: string): void }) {
  return (
    <select
      aria-label={props.label}
      class={props.value ? "" : "unknown"}
      value={props.value}
      onChange={(event) => props.onChange(event.currentTarget.value)}
    >
      <option value="">{props.value ? "(automatic)" : "?"}</option>
      {[UNUSED, ...props.choices].map((choice) => (
        <option key={choice} value={choice}>
          {choice}
        </option>
      ))}
    </select>
  );
}

interface UnitProps extends Pick<ColumnMapping, "header" | "unit" | "unitText"> {
  onChange(unit: DurationUnit, unitText: string): void;
}

function Unit({ header, unit, unitText, onChange }: UnitProps) {
  const wantsOther = useSignal(false);
  const isOther = wantsOther.value || unitText !== "";
  function choose(chosen: number): void {
    wantsOther.value = chosen === OTHER_UNIT;
    if (!wantsOther.value) onChange(chosen, "");
  }
  return (
    <>
      <select
        aria-label={`Unit of ${header}`}
        value={isOther ? OTHER_UNIT : unit}
        onChange={(event) => choose(Number(event.currentTarget.value))}
      >
        <option value={DurationUnit.UNSPECIFIED}>default unit</option>
        {UNITS.map((one) => (
          <option key={one} value={one}>
            {DurationUnit[one].toLowerCase()}
          </option>
        ))}
        <option value={OTHER_UNIT}>other unit</option>
      </select>
      {isOther && (
        <input
          key={unitText}
          aria-label={`Other unit of ${header}`}
          list="units"
          placeholder="such as pcs/h"
          defaultValue={unitText}
          onChange={(event) => onChange(DurationUnit.UNSPECIFIED, event.currentTarget.value.trim())}
        />
      )}
    </>
  );
}

import {
  type ColumnMapping,
  DurationUnit,
  type ImportPreview,
  type Mapping,
  type SheetMapping,
  type SheetPreview,
} from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { changed, entryFor, UNUSED } from "../../data/mappings";

interface Props {
  preview: ImportPreview;
  mapping: Mapping;
  onChange(mapping: Mapping): void;
}

const UNITS = [DurationUnit.SECONDS, DurationUnit.MINUTES, DurationUnit.HOURS, DurationUnit.DAYS];
const HAS_UNIT = /(time|duration|lag|wait|changeover|ness cost)$|^time /;

export const sheetsOf = ({ sheets }: ImportPreview) => sheets.flatMap(({ mapping }) => mapping ?? []);

/** Each sheet's first rows, with the role of the sheet and of each column as a choice. */
export function Sheets({ preview, mapping, onChange }: Props) {
  const sheets = sheetsOf(preview);
  const chosen = useSignal(
    Math.max(
      0,
      sheets.findIndex(({ role }) => role),
    ),
  );
  const sheet = sheets[chosen.value];
  if (!sheet) return null;
  const role = entryFor(mapping, sheet, sheets)?.role || sheet.role;
  const columnRoles = preview.roles.find(({ name }) => name === role)?.columns ?? [];
  const change = (edit: (entry: SheetMapping) => void) => onChange(changed(mapping, sheet, sheets, edit));

  const setRole = (name: string) =>
    change((entry) => {
      entry.role = name;
      for (const column of entry.columns) column.role = "";
    });
  const confirm = () =>
    change((entry) => {
      entry.columns = sheet.columns.map((column) => ({ ...column, role: column.role || UNUSED }));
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
          <button type="button" class="link" title="Columns without a role stay unused" onClick={confirm}>
            Confirm these roles
          </button>
        )}
      </div>
      <Grid
        sheet={sheet}
        rows={preview.sheets[chosen.value]?.rows ?? []}
        roles={columnRoles}
        onChange={(index, fields) => change((entry) => Object.assign(entry.columns[index] ?? {}, fields))}
      />
    </div>
  );
}

interface GridProps {
  sheet: SheetMapping;
  rows: SheetPreview["rows"];
  roles: string[];
  onChange(index: number, fields: Partial<ColumnMapping>): void;
}

function Grid({ sheet, rows, roles, onChange }: GridProps) {
  const isIdle = (index: number) =>
    roles.length > 0 && ["", UNUSED].includes(sheet.columns[index]?.role ?? "");
  return (
    <div class="sheet-grid">
      <table>
        <thead>
          <tr>
            <td />
            {sheet.columns.map(({ header, role, unit }, index) => (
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
                {HAS_UNIT.test(role) && (
                  <select
                    aria-label={`Unit of ${header}`}
                    value={unit}
                    onChange={(event) => onChange(index, { role, unit: Number(event.currentTarget.value) })}
                  >
                    <option value={0}>default unit</option>
                    {UNITS.map((one) => (
                      <option key={one} value={one}>
                        {DurationUnit[one].toLowerCase()}
                      </option>
                    ))}
                  </select>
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
                <td key={sheet.columns[index]?.header} class={isIdle(index) ? "muted" : ""}>
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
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

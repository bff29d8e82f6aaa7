import { create } from "@bufbuild/protobuf";
import {
  DateOrder,
  DecimalMark,
  DurationUnit,
  type ImportOptions,
  ImportOptionsSchema,
  type Violation,
} from "@glowshop/client";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Field } from "../common";

interface Props {
  violations: Violation[];
  busy: boolean;
  onEdit(): void;
  onSubmit(options: ImportOptions): void;
}

const ZONES = Intl.supportedValuesOf("timeZone");

function optionsOf(form: FormData): ImportOptions {
  const text = (name: string) => String(form.get(name)).trim();
  return create(ImportOptionsSchema, {
    origin: text("origin").replace("T", " "),
    timeZone: text("time-zone"),
    durationUnit: Number(text("duration-unit")),
    dateOrder: Number(text("date-order")),
    decimalMark: Number(text("decimal-mark")),
    encoding: text("encoding"),
    sheet: text("sheet"),
    wholeDueDay: text("on-time") === "0" ? undefined : text("on-time") === "1",
  });
}

/** The options that settle what a file leaves open. Those that a refusal names are marked. */
export function ImportOptionsForm({ violations, busy, onEdit, onSubmit }: Props) {
  const refusal = violations.map(({ description }) => description);
  const namesOption = refusal.some((description) => description.includes(" option (--"));

  const details = useRef<HTMLDetailsElement>(null);
  useLayoutEffect(() => {
    if (details.current && namesOption) details.current.open = true;
  }, [namesOption]);

  const option = (label: string, control: (name: string) => ComponentChildren) => {
    const name = label.toLowerCase().replace(" ", "-");
    return (
      <div class={refusal.some((description) => description.includes(`--${name}`)) ? "wanted" : ""}>
        <Field label={label}>{control(name)}</Field>
      </div>
    );
  };
  const choice = (label: string, choices: [value: number, text: string][]) =>
    option(label, (name) => (
      <select name={name}>
        <option value="0">Automatic</option>
        {choices.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    ));

  return (
    <details ref={details}>
      <summary>Reading options</summary>
      <form
        class="options"
        onInput={onEdit}
        onSubmit={(event) => {
          event.preventDefault();
          onSubmit(optionsOf(new FormData(event.currentTarget)));
        }}
      >
        {option("Origin", (name) => (
          <input name={name} type="datetime-local" title="When the plan starts" />
        ))}
        {option("Time zone", (name) => (
          <input name={name} list="zones" placeholder="The file's, else UTC" />
        ))}
        {choice("Duration unit", [
          [DurationUnit.SECONDS, "Seconds"],
          [DurationUnit.MINUTES, "Minutes"],
          [DurationUnit.HOURS, "Hours"],
          [DurationUnit.DAYS, "Days"],
        ])}
        {choice("Date order", [
          [DateOrder.DAY_FIRST, "Day first"],
          [DateOrder.MONTH_FIRST, "Month first"],
        ])}
        {choice("Decimal mark", [
          [DecimalMark.POINT, "Point (1.25)"],
          [DecimalMark.COMMA, "Comma (1,25)"],
        ])}
        {choice("On time", [
          [1, "Any time on the due date"],
          [2, "Only at its end"],
        ])}
        {option("Encoding", (name) => (
          <input name={name} placeholder="Automatic" />
        ))}
        {option("Sheet", (name) => (
          <input name={name} placeholder="Automatic" />
        ))}
        <button type="submit" disabled={busy}>
          Read again
        </button>
        <datalist id="zones">
          {ZONES.map((zone) => (
            <option key={zone} value={zone} />
          ))}
        </datalist>
      </form>
    </details>
  );
}

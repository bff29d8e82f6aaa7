import { type Signal, signal, useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { formatNumber } from "../../format";

export interface Column<Item> {
  name: string;
  cell(item: Item): ComponentChildren;
  kind?: "number" | "wide" | "buttons";
  isHidden?: boolean;
}

interface Props<Item> {
  items: Item[];
  columns: Column<Item>[];
  empty: string;
  isSelected?(item: Item): boolean;
}

// Tables are rebuilt with every better schedule, so a large plant's are shown a page at a time.
const PAGE_SIZE = 25;

const isPrinting = signal(false);
addEventListener("beforeprint", () => (isPrinting.value = true));
addEventListener("afterprint", () => (isPrinting.value = false));

export function Table<Item>({ items, columns: all, empty, isSelected }: Props<Item>) {
  const shown = useSignal(PAGE_SIZE);
  const columns = all.filter(({ isHidden }) => !isHidden);
  if (!items.length) return <p class="no-rows">{empty}</p>;
  return (
    <div class="table">
      <table>
        <thead>
          <tr>
            {columns.map(({ name, kind }) => (
              <th key={name} scope="col" class={kind}>
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {items.slice(0, isPrinting.value ? undefined : shown.value).map((item, index) => (
            <tr key={index} class={isSelected?.(item) ? "selected" : undefined}>
              {columns.map(({ name, cell, kind }) => (
                <td key={name} class={kind}>
                  {cell(item)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {items.length > shown.value && (
        <button type="button" class="link" onClick={() => (shown.value += 4 * PAGE_SIZE)}>
          Show more ({formatNumber(items.length - shown.value)} left)
        </button>
      )}
    </div>
  );
}

export function Tabs({ tabs, chosen }: { tabs: { name: string; count?: number }[]; chosen: Signal<string> }) {
  return (
    <div role="tablist">
      {tabs.map(({ name, count }) => (
        <button
          key={name}
          type="button"
          role="tab"
          aria-selected={name === chosen.value}
          onClick={() => (chosen.value = name)}
        >
          {name} {count !== undefined && <small>{formatNumber(count)}</small>}
        </button>
      ))}
    </div>
  );
}

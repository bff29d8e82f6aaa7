// Stretches of time. Lists of them are sorted and disjoint, unless a function says otherwise.

export interface Span {
  start: number;
  end: number;
}

/** A stretch of time in which something stays at one height. */
export interface Level extends Span {
  height: number;
}

export const overlap = (a: Span, b: Span) => a.start < b.end && b.start < a.end;

/** The index of the first span that ends after a time, or the list's length. */
export function firstEndingAfter(spans: Span[], time: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spans[middle] as Span).end > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The spans that meet a window. */
export function within<Item extends Span>(spans: Item[], { start, end }: Span): Item[] {
  const first = firstEndingAfter(spans, start);
  let last = first;
  while ((spans[last]?.start ?? Infinity) < end) last++;
  return spans.slice(first, last);
}

/** What is left of a span without the holes. */
export function without(span: Span, holes: Span[]): Span[] {
  const parts: Span[] = [];
  let { start } = span;
  for (const hole of within(holes, span)) {
    if (hole.start > start) parts.push({ start, end: hole.start });
    start = hole.end;
  }
  if (start < span.end) parts.push({ start, end: span.end });
  return parts;
}

/** The pieces in which some working time is done from a start, pausing in the holes. */
export function workFrom(start: number, duration: number, holes: Span[]): Span[] {
  const pieces: Span[] = [];
  for (let next = firstEndingAfter(holes, start); duration > 0; next++) {
    const hole = holes[next] ?? { start: Infinity, end: Infinity };
    const end = Math.min(start + duration, hole.start);
    if (end > start) pieces.push({ start, end });
    duration -= Math.max(end - start, 0);
    start = hole.end;
  }
  return pieces;
}

/** Adds up levels, in any order, that may overlap. Stretches of height 0 are left out. */
export function stacked(levels: Level[]): Level[] {
  const steps = new Map<number, number>();
  for (const { start, end, height } of levels) {
    steps.set(start, (steps.get(start) ?? 0) + height);
    steps.set(end, (steps.get(end) ?? 0) - height);
  }
  const sums: Level[] = [];
  let [start, height] = [0, 0];
  for (const [time, step] of [...steps].sort(([a], [b]) => a - b)) {
    if (!step) continue;
    if (height) sums.push({ start, end: time, height });
    [start, height] = [time, height + step];
  }
  return sums;
}

/** The times that at least `count` of the spans cover. They may come in any order, and overlap. */
export function covered(spans: Span[], count = 1): Span[] {
  const joined: Span[] = [];
  for (const { start, end, height } of stacked(spans.map(({ start, end }) => ({ start, end, height: 1 })))) {
    const last = joined.at(-1);
    if (height < count) continue;
    if (last?.end === start) last.end = end;
    else joined.push({ start, end });
  }
  return joined;
}

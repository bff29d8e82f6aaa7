// Maps times to positions along the chart. The two are equal, unless closed hours are folded away.
import type { Clock, Tick } from "../../data/clock";
import type { Plan } from "../../data/plan";
import { covered, firstEndingAfter, type Span, without } from "../../data/spans";

// A furnace or a night shift on a few machines should not keep the nights from folding.
const CLOSED_SHARE = 0.75;
// A fold keeps a sliver, as a share of a usual working stretch, so that work inside it still shows.
const FOLD_SHARE = 0.04;

/** The nights and weekends: when most of the machines that keep hours are closed. */
export function foldsOf({ machines, extent }: Plan): Span[] {
  const regular = [...machines.values()]
    .map(({ closed, outages }) => {
      const holes = covered(outages);
      return closed.filter((span) => without(span, holes).length);
    })
    .filter((closed) => closed.length);
  const folds = covered(regular.flat(), Math.ceil(CLOSED_SHARE * regular.length));
  return folds.filter(({ start, end }) => end > extent.start && start < extent.end);
}

export class TimeAxis {
  /** Each fold's stretch of positions. */
  private readonly places: Span[] = [];

  constructor(readonly folds: Span[]) {
    const gaps = folds.slice(1).map((fold, index) => fold.start - (folds[index] as Span).end);
    const usual = gaps.sort((a, b) => a - b)[gaps.length >> 1];
    let saved = 0;
    for (const { start, end } of folds) {
      const width = Math.min(end - start, FOLD_SHARE * (usual ?? end - start));
      this.places.push({ start: start - saved, end: start - saved + width });
      saved += end - start - width;
    }
  }

  positionOf(time: number): number {
    return convert(time, this.folds, this.places);
  }

  timeAt(position: number): number {
    return convert(position, this.places, this.folds);
  }

  /** Round times between two positions, at least `room` apart. A day that begins in a fold is named at its end. */
  ticks(clock: Clock, from: number, to: number, room: number): Tick[] {
    const [start, end] = [this.timeAt(from), this.timeAt(to)];
    const candidates = new Map<number, Tick>();
    for (const tick of clock.ticks(start, end, (end - start) / room)) {
      const fold = this.folds[firstEndingAfter(this.folds, tick.time)];
      const isFolded = fold && fold.start <= tick.time;
      if (isFolded && clock.zone && !tick.isDay) continue;
      const time = isFolded && tick.isDay ? fold.end : tick.time;
      if (tick.isDay || !candidates.has(time)) candidates.set(time, { ...tick, time });
    }
    const kept: Tick[] = [];
    for (const tick of [...candidates.values()].sort((a, b) => Number(b.isDay) - Number(a.isDay))) {
      const position = this.positionOf(tick.time);
      const isClear = kept.every(({ time }) => Math.abs(this.positionOf(time) - position) >= 0.7 * room);
      if (isClear && position <= to) kept.push(tick);
    }
    return kept.sort((a, b) => a.time - b.time);
  }
}

/** Carries a value over from one scale to another, given the stretches that correspond. */
function convert(value: number, from: Span[], to: Span[]): number {
  const index = firstEndingAfter(from, value);
  const [source, target] = [from[index], to[index]];
  if (!source || !target) return value + ((to.at(-1)?.end ?? 0) - (from.at(-1)?.end ?? 0));
  if (value <= source.start) return value + target.start - source.start;
  return target.start + ((value - source.start) * (target.end - target.start)) / (source.end - source.start);
}

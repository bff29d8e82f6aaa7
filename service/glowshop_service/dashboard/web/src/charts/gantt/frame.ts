// What the chart shows, and where each time and row lies on the canvas, in CSS pixels.
import type { Kin } from "../../data/pegging";
import type { Bar, Plan, PlannedJob } from "../../data/plan";
import type { Booking, Row } from "../../data/rows";
import type { Span } from "../../data/spans";
import type { Sketch } from "../../revising/sketch";
import { fontOf, type Theme } from "../theme";
import { shortNameOf } from "./names";
import type { TimeAxis } from "./time-axis";

export interface Scene {
  plan: Plan;
  rows: Row[];
  axis: TimeAxis;
  traced?: PlannedJob;
  kin?: Kin;
  selected?: Bar;
  /** What a search has found. Absent without a search. */
  found?: Set<Bar>;
  sketch?: Sketch;
  /** While an operation is dragged: the rows that can take it. */
  usableRows?: Set<Row>;
  showMoves: boolean;
  /** Nobody scrolls or zooms a wall screen, so it packs the rows and keeps to the hours around the present. */
  isWall: boolean;
}

export interface Band {
  top: number;
  height: number;
}

interface Viewport {
  /** Positions on the time axis. */
  from: number;
  to: number;
  width: number;
  height: number;
  nameWidth: number;
  /** The height of a plain row. */
  rowHeight: number;
  scrolled: number;
}

/** The strip above the rows that holds the due dates. */
export const DUE_LANE = 18;
const RIGHT_MARGIN = 16;

export const axisHeightOf = ({ scale }: Theme) => Math.round(20 * scale) + DUE_LANE;

/** A row's height, in plain rows. */
export const sizeOf = ({ crew, laneCount }: Row) => (crew ? 1.6 : Math.min(0.4 + 0.6 * laneCount, 4));

export const heightOf = (rows: Row[], rowHeight: number) =>
  rows.reduce((sum, row) => sum + Math.round(sizeOf(row) * rowHeight), 0);

export function nameWidthOf(context: CanvasRenderingContext2D, { rows, plan }: Scene, theme: Theme): number {
  context.font = fontOf(theme, 12);
  const widest = rows.reduce(
    (most, { id }) => Math.max(most, context.measureText(shortNameOf(id, plan.instance)).width),
    0,
  );
  return Math.ceil(widest) + 28;
}

export class Frame {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  /** The times in view. */
  readonly span: Span;
  readonly pixelsPerUnit: number;
  readonly inset: number;
  /** Every row of the scene, in view or not. */
  readonly bands = new Map<Row, Band>();

  constructor(
    readonly scene: Scene,
    readonly viewport: Viewport,
    readonly theme: Theme,
  ) {
    const { from, to, rowHeight } = viewport;
    this.left = viewport.nameWidth;
    this.right = viewport.width - RIGHT_MARGIN;
    this.top = axisHeightOf(theme);
    this.span = { start: scene.axis.timeAt(from), end: scene.axis.timeAt(to) };
    this.pixelsPerUnit = (this.right - this.left) / (to - from);
    this.inset = Math.max(2, Math.round(rowHeight * 0.16));
    let top = Math.round(this.top - viewport.scrolled);
    for (const row of scene.rows) {
      const height = heightOf([row], rowHeight);
      this.bands.set(row, { top, height });
      top += height;
    }
    this.bottom = Math.min(viewport.height, top);
  }

  visibleRows(): [Row, Band][] {
    return [...this.bands].filter(([, { top, height }]) => top + height > this.top && top < this.bottom);
  }

  rowAt(y: number): Row | undefined {
    return this.visibleRows().find(([, { top, height }]) => top <= y && y < top + height)?.[0];
  }

  /** The part of a row that one of its lanes takes. */
  laneOf(row: Row, { top, height }: Band, { lane }: Pick<Booking, "lane">): Band {
    const room = (height - 2 * this.inset + 1) / row.laneCount;
    const start = Math.round(lane * room);
    return { top: top + this.inset + start, height: Math.max(Math.round((lane + 1) * room) - start - 1, 1) };
  }

  isVisible(start: number, end = start): boolean {
    return end >= this.span.start && start <= this.span.end;
  }

  x(time: number): number {
    return this.left + (this.scene.axis.positionOf(time) - this.viewport.from) * this.pixelsPerUnit;
  }

  /** The whole pixels that a span covers within the view. */
  edges({ start, end }: Span): [left: number, right: number] {
    return [Math.round(Math.max(this.x(start), this.left)), Math.round(Math.min(this.x(end), this.right))];
  }

  timeAt(x: number): number {
    return this.scene.axis.timeAt(this.viewport.from + (x - this.left) / this.pixelsPerUnit);
  }
}

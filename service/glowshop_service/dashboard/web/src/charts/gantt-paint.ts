// Paints a plan onto the plotting area. Only visible rows and times are touched, with plain rectangles
// wherever possible, which is what keeps thousands of operations fluid.
import type { Interval } from "@glowshop/client";
import type { Bar, Plan, PlannedJob, Row } from "../data/plan";
import { fontOf, type Theme } from "./theme";

export interface Scene {
  plan: Plan;
  traced?: PlannedJob;
  showMoves: boolean;
  /** Nobody scrolls or zooms a wall screen, so it packs the rows and keeps to the hours around the present. */
  isWall: boolean;
}

/** The part of the plan in view, and where it lies on the canvas, in CSS pixels. */
export interface Frame {
  from: number;
  to: number;
  left: number;
  top: number;
  width: number;
  height: number;
  rowHeight: number;
  scrolled: number;
}

/** The strip above the rows that holds the due dates. */
export const DUE_LANE = 18;
const MIN_LABEL_WIDTH = 26;

export class Painter {
  private readonly pixelsPerUnit: number;
  private readonly inset: number;
  private readonly barHeight: number;

  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly scene: Scene,
    private readonly frame: Frame,
    private readonly theme: Theme,
  ) {
    this.pixelsPerUnit = frame.width / (frame.to - frame.from);
    this.inset = Math.max(2, Math.round(frame.rowHeight * 0.16));
    this.barHeight = frame.rowHeight - 2 * this.inset;
  }

  /** What lies under the grid lines. */
  paintBackground(): void {
    this.clipped(this.frame.top, () => {
      this.context.fillStyle = this.theme.closed;
      this.eachRow((row, top) => {
        for (const span of row.closed) this.fill(span.start, span.end, top + 1, this.frame.rowHeight - 2);
      });
    });
  }

  paintPlan(): void {
    const { plan, traced, showMoves } = this.scene;
    this.context.textBaseline = "middle";
    this.context.textAlign = "left";
    this.context.font = fontOf(this.theme, 11, 500);
    this.clipped(this.frame.top, () => {
      this.eachRow((row, top) => this.paintRow(row, top));
      if (showMoves) for (const bar of plan.moved) this.paintFormerPlace(bar);
      if (traced) this.paintTrace(traced);
    });
    this.clipped(this.frame.top - DUE_LANE, () => {
      for (const job of plan.jobs.values()) if (!job.lateBy) this.paintDueMark(job);
      for (const job of plan.jobs.values()) if (job.lateBy) this.paintDueMark(job);
      this.paintMoment(plan.instance.replan?.now, "Replanned", this.theme.text);
      this.paintMoment(plan.clock.now(), "Now", this.theme.accent);
      this.paintMoment(traced?.job.due, "Due", traced?.lateBy ? this.theme.late : this.theme.text);
    });
  }

  private paintRow(row: Row, top: number): void {
    const { context, theme, barHeight } = this;
    const y = top + this.inset;
    const visible = row.bars.filter(({ placed }) => this.isVisible(placed.setupStart, placed.end));
    for (const bar of visible) {
      const { start, end, setupStart } = bar.placed;
      const faded = this.isFaded(bar);
      if (setupStart < start) {
        context.fillStyle = faded ? theme.faded : theme.setup;
        this.fill(setupStart, start, y + Math.round(barHeight / 4), Math.round(barHeight / 2));
      }
      context.fillStyle = faded ? theme.faded : this.colorOf(bar);
      if (start === end) context.fillRect(Math.round(this.x(start)) - 1, top + 1, 2, barHeight + this.inset);
      else this.fill(start, end, y, barHeight, 1);
      const due = Math.min(bar.operation.due ?? Infinity, bar.job.job.due ?? Infinity);
      if (due < end && !faded && !this.scene.showMoves) {
        context.fillStyle = theme.lateBar;
        this.fill(Math.max(start, due), end, y, barHeight, 1);
      }
    }
    this.paintPauses(row, visible, y);
    for (const outage of row.outages) this.paintOutage(outage, top);
    context.fillStyle = theme.barText;
    for (const bar of visible) if (!this.isFaded(bar)) this.paintLabel(bar, row, y);
  }

  /** Where work spans closed hours, leaves only a faint thread between its pieces. */
  private paintPauses(row: Row, bars: Bar[], y: number): void {
    const side = Math.floor(this.barHeight / 2) - 1;
    this.context.fillStyle = this.theme.closed;
    let next = 0;
    for (const { start, end } of row.closed) {
      while ((bars[next]?.placed.end ?? Infinity) <= start) next++;
      if ((bars[next]?.placed.setupStart ?? Infinity) >= end) continue;
      this.fill(start, end, y, side);
      this.fill(start, end, y + this.barHeight - side, side);
      this.context.globalAlpha = 0.65;
      this.fill(start, end, y + side, this.barHeight - 2 * side);
      this.context.globalAlpha = 1;
    }
  }

  private paintOutage({ start, end }: Interval, top: number): void {
    if (!this.isVisible(start, end)) return;
    const { context } = this;
    const [left, right] = this.span(start, end);
    const height = this.frame.rowHeight - 2;
    context.save();
    context.beginPath();
    context.rect(left, top + 1, right - left, height);
    context.clip();
    for (let x = left - height; x < right; x += 6) {
      context.moveTo(x, top + 1 + height);
      context.lineTo(x + height, top + 1);
    }
    context.strokeStyle = this.theme.late;
    context.lineWidth = 1;
    context.stroke();
    context.restore();
  }

  /** Names the bar in its longest piece between pauses, if the name fits. */
  private paintLabel({ placed }: Bar, row: Row, y: number): void {
    if ((placed.end - placed.start) * this.pixelsPerUnit < MIN_LABEL_WIDTH) return;
    let [from, left, room] = [placed.start, 0, 0];
    const pauses = row.closed.filter(({ start, end }) => start < placed.end && end > placed.start);
    for (const { start, end } of [...pauses, { start: placed.end, end: placed.end }]) {
      const [pieceLeft, pieceRight] = this.span(from, start);
      if (pieceRight - pieceLeft > room) [left, room] = [pieceLeft, pieceRight - pieceLeft];
      from = end;
    }
    // Order numbers differ at their end, so that is the part to keep.
    const label = [
      `${placed.job} · ${placed.operation}`,
      placed.job,
      `…${[...placed.job].slice(-3).join("")}`,
    ].find((text) => this.context.measureText(text).width + 7 <= room);
    if (label) this.context.fillText(label, left + 4, y + this.barHeight / 2 + 0.5);
  }

  private paintFormerPlace(bar: Bar): void {
    const { move } = bar;
    const row = move && this.scene.plan.rowOf.get(move.previousMachine);
    if (!move || row === undefined || this.isFaded(bar)) return;
    this.context.fillStyle = this.theme.muted;
    this.fill(move.previousStart, move.previousEnd, this.y(row + 1) - this.inset + 1, 2, 1);
    if (row !== bar.row) this.link(move.previousStart, row, bar.placed.start, bar.row, this.theme.muted);
  }

  private paintTrace({ bars }: PlannedJob): void {
    const { context, theme } = this;
    bars.forEach(({ placed, row, operation }, index) => {
      const next = bars[index + 1];
      if (next) this.link(placed.end, row, next.placed.start, next.row, theme.muted);
      // The dot shows an operation that is itself too short to see.
      context.fillStyle = theme.text;
      context.beginPath();
      context.arc(this.x(placed.start), this.y(row + 0.5), 2.5, 0, 2 * Math.PI);
      context.fill();
      if (operation.due === undefined) return;
      context.fillStyle = placed.end > operation.due ? theme.late : theme.text;
      this.triangle(this.x(operation.due), this.y(row));
    });
  }

  private paintDueMark(job: PlannedJob): void {
    const { traced } = this.scene;
    if (traced && traced !== job) return;
    this.context.fillStyle = job.lateBy ? this.theme.late : this.theme.setup;
    const mark = (due?: number) => {
      if (due !== undefined && this.isVisible(due, due)) this.triangle(this.x(due), this.frame.top - 9);
    };
    mark(job.job.due);
    for (const { operation } of job.bars) mark(operation.due);
  }

  private paintMoment(time: number | undefined, label: string, color: string): void {
    if (time === undefined || !this.isVisible(time, time)) return;
    const { context, frame } = this;
    const x = Math.round(this.x(time));
    const width = context.measureText(label).width + 10;
    const left = Math.max(frame.left, Math.min(x - width / 2, frame.left + frame.width - width));
    context.fillStyle = color;
    context.fillRect(x, frame.top - 2, 1, frame.height + 2);
    context.beginPath();
    context.roundRect(left, frame.top - DUE_LANE, width, DUE_LANE - 2, 4);
    context.fill();
    context.fillStyle = this.theme.surface;
    context.fillText(label, left + 5, frame.top - DUE_LANE / 2 - 0.5);
  }

  private isFaded(bar: Bar): boolean {
    const { traced, showMoves } = this.scene;
    return traced ? bar.job !== traced : showMoves && !bar.move;
  }

  private colorOf({ job, move }: Bar): string {
    const { theme } = this;
    if (move && this.scene.showMoves) return theme.moved;
    return theme.jobs[job.index % theme.jobs.length] ?? theme.accent;
  }

  private link(fromTime: number, fromRow: number, toTime: number, toRow: number, color: string): void {
    const { context } = this;
    const [x1, y1, x2, y2] = [this.x(fromTime), this.y(fromRow + 0.5), this.x(toTime), this.y(toRow + 0.5)];
    context.strokeStyle = color;
    context.lineWidth = 1;
    context.beginPath();
    context.moveTo(x1, y1);
    context.bezierCurveTo((x1 + x2) / 2, y1, (x1 + x2) / 2, y2, x2, y2);
    context.stroke();
  }

  private triangle(x: number, top: number): void {
    const { context } = this;
    context.beginPath();
    context.moveTo(x - 4, top);
    context.lineTo(x + 4, top);
    context.lineTo(x, top + 7);
    context.fill();
  }

  /** Fills a span of time, leaving `gap` pixels after it where it is wide enough to spare them. */
  private fill(start: number, end: number, y: number, height: number, gap = 0): void {
    if (!this.isVisible(start, end)) return;
    const [left, right] = this.span(start, end);
    const width = right - left;
    this.context.fillRect(left, y, width > 3 ? width - gap : Math.max(width, gap), height);
  }

  private eachRow(paint: (row: Row, top: number) => void): void {
    const { scrolled, height, rowHeight } = this.frame;
    const first = Math.floor(scrolled / rowHeight);
    const visible = this.scene.plan.rows.slice(first, Math.ceil((scrolled + height) / rowHeight));
    for (const [offset, row] of visible.entries()) paint(row, this.y(first + offset));
  }

  private clipped(top: number, paint: () => void): void {
    const { context, frame } = this;
    context.save();
    context.beginPath();
    context.rect(frame.left, top, frame.width, frame.top + frame.height - top);
    context.clip();
    paint();
    context.restore();
  }

  private isVisible(start: number, end: number): boolean {
    return end >= this.frame.from && start <= this.frame.to;
  }

  private span(start: number, end: number): [left: number, right: number] {
    const { from, to } = this.frame;
    return [Math.round(this.x(Math.max(start, from))), Math.round(this.x(Math.min(end, to)))];
  }

  private x(time: number): number {
    return this.frame.left + (time - this.frame.from) * this.pixelsPerUnit;
  }

  private y(row: number): number {
    return Math.round(this.frame.top + row * this.frame.rowHeight - this.frame.scrolled);
  }
}

// The Gantt chart's viewport. uPlot keeps the canvas, the scales and the axes; Painter draws the plan.
// The canvas is only as tall as the window onto the rows, and stays put while they scroll.
import uPlot from "uplot";
import type { Tick } from "../data/clock";
import type { Bar, PlannedJob, Row } from "../data/plan";
import { DUE_LANE, type Frame, Painter, type Scene } from "./gantt-paint";
import { fontOf, type Theme } from "./theme";

/** What lies under the pointer. */
export type Target =
  | { kind: "bar"; bar: Bar }
  | { kind: "due"; job: PlannedJob; due: number }
  | { kind: "machine"; row: Row }
  | { kind: "closed"; row: Row; start: number; end: number; isOutage: boolean };

const ROW_HEIGHT = { minOnWall: 13, min: 20, max: 80 };
const WALL_HOURS = { before: 4, after: 32 };
const MAX_NAME_LENGTH = 22;
const MIN_SPAN = 5;
const MARGIN = 0.01;
const HIT_PIXELS = 3;

export class GanttChart {
  private readonly plot: uPlot;
  private readonly observer = new ResizeObserver(() => this.resize());
  private readonly axisHeight: number;
  /** Absent while the whole plan is in view, so that the view follows the plan's length. */
  private zoomed?: [from: number, to: number];
  private ticks: Tick[] = [];

  constructor(
    readonly scroller: HTMLElement,
    private readonly content: HTMLElement,
    private scene: Scene,
    private readonly theme: Theme,
  ) {
    this.axisHeight = Math.round(20 * theme.scale) + DUE_LANE;
    this.plot = new uPlot(
      this.options(),
      [
        [0, 1],
        [0, 0],
      ],
      content,
    );
    this.observer.observe(scroller);
    scroller.onscroll = () => this.redraw();
  }

  destroy(): void {
    this.observer.disconnect();
    this.plot.destroy();
  }

  show(scene: Scene): void {
    this.scene = scene;
    this.redraw();
  }

  fit(): void {
    this.zoomed = undefined;
    this.redraw();
  }

  /** Zooms in by a factor, about a place on the screen or the middle of the view. */
  zoom(factor: number, clientX?: number): void {
    const [from, to] = this.span();
    const anchor = clientX === undefined ? (from + to) / 2 : this.timeAt(clientX);
    const ratio = Math.max((to - from) / factor, MIN_SPAN) / (to - from);
    this.setSpan(anchor - (anchor - from) * ratio, anchor + (to - anchor) * ratio);
  }

  pan(xPixels: number, yPixels = 0): void {
    const { from, to, width } = this.frame();
    const shift = (xPixels * (to - from)) / width;
    this.scroller.scrollTop += yPixels;
    if (this.zoomed ?? this.presentSpan()) this.setSpan(from + shift, to + shift);
  }

  /** Brings a span of time and a row into view. */
  reveal(from: number, to: number, row: number): void {
    const margin = Math.max((to - from) * 0.15, MIN_SPAN);
    const { rowHeight, height } = this.frame();
    this.scroller.scrollTop = (row + 0.5) * rowHeight - height / 2;
    this.setSpan(from - margin, to + margin);
  }

  targetAt(clientX: number, clientY: number): Target | undefined {
    const { from, to, width, rowHeight, scrolled } = this.frame();
    const y = clientY - this.plot.over.getBoundingClientRect().top;
    const time = this.timeAt(clientX);
    const slack = (HIT_PIXELS * (to - from)) / width;
    if (y < 0) return y >= -DUE_LANE && time >= from ? this.dueNear(time, 2 * slack) : undefined;
    const row = this.scene.plan.rows[Math.floor((y + scrolled) / rowHeight)];
    if (!row) return undefined;
    if (time < from) return { kind: "machine", row };
    const barWithin = (reach: number) =>
      row.bars.find(({ placed }) => placed.setupStart - reach <= time && time <= placed.end + reach);
    const instant = row.bars.find(
      ({ placed: { start, end } }) => start === end && Math.abs(start - time) < slack,
    );
    const bar = instant ?? barWithin(0) ?? barWithin(slack);
    if (bar) return { kind: "bar", bar };
    const closed = [...row.outages, ...row.closed].find(({ start, end }) => start <= time && time < end);
    const isOutage = row.outages.some((outage) => outage === closed);
    return closed && { kind: "closed", row, start: closed.start, end: closed.end, isOutage };
  }

  private dueNear(time: number, reach: number): Target | undefined {
    let nearest: Target | undefined;
    const { traced, plan } = this.scene;
    for (const job of traced ? [traced] : plan.jobs.values()) {
      for (const { due } of [job.job, ...job.job.operations]) {
        if (due === undefined || Math.abs(due - time) >= reach) continue;
        [nearest, reach] = [{ kind: "due", job, due }, Math.abs(due - time)];
      }
    }
    return nearest;
  }

  private options(): uPlot.Options {
    const { theme } = this;
    const axis = { font: fontOf(theme, 12), ticks: { show: false } };
    const paint = (plot: uPlot, layer: "paintBackground" | "paintPlan") => {
      plot.ctx.save();
      plot.ctx.scale(uPlot.pxRatio, uPlot.pxRatio);
      new Painter(plot.ctx, this.scene, this.frame(), theme)[layer]();
      plot.ctx.restore();
    };
    return {
      width: this.scroller.clientWidth,
      height: this.scroller.clientHeight,
      padding: [0, 16, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      series: [{}, { paths: () => null, points: { show: false } }],
      scales: {
        x: { time: false, range: () => this.span() },
        y: { dir: -1, range: () => this.rowSpan() },
      },
      axes: [
        {
          ...axis,
          side: 0,
          size: this.axisHeight,
          gap: DUE_LANE + 2,
          stroke: theme.muted,
          grid: { stroke: theme.line, width: 1 },
          splits: (_, __, from, to) => {
            this.ticks = this.scene.plan.clock.ticks(
              from,
              to,
              this.scroller.clientWidth / (105 * theme.scale),
            );
            return this.ticks.map(({ time }) => time);
          },
          values: () => this.ticks.map(({ label }) => label),
        },
        {
          ...axis,
          size: this.nameWidth(),
          gap: 10,
          space: 1,
          stroke: theme.text,
          grid: { show: false },
          splits: (_, __, top, bottom) =>
            this.scene.plan.rows
              .map((_, row) => row + 0.5)
              .filter((middle) => middle > top && middle < bottom),
          values: (_, middles) => middles.map((middle) => nameOf(this.scene.plan.rows[Math.floor(middle)])),
        },
      ],
      hooks: {
        drawClear: [(plot) => paint(plot, "paintBackground")],
        draw: [(plot) => paint(plot, "paintPlan")],
      },
    };
  }

  private nameWidth(): number {
    const context = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;
    context.font = fontOf(this.theme, 12);
    const widths = this.scene.plan.rows.map((row) => context.measureText(nameOf(row)).width);
    return Math.ceil(Math.max(...widths)) + 28;
  }

  private resize(): void {
    const { clientWidth: width, clientHeight: height } = this.scroller;
    this.content.style.height = `${this.axisHeight + this.rowHeight() * this.scene.plan.rows.length}px`;
    this.plot.setSize({ width, height });
    this.redraw();
  }

  private redraw(): void {
    // Setting a scale makes uPlot ask both for their ranges and draw again.
    const [min, max] = this.span();
    this.plot.setScale("x", { min, max });
    this.plot.redraw(false, true);
  }

  private setSpan(from: number, to: number): void {
    const [first, last] = this.wholeSpan();
    const start = Math.max(first, Math.min(from, last - (to - from)));
    this.zoomed = to - from < last - first ? [start, start + to - from] : undefined;
    this.redraw();
  }

  private wholeSpan(): [number, number] {
    const { horizon } = this.scene.plan;
    return [-MARGIN * horizon, (1 + MARGIN) * horizon];
  }

  private span(): [number, number] {
    return this.zoomed ?? this.presentSpan() ?? this.wholeSpan();
  }

  private presentSpan(): [number, number] | undefined {
    const { clock, horizon } = this.scene.plan;
    const now = this.scene.isWall ? clock.now() : undefined;
    if (now === undefined || now < 0 || now > horizon) return undefined;
    const hour = clock.lengthUnit.units;
    const to = Math.min(now + WALL_HOURS.after * hour, (1 + MARGIN) * horizon);
    return [Math.max(now - WALL_HOURS.before * hour, 0), to];
  }

  private rowHeight(): number {
    const { scale } = this.theme;
    const fitting = (this.scroller.clientHeight - this.axisHeight) / this.scene.plan.rows.length;
    const least = this.scene.isWall ? ROW_HEIGHT.minOnWall : ROW_HEIGHT.min;
    return Math.floor(Math.max(least * scale, Math.min(fitting, ROW_HEIGHT.max * scale)));
  }

  private rowSpan(): [number, number] {
    const { scrollTop, clientHeight } = this.scroller;
    const rowHeight = this.rowHeight();
    return [scrollTop / rowHeight, (scrollTop + clientHeight - this.axisHeight) / rowHeight];
  }

  private frame(): Frame {
    const [from, to] = this.span();
    const { left, top, width, height } = this.plot.bbox;
    const ratio = uPlot.pxRatio;
    return {
      from,
      to,
      left: left / ratio,
      top: top / ratio,
      width: width / ratio,
      height: height / ratio,
      rowHeight: this.rowHeight(),
      scrolled: Math.max(this.scroller.scrollTop, 0),
    };
  }

  private timeAt(clientX: number): number {
    return this.plot.posToVal(clientX - this.plot.over.getBoundingClientRect().left, "x");
  }
}

function nameOf(row?: Row): string {
  const letters = [...(row?.machine ?? "").replace(/\s+/g, " ")];
  return letters.length > MAX_NAME_LENGTH
    ? `${letters.slice(0, MAX_NAME_LENGTH - 1).join("")}…`
    : letters.join("");
}

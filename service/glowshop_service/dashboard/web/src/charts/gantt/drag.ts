// An operation in the planner's hand.
import type { Bar } from "../../data/plan";
import { type Drop, DropJudge } from "../../revising/drop";
import type { Sketch } from "../../revising/sketch";
import type { GanttChart } from "./chart";

/** A drop, and its outline on the screen. */
export interface Ghost {
  drop: Drop;
  box: { left: number; top: number; width: number; height: number };
}

const ROUNDING_PIXELS = 6;
const MAGNET_PIXELS = 5;
const EDGE_PIXELS = 12;

export class Drag {
  readonly judge: DropJudge;
  /** From the operation's start to where it is held, as positions on the time axis. */
  private readonly grip: number;

  constructor(
    private readonly chart: GanttChart,
    private readonly sketch: Sketch,
    bar: Bar,
    { clientX, clientY }: PointerEvent,
  ) {
    const { axis } = chart.scene;
    const held = chart.frame().timeAt(chart.pointOf(clientX, clientY)[0]);
    this.judge = new DropJudge(sketch, bar);
    this.grip =
      axis.positionOf(held) -
      axis.positionOf((sketch.pinOf(bar) ?? sketch.proposals.get(bar) ?? bar.placed).start);
  }

  /** Nothing while the pointer is off the rows. Near an edge, the chart moves along. */
  moveTo({ clientX, clientY }: PointerEvent): Ghost | undefined {
    const { chart, sketch, judge } = this;
    const [x, y] = chart.pointOf(clientX, clientY);
    const frame = chart.frame();
    const beyond = (at: number, low: number, high: number) =>
      at < low + EDGE_PIXELS ? -EDGE_PIXELS : at > high - EDGE_PIXELS ? EDGE_PIXELS : 0;
    chart.pan(beyond(x, frame.left, frame.right), beyond(y, frame.top, frame.viewport.height));
    const row = frame.rowAt(y);
    const band = row && frame.bands.get(row);
    if (!band || y < frame.top || x < frame.left || x > frame.right) return undefined;

    const { axis, plan } = frame.scene;
    const time = axis.timeAt(axis.positionOf(frame.timeAt(x)) - this.grip);
    // Its own start draws it, so that it can change machines alone; so does the end of other work.
    const ends = row.bookings.filter(({ bar }) => bar !== judge.bar).map(({ end }) => end);
    const wanted = frame.x(time);
    const magnet = [judge.bar.placed.start, sketch.now, ...ends].find(
      (time) => Math.abs(frame.x(time) - wanted) <= MAGNET_PIXELS,
    );
    const step = plan.clock.roundStep(ROUNDING_PIXELS / frame.pixelsPerUnit);
    const drop = judge.judge(row, magnet ?? plan.clock.round(time, step));

    const [left, right] = frame.edges(drop);
    const { top, height } = frame.laneOf(row, band, { lane: 0 });
    const box = {
      left: left + clientX - x,
      top: top + clientY - y,
      width: Math.max(right - left, 3),
      height,
    };
    return { drop, box };
  }
}

// Shapes in a frame's times and rows. Plain rectangles wherever possible keep thousands of operations fluid.
import type { Span } from "../../data/spans";
import type { Band, Frame } from "./frame";

export class Brush {
  constructor(
    readonly context: CanvasRenderingContext2D,
    readonly frame: Frame,
  ) {}

  /** Fills a span of time, leaving `gap` pixels after it where it is wide enough to spare them. */
  fill(span: Span, { top, height }: Band, gap = 0): void {
    if (!this.frame.isVisible(span.start, span.end)) return;
    const [left, right] = this.frame.edges(span);
    const width = right - left;
    this.context.fillRect(left, top, width > 3 ? width - gap : Math.max(width, gap), height);
  }

  outline(span: Span, { top, height }: Band, color: string, dashes: number[] = []): void {
    if (!this.frame.isVisible(span.start, span.end)) return;
    const { context } = this;
    const [left, right] = this.frame.edges(span);
    context.strokeStyle = color;
    context.lineWidth = 1;
    context.setLineDash(dashes);
    context.strokeRect(left - 0.5, top - 0.5, Math.max(right - left, 2), height + 1);
    context.setLineDash([]);
  }

  hatch(span: Span, { top, height }: Band, color: string): void {
    if (!this.frame.isVisible(span.start, span.end)) return;
    const { context } = this;
    const [left, right] = this.frame.edges(span);
    context.save();
    context.beginPath();
    context.rect(left, top + 1, right - left, height - 2);
    context.clip();
    for (let x = left - height; x < right; x += 6) {
      context.moveTo(x, top + height);
      context.lineTo(x + height, top);
    }
    context.strokeStyle = color;
    context.lineWidth = 1;
    context.stroke();
    context.restore();
  }

  link(fromTime: number, from: Band, toTime: number, to: Band, color: string, dashes: number[] = []): void {
    const { context, frame } = this;
    const [x1, y1, x2, y2] = [frame.x(fromTime), middleOf(from), frame.x(toTime), middleOf(to)];
    context.strokeStyle = color;
    context.lineWidth = 1;
    context.setLineDash(dashes);
    context.beginPath();
    context.moveTo(x1, y1);
    context.bezierCurveTo((x1 + x2) / 2, y1, (x1 + x2) / 2, y2, x2, y2);
    context.stroke();
    context.setLineDash([]);
  }

  dot(time: number, y: number, radius: number): void {
    this.context.beginPath();
    this.context.arc(this.frame.x(time), y, radius, 0, 2 * Math.PI);
    this.context.fill();
  }

  /** The mark of a due date. */
  triangle(time: number, top: number): void {
    this.polygon(time, top, [-4, 0], [4, 0], [0, 7]);
  }

  /** The mark of a deadline or a promise. */
  diamond(time: number, top: number): void {
    this.polygon(time, top, [0, -2], [4.5, 3], [0, 8], [-4.5, 3]);
  }

  /** Paints only between the names and the right margin, from a height down. */
  clipped(top: number, paint: () => void, left = this.frame.left): void {
    const { context, frame } = this;
    context.save();
    context.beginPath();
    context.rect(left, top, frame.right - left, frame.bottom - top);
    context.clip();
    paint();
    context.restore();
  }

  private polygon(time: number, top: number, ...corners: [x: number, y: number][]): void {
    if (!this.frame.isVisible(time)) return;
    const x = this.frame.x(time);
    this.context.beginPath();
    for (const [right, down] of corners) this.context.lineTo(x + right, top + down);
    this.context.fill();
  }
}

export const middleOf = ({ top, height }: Band) => top + height / 2;

/** The middle part of a band. */
export const narrowed = (band: Band, height: number): Band => ({
  top: Math.round(middleOf(band) - height / 2),
  height: Math.max(Math.round(height), 1),
});

// Paints one frame of the chart, from the back to the front.
import { within } from "../../data/spans";
import { fontOf } from "../theme";
import { Brush, middleOf } from "./brush";
import { DUE_LANE, type Frame } from "./frame";
import { shortNameOf } from "./names";
import { paintDraft, paintDueMarks, paintFormerPlaces, paintMoments, paintTrace } from "./paint-marks";
import { paintRow } from "./paint-rows";

const TICK_ROOM = 100;

export function paint(canvas: HTMLCanvasElement, frame: Frame, pixelRatio: number): void {
  const { width, height } = frame.viewport;
  const size = { width: Math.round(width * pixelRatio), height: Math.round(height * pixelRatio) };
  if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.setTransform(pixelRatio, 0, 0, pixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.textBaseline = "middle";
  const brush = new Brush(context, frame);
  const { scene, theme } = frame;

  brush.clipped(frame.top, () => paintClosedHours(brush));
  context.font = fontOf(theme, 12);
  paintTicks(brush);
  brush.clipped(frame.top, () => paintNames(brush), 0);
  context.textAlign = "left";
  context.font = fontOf(theme, 11, 500);
  brush.clipped(frame.top, () => {
    for (const [row, band] of frame.visibleRows()) paintRow(brush, row, band);
    if (scene.showMoves) paintFormerPlaces(brush);
  });
  brush.clipped(frame.top, () => veilUnusableRows(brush), 0);
  brush.clipped(frame.top, () => {
    if (scene.kin) paintTrace(brush, scene.kin);
    paintDraft(brush);
  });
  brush.clipped(frame.top - DUE_LANE, () => {
    paintDueMarks(brush);
    paintMoments(brush);
  });
}

function paintClosedHours(brush: Brush): void {
  const { context, frame } = brush;
  context.fillStyle = frame.theme.closed;
  for (const [row, { top, height }] of frame.visibleRows()) {
    for (const span of within(row.closed, frame.span)) brush.fill(span, { top: top + 1, height: height - 2 });
  }
  context.fillStyle = frame.theme.fold;
  for (const fold of within(frame.scene.axis.folds, frame.span)) {
    brush.fill(fold, { top: frame.top, height: frame.bottom - frame.top });
  }
}

function paintTicks({ context, frame }: Brush): void {
  const { theme, scene, viewport } = frame;
  const { clock } = scene.plan;
  const room = (TICK_ROOM * theme.scale) / frame.pixelsPerUnit;
  const ticks = scene.axis.ticks(clock, viewport.from, viewport.to, room);
  context.textAlign = "center";
  ticks.forEach(({ time, label, isDay }, index) => {
    const x = Math.round(frame.x(time));
    context.fillStyle = theme.line;
    context.fillRect(x, frame.top, 1, frame.bottom - frame.top);
    // Hours alone do not say which day it is.
    const text = index === 0 && !isDay ? clock.instant(time) : label;
    const half = context.measureText(text).width / 2;
    context.fillStyle = isDay ? theme.text : theme.muted;
    const middle = text === label ? x : x - half + context.measureText(label).width / 2;
    context.fillText(
      text,
      Math.max(half, Math.min(middle, viewport.width - half - 4)),
      (frame.top - DUE_LANE) / 2,
    );
  });
}

function paintNames({ context, frame }: Brush): void {
  const firstResource = frame.scene.rows.find(({ kind }) => kind === "resource");
  context.textAlign = "right";
  for (const [row, band] of frame.visibleRows()) {
    context.fillStyle = frame.theme.text;
    context.fillText(shortNameOf(row.id, frame.scene.plan.instance), frame.left - 10, middleOf(band));
    if (row !== firstResource || row === frame.scene.rows[0]) continue;
    context.fillStyle = frame.theme.setup;
    context.fillRect(12, band.top, frame.right, 1);
  }
}

function veilUnusableRows({ context, frame }: Brush): void {
  const { usableRows } = frame.scene;
  if (!usableRows) return;
  context.fillStyle = frame.theme.surface;
  context.globalAlpha = 0.7;
  for (const [row, { top, height }] of frame.visibleRows()) {
    if (!usableRows.has(row)) context.fillRect(0, top, frame.right, height);
  }
}

// Paints the work in each row. Only visible rows and times are touched.
import { downtimeNameOf, stepNameOf } from "../../data/labels";
import type { Bar } from "../../data/plan";
import type { Booking, Row } from "../../data/rows";
import { covered, type Span, within, without } from "../../data/spans";
import { type Brush, middleOf, narrowed } from "./brush";
import type { Band, Scene } from "./frame";

const MIN_LABEL_WIDTH = 26;
const MIN_LABEL_HEIGHT = 9;
const MIN_BATCH_WIDTH = 5;
const FADED_ALPHA = 0.22;

export function paintRow(brush: Brush, row: Row, band: Band): void {
  const { frame, context } = brush;
  if (row.crew) paintCrew(brush, row, row.crew, band);
  else {
    const visible = row.bookings.filter(({ start, end }) => frame.isVisible(start, end));
    for (const booking of visible) paintBooking(brush, booking, frame.laneOf(row, band, booking));
    context.globalAlpha = 1;
    context.fillStyle = frame.theme.barText;
    for (const booking of visible) paintLabel(brush, booking, frame.laneOf(row, band, booking));
    if (row.isOven) paintLoads(brush, row, visible, band);
  }
  for (const outage of row.outages) brush.hatch(outage, band, frame.theme.late);
  paintOutageNames(brush, row, band);
}

/** Names each downtime that has the room. Of those that overlap, the shorter has the first claim. */
function paintOutageNames({ context, frame }: Brush, { outages }: Row, band: Band): void {
  const taken: Span[] = [];
  const visible = outages.filter(({ kind, start, end }) => kind && frame.isVisible(start, end));
  for (const outage of visible.sort((a, b) => a.end - a.start - (b.end - b.start))) {
    const [name, [left, right]] = [downtimeNameOf(outage), frame.edges(outage)];
    const width = context.measureText(name).width + 6;
    const room = without({ start: left, end: right }, covered(taken)).find(
      ({ start, end }) => end - start > width + 4,
    );
    taken.push({ start: left, end: right });
    if (!room) continue;
    context.fillStyle = frame.theme.surface;
    context.fillRect(room.start + 2, middleOf(band) - 7 * frame.theme.scale, width, 14 * frame.theme.scale);
    context.fillStyle = frame.theme.late;
    context.fillText(name, room.start + 5, middleOf(band) + 0.5);
  }
}

function isFaded({ kin, found, sketch, usableRows }: Scene, bar: Bar): boolean {
  if (sketch?.cancelled.has(bar.job) || sketch?.pins.get(bar) || sketch?.proposals.has(bar)) return true;
  // Whoever drags an operation needs to see what is in its way.
  if (usableRows) return false;
  return kin ? !kin.jobs.has(bar.job) : found !== undefined && !found.has(bar);
}

function paintBooking(brush: Brush, { bar, work, setup }: Booking, lane: Band): void {
  const { context, frame } = brush;
  const { theme, scene } = frame;
  const { placed, operation, job } = bar;
  context.globalAlpha = isFaded(scene, bar) ? FADED_ALPHA : 1;
  if (setup.length) {
    context.fillStyle = theme.setup;
    for (const piece of setup) brush.fill(piece, narrowed(lane, lane.height / 2));
  }
  const own = theme.jobs[job.hue % theme.jobs.length] ?? theme.accent;
  context.fillStyle = scene.showMoves ? (bar.move ? theme.moved : theme.unmoved) : own;
  if (placed.start === placed.end) {
    context.fillRect(Math.round(frame.x(placed.start)) - 1, lane.top - 1, 2, lane.height + 2);
  }
  if (!work.length) return;
  // A thread across the pauses joins the pieces.
  if (work.length > 1) brush.fill(placed, narrowed(lane, 1));
  for (const piece of work) brush.fill(piece, lane, 1);

  const due = Math.min(operation.due ?? Infinity, job.job.due ?? Infinity);
  if (due < placed.end) {
    // While moves are shown, lateness only underlines a bar, so that both can be seen.
    const height = scene.showMoves ? Math.ceil(lane.height / 5) : lane.height;
    const part = { top: lane.top + lane.height - height, height };
    context.fillStyle = scene.showMoves ? theme.late : theme.lateBar;
    for (const { start, end } of work)
      if (end > due) brush.fill({ start: Math.max(start, due), end }, part, 1);
  }
  if (bar.actual?.assumed) for (const piece of work) brush.outline(piece, lane, theme.text, [2, 2]);
  if (operation.transferBatches > 1 && bar.next.length) paintBatches(brush, bar, lane);
  if (operation.pinned && !scene.sketch?.pins.has(bar)) {
    context.fillStyle = theme.text;
    brush.dot(placed.start, lane.top + 1, 3);
  }
}

/** Notches where each transfer batch is ready for the next step. */
function paintBatches({ context, frame }: Brush, bar: Bar, lane: Band): void {
  const { transferBatches } = bar.operation;
  if (workOf(bar) * frame.pixelsPerUnit < MIN_BATCH_WIDTH * transferBatches) return;
  context.fillStyle = frame.theme.surface;
  for (let batch = 1; batch < transferBatches; batch++) {
    context.fillRect(Math.round(frame.x(batchEnd(bar, batch))), lane.top + lane.height - 4, 1, 4);
  }
}

const workOf = ({ work }: Bar) => work.reduce((sum, { start, end }) => sum + end - start, 0);

/** When a number of an operation's transfer batches are done. */
export function batchEnd(bar: Bar, batches: number): number {
  let left = Math.ceil((batches * workOf(bar)) / (bar.operation.transferBatches || 1));
  for (const { start, end } of bar.work) {
    if (left <= end - start) return start + left;
    left -= end - start;
  }
  return bar.placed.end;
}

/** Names the bar in its longest piece between pauses, if the name fits. */
function paintLabel({ context, frame }: Brush, { bar, work, start, end }: Booking, lane: Band): void {
  const isTooSmall = (end - start) * frame.pixelsPerUnit < MIN_LABEL_WIDTH || lane.height < MIN_LABEL_HEIGHT;
  if (isTooSmall || isFaded(frame.scene, bar)) return;
  let [left, room] = [0, 0];
  for (const piece of work) {
    const [pieceLeft, pieceRight] = frame.edges(piece);
    if (pieceRight - pieceLeft > room) [left, room] = [pieceLeft, pieceRight - pieceLeft];
  }
  const { id, labels } = bar.job.job;
  const label = [
    ...(labels.product ? [`${stepNameOf(bar)} · ${labels.product}`] : []),
    stepNameOf(bar),
    id,
    // Order numbers differ at their end, so that is the part to keep.
    `…${[...id].slice(-3).join("")}`,
  ].find((text) => context.measureText(text).width + 7 <= room);
  if (label) context.fillText(label, left + 4, middleOf(lane) + 0.5);
}

/** A frame around the operations of each load. */
function paintLoads(brush: Brush, row: Row, bookings: Booking[], band: Band): void {
  const { frame } = brush;
  const loads = new Map<number, Booking[]>();
  for (const booking of bookings) {
    const { start } = booking.bar.placed;
    loads.set(start, [...(loads.get(start) ?? []), booking]);
  }
  for (const [first, ...others] of loads.values()) {
    if (!first || !others.length) continue;
    const lanes = [first, ...others].map((booking) => frame.laneOf(row, band, booking));
    const top = Math.min(...lanes.map(({ top }) => top));
    const bottom = Math.max(...lanes.map(({ top, height }) => top + height));
    brush.outline(first.bar.placed, { top, height: bottom - top }, frame.theme.muted);
  }
}

/** How many are in use, against how many are there. */
function paintCrew(brush: Brush, row: Row, crew: NonNullable<Row["crew"]>, band: Band): void {
  const { context, frame } = brush;
  const { theme, scene } = frame;
  const floor = band.top + band.height - frame.inset;
  const column = (count: number): Band => {
    const height = Math.round(((band.height - 2 * frame.inset) * Math.min(count, crew.peak)) / crew.peak);
    return { top: floor - height, height };
  };
  context.fillStyle = theme.spare;
  for (const level of within(crew.capacity, frame.span)) brush.fill(level, column(level.height));
  context.fillStyle = theme.crew;
  context.globalAlpha = scene.traced ? FADED_ALPHA : 1;
  for (const level of within(crew.used, frame.span)) brush.fill(level, column(level.height));
  context.globalAlpha = 1;
  for (const { bar, work, setup, amount } of scene.traced ? row.bookings : []) {
    if (scene.kin?.jobs.has(bar.job))
      for (const piece of [...setup, ...work]) brush.fill(piece, column(amount / row.shares));
  }
}

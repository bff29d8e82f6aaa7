// Paints what lies over the work: moves, the traced job, the draft, due dates and moments.
import { stepNameOf, wholeNameOf } from "../../data/labels";
import { type Kin, sendersOf } from "../../data/pegging";
import type { Bar } from "../../data/plan";
import { presentOf } from "../../data/progress";
import { type Brush, middleOf, narrowed } from "./brush";
import { type Band, DUE_LANE, type Frame } from "./frame";
import { batchEnd } from "./paint-rows";

const FLAG_GAP = 3;
const COMPONENT_DASHES = [4, 3];
// Beyond this many, the lines from machine to machine would hide the plan.
const MAX_MOVE_LINKS = 30;

/** Where a bar lies in its machine's row, if the chart shows that. */
function laneOf(frame: Frame, bar: Bar): Band | undefined {
  const row = frame.scene.plan.machines.get(bar.placed.machine);
  const band = row && frame.bands.get(row);
  const booking = row?.isSingle ? { lane: 0 } : row?.bookings.find((booking) => booking.bar === bar);
  return band && booking && frame.laneOf(row, band, booking);
}

export function paintFormerPlaces(brush: Brush): void {
  const { context, frame } = brush;
  const { plan, traced } = frame.scene;
  const moved = traced ? plan.moved.filter(({ move }) => move.job === traced.job.id) : plan.moved;
  const rehoused = moved.filter(({ move, bars }) => move.previousMachine !== bars[0]?.placed.machine);
  const linked = new Set(rehoused.length <= MAX_MOVE_LINKS ? rehoused : []);
  context.fillStyle = frame.theme.muted;
  for (const one of moved) {
    const { previousMachine, previousStart: start, previousEnd: end } = one.move;
    const row = plan.machines.get(previousMachine);
    const band = row && frame.bands.get(row);
    if (!band) continue;
    brush.fill({ start, end }, { top: band.top + band.height - frame.inset + 1, height: 1 }, 1);
    const [bar] = one.bars;
    const lane = bar && linked.has(one) && laneOf(frame, bar);
    if (lane) brush.link(start, band, bar.placed.start, lane, frame.theme.muted);
  }
}

export function paintTrace(brush: Brush, { jobs, links }: Kin): void {
  const { context, frame } = brush;
  const { theme, scene } = frame;
  const lanes = new Map([...jobs].flatMap(({ bars }) => bars).map((bar) => [bar, laneOf(frame, bar)]));
  function join(from: Bar, time: number, to: Bar, color: string, dashes?: number[]): void {
    const [fromLane, toLane] = [lanes.get(from), lanes.get(to)];
    if (fromLane && toLane) brush.link(time, fromLane, to.placed.start, toLane, color, dashes);
  }
  for (const { maker, taker } of links) {
    for (const from of maker?.bars ?? [])
      for (const to of taker.bars) join(from, from.placed.end, to, theme.accent, COMPONENT_DASHES);
  }
  for (const [bar, lane] of lanes) {
    const { placed, operation } = bar;
    for (const next of bar.next) join(bar, batchEnd(bar, 1), next, theme.muted);
    if (!lane) continue;
    // A trip is drawn as late as it can be, as a setup is.
    const trips = sendersOf(bar).map(
      (from) => scene.plan.trips(from.placed.machine, placed.machine).duration,
    );
    const trip = { start: placed.start - Math.max(0, ...trips), end: placed.start };
    context.fillStyle = theme.moved;
    if (trip.start < trip.end) brush.fill(trip, narrowed(lane, 3));
    if (bar.job !== scene.traced) continue;
    if (bar === scene.selected) brush.outline(placed, lane, theme.text);
    // The dot shows an operation that is itself too short to see.
    context.fillStyle = theme.text;
    brush.dot(placed.start, middleOf(lane), 2.5);
    if (operation.due === undefined) continue;
    context.fillStyle = placed.end > operation.due ? theme.late : theme.text;
    brush.triangle(operation.due, lane.top - frame.inset);
  }
}

export function paintDraft(brush: Brush): void {
  const { context, frame } = brush;
  const { theme, scene } = frame;
  for (const [places, color] of [
    [scene.sketch?.openings, theme.accent],
    [scene.sketch?.downtimes, theme.late],
  ] as const) {
    for (const place of places ?? []) {
      const band = frame.bands.get(place.row);
      if (!band) continue;
      brush.hatch(place, band, color);
      brush.outline(place, { top: band.top + 1, height: band.height - 2 }, color, [4, 2]);
    }
  }
  for (const [bar, place] of [...(scene.sketch?.pins ?? []), ...(scene.sketch?.proposals ?? [])]) {
    const band = place && frame.bands.get(place.row);
    if (!band) continue;
    const [from, lane] = [laneOf(frame, bar), frame.laneOf(place.row, band, { lane: 0 })];
    if (from) brush.link(bar.placed.start, from, place.start, lane, theme.accent);
    context.fillStyle = theme.accent;
    brush.fill(place, lane, 1);
    const [left, right] = frame.edges(place);
    context.fillStyle = theme.surface;
    const name = scene.sketch?.pins.has(bar) ? wholeNameOf(bar) : stepNameOf(bar);
    if (context.measureText(name).width + 7 <= right - left)
      context.fillText(name, left + 4, middleOf(lane) + 0.5);
  }
}

export function paintDueMarks(brush: Brush): void {
  const { context, frame } = brush;
  const { theme, scene } = frame;
  const jobs = scene.traced ? [scene.traced] : [...scene.plan.jobs.values()];
  const top = frame.top - 9;
  // Late jobs come last, so that no other mark hides theirs.
  for (const color of [theme.setup, theme.moved, theme.late]) {
    context.fillStyle = color;
    const dues = new Set<number | undefined>();
    for (const { job, route, lateBy, isAtRisk } of jobs) {
      const own = lateBy ? theme.late : isAtRisk ? theme.moved : theme.setup;
      if (own === color) for (const { due } of [job, ...route.keys()]) dues.add(due);
    }
    for (const due of dues) if (due !== undefined) brush.triangle(due, top);
  }
  context.fillStyle = theme.text;
  for (const { job } of jobs) if (job.deadline !== undefined) brush.diamond(job.deadline, top);
  for (const { job, result } of jobs) {
    if (job.promised === undefined) continue;
    context.fillStyle = result.completion > job.promised ? theme.late : theme.accent;
    brush.diamond(job.promised, top);
  }
}

/** Lines at the times that matter, each with a flag. Flags that would cover each other stand side by side. */
export function paintMoments({ context, frame }: Brush): void {
  const { theme } = frame;
  const { plan, traced, sketch } = frame.scene;
  const isNowStated = sketch && Math.abs(sketch.now - presentOf(plan)) > 1;
  const isBroken = traced && traced.result.completion > (traced.job.promised ?? Infinity);
  const moments: [time: number | undefined, label: string, color: string][] = [
    [plan.instance.replan?.now, "Replanned", theme.text],
    [isNowStated ? sketch.now : plan.clock.now(), "Now", theme.accent],
    [traced?.job.due, "Due", traced?.lateBy ? theme.late : theme.text],
    [traced?.job.deadline, "Deadline", theme.text],
    [traced?.job.promised, "Promised", isBroken ? theme.late : theme.accent],
  ];
  const flags = moments
    .flatMap(([time, label, color]) => {
      if (time === undefined || !frame.isVisible(time)) return [];
      const [x, width] = [Math.round(frame.x(time)), context.measureText(label).width + 10];
      return { x, width, left: x - width / 2, label, color };
    })
    .sort((a, b) => a.x - b.x);
  flags.reduce((free, flag) => {
    flag.left = Math.max(flag.left, free);
    return flag.left + flag.width + FLAG_GAP;
  }, frame.left);
  flags.reduceRight((free, flag) => {
    flag.left = Math.min(flag.left, free - flag.width);
    return flag.left - FLAG_GAP;
  }, frame.right);
  for (const { x, left, width, label, color } of flags) {
    context.fillStyle = color;
    context.fillRect(x, frame.top - 2, 1, frame.bottom - frame.top + 2);
    context.beginPath();
    context.roundRect(left, frame.top - DUE_LANE, width, DUE_LANE - 2, 4);
    context.fill();
    context.fillStyle = theme.surface;
    context.fillText(label, left + 5, frame.top - DUE_LANE / 2 - 0.5);
  }
}

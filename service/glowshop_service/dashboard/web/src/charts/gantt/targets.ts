// What lies under the pointer.
import type { Bar, PlannedJob } from "../../data/plan";
import type { Booking, Row } from "../../data/rows";
import type { Span } from "../../data/spans";
import { DUE_LANE, type Frame } from "./frame";

export type Target =
  | { kind: "bar"; bar: Bar; row: Row }
  | { kind: "due"; job: PlannedJob; due: number }
  | { kind: "name"; row: Row }
  | { kind: "crew"; row: Row; time: number }
  | { kind: "closed" | "outage"; row: Row; span: Span };

const HIT_PIXELS = 3;

export function targetAt(frame: Frame, x: number, y: number): Target | undefined {
  if (y < frame.top) return y >= frame.top - DUE_LANE && x >= frame.left ? dueNear(frame, x) : undefined;
  const row = frame.rowAt(y);
  if (!row) return undefined;
  if (x < frame.left) return { kind: "name", row };
  const time = frame.timeAt(x);
  const holds = ({ start, end }: Span) => start <= time && time < end;
  const drafted = [...(frame.scene.sketch?.pins ?? [])].find(([, pin]) => pin?.row === row && holds(pin));
  if (drafted) return { kind: "bar", bar: drafted[0], row };
  const added = frame.scene.sketch?.downtimes
    .filter((place) => place.row === row)
    .map(({ interval }) => interval);
  // Downtimes may overlap, and a short one within a long one has no other place to be clicked.
  const [outage] = [...(added ?? []), ...row.outages]
    .filter(holds)
    .sort((a, b) => a.end - a.start - (b.end - b.start));
  const bar = row.crew ? undefined : bookingAt(frame, row, x, y)?.bar;
  // Paused work is only a thread, and must not hide the breakdown that it waits for.
  if (bar && !(outage && !bar.work.some(holds))) return { kind: "bar", bar, row };
  if (outage) return { kind: "outage", row, span: outage };
  const closed = row.closed.find(holds);
  return closed ? { kind: "closed", row, span: closed } : row.crew && { kind: "crew", row, time };
}

function bookingAt(frame: Frame, row: Row, x: number, y: number): Booking | undefined {
  const band = frame.bands.get(row);
  const [from, time, to] = [frame.timeAt(x - HIT_PIXELS), frame.timeAt(x), frame.timeAt(x + HIT_PIXELS)];
  const near = row.bookings.filter((booking) => {
    const isNear = ({ start, end }: Span) => start <= to && from <= end;
    // A setup may be done long before its work, and the time between them is free.
    const stay = booking.setup.length && !booking.work.length ? booking : booking.bar.placed;
    if (!isNear(booking) || !(isNear(stay) || booking.setup.some(isNear))) return false;
    const lane = band && row.laneCount > 1 && frame.laneOf(row, band, booking);
    return !lane || (lane.top - 1 <= y && y <= lane.top + lane.height);
  });
  return (
    near.find(({ start, end }) => start === end) ??
    near.find(({ start, end }) => start <= time && time <= end) ??
    near[0]
  );
}

function dueNear(frame: Frame, x: number): Target | undefined {
  let [nearest, reach]: [Target | undefined, number] = [undefined, 2 * HIT_PIXELS];
  const { traced, plan } = frame.scene;
  for (const job of traced ? [traced] : plan.jobs.values()) {
    for (const due of [
      job.job.due,
      job.job.promised,
      job.job.deadline,
      ...job.bars.map(({ operation }) => operation.due),
    ]) {
      if (due === undefined || Math.abs(frame.x(due) - x) >= reach) continue;
      [nearest, reach] = [{ kind: "due", job, due }, Math.abs(frame.x(due) - x)];
    }
  }
  return nearest;
}

import { BreachKind, type Schedule } from "@glowshop/client";
import type { Clock } from "../../data/clock";
import { formatCount } from "../../format";

// Nobody scrolls a wall screen, and the chart needs its room.
const LINES_ON_A_WALL = 4;

interface Props {
  schedule?: Schedule;
  clock: Clock;
  isWall?: boolean;
}

/** The deadlines and maximum waits that a replan could not keep. */
export function Breaches({ schedule, clock, isWall }: Props) {
  const breaches = (schedule?.replan?.breaches ?? []).map(({ job, operation, kind, excess }) =>
    kind === BreachKind.DEADLINE
      ? `${job} misses its deadline by ${clock.length(excess)}.`
      : `${job} · ${operation} starts ${clock.length(excess)} later than the maximum wait before it allows.`,
  );
  if (!breaches.length) return null;
  if (isWall && breaches.length > LINES_ON_A_WALL) {
    const others = breaches.splice(LINES_ON_A_WALL - 1);
    breaches.push(`${formatCount(others.length, "more limit")} are not kept.`);
  }
  return (
    <ul class="notice error doubts" aria-label="Broken limits">
      {breaches.map((breach) => (
        <li key={breach}>{breach}</li>
      ))}
    </ul>
  );
}

import { BreachKind, type Schedule } from "@glowshop/client";
import type { Clock } from "../../data/clock";

/** The deadlines and maximum waits that a replan could not keep. */
export function Breaches({ schedule, clock }: { schedule?: Schedule; clock: Clock }) {
  const breaches = (schedule?.replan?.breaches ?? []).map(({ job, operation, kind, excess }) =>
    kind === BreachKind.DEADLINE
      ? `${job} misses its deadline by ${clock.length(excess)}.`
      : `${job} · ${operation} starts ${clock.length(excess)} later than the maximum wait before it allows.`,
  );
  if (!breaches.length) return null;
  return (
    <ul class="notice error doubts" aria-label="Broken limits">
      {breaches.map((breach) => (
        <li key={breach}>{breach}</li>
      ))}
    </ul>
  );
}

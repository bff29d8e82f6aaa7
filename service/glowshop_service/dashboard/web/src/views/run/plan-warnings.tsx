import { BreachKind, type Run } from "@glowshop/client";
import type { Plan } from "../../data/plan";
import { warningsOf } from "../../data/runs";
import { Warnings } from "../common";

/** What the server said when the run was made, and the limits that its plan breaks. */
export function PlanWarnings({ run, plan: { schedule, clock } }: { run: Run; plan: Plan }) {
  const breaches = (schedule.replan?.breaches ?? []).map(({ job, operation, kind, excess }) =>
    kind === BreachKind.DEADLINE
      ? `${job} misses its deadline by ${clock.length(excess)}.`
      : `${job} · ${operation} starts ${clock.length(excess)} later than the maximum wait before it allows.`,
  );
  return <Warnings warnings={[...warningsOf(run), ...breaches]} />;
}

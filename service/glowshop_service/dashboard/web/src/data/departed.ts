// Orders that have left the plan as finished so lately that a report can still correct them.
import { type Actual, Departure, type Job, type Operation, type ScheduledOperation } from "@glowshop/client";
import type { Plan } from "./plan";
import { type Route, routeOf } from "./routes";

/** What a report needs of an operation, whether it is on the chart or not. */
export interface Step {
  operation: Operation;
  placed: Pick<
    ScheduledOperation,
    "job" | "operation" | "part" | "quantity" | "machine" | "start" | "end" | "resources"
  >;
  parts: number;
  actual?: Actual;
}

export interface Order {
  job: Job;
  bars: Step[];
  route: Route;
}

/** The one that left last comes first. */
export function departedOrdersOf({ instance }: Plan, only?: Departure): Order[] {
  const records = [...(instance.replan?.ledger?.orders ?? [])].sort((a, b) => b.since - a.since);
  return records.flatMap(({ finished: job, actuals, departure }) => {
    if (!job || !departure || (only && departure !== only)) return [];
    const bars = job.operations.flatMap((operation) => {
      const own = actuals.filter((actual) => actual.operation === operation.id);
      const pieces = Number(operation.labels.quantity) / own.length || undefined;
      return own.map((actual) => {
        const placed = { ...actual, job: job.id, quantity: pieces, end: actual.end ?? actual.start };
        return { operation, actual, placed, parts: own.length };
      });
    });
    const routing = bars.find(({ operation }) => operation.routing)?.operation.routing ?? "";
    return { job, bars, route: routeOf(job, routing) };
  });
}

export const assumedOrdersOf = (plan: Plan) => departedOrdersOf(plan, Departure.ASSUMED);

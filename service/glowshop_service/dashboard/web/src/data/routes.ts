// Which steps an order runs, and which of them follow which.
import type { Job, Operation } from "@glowshop/client";

/** The steps of one routing in their listed order, each with those that it follows. */
export type Route = Map<Operation, Operation[]>;

export function routeOf({ operations }: Job, routing: string): Route {
  const [route, listed]: [Route, Map<string, Operation>] = [new Map(), new Map()];
  let latest: Operation[] = [];
  for (const step of operations) {
    if (step.routing && step.routing !== routing) continue;
    route.set(step, step.follows?.operations.flatMap((id) => listed.get(id) ?? []) ?? latest);
    listed.set(step.id, step);
    latest = [step];
  }
  return route;
}

/** All that must end before a step, and all that waits for it. The rest may run beside it. */
export function around(route: Route, step: Operation) {
  const [earlier, later] = [new Set(route.get(step)), new Set<Operation>()];
  for (const one of earlier) for (const before of route.get(one) ?? []) earlier.add(before);
  for (const [one, befores] of route)
    if (befores.some((before) => before === step || later.has(before))) later.add(one);
  return { earlier, later };
}

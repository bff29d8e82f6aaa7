import { clone, create } from "@bufbuild/protobuf";
import { type Instance, InstanceSchema, IntervalSchema, ReplanSchema } from "@glowshop/client";
import type { Plan } from "./plan";

export interface Breakdown {
  machine: string;
  start: number;
  end: number;
}

/** The instance that revises a plan after a breakdown, given that the floor has followed it until now. */
export function revise(plan: Plan, down: Breakdown, now: number, frozenHorizon: number): Instance {
  const revised = clone(InstanceSchema, plan.instance);
  // The name tells the revision from its original in the list of runs.
  revised.name = `${revised.name.replace(/ \[.* down\]$/, "")} [${down.machine} down]`.trim();
  const machine = revised.machines.find(({ id }) => id === down.machine);
  machine?.downtimes.push(create(IntervalSchema, { start: down.start, end: down.end }));
  const earlier = revised.replan;
  revised.replan = create(ReplanSchema, {
    previous: { operations: plan.schedule.operations },
    now,
    frozenHorizon,
    followedPlan: true,
    // Reports of finished work stay true; work reported as running has since gone on as planned.
    actuals: earlier?.actuals.filter(({ end }) => end !== undefined),
    machineChangeCost: earlier?.machineChangeCost,
    shiftCost: earlier?.shiftCost,
  });
  return revised;
}

"""Checks the ranking of bottlenecks on seeded plants, by adding each machine and crew and solving again.

usage: python benchmarks/bottlenecks.py [--plants 40] [--people]
"""

import argparse
import random
import sys
from statistics import mean, median
from typing import NamedTuple

from glowshop.v1.instance_pb2 import Instance, Machine
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import solve

LEAST_MEAN_SHARE = 0.8
# Where nothing saves this share of the cost, the search's own scatter would decide the ranking.
WORTHWHILE = 0.05
FAMILIES = "abc"


class Verdict(NamedTuple):
    """What the first bottleneck and the busiest machine or crew save, as shares of the greatest saving."""

    first: float
    busiest: float
    # The first bottleneck's estimated saving over its true one.
    estimate: float | None


def random_plant(seed: int, jobs: int, with_people: bool) -> Instance:
    """Work centres of uneven load. The seed also picks makespan, tardiness, or earliness and tardiness."""
    rng, instance, span = random.Random(seed), Instance(), 16 * jobs
    centres = [
        [f"{name}{n}" for n in range(rng.choice([1, 1, 1, 2]))] for name in "ABCDEF"[: rng.randint(4, 6)]
    ]
    paces = [rng.uniform(0.5, 1.4) * len(centre) for centre in centres]
    has_nights, has_setups, is_flow = rng.random() < 0.3, rng.random() < 0.3, rng.random() < 0.5
    instance.machines.extend(_machine(rng, name, span, has_nights, has_setups) for c in centres for name in c)
    for crew in ("crew0", "crew1") if with_people else ():
        instance.resources.add(id=crew, capacity=rng.randint(1, 3))
    for number in range(jobs):
        job = instance.jobs.add(id=f"J{number}", release=rng.choice([0, rng.randint(0, span // 2)]))
        route = rng.sample(range(len(centres)), rng.randint(3, len(centres)))
        for centre in sorted(route) if is_flow else route:
            step = job.operations.add(
                id=str(centre), family=rng.choice(FAMILIES), pausable=rng.random() < 0.7
            )
            duration = max(1, int(rng.uniform(5, 35) * paces[centre]))
            for name in centres[centre]:
                step.modes.add(machine=name, duration=duration)
            if with_people and centre:
                step.needs.add(any_of=[f"crew{centre % 2}"])
        if seed % 3:
            work = sum(step.modes[0].duration for step in job.operations)
            job.due = job.release + int(1.3 * work) + rng.randint(0, rng.choice([span // 2, span]))
            job.tardiness_cost, job.earliness_cost = rng.choice([1, 1, 2, 5]), 0.3 * (seed % 3 - 1)
    return instance


def _machine(rng: random.Random, name: str, span: int, has_nights: bool, has_setups: bool) -> Machine:
    machine = Machine(id=name)
    for morning in range(150, 4 * span, 150) if has_nights else ():
        machine.downtimes.add(start=morning - 50, end=morning)
    if rng.random() < 0.15:
        machine.downtimes.add(start=(start := rng.randint(0, span // 2)), end=start + rng.randint(20, 100))
    for before in FAMILIES if has_setups and rng.random() < 0.5 else ():
        for after in FAMILIES.replace(before, ""):
            machine.setups.add(from_family=before, to_family=after, duration=rng.randint(2, 10))
    return machine


def with_one_more(instance: Instance, name: str) -> Instance:
    """The plant with a twin of a machine, or with one more in a crew."""
    larger = Instance()
    larger.CopyFrom(instance)
    for resource in larger.resources:
        resource.capacity += resource.id == name
    for machine in [machine for machine in instance.machines if machine.id == name]:
        larger.machines.append(machine)
        larger.machines[-1].id = "twin"
        for step in (step for job in larger.jobs for step in job.operations):
            for mode in [mode for mode in step.modes if mode.machine == name]:
                step.modes.add(machine="twin", duration=mode.duration)
    return larger


def judge(instance: Instance, iterations: int) -> Verdict | None:
    """None if one more of nothing is worthwhile."""

    def solved(plant: Instance, effort: int, start_from: Schedule | None = None) -> Schedule:
        return solve(plant, SolveOptions(iteration_limit=effort, threads=1), start_from=start_from)

    plan = solved(instance, 3 * iterations)
    use = {one.machine: one.utilization for one in plan.machines}
    use |= {one.resource: one.utilization for one in plan.resources}
    savings = {
        name: plan.objective - solved(with_one_more(instance, name), iterations, plan).objective
        for name in use
    }
    greatest = max(savings.values())
    if greatest <= WORTHWHILE * plan.objective:
        return None
    busiest = savings[max(use, key=use.__getitem__)] / greatest
    if not plan.ranked_bottlenecks:
        return Verdict(0, busiest, None)
    first = plan.ranked_bottlenecks[0]
    saving = savings[first.machine or first.resource]
    return Verdict(saving / greatest, busiest, first.saving / saving if saving > 0 else None)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=40)
    parser.add_argument("--people", action="store_true", help="give the plants two crews")
    arguments = parser.parse_args()
    plants = (random_plant(seed, 12 + seed % 16, arguments.people) for seed in range(arguments.plants))
    verdicts = [verdict for plant in plants if (verdict := judge(plant, iterations=2))]
    share = mean(verdict.first for verdict in verdicts)
    print(f"Plants in which one more of something saves over {WORTHWHILE:.0%}: {len(verdicts)}")
    print(f"Share of the greatest saving, first bottleneck: {share:.0%}")
    print(f"Share of the greatest saving, busiest: {mean(verdict.busiest for verdict in verdicts):.0%}")
    print(f"Plants in which the first saves under half of it: {sum(one.first < 0.5 for one in verdicts)}")
    ratios = sorted(verdict.estimate for verdict in verdicts if verdict.estimate)
    print(f"Estimated over true saving: median {median(ratios):.2f}, {ratios[0]:.2f} to {ratios[-1]:.2f}")
    return int(share < LEAST_MEAN_SHARE)


if __name__ == "__main__":
    sys.exit(main())

"""Shops in which all jobs share one due date, and earliness costs as much as tardiness."""

import random

import pytest

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import solve
from tests.support.exact import exact_optimum
from tests.support.instances import job, shop

EQUAL_RATES = {"earliness_cost": 1, "tardiness_cost": 1}


def positional_optimum(durations, machines):
    """The optimum on identical machines, when the due date is too late to constrain the start.

    A duration counts once for each job that it pushes away from the due date: 0, 1, 2... times along a
    machine's early jobs, and 1, 2, 3... times back along its late ones. The longest take the least counts.
    """
    counts = sorted([*range(len(durations)), *range(1, len(durations) + 1)] * machines)
    return sum(count * time for count, time in zip(counts, sorted(durations, reverse=True), strict=False))


def cost_reached(instance, optimum):
    return solve(instance, SolveOptions(threads=1, iteration_limit=100, target_objective=optimum)).objective


def test_the_positional_optimum_agrees_with_the_exact_model():
    durations = [1, 2, 2, 3, 5]
    jobs = [job(str(number), {"A": time, "B": time}, due=13) for number, time in enumerate(durations)]

    assert positional_optimum(durations, 2) == exact_optimum(shop(*jobs, objective=EQUAL_RATES)) == 5


@pytest.mark.parametrize(("jobs", "machines"), [(10, 1), (25, 1), (50, 1), (12, 2), (30, 3), (50, 4)])
def test_identical_machines_reach_the_optimum(jobs, machines):
    rng = random.Random(jobs)
    durations = [rng.randint(1, 20) for _ in range(jobs)]
    orders = [
        job(str(number), {f"M{index}": time for index in range(machines)}, due=sum(durations))
        for number, time in enumerate(durations)
    ]
    optimum = positional_optimum(durations, machines)

    assert cost_reached(shop(*orders, objective=EQUAL_RATES), optimum) == optimum


@pytest.mark.parametrize("due", [8, 20])
@pytest.mark.parametrize("seed", range(3))
def test_job_shops_reach_the_optimum(seed, due):
    rng = random.Random(seed)
    routings = [[{name: rng.randint(1, 4)} for name in rng.sample("ABC", 2)] for _ in range(5)]
    instance = shop(
        *(job(str(n), *steps, due=due) for n, steps in enumerate(routings)), objective=EQUAL_RATES
    )
    optimum = exact_optimum(instance)

    assert cost_reached(instance, optimum) == optimum

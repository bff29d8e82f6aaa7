"""Bounds hold for every routing, split and pegging, and count what all of them share."""

import pytest

from glowshop.v1.instance_pb2 import Job
from glowshop.v1.schedule_pb2 import STOP_REASON_OPTIMAL
from glowshop_solver.bounds.unavoidable import lower_bound
from glowshop_solver.presolve.compile import compile_instance
from tests.bounds.helpers import final_bound
from tests.support.exact import exact_schedule
from tests.support.instances import after, job, lot, material, shop, step
from tests.support.random_instances import tiny_mix
from tests.support.replans import replanning
from tests.support.solving import solved

LATE = {"due": 0, "tardiness_cost": 1}
TRIPS = [{"from_location": "saw", "to_location": to, "duration": time} for to, time in [("a", 9), ("b", 4)]]
ROUTINGS = step({"a": 10}, routing="x"), step({"b": 10}, routing="x"), step({"c": 25}, routing="y")
BOUGHT = {"id": "1", "routing": "x", "modes": [{"machine": "a", "duration": 2, "cost": 7}]}
MADE = {"id": "2", "routing": "y", "modes": [{"machine": "b", "duration": 3, "cost": 8}]}
OPTIMA = {
    "the quickest routing": (shop(job("A", {"saw": 5}, *ROUTINGS, {"pack": 5}, **LATE)), 30),
    "the routings of a component": (
        shop(job("A", *ROUTINGS), job("B", {"pack": 5}, after=["A"], **LATE)),
        25,
    ),
    "the routings of an assembly": (shop(job("A", {"saw": 5}), job("B", *ROUTINGS, after=["A"], **LATE)), 25),
    "the least price": (shop(Job(id="A", operations=[BOUGHT, MADE])), 9),
    "the shortest part": (shop(job("A", step({"a": 30, "b": 30, "c": 30}, max_parts=3), **LATE)), 10),
    "the load of all parts": (shop(*(job(n, step({"a": 40, "b": 40}, max_parts=4)) for n in "AB")), 40),
    "the shortest trip": (shop(job("A", {"saw": 1}, {"a": 1, "b": 1}, **LATE), transports=TRIPS), 6),
    "the slower branch": (shop(job("A", {"a": 9}, step({"b": 2}, follows=after()), **LATE)), 9),
    "a lot that is needed besides the stock": (
        shop(
            job("A", step({"a": 20}, produces=lot("bush", 10))),
            job("B", step({"b": 5}, consumes=lot("bush", 8)), **LATE),
            materials=[material("bush", (0, 7))],
        ),
        25,
    ),
}


@pytest.mark.parametrize("case", OPTIMA)
def test_the_bound_counts(case):
    instance, optimum = OPTIMA[case]

    schedule = solved(instance, iteration_limit=30)

    assert lower_bound(compile_instance(instance)) == optimum
    assert (schedule.objective, schedule.stop_reason) == (optimum, STOP_REASON_OPTIMAL)


@pytest.mark.parametrize("seed", range(10))
def test_in_a_replan_no_bound_exceeds_a_schedule(seed):
    instance = tiny_mix(seed)
    free = {"machine_change_cost": 0, "shift_cost": 0, "resource_change_cost": 0}
    request = replanning(instance, exact_schedule(instance), now=seed % 7, frozen_horizon=seed % 3, **free)

    objective = solved(request, iteration_limit=2).objective

    assert final_bound(request, 2 * objective + 5, seconds=0.02) <= objective + 1e-6

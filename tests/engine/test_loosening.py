"""Detours and distant victims, each on a plan that can be checked by hand."""

import math

import numpy as np

from glowshop_solver.engine.graph.ejection.detours import advance, first_free_end, last_free_start, postpone
from glowshop_solver.engine.graph.ejection.parameters import Tariff
from glowshop_solver.engine.graph.ejection.partial import begin_chain, eject
from glowshop_solver.engine.graph.ejection.slack import retime
from glowshop_solver.engine.graph.ejection.victims import easiest_victim
from glowshop_solver.engine.randomness import random_state
from glowshop_solver.jit.kernels import kernel
from glowshop_solver.model.arrays import NONE
from tests.support.instances import job, shop
from tests.support.spaces import ejector_with, job_after_job, shop_of

# Each ejection has a price of 1.
COUNTING = Tariff(noise=0.0, machine_time=0.0, ejected_time=0.0, failure=0.0, haste=0.0, cost=0.0)


@kernel
def options(problem, partial, tariff, operation, end, start, rescued, random):
    """What the operation could do if it were ejected."""
    begin_chain(partial, math.inf, rescued)
    eject(problem, partial, operation)
    retime(problem, partial)
    return (
        first_free_end(problem, partial, operation),
        last_free_start(problem, partial, operation),
        postpone(problem, partial, tariff, operation, end, False),
        advance(problem, partial, tariff, operation, start, False),
        easiest_victim(problem, partial, tariff, operation, math.inf, random).operation,
    )


def options_of(jobs, operation, end=0, start=0, rescued=NONE, tariff=COUNTING):
    space = shop_of(shop(*jobs))
    ejector, random = (
        ejector_with(space, job_after_job(space).placement),
        random_state(np.random.default_rng(0)),
    )
    found = options(space.problem, ejector._trial, tariff, operation, end, start, rescued, random)
    return dict(zip(("first_end", "last_start", "later", "earlier", "victim"), found, strict=True))


# B runs the order's second step from 4 to 7, and the other job, which cannot wait, from 7 to 9.
TWO_STEPS = job("order", {"A": 4}, {"B": 3}, due=7, tardiness_cost=2), job("other", {"B": 2}, due=9)


def test_a_later_place_ejects_the_steps_that_cannot_follow_and_costs_their_delay():
    assert options_of(TWO_STEPS, 0, end=4)["later"] == (0, 0)
    assert options_of(TWO_STEPS, 0, end=9)["later"] == (1, 10)


def test_the_order_that_is_being_rescued_is_not_postponed():
    assert options_of(TWO_STEPS, 0, end=9, rescued=1)["later"] == (math.inf, math.inf)


def test_an_earlier_place_ejects_the_steps_that_cannot_go_ahead_but_keeps_the_release():
    jobs = job("first", {"A": 6}, due=6), job("order", {"A": 4}, {"B": 3}, due=13)

    assert [options_of(jobs, 2, start=start)["earlier"] for start in (10, 4, 3)] == [0, 1, math.inf]


def test_free_places_lie_between_the_earliest_and_latest_times_of_a_queue():
    jobs = (
        job("first", {"A": 6}, due=6),
        job("order", {"A": 4}, due=30),
        job("last", {"A": 5}, release=24, due=29),
    )

    found = options_of(jobs, 1)

    assert (found["first_end"], found["last_start"]) == (10, 20)


def test_a_victim_is_found_beyond_work_that_can_slide():
    jobs = [
        job("order", {"A": 4, "B": 4}, due=4),
        job("slides", {"B": 3}, due=7),
        job("victim", {"B": 4}, due=7),
        job("stays", {"B": 3}, due=10),
    ]

    assert options_of(jobs, 0)["victim"] == 2

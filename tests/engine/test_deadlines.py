"""Pins and downtimes in the tabu search."""

import math
import threading

import numpy as np
import pytest

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver.engine.graph.tabu.deadlines import Deadlines, downtimes_before
from glowshop_solver.engine.graph.timing.timer import Timer
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.model.arrays import Placement
from glowshop_solver.presolve.compile import compile_instance
from glowshop_solver.search.context import Context
from glowshop_solver.search.cooling.mending import mend_limits
from glowshop_solver.search.starts.rules import DIMENSIONS, Dispatcher, rule_at
from glowshop_solver.search.tabu import applies_to
from tests.support.instances import job, machine, shop, step
from tests.support.random_instances import random_instance
from tests.support.solving import solved
from tests.support.spaces import job_after_job, shop_of, with_last_steps_pinned

FILLERS = [job(f"filler{number}", {"F": 1}) for number in range(40)]


def takes(instance):
    space = SearchSpace(compile_instance(instance).problem)
    dispatcher = Dispatcher(space, Timer(space.problem))
    return applies_to(space, dispatcher.build(rule_at(np.full(DIMENSIONS, 0.5)), lambda: True))


def test_downtimes_are_cut_at_the_horizon():
    instance = shop(job("a", {"M": 1}), machines=[machine("M", down=[(0, 2), (5, 9), (20, 30)])])

    assert downtimes_before(compile_instance(instance).problem, 7).tolist() == [(0, 0, 2), (0, 5, 7)]


def test_an_earlier_deadline_is_a_longer_delivery():
    pinned = job("a", step({"M": 2}, pinned={"machine": "M", "start": 1}), {"M": 1})
    problem = compile_instance(shop(pinned, machines=[machine("M", down=[(8, 12)])])).problem
    deadlines = Deadlines(SearchSpace(problem), downtimes_before(problem, 100), 100)

    deliveries = deadlines.deliveries(10)

    assert (deliveries.times.tolist(), deliveries.offset) == ([9, 2, 0], 2)
    assert deadlines.length(Placement(None, None, np.array([3, 4, 12])), 10) == 4
    assert deadlines.length(Placement(None, None, np.array([5, 6, 12])), 10) == 12


@pytest.mark.parametrize(
    ("jobs", "machines", "expected"),
    [
        ([job("a", {"M": 1}, {"M": 0}, release=3)], [], True),
        ([job("a", step({"M": 1}, lag=2), {"M": 1})], [], True),
        ([job("a", step({"M": 1}, pinned={"machine": "M", "start": 2}))], [], True),
        ([job("a", {"M": 5})], [machine("M", down=[(2, 3)])], True),
        (
            [job("a", step({"M": 30}, pausable=True))],
            [machine("M", down=[(n, n + 1) for n in range(2, 30, 3)])],
            False,
        ),
        (
            [job("a", step({"M": 5}, pausable=True, pinned={"machine": "M"}))],
            [machine("M", down=[(2, 3)])],
            False,
        ),
        ([job("a", {"M": 1}, due=3)], [], False),
        ([job("a", {"M": 1}), job("b", {"M": 1}, after=["a"])], [], True),
        ([job("a", step({"M": 1}, family="x"))], [machine("M", setups=[("", "x", 2)])], False),
        (
            [job("a", *(step({"M": 1}, family="x") for _ in range(50)))],
            [machine("M", setups=[("", "x", 2)])],
            True,
        ),
    ],
    ids=[
        "release",
        "lag",
        "pin",
        "downtime",
        "shifts",
        "paused pin",
        "due date",
        "assembly",
        "setup",
        "steps",
    ],
)
def test_the_tabu_search_takes_what_longest_paths_can_tell(jobs, machines, expected):
    assert takes(shop(*jobs, *FILLERS, machines=machines)) is expected


def test_work_is_fitted_exactly_between_a_downtime_and_a_pin():
    jobs = [job(str(number), {"M": duration}) for number, duration in enumerate([9, 8, 7, 6, 5, 5, 4, 3, 3])]
    pin = job("pin", step({"M": 2}, pinned={"machine": "M", "start": 37}))

    schedule = solved(shop(*jobs, pin, *FILLERS, machines=[machine("M", down=[(19, 21)])]), target=54)

    assert schedule.makespan == 54


@pytest.mark.parametrize("seed", range(6))
def test_solves_with_pins_lags_and_downtimes_pass_the_checker(seed):
    features = frozenset({"pins", "lags", "releases", "zero_durations"})
    instance = random_instance(seed, "makespan", features, jobs=14, steps=4, machines=3)
    free = solved(instance, target=-1)
    instance.machines[0].downtimes.add(start=free.makespan, end=free.makespan + 5)
    assert takes(instance)

    assert solved(instance, target=free.makespan).makespan <= 1.05 * free.makespan


@pytest.mark.parametrize("seed", range(3))
def test_a_tabu_search_mends_the_pins_of_a_plan_that_runs_job_after_job(seed):
    space = shop_of(with_last_steps_pinned(seed, frozenset()))
    start = job_after_job(space)
    context = Context(space, SolveOptions(threads=1), 0, math.inf, threading.Event())

    mended = mend_limits(context, 0.2, start, np.random.default_rng(0))

    assert not space.keeps_pins(start.placement)
    assert space.keeps_pins(mended.placement)
    assert context.best is mended


def test_the_tabu_search_keeps_the_release_of_a_later_step():
    instance = shop(job("a", {"M": 1}, step({"M": 1}, release=100), {"M": 1}, release=2), *FILLERS)

    assert takes(instance)
    assert solved(instance).makespan == 102

"""The end of a cycle in a shop with closed hours or pins."""

import math
import threading

import pytest

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import check_schedule, solve
from glowshop_solver.search.annealing import Restarts, restarts
from glowshop_solver.search.annealing.cycles import Cycle
from glowshop_solver.search.annealing.polishing import Polisher, polishing_suits
from glowshop_solver.search.context import Context
from glowshop_solver.search.settings import with_defaults
from tests.support.random_instances import random_instance
from tests.support.spaces import job_after_job, shop_of, with_last_steps_pinned

HARD_FEATURES = frozenset({"downtimes", "setups", "lags"})
CYCLE = Cycle(size=2, stages=6, hottest=1.0, stage_work=1e6)


def context_of(space):
    options = with_defaults(SolveOptions(threads=2, iteration_limit=1000))
    return Context(space, options, 0, math.inf, threading.Event())


def plant(seed, objective="due_dates", features=HARD_FEATURES):
    return random_instance(seed, objective, features, jobs=15, steps=6, machines=4)


@pytest.mark.parametrize(
    ("objective", "features", "suits"),
    [("due_dates", {"downtimes"}, True), ("due_dates", {"pins"}, True), ("weighted", {"downtimes"}, False)],
)
def test_it_suits_closed_hours_and_pins_unless_the_makespan_counts(objective, features, suits):
    assert polishing_suits(shop_of(plant(1, objective, frozenset(features)))) == suits


def test_a_cycle_shares_out_its_stages_or_its_time():
    assert sum(part.stages for part in CYCLE.with_polishing()) == CYCLE.stages
    timed = Cycle(size=2, stages=10, hottest=1.0, seconds=3.0)
    assert sum(part.seconds for part in timed.with_polishing()) == pytest.approx(3.0)


def test_each_stage_is_an_iteration_and_the_best_plan_is_offered():
    space = shop_of(plant(0))
    start, context = job_after_job(space), context_of(space)

    ends = Polisher(context).polish([start], CYCLE)

    assert context.iteration == CYCLE.stages
    assert context.best.cost <= min(end.cost for end in ends) < start.cost / 2


@pytest.mark.parametrize("makespan_cost", [0, 1])
@pytest.mark.parametrize("features", [HARD_FEATURES, frozenset()])
def test_a_search_whose_coolings_all_miss_pins_still_finds_a_plan(monkeypatch, features, makespan_cost):
    instance = with_last_steps_pinned(0, features, every=3)
    instance.objective.makespan_cost = makespan_cost
    space = shop_of(instance)
    start, context = job_after_job(space), context_of(space)
    monkeypatch.setattr(restarts, "cycles", lambda _: [CYCLE])
    monkeypatch.setattr(Restarts, "_cool", lambda *_: [start])

    Restarts(context, is_warm=False).run([start])

    assert not space.keeps_pins(start.placement)
    assert space.keeps_pins(context.best.placement)


def test_a_polished_solve_is_repeatable():
    instance, options = with_last_steps_pinned(1, HARD_FEATURES, every=3), SolveOptions(iteration_limit=12)

    first, second = (solve(instance, options) for _ in range(2))

    assert list(check_schedule(instance, first).violations) == []
    assert first.operations == second.operations

"""The annealer's last resort for missed pins."""

import math
import threading

import numpy as np
import pytest

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver.search.annealing import Restarts, restarts
from glowshop_solver.search.annealing.eviction import Evictor
from glowshop_solver.search.annealing.mending import mend_by_annealing
from glowshop_solver.search.context import Context
from tests.support.instances import job, shop, step
from tests.support.spaces import job_after_job, shop_of, with_last_steps_pinned

HARD_FEATURES = frozenset({"downtimes", "setups", "lags"})


def pinned_at(start):
    return step({"P": 1}, pinned={"machine": "P", "start": start})


def evicted(*jobs):
    space = shop_of(shop(*jobs))
    modes = space.problem.operations["modes_begin"].copy()
    return Evictor(space).evict(space.routing_order, modes).tolist()


def context_of(space, iterations=1000):
    return Context(space, SolveOptions(threads=1, iteration_limit=iterations), 0, math.inf, threading.Event())


def test_the_work_that_makes_a_pin_late_goes_last_with_its_later_steps():
    jobs = job("early", {"M": 1}), job("cause", {"M": 5}, {"N": 1}), job("late", {"M": 2}, pinned_at(4))

    assert evicted(*jobs) == [0, 3, 4, 1, 2]


def test_work_that_leads_to_another_pin_stays():
    jobs = job("cause", {"M": 5}), job("bound", {"M": 1}, {"N": 1}, pinned_at(20))
    jobs += (job("late", {"M": 2}, step({"Q": 1}, pinned={"machine": "Q", "start": 4})),)

    assert evicted(*jobs) == [1, 2, 3, 4, 5, 0]


def test_nothing_moves_for_a_pin_that_is_kept():
    assert evicted(job("first", {"M": 5}), job("kept", {"M": 2}, pinned_at(7))) == [0, 1, 2]


@pytest.mark.parametrize("seed", range(3))
def test_annealing_mends_pins_among_downtimes_and_setups(seed):
    space = shop_of(with_last_steps_pinned(seed, HARD_FEATURES, every=3))
    start, context = job_after_job(space), context_of(space)

    mended = mend_by_annealing(context, 0.3, start, np.random.default_rng(0))

    assert not space.keeps_pins(start.placement)
    assert space.keeps_pins(mended.placement)
    assert context.best.cost == mended.cost


def test_a_search_whose_cycles_all_miss_pins_still_finds_a_plan(monkeypatch):
    space = shop_of(with_last_steps_pinned(0, HARD_FEATURES, every=3))
    start, context = job_after_job(space), context_of(space)
    cycle = restarts.Cycle(size=1, stages=1, hottest=1.0, stage_work=5e7)
    monkeypatch.setattr(restarts, "cycles", lambda _: [cycle])
    monkeypatch.setattr(Restarts, "_run_cycle", lambda *_: [start])

    Restarts(context, is_warm=False).run([start])

    assert space.keeps_pins(context.best.placement)

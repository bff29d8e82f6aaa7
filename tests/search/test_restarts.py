"""Where each cycle of cooling sets out from."""

import itertools
import random
import threading
from dataclasses import replace
from types import SimpleNamespace

import pytest

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import check_schedule, solve
from glowshop_solver.search import context as context_module
from glowshop_solver.search.cooling import cycles, restarts
from glowshop_solver.search.cooling.parameters import CycleParameters, HeatParameters
from glowshop_solver.search.starts.relaxation import resolution
from tests.support import instances
from tests.support.instances import job, machine
from tests.support.spaces import shop_of


def busy_shop(down):
    rng = random.Random(0)
    jobs = [
        job(str(number), *({name: rng.randint(2, 20)} for name in rng.sample("ABCD", 4)), due=due)
        for number, due in enumerate(range(30, 150, 10))
    ]
    return instances.shop(*jobs, machines=[machine("A", down=down)])


@pytest.mark.parametrize("down", [[], [(60, 90)]])
@pytest.mark.parametrize(
    ("is_starved", "needed_rounds", "relaxations"), [(True, 0, 1), (True, 10**9, 3), (False, 0, 3)]
)
def test_a_starved_cycle_goes_on_from_settled_prices(
    monkeypatch, down, is_starved, needed_rounds, relaxations
):
    found, relaxed_origins = [], restarts.relaxed_origins

    def recorded(*arguments):
        found.append(relaxed_origins(*arguments))
        return found[-1]

    def planned(context):
        return (replace(cycle, is_starved=is_starved) for cycle in cycles.cycles(context))

    monkeypatch.setattr(restarts, "relaxed_origins", recorded)
    monkeypatch.setattr(restarts, "cycles", planned)
    monkeypatch.setattr(cycles, "HEAT", HeatParameters(thorough_work=300))
    monkeypatch.setattr(resolution, "_AMPLE_ROUNDS_PER_DEPTH", needed_rounds)
    instance = busy_shop(down)

    schedule = solve(instance, SolveOptions(iteration_limit=70, threads=1))

    assert list(check_schedule(instance, schedule).violations) == []
    assert len(found) == relaxations


@pytest.mark.parametrize(("steps", "is_relaxed"), [(1, False), (2, True)])
def test_a_tour_is_not_relaxed(monkeypatch, steps, is_relaxed):
    calls = []
    monkeypatch.setattr(restarts, "relaxations", lambda *arguments: calls.append(arguments))
    jobs = [
        job(str(number), *(instances.step({"A": 5}, family=str(number % 2)) for _ in range(steps)), due=9)
        for number in range(40)
    ]
    instance = instances.shop(*jobs, machines=[machine("A", setups=[("0", "1", 9), ("1", "0", 9)])])

    solve(instance, SolveOptions(iteration_limit=1, threads=1))

    assert bool(calls) == is_relaxed


def planned_cycles(monkeypatch, instance, seconds):
    """On a clock by which each takes just its time."""
    now, planned = 0.0, []
    for module in (cycles, context_module):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: now))
    space = shop_of(instance)
    context = context_module.Context(space, SolveOptions(threads=2), 0, seconds, threading.Event())
    for cycle in itertools.takewhile(lambda _: context.seconds_left() > 1e-6, cycles.cycles(context)):
        planned.append(cycle)
        now += cycle.seconds
    assert now == pytest.approx(seconds)
    return planned


def test_the_cycle_before_a_starved_last_one_relaxes_afresh_for_most_of_its_time(monkeypatch):
    monkeypatch.setattr(cycles, "CYCLES", CycleParameters(starving_work=10**9, small_shop_seconds=100))

    *early, before_last, last = planned_cycles(monkeypatch, busy_shop([]), seconds=10)

    assert early and all(cycle.is_starved for cycle in [*early, last]) and not before_last.is_starved
    assert before_last.relaxation_share > 0.8 > early[-1].relaxation_share

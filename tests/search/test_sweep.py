"""The relaxation with people and rules, and the sweep that makes a schedule of it."""

import math
import threading

import numpy as np
import pytest

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import check_schedule
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.presolve.compile import compile_instance
from glowshop_solver.report import build_schedule
from glowshop_solver.search.context import Context
from glowshop_solver.search.settings import with_defaults
from glowshop_solver.search.timetable.representation import TimetableSearch
from glowshop_solver.search.timetable.sweep import Sweep
from tests.support.instances import job, material, need, resource, shop, step
from tests.support.random_instances import WITH_ROUTINGS, random_instance, some_features


def sweep_of(instance, seconds=0.01):
    compiled, options = compile_instance(instance), with_defaults(SolveOptions(threads=1, iteration_limit=1))
    context = Context(SearchSpace(compiled.problem), options, -1, math.inf, threading.Event())
    search = TimetableSearch(compiled, context)
    search.start(None, None)
    return Sweep.within(seconds, search.incumbent), search.incumbent.space


def routed_ends(instance):
    """Before any work is inserted, which would keep the rules anyway."""
    relaxation = sweep_of(instance)[0]._relaxation
    return relaxation.run(np.random.default_rng(0), lambda _: True, by_clock=False).end.tolist()


def order(name, *steps, due=0, rate=1, **fields):
    return job(name, *steps, due=due, tardiness_cost=rate, earliness_cost=0, **fields)


def test_a_person_who_can_do_both_is_left_to_the_work_that_has_no_other():
    jobs = [order(f"free{n}", step({f"A{n}": 4}, needs=[need("ann", "bob")]), due=16) for n in range(4)]
    jobs += [order(f"bound{n}", step({f"B{n}": 4}, needs=[need("ann")]), due=16) for n in range(4)]
    sweep, space = sweep_of(shop(*jobs, resources=[resource("ann"), resource("bob")]))

    assert space.cost(sweep.run(0.01, np.random.default_rng(0))) == 0


def test_work_pauses_while_its_crew_is_away():
    work = order("J", step({"A": 10}, needs=[need("ann")], pausable=True))

    assert routed_ends(shop(work, resources=[resource("ann", down=[(4, 24)])])) == [30]


def test_a_step_waits_so_that_the_next_keeps_its_maximum_lag():
    work = order("J", step({"A": 10}, max_lag=3), step({"B": 10}, release=30))

    assert routed_ends(shop(work)) == [27, 40]


def test_the_first_delivery_goes_to_the_dearer_order():
    takes = [{"material": "steel", "quantity": 1}]
    jobs = [order(name, step({name: 10}, consumes=takes), rate=rate) for name, rate in (("A", 1), ("B", 3))]

    assert routed_ends(shop(*jobs, materials=[material("steel", (0, 1), (20, 1))])) == [30, 10]


@pytest.mark.parametrize(("late_cost", "end"), [(5, 12), (50, 10)])
def test_a_dear_mode_is_taken_only_to_save_a_dearer_late_cost(late_cost, end):
    work = step({"slow": 12, "fast": 10})
    work.modes[1].cost = 20

    assert routed_ends(shop(order("J", work, due=10, late_cost=late_cost))) == [end]


def test_routes_allow_for_trips():
    work = order("J", step({"A": 10}, max_lag=99), {"B": 10})
    trips = [{"from_location": "A", "to_location": "B", "duration": 7}]

    assert routed_ends(shop(work, transports=trips)) == [10, 27]


@pytest.mark.parametrize("seed", range(24))
def test_a_sweep_keeps_any_mix_of_rules(seed):
    features = some_features(seed, WITH_ROUTINGS) - {
        "pins",
        "deadlines",
        "max_lags",
        "routings",
        "made_materials",
    }
    instance = random_instance(seed, "due_dates", features, jobs=14, steps=4, machines=4)
    sweep, space = sweep_of(instance)

    swept = sweep.run(0.01, np.random.default_rng(seed))

    schedule = build_schedule(space.compiled, space.solution(swept).placement)
    assert list(check_schedule(instance, schedule).violations) == []
    assert schedule.objective == pytest.approx(space.cost(swept))


@pytest.mark.parametrize("seed", range(12))
def test_a_sweep_counts_what_it_breaks_of_pins_deadlines_and_maximum_lags(seed):
    features = some_features(seed) | {"pins", "deadlines", "max_lags"}
    sweep, space = sweep_of(random_instance(seed, "due_dates", features, jobs=14, steps=4, machines=4))

    swept = sweep.run(0.01, np.random.default_rng(seed))

    assert swept.bookings["is_inserted"].all()
    assert swept.totals[0]["violation"] == swept.bookings["violation"].sum()
    if not swept.totals[0]["violation"]:
        build_schedule(space.compiled, space.solution(swept).placement)

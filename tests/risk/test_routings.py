"""Margins and chances of orders that are no chains."""

import numpy as np
import pytest

from glowshop_solver import check_schedule
from glowshop_solver.engine.costs import due_owners
from glowshop_solver.presolve.compile import compile_instance
from glowshop_solver.presolve.options import as_planned
from glowshop_solver.search.hedging import hedges_of
from tests.risk.test_spread import chance_within, results, uncertain
from tests.support.instances import job, material, places, plan, step
from tests.support.random_instances import ROUTINGS, WITH_ROUTINGS, random_instance, some_features
from tests.support.solving import solved

_APART = {"operations": []}
_BUSH = [{"material": "bush", "quantity": 1}]


def test_an_order_is_on_time_only_if_all_its_branches_are():
    order = job("A", {"saw": 1000}, step({"mill": 1000}, follows=_APART), due=1100)
    (result,) = results(uncertain(order), ("A", "1", "saw", 0, 1000), ("A", "2", "mill", 0, 1000))
    assert result.on_time_chance == pytest.approx(chance_within(1.1) ** 2, abs=0.05)


def test_no_branch_begins_ahead_of_its_plan():
    order = job("A", {"saw": 10}, step({"mill": 1000}, follows=_APART), due=1600)
    (result,) = results(uncertain(order), ("A", "1", "saw", 0, 10), ("A", "2", "mill", 500, 1500))
    assert result.on_time_chance == pytest.approx(chance_within(1.1), abs=0.04)


def test_a_trip_takes_its_time_in_every_play():
    trip = {"from_location": "saw", "to_location": "mill", "duration": 300}
    instance = uncertain(job("A", {"saw": 1000}, {"mill": 1}, due=1401), transports=[trip])
    (result,) = results(instance, ("A", "1", "saw", 0, 1000), ("A", "2", "mill", 1300, 1301))
    assert result.on_time_chance == pytest.approx(chance_within(1.1), abs=0.04)


def test_a_late_component_makes_its_assembly_late():
    orders = (
        job("C", step({"saw": 1000}, produces=_BUSH)),
        job("A", step({"mill": 1}, consumes=_BUSH), due=1101),
    )
    instance = uncertain(*orders, materials=[material("bush")])
    _, result = results(instance, ("C", "1", "saw", 0, 1000), ("A", "1", "mill", 1000, 1001))
    assert result.on_time_chance == pytest.approx(chance_within(1.1), abs=0.04)


def test_an_assembly_has_the_same_margin_behind_a_made_material_as_behind_an_order():
    made = (
        job("C", step({"saw": 1000}, produces=_BUSH)),
        job("A", step({"mill": 10}, consumes=_BUSH), due=5000),
    )
    tied = job("C", {"saw": 1000}), job("A", {"mill": 10}, due=5000, after=["C"])
    pegged, stated = solved(uncertain(*made, materials=[material("bush")])), solved(uncertain(*tied))
    assert pegged.jobs[1].completion == stated.jobs[1].completion < 4500


def test_parallel_steps_get_less_margin_than_a_chain_and_are_all_held_back():
    def order(**fields):
        return job("A", {"saw": 500}, step({"mill": 500}, **fields), {"bench": 5}, due=50_000)

    branched = order(follows=_APART)
    branched.operations[2].follows.operations.extend("12")
    chain, parallel = solved(uncertain(order())), solved(uncertain(branched))
    assert chain.jobs[0].completion < parallel.jobs[0].completion
    assert min(start for _, start, _ in places(parallel).values()) > 40_000


def _hedged_work(compiled):
    """By part, its padded durations and its due dates."""
    problem, shop = hedges_of(compiled).padded.problem, compiled.shop
    owners, work = due_owners(problem), {}
    for number in np.flatnonzero(~shop.is_join).tolist():
        row = problem.operations[number]
        durations = problem.modes["duration"][row["modes_begin"] : row["modes_end"]]
        work[shop.keys[number]] = durations.tolist(), problem.dues[owners == number].tolist()
    return work


@pytest.mark.parametrize("limits", [{"due": 50_000}, {"due": 420}, {"due": 900, "deadline": 5000}])
@pytest.mark.parametrize("choice", ["routing", "parts"])
def test_an_alternative_is_hedged_as_if_it_were_selected(choice, limits):
    def work(machine, **fields):
        return step({machine: 200}, pausable=True, **fields)

    usual = plan(("A", "1", "w", 0, 200), ("A", "2", "x", 200, 400))
    if choice == "routing":
        steps = [work(name, routing=routing) for name, routing in zip("wxyz", "aabb", strict=True)]
        other = plan(("A", "3", "y", 0, 200), ("A", "4", "z", 200, 400))
    else:
        steps = [work("w", max_parts=2), work("x")]
        other = plan(("A", "1", "w", 0, 100), ("A", "1", "w", 100, 200), ("A", "2", "x", 200, 400))
    compiled = compile_instance(uncertain(job("A", *steps, **limits)))
    beside, selected = (
        _hedged_work(compiled.with_alternatives(as_planned(compiled.shop, compiled.options, one), one))
        for one in (usual, other)
    )
    alternative = set(compiled.following(other).shop.keys) - set(compiled.following(usual).shop.keys)
    assert len(alternative) == 2
    for part in alternative:
        assert beside[part][0] == selected[part][0]
        assert [due[1:] for due in beside[part][1]] == [due[1:] for due in selected[part][1]]
        assert [due[0] for due in beside[part][1]] == pytest.approx(
            [due[0] for due in selected[part][1]], rel=0.02
        )


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_with_routings_for_a_spread_keeps_every_rule(seed):
    features = some_features(seed, WITH_ROUTINGS) if seed % 2 else ROUTINGS | {"downtimes", "lags"}
    instance = random_instance(seed, features=features, jobs=4, steps=3, machines=3)
    instance.duration_spread = 0.4
    schedule = solved(instance)
    assert check_schedule(instance, schedule).schedule.jobs == schedule.jobs
    for order, result in zip(instance.jobs, schedule.jobs, strict=True):
        assert result.HasField("on_time_chance") == order.HasField("due")
        assert result.safe_completion >= result.completion

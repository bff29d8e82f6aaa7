import random

import pytest

from benchmarks import changes, rule_changes
from benchmarks.assembly_plant import assembly_plant
from benchmarks.twists import RULES, TWISTS
from tests.support.exact import exact_optimum, exact_schedule
from tests.support.instances import job, shop
from tests.support.solving import solved


@pytest.mark.parametrize("name", TWISTS)
def test_a_twist_changes_the_instance_and_does_not_raise_its_best_cost(name, monkeypatch):
    for constant, value in {"COPIES": 2, "_PINNED_SHARE": 0.5, "_FAR_DUE": 4, "_LONG_STEP": 3}.items():
        monkeypatch.setattr(changes, constant, value)
    instance = shop(job("A", {"saw": 3}, {"mill": 1}, due=4), job("B", {"saw": 3}, {"mill": 1}, due=5))
    known, before = exact_schedule(instance), str(instance)

    TWISTS[name].change(instance, known, random.Random(0))

    assert str(instance) != before
    assert exact_optimum(instance) == pytest.approx(known.objective * (2 if name == "repeated" else 1))


@pytest.mark.parametrize("name", RULES)
def test_a_rule_changes_the_instance_and_does_not_raise_its_best_cost(name, monkeypatch):
    for constant in ("_LIMITED_SHARE", "_SKILLED_SHARE", "_REROUTED_SHARE", "_LONG_STEP"):
        monkeypatch.setattr(rule_changes, constant, 1)
    monkeypatch.setattr(changes, "_PINNED_SHARE", 0.5)
    instance = shop(
        job("A", {"saw": 3, "mill": 5}, {"mill": 1}), job("B", {"saw": 3}), job("C", {"mill": 2}, after=["A"])
    )
    known, before = solved(instance, target=6), str(instance)

    RULES[name].change(instance, known, random.Random(0))

    assert str(instance) != before
    assert solved(instance, target=6).objective <= known.objective == 6


def test_the_assembly_plant_has_a_schedule_with_three_levels_of_pegs():
    schedule = solved(assembly_plant(60))

    assert {peg.material[:2] for peg in schedule.pegs} == {"P1", "P2", "P3"}

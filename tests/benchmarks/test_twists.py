import random

import pytest

from benchmarks import changes
from benchmarks.twists import TWISTS
from tests.support.exact import exact_optimum, exact_schedule
from tests.support.instances import job, shop


@pytest.mark.parametrize("name", TWISTS)
def test_a_twist_changes_the_instance_and_does_not_raise_its_best_cost(name, monkeypatch):
    for constant, value in {"COPIES": 2, "_PINNED_SHARE": 0.5, "_FAR_DUE": 4, "_LONG_STEP": 3}.items():
        monkeypatch.setattr(changes, constant, value)
    instance = shop(job("A", {"saw": 3}, {"mill": 1}, due=4), job("B", {"saw": 3}, {"mill": 1}, due=5))
    known, before = exact_schedule(instance), str(instance)

    TWISTS[name].change(instance, known, random.Random(0))

    assert str(instance) != before
    assert exact_optimum(instance) == pytest.approx(known.objective * (2 if name == "repeated" else 1))

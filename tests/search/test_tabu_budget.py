"""How a makespan search divides its time."""

from types import SimpleNamespace

import pytest

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver.search.tabu.budget import budget_of


def budget(operations, seconds=10):
    context = SimpleNamespace(
        space=SimpleNamespace(size=operations),
        options=SolveOptions(threads=2),
        is_repeatable=False,
        seconds_left=lambda: seconds,
    )
    return budget_of(context)


def test_a_shop_too_large_to_breed_gives_the_time_to_relaxations():
    large, huge = budget(1000), budget(10_000)

    assert large.can_breed and not huge.can_breed
    assert sum(large.relaxation_seconds) < sum(huge.relaxation_seconds) < 10


def test_ample_time_goes_to_more_relaxations_of_the_same_share():
    brief, ample = budget(1000, seconds=1), budget(1000, seconds=10)

    assert (len(brief.relaxation_seconds), len(ample.relaxation_seconds)) == (2, 4)
    assert sum(ample.relaxation_seconds) == pytest.approx(10 * sum(brief.relaxation_seconds))


def test_a_search_that_is_out_of_time_still_has_a_swarm():
    spent = budget(1000, seconds=-1)

    assert (spent.size, spent.effort, spent.can_breed) == (2, 0, False)

"""Seeded tiny instances that mix routings and their kin with all other features, against the exact model."""

import pytest

from glowshop_solver import check_schedule
from tests.bounds.helpers import final_bound
from tests.support.exact import exact_schedule
from tests.support.random_instances import tiny_mix
from tests.support.solving import solved


@pytest.mark.parametrize("seed", range(30))
def test_the_search_reaches_the_exact_optimum_and_no_bound_exceeds_it(seed):
    instance = tiny_mix(seed)
    exact = exact_schedule(instance)
    verdict = check_schedule(instance, exact)

    assert list(verdict.violations) == []
    assert verdict.schedule.objective == pytest.approx(exact.objective)
    assert final_bound(instance, 2 * exact.objective + 5, seconds=0.04) <= exact.objective + 1e-6
    assert solved(instance, target=exact.objective + 1e-6, iteration_limit=60).objective == pytest.approx(
        exact.objective
    )

"""Trips between machines need no timetable."""

import pytest

from glowshop_solver.presolve.compile import compile_instance
from glowshop_solver.search.graph import fits_machine_orders
from tests.support.random_instances import FEATURES, OBJECTIVES, random_instance, some_features
from tests.support.solving import ALGORITHMS, solved


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("seed", range(8))
def test_both_algorithms_keep_every_trip(seed, algorithm):
    features = {"transports"} | some_features(seed, FEATURES)
    instance = random_instance(
        seed, OBJECTIVES[seed % len(OBJECTIVES)], features, jobs=15, steps=4, machines=4
    )

    assert fits_machine_orders(compile_instance(instance))
    assert solved(instance, algorithm).operations

"""Seeded random instances, against optima that share no code with the solver."""

import itertools

import pytest

from glowshop_solver import NoScheduleFoundError, validate
from tests.support.exact import brute_force_optimum, exact_optimum
from tests.support.instances import job, machine, shop, step
from tests.support.random_instances import OBJECTIVES, random_instance
from tests.support.solving import ALGORITHMS, solved

SEEDS = range(20)


def assert_reaches(instance, optimum):
    hybrid, paper = (solved(instance, algorithm, target=optimum) for algorithm in ("hybrid", "paper"))

    assert hybrid.objective == pytest.approx(optimum)
    assert hybrid.lower_bound <= optimum + 1e-9
    # The published algorithm picks machines greedily, so some optima are out of its reach.
    assert paper.objective >= optimum - 1e-9


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(8))
def test_plain_shops_match_brute_force(seed, objective):
    instance = random_instance(seed, objective, features={"releases"})

    assert_reaches(instance, brute_force_optimum(instance))


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", SEEDS)
def test_all_features_together_match_the_exact_model(seed, objective):
    instance = random_instance(seed, objective)

    assert_reaches(instance, exact_optimum(instance))


def test_those_instances_break_the_triangle_inequality():
    def has_shortcut(source):
        setups = {(setup.from_family, setup.to_family): setup.duration for setup in source.setups}
        return any(
            setups.get((a, b), 0) + 1 + setups.get((b, c), 0) < setups.get((a, c), 0)
            for a, b, c in itertools.permutations("abc")
        )

    assert sum(any(map(has_shortcut, random_instance(seed).machines)) for seed in SEEDS) >= 5


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_other_work_is_used_to_shorten_the_setup_between_two_pins(algorithm):
    instance = shop(
        job("A", step({"saw": 5}, family="a", pinned={"machine": "saw", "start": 0})),
        job("B", step({"saw": 2}, family="b")),
        job("C", step({"saw": 5}, family="c", pinned={"machine": "saw", "start": 9})),
        machines=[machine("saw", setups=[("a", "c", 10), ("a", "b", 1), ("b", "c", 1)])],
    )

    assert [row.start for row in solved(instance, algorithm).operations] == [0, 6, 9]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(4))
def test_larger_mixes_give_feasible_schedules(seed, objective, algorithm):
    schedule = solved(random_instance(seed, objective, jobs=8, steps=4, machines=4), algorithm)

    assert schedule.lower_bound <= schedule.objective + 1e-9


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_times_at_the_limit_do_not_overflow(algorithm):
    instance = shop(
        job("overdue", {"saw": 10**8}, {"mill": 10**8}, due=-(10**9), earliness_cost=0, tardiness_cost=1),
        job("distant", {"saw": 10**8}, due=7 * 10**8),
    )

    assert solved(instance, algorithm).objective == 12 * 10**8


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_none_found_is_kept_apart_from_impossible(algorithm):
    # Any two pins can be reached, but not all three; only a search shows that.
    instance = shop(
        *(
            job(name, {"saw": 3, "shear": 3}, step({name: 1}, pinned={"machine": name, "start": 5}))
            for name in "ABC"
        )
    )

    assert validate(instance) == []
    with pytest.raises(NoScheduleFoundError):
        solved(instance, algorithm)

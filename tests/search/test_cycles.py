"""How a cycle's time is divided into stages."""

import math

import pytest

from glowshop_solver.search.annealing.cycles import Cycle


def steps_taken(cycle, overhead):
    """On a clock by which each step takes its seconds and the overhead."""
    now, taken = 0.0, []
    for step in cycle.steps(lambda: now):  # noqa: B023 (the clock must see each change)
        now += min(step.seconds, 1e6) + overhead
        taken.append(step)
    return taken


@pytest.mark.parametrize(("seconds", "overhead"), [(10, 0), (10, 0.02), (math.inf, 5)])
def test_stages_run_one_by_one_while_there_is_time(seconds, overhead):
    steps = steps_taken(Cycle(size=1, stages=100, hottest=1, seconds=seconds), overhead)

    assert [list(step.stages) for step in steps] == [[number] for number in range(100)]


@pytest.mark.parametrize("overhead", [0.1, 0.25, 1])
def test_moves_get_most_of_the_time_when_starting_a_stage_takes_longer_than_the_stage(overhead):
    steps = steps_taken(Cycle(size=1, stages=100, hottest=1, seconds=10), overhead)

    assert [number for step in steps for number in step.stages] == list(range(100))
    assert 7 <= sum(step.seconds for step in steps) <= 10


@pytest.mark.parametrize("seconds", [0, -0.5])
def test_a_cycle_whose_relaxation_took_all_its_time_ends_in_one_step(seconds):
    steps = steps_taken(Cycle(size=1, stages=100, hottest=1, seconds=seconds), overhead=0.1)

    assert [step.stages for step in steps] == [range(100)]

"""How a cycle's time is divided into stages."""

import math

import pytest

from glowshop_solver.search.annealing.cycles import Cycle


def stints_of(seconds, overhead):
    """The stages of each stint and its time for moves, on a clock by which it overruns by the overhead."""
    cycle, now, taken = Cycle(size=1, stages=100, hottest=1, seconds=seconds), 0.0, []
    for stages, deadline in cycle.stints(lambda: now):  # noqa: B023 (the clock must see each change)
        taken.append((stages, min(deadline - now, 1e6)))
        now += taken[-1][1] + overhead
    return taken


@pytest.mark.parametrize(("seconds", "overhead"), [(10, 0), (10, 0.02), (math.inf, 5)])
def test_stages_run_one_by_one_while_there_is_time(seconds, overhead):
    stints = stints_of(seconds, overhead)

    assert [list(stages) for stages, _ in stints] == [[number] for number in range(100)]


@pytest.mark.parametrize("overhead", [0.1, 0.25, 1])
def test_moves_get_most_of_the_time_when_starting_a_stage_takes_longer_than_the_stage(overhead):
    stints = stints_of(10, overhead)

    assert [number for stages, _ in stints for number in stages] == list(range(100))
    assert 7 <= sum(seconds for _, seconds in stints) <= 10


@pytest.mark.parametrize("seconds", [0, -0.5])
def test_a_cycle_whose_relaxation_took_all_its_time_ends_in_one_stint(seconds):
    assert [stages for stages, _ in stints_of(seconds, overhead=0.1)] == [range(100)]

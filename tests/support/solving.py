"""Short, repeatable solves for tests."""

from glowshop.v1.schedule_pb2 import ALGORITHM_HYBRID, ALGORITHM_PAPER
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import check_schedule, solve

ALGORITHMS = {"hybrid": ALGORITHM_HYBRID, "paper": ALGORITHM_PAPER}
# With a target to reach, and without.
_ITERATIONS = {"hybrid": (10, 1), "paper": (50, 10)}


def solved(instance, algorithm="hybrid", target=None, iteration_limit=None, **fields):
    """A solve on one thread, to an iteration limit or a target, that the public checker accepts."""
    options = SolveOptions(
        algorithm=ALGORITHMS[algorithm],
        iteration_limit=iteration_limit or _ITERATIONS[algorithm][target is None],
        threads=1,
        target_objective=None if target is None else target + 1e-9,
        **fields,
    )
    schedule = solve(instance, options)
    verdict = check_schedule(instance, schedule)
    assert list(verdict.violations) == []
    assert verdict.schedule.objective == schedule.objective
    return schedule

"""An arc's lag, which with transports depends on the machines at both of its ends."""

from glowshop_solver.jit.kernels import inlined
from glowshop_solver.model.arrays import NONE, Problem, Records


@inlined
def has_travel(problem: Problem) -> bool:
    return len(problem.travel) > 1


@inlined
def lag_between(problem: Problem, arc: Records, origin: int, destination: int) -> int:
    """While a machine is NONE, no trip counts."""
    lag: int = arc.lag
    if has_travel(problem) and arc.is_trip and origin != NONE and destination != NONE:
        lag += problem.travel[
            problem.machines[origin].travel_row + problem.machines[destination].travel_column
        ]
    return lag

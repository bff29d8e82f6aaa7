"""Says what the schedule that came nearest still breaks."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from glowshop_solver.model.arrays import Placement
from glowshop_solver.model.columns import Column
from glowshop_solver.model.violations import quoted
from glowshop_solver.presolve.compile import CompiledInstance

_MOST_NAMED = 5


class Nearest(NamedTuple):
    placement: Placement
    violations: Column  # by operation, in time units
    other_faults: Callable[[int], Iterable[str]] = lambda _: ()  # an operation's, but for pins and deadlines


def why_infeasible(compiled: CompiledInstance, nearest: Nearest) -> str:
    violations = nearest.violations
    worst_first = np.argsort(-violations, kind="stable")[: np.count_nonzero(violations)].tolist()
    faults = [
        fault for operation in worst_first[:_MOST_NAMED] for fault in _faults(compiled, nearest, operation)
    ]
    if len(worst_first) > _MOST_NAMED:
        faults.append(f"{len(worst_first) - _MOST_NAMED} more operations break a rule")
    return (
        f"no feasible schedule was found before the search ended. In the nearest one, {'; '.join(faults)}. "
        "It is not proven that none exists, so allow more time or loosen the limits"
    )


def _faults(compiled: CompiledInstance, nearest: Nearest, operation: int) -> Iterator[str]:
    shop, step, placement = compiled.shop, compiled.problem.operations[operation], nearest.placement
    if step["pinned"] and (late := placement.start[operation] - step["release"]) > 0:
        yield f"{shop.name(operation)} starts {units(late)} after its pin at time {step['release']}"
    deadline = shop.operation_deadlines[operation]
    if (late := placement.end[operation] - deadline) > 0 and not compiled.floor.is_replan:
        job = quoted(shop.operation_job_ids[operation])
        yield f"job {job} misses its deadline at time {deadline} by {units(late)}"
    yield from nearest.other_faults(operation)


def units(count: int) -> str:
    return f"{count} time unit{'s' * bool(count != 1)}"

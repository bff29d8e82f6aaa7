"""Turns a relaxation's overlapping bookings into a schedule, and into an aim for the annealer."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.graph.timing.timer import Timer
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.model.arrays import FOREVER, NONE, Floats, Ints, Placement
from glowshop_solver.model.columns import Column
from glowshop_solver.search.starts.packing import packed

_MOST_SPREAD_TO_REASSIGN = 2.5


class Routing(NamedTuple):
    """Rough places for some operations, which may overlap."""

    operations: Ints
    middle: Floats  # in time
    end: Floats
    mode: Ints
    crew: Column  # see `cheapest_crew`


class Aim(NamedTuple):
    """What a relaxation has in mind for every operation. A schedule made from it comes out later."""

    mode: Ints
    end: Ints


def aim_of(known: Placement, routings: list[Routing]) -> Aim:
    mode, end = known.mode.copy(), known.end.copy()
    for part in routings:
        mode[part.operations], end[part.operations] = part.mode, np.clip(part.end, 0, FOREVER)
    return Aim(mode, end)


def schedule_of(
    space: SearchSpace, known: Placement, routings: list[Routing], generator: np.random.Generator
) -> Placement:
    """The cheapest of the bookings pushed apart, packed into gaps, and packed onto any machine.

    Packing around pins loses their order. Where durations differ much, the quickest machines are cheaper at
    first but dearer after annealing, as long steps land on slow ones.
    """
    middle, modes, timer = (known.start + known.end) / 2, known.mode.copy(), Timer(space.problem)
    for part in routings:
        middle[part.operations], modes[part.operations] = part.middle, part.mode
    order = space.order_by(middle)
    timer.load(order, modes)
    solutions = [space.solution(timer.placement())]
    if not len(space.pinned):
        solutions.append(packed(space, timer, order, modes, generator))
        if space.duration_spread <= _MOST_SPREAD_TO_REASSIGN:
            solutions.append(packed(space, timer, order, np.full_like(modes, NONE), generator))
    return min(solutions, key=lambda solution: solution.cost).placement

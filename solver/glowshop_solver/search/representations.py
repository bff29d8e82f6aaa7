"""Chooses the representation of a plant's schedules, and times a padded plan at its planned durations."""

import math
import threading

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.model.arrays import Placement
from glowshop_solver.presolve.compile import CompiledInstance
from glowshop_solver.search.context import Context
from glowshop_solver.search.driver import Representation, final_solution
from glowshop_solver.search.graph import GraphSearch, fits_machine_orders, space_with_deadlines


def space_of(compiled: CompiledInstance) -> SearchSpace:
    return space_with_deadlines(compiled) if fits_machine_orders(compiled) else SearchSpace(compiled.problem)


def representation_of(compiled: CompiledInstance, context: Context) -> Representation:
    if fits_machine_orders(compiled):
        return GraphSearch(context)
    from glowshop_solver.search.timetable.representation import TimetableSearch

    return TimetableSearch(compiled, context)


def unpadded(
    timed: CompiledInstance, padded: Placement, previous: Placement | None, options: SolveOptions
) -> Placement:
    """The same machines, people and order of work, closed up. The padded starts would keep every rule."""
    context = Context(space_of(timed), options, 0, math.inf, threading.Event())
    try:
        representation = representation_of(timed, context)
        representation.resume(padded)
        if context.best is None or context.best.excess:
            representation.start(previous, padded)
        assert context.best is not None
        return final_solution(representation, context.best).placement
    finally:
        context.close()

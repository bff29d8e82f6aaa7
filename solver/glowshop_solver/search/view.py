"""One compiled instance as a search sees it, and the way back from its solutions to a schedule."""

from typing import NamedTuple

from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver.engine.space import SearchSpace, Solution
from glowshop_solver.presolve.compile import CompiledInstance
from glowshop_solver.report import build_schedule
from glowshop_solver.search.driver import Representation
from glowshop_solver.search.hedging import hedges_of
from glowshop_solver.search.representations import space_of, unpadded
from glowshop_solver.search.timetable.parameters import ANNEALING


def needs_rounds(compiled: CompiledInstance) -> bool:
    """Whether the search must choose among selections or, in a small plant, which of some steps ends last."""
    shop, dues = compiled.shop, compiled.shop.due_dates
    may_end_early = shop.is_join[dues["operation"][dues["earliness_cost"] > 0]].any()
    return compiled.has_choices or bool(may_end_early and len(shop.operations) < ANNEALING.small_plant)


class View:
    """Where durations are uncertain, what is searched has margins."""

    def __init__(self, compiled: CompiledInstance, *, is_open: bool = False) -> None:
        """`is_open` leaves the choice of options and pegs to a timetable."""
        self.compiled, self.hedges = compiled, hedges_of(compiled)
        self.searched = self.hedges.padded if self.hedges else compiled
        if is_open:
            self.searched = self.searched.opened()
        self.space = SearchSpace(self.searched.problem) if is_open else space_of(self.searched)
        if self.hedges:
            self.space.take_scale_from(compiled.problem)

    def described(self, solution: Solution, options: SolveOptions) -> Schedule:
        compiled = self.compiled
        if not self.hedges:
            return build_schedule(compiled, solution.placement)
        placement = unpadded(self.hedges.timed, solution.placement, compiled.repaired, options)
        schedule = build_schedule(compiled, placement)
        schedule.risk_cost = solution.parts.total - schedule.objective - schedule.replan.move_cost
        return schedule


class Round(NamedTuple):
    """A search of one view."""

    view: View
    representation: Representation

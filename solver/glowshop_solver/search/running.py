"""One search of a compiled instance, from its start to its final solution."""

import threading
from typing import TYPE_CHECKING

from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver.engine.space import Solution
from glowshop_solver.search.context import ChoosingContext, Context
from glowshop_solver.search.driver import final_solution, search
from glowshop_solver.search.failure import why_infeasible
from glowshop_solver.search.representations import representation_of
from glowshop_solver.search.view import Round, View, needs_rounds

if TYPE_CHECKING:
    from glowshop_solver.search.choosing.rounds import ChoiceSearch


class Search:
    def __init__(self, view: View, options: SolveOptions, deadline: float, stop: threading.Event) -> None:
        self._view, has_rounds = view, needs_rounds(view.compiled)
        self.context = (ChoosingContext if has_rounds else Context)(view.space, options, 0, deadline, stop)
        self._rounds: ChoiceSearch | Round
        if has_rounds:
            from glowshop_solver.search.choosing import rounds

            self._rounds = rounds.ChoiceSearch(view, self.context)
        else:
            self._rounds = Round(view, representation_of(view.searched, self.context))

    def run(self, start_from: Schedule | None, *, repairs: bool = True) -> None:
        """Until the context ends. With `repairs`, a replan's repaired plan is a start too."""
        compiled = self._view.compiled
        if isinstance(self._rounds, Round):
            checkpoint = None if start_from is None else compiled.placement_of(start_from)
            search(self._rounds.representation, compiled.repaired if repairs else None, checkpoint)
        else:
            self._rounds.run(start_from, repairs=repairs)

    def view_of(self, solution: Solution) -> View:
        return self._round_of(solution).view

    def final(self) -> Solution | None:
        """The best solution with its final times, if there is one."""
        if (best := self.context.best) is None:
            return None
        representation = self._round_of(best).representation
        assert representation.context.best is not None
        return final_solution(representation, representation.context.best)._replace(origin=best.origin)

    def failure(self) -> str:
        """Why there is none."""
        last = self._rounds if isinstance(self._rounds, Round) else self._rounds.last
        assert last is not None
        return why_infeasible(last.view.searched, last.representation.nearest())

    def _round_of(self, solution: Solution) -> Round:
        own: Round = self._rounds if isinstance(self._rounds, Round) else solution.origin
        return own

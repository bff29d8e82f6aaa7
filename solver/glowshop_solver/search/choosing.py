"""The search where an instance leaves a choice of routings, of parts, or of who gets a made material.

Two kinds of round take turns. One is the usual search, with the choices fixed. In the other, a timetable that
holds the alternatives as well anneals the best plan, and so proposes the choices for the next.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.search_pb2 import SwarmFigures
from glowshop_solver.engine.space import SearchSpace, Solution
from glowshop_solver.model.arrays import NONE, Placement
from glowshop_solver.model.columns import Mask
from glowshop_solver.model.layout import Options
from glowshop_solver.presolve.compile import CompiledInstance
from glowshop_solver.presolve.options import as_planned
from glowshop_solver.report.entries import entries_of_placement
from glowshop_solver.search.context import Context, SubContext
from glowshop_solver.search.driver import Representation, final_solution, search
from glowshop_solver.search.failure import why_infeasible
from glowshop_solver.search.representations import representation_of
from glowshop_solver.search.timetable.annealing import TimetableAnnealing
from glowshop_solver.search.timetable.parameters import ANNEALING
from glowshop_solver.search.timetable.representation import TimetableSearch
from glowshop_solver.search.view import View


@dataclass(frozen=True)
class ChoosingParameters:
    first_seconds: float = 0.01
    """Of the first round with fixed choices,"""
    first_seconds_per_operation: float = 1.5e-4
    """and so many more."""
    first_iterations: int = 2
    """In their place, under an iteration limit."""
    growth: float = 2
    """Each pair of rounds is so much longer than the last."""
    proposing_share: tuple[float, float] = 0.4, 1.5
    """A proposing round beside the one before it, in a large plant and in a small one."""
    most_counts: int = 4
    """So many numbers of parts are laid out for a step at once."""
    most_alternatives: int = 20_000
    """About so many operations may be laid out besides the selected ones."""


CHOOSING = ChoosingParameters()


class Round(NamedTuple):
    view: View
    representation: Representation


class _RoundContext(SubContext):
    """Its iterations are the whole search's."""

    def __init__(self, outer: Context, space: SearchSpace, share: float, seconds: float) -> None:
        super().__init__(outer, space, share, seconds)
        self.options.stagnation_limit = 0
        self.objective_ceiling = outer.objective_ceiling
        # Set if its solutions are results, and no mere proposals.
        self.round: Round | None = None

    def offer(self, solution: Solution) -> Solution:
        super().offer(solution)
        if self.round and self.best is solution:
            self.outer.offer(solution._replace(origin=self.round))
        return solution

    def end_iteration(self, figures: SwarmFigures, *, is_settled: bool = True) -> None:
        # A proposal must still be taken up after the last iteration.
        if not self.reason and self.round:
            self.outer.end_iteration(figures, is_settled=is_settled)
        super().end_iteration(figures, is_settled=is_settled)


class ChoiceSearch:
    def __init__(self, first: View, context: Context) -> None:
        self._first, self._context = first, context
        self._last: Round | None = None

    def run(self, start_from: Schedule | None) -> None:
        """Search until the context ends. The `origin` of its best solution is a `Round`."""
        context, compiled = self._context, self._first.compiled
        if context.is_repeatable:
            whole, length = float(context.options.iteration_limit), float(CHOOSING.first_iterations)
        else:
            whole = max(context.seconds_left(), 1e-3)
            length = CHOOSING.first_seconds + CHOOSING.first_seconds_per_operation * context.space.size
        try:
            if start_from is not None:
                self._fixed_round(self._first, None, 0, whole)
            view = self._first if start_from is None else View(compiled.following(start_from))
            plan = self._fixed_round(view, start_from, min(length / whole, 0.25), whole)
            while context.keep_going() or self._last is None:
                length *= CHOOSING.growth
                left = whole - context.iteration if context.is_repeatable else max(context.seconds_left(), 0)
                plan = self._proposed(plan, min(length, left / 2) / whole, whole)
                is_last = left < 2.5 * length * CHOOSING.growth and not self._is_small
                share = left if is_last else min(length, left / 2)
                plan = self._fixed_round(View(compiled.following(plan)), plan, share / whole, whole)
        finally:
            context.close()

    @property
    def _is_small(self) -> bool:
        return self._context.space.size < ANNEALING.small_plant

    def _fixed_round(self, view: View, plan: Schedule | None, share: float, whole: float) -> Schedule:
        """Returns the plan to go on from."""
        outer, compiled = self._context, view.compiled
        if compiled.is_viable:
            context = _RoundContext(outer, view.space, max(share, 1e-9), whole)
            self._last = context.round = Round(view, representation_of(view.searched, context))
            previous = compiled.repaired if view is self._first else None
            search(
                context.round.representation, previous, None if plan is None else compiled.placement_of(plan)
            )
            outer.objective_ceiling = context.objective_ceiling
            if context.best and outer.best and outer.best.origin is context.round:
                # Of two that cost the same, the round's own choice does not depend on which thread was first.
                outer.best = context.best._replace(origin=context.round)
        if outer.best:
            return rows_of(outer.best.origin.view.compiled, outer.best.placement)
        return Schedule() if plan is None else plan

    def _proposed(self, plan: Schedule, share: float, whole: float) -> Schedule:
        outer, first = self._context, self._first.compiled
        laid_out = _some_options(as_planned(first.shop, first.options, plan), outer.generator)
        view = View(first.with_alternatives(laid_out, plan), is_open=True)
        share *= CHOOSING.proposing_share[self._is_small]
        context = _RoundContext(outer, view.space, max(share, 1e-9), whole)
        timetable = TimetableSearch(view.searched, context)
        try:
            timetable.resume(view.compiled.placement_of(plan))
            annealing = TimetableAnnealing(timetable.incumbent, is_polishing=not self._is_small)
            while context.keep_going():
                annealing.run_cycle(context.seconds_left())
        finally:
            context.close()
        if outer.best is None:
            self._last = Round(view, timetable)
        best = timetable.incumbent.best
        placement = timetable.incumbent.space.solution(best).placement
        return rows_of(view.compiled, placement, ~best.bookings["is_absent"])

    def failure(self) -> str:
        assert self._last is not None
        return why_infeasible(self._last.view.searched, self._last.representation.nearest())


def final_choice(best: Solution) -> Solution:
    representation = best.origin.representation
    return final_solution(representation, representation.context.best)._replace(origin=best.origin)


def _some_options(options: Options, generator: np.random.Generator) -> Options:
    """The selected ones, and as many others as a round can try."""
    parts = {}
    for step, (selected, *others) in options.parts.items():
        # Numbers near the present one are the likeliest to be better.
        distances = np.abs(np.log(others) - math.log(selected)) * generator.exponential(size=len(others))
        parts[step] = [
            selected,
            *(others[place] for place in np.argsort(distances)[: CHOOSING.most_counts - 1]),
        ]
    size = sum(sum(counts[1:]) for counts in parts.values())
    chance = CHOOSING.most_alternatives / max(size, 1)
    parts = {step: own if generator.random() < chance else own[:1] for step, own in parts.items()}
    return Options(options.routings, parts)


def rows_of(compiled: CompiledInstance, placement: Placement, present: Mask | None = None) -> Schedule:
    """The places alone, unverified: enough for another selection to take the plan up."""
    shop, entries, plan = compiled.shop, entries_of_placement(compiled, placement), Schedule()
    names, is_work = shop.needs.resource_ids, ~shop.is_join if present is None else present & ~shop.is_join
    numbers = entries.machines, entries.starts, entries.ends, entries.modes, entries.setup_starts
    columns = (own[is_work].tolist() for own in (np.arange(len(is_work)), *numbers))
    for operation, machine, start, end, mode, setup_start in zip(*columns, strict=True):
        row = plan.operations.add()
        row.job, row.operation, row.part, _ = shop.keys[operation]
        row.machine, row.start, row.end = shop.machine_ids[machine], start, end
        if mode != NONE:
            row.mode = mode
        if names:
            row.resources.extend(names[one] for one in entries.resources.get(operation, ()))
            row.setup_resources.extend(names[one] for one in entries.setup_resources.get(operation, ()))
            row.setup_start = setup_start
    return plan

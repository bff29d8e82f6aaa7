"""Rounds with fixed choices and rounds that propose others, in turn."""

import math
from collections.abc import Iterator

from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.search_pb2 import SwarmFigures
from glowshop_solver.engine.space import SearchSpace, Solution
from glowshop_solver.presolve.options import as_planned
from glowshop_solver.search.choosing.parameters import CHOOSING
from glowshop_solver.search.choosing.proposals import (
    changed_at_random,
    charge_parts,
    rows_of,
    some_options,
    with_late_work_split,
)
from glowshop_solver.search.context import Context, SubContext
from glowshop_solver.search.driver import search
from glowshop_solver.search.representations import representation_of
from glowshop_solver.search.timetable.annealing import TimetableAnnealing
from glowshop_solver.search.timetable.parameters import ANNEALING
from glowshop_solver.search.timetable.representation import TimetableSearch
from glowshop_solver.search.view import Round, View


class _RoundContext(SubContext):
    """Its iterations are the whole search's."""

    def __init__(self, outer: Context, space: SearchSpace, length: float, whole: float) -> None:
        super().__init__(outer, space, max(length / whole, 1e-9), whole)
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
        # The latest round that looked for a schedule.
        self.last: Round | None = None
        self._repairs = True
        self._shortest = CHOOSING.first_seconds + CHOOSING.first_seconds_per_operation * context.space.size
        self._whole = context.options.iteration_limit or max(context.seconds_left(), 1e-3)

    def run(self, start_from: Schedule | None, *, repairs: bool) -> None:
        """Search until the context ends. The `origin` of its best solution is a `Round`."""
        context, compiled = self._context, self._first.compiled
        self._repairs = repairs
        try:
            if start_from is not None and compiled.floor.is_replan and repairs:
                self._fixed_round(self._first, None, 0)
            view = self._first if start_from is None else View(compiled.following(start_from))
            is_fresh = start_from is None and not compiled.floor.is_replan and not self._is_small
            plan = start_from
            for number, (fixed, proposing) in enumerate(self._lengths(), 1):
                plan = self._fixed_round(view, plan, fixed)
                if not context.keep_going() and self.last:
                    return
                proposal = None
                if is_fresh and context.best:
                    proposal, is_fresh = with_late_work_split(view, context.best.placement, plan), False
                proposal = proposal or self._proposed(plan, proposing)
                if proposal is None and not context.keep_going():
                    return
                plan = proposal or plan
                if number == CHOOSING.rounds_before_trials and self._affords_trials:
                    plan = self._after_trials(plan)
                view = View(compiled.following(plan))
        finally:
            context.close()

    def _lengths(self) -> Iterator[tuple[float, float]]:
        """Of each round with fixed choices, and of the proposing one after it; in seconds or iterations."""
        context, share = self._context, CHOOSING.proposing_share[self._is_small]
        length = first = CHOOSING.first_iterations if context.is_repeatable else self._shortest
        while True:
            if self._must_settle(length):
                yield from self._last_lengths()
            else:
                left = self._whole - context.iteration if context.is_repeatable else context.seconds_left()
                fixed = min(length, left / 3)
                yield fixed, fixed * share
            length = min(CHOOSING.growth * length, CHOOSING.longest * first)

    def _must_settle(self, length: float) -> bool:
        """Whether a large plant gains more from one long round than from further ones of this length."""
        context, is_first = self._context, length == self._shortest
        if self._is_small or context.is_repeatable:
            return False
        if not (context.best or (is_first and self._first.compiled.is_viable)):
            return False
        rounds = CHOOSING.fewest_rounds if is_first else CHOOSING.last_rounds
        return context.seconds_left() <= min(rounds * length, 1.5 * CHOOSING.longest * self._shortest)

    def _last_lengths(self) -> Iterator[tuple[float, float]]:
        """The long round and, if there is time to lay them out, proposals that polish its result."""
        left = self._context.seconds_left()
        closing = CHOOSING.closing_share * left
        change = CHOOSING.change_seconds_per_operation * self._context.space.size
        if closing > 2 * change:
            yield left - closing, 0.8 * (closing - change)
        yield self._whole, 0

    @property
    def _is_small(self) -> bool:
        return self._context.space.size < ANNEALING.small_plant

    @property
    def _affords_trials(self) -> bool:
        context, seconds = self._context, CHOOSING.trial_share * self._context.seconds_left()
        has_time = seconds > CHOOSING.fewest_trials * self._shortest and not context.is_repeatable
        return has_time and self._first.compiled.has_options and context.best is not None

    def _after_trials(self, plan: Schedule) -> Schedule:
        """Change a few options at random, and keep them if a short round finds them no worse.

        A timetable's moves need gaps. The usual search can close up around a new routing.
        """
        context, first, least = self._context, self._first.compiled, (0, math.inf)
        until = (1 - CHOOSING.trial_share) * context.seconds_left()
        current = options = as_planned(first.shop, first.options, plan)
        while context.keep_going() and context.seconds_left() > until:
            view = View(first.following(plan, options))
            found = self._search(view, plan, self._shortest)
            if found and (least[1] == math.inf or (found.excess, found.cost) <= least):
                current, least = options, (found.excess, found.cost)
                plan = rows_of(view.compiled, found.placement)
            options = changed_at_random(current, context.generator)
        return plan

    def _fixed_round(self, view: View, plan: Schedule | None, length: float) -> Schedule:
        """Returns the plan to go on from."""
        outer, iteration = self._context, self._context.iteration
        self._search(view, plan, length)
        if outer.iteration == iteration and (view is not self._first or outer.best):
            # A round may end at once, and the limits must still be reached.
            outer.end_iteration(outer.figures)
        if outer.best:
            return rows_of(outer.best.origin.view.compiled, outer.best.placement)
        return Schedule() if plan is None else plan

    def _search(self, view: View, plan: Schedule | None, length: float) -> Solution | None:
        outer, compiled = self._context, view.compiled
        if not compiled.is_viable:
            return None
        context = _RoundContext(outer, view.space, length, self._whole)
        self.last = context.round = Round(view, representation_of(view.searched, context))
        previous = compiled.repaired if view is self._first and self._repairs else None
        search(context.round.representation, previous, None if plan is None else compiled.placement_of(plan))
        outer.objective_ceiling = context.objective_ceiling
        if context.best and outer.best and outer.best.origin is context.round:
            # Of two that cost the same, the round's own choice does not depend on which thread was first.
            outer.best = context.best._replace(origin=context.round)
        return context.best

    def _proposed(self, plan: Schedule, length: float) -> Schedule | None:
        """None unless it is better than the best plan."""
        outer, first = self._context, self._first.compiled
        laid_out = some_options(as_planned(first.shop, first.options, plan), outer.generator)
        view = View(first.with_alternatives(laid_out, plan), is_open=True)
        if not self._is_small:
            charge_parts(view)
        context = _RoundContext(outer, view.space, length, self._whole)
        timetable = TimetableSearch(view.searched, context)
        try:
            timetable.resume(view.compiled.placement_of(plan))
            resumed = timetable.incumbent.best
            annealing = TimetableAnnealing(timetable.incumbent, is_polishing=not self._is_small)
            while context.keep_going():
                annealing.run_cycle(context.seconds_left())
        finally:
            context.close()
        if outer.best is None:
            self.last = Round(view, timetable)
        best = timetable.incumbent.best
        if best is resumed and outer.best:
            return None
        placement = timetable.incumbent.space.solution(best).placement
        return rows_of(view.compiled, placement, ~best.bookings["is_absent"])

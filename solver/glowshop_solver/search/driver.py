"""Runs the chosen algorithm on either representation of a schedule, and finishes its result."""

import logging
import time
from collections.abc import Callable
from typing import Protocol

from glowshop.v1.schedule_pb2 import ALGORITHM_PAPER
from glowshop.v1.search_pb2 import START_POLICY_LATEST
from glowshop_solver.engine.space import Solution
from glowshop_solver.model.arrays import Placement
from glowshop_solver.search.context import ROUNDING, Context
from glowshop_solver.search.failure import Nearest
from glowshop_solver.search.paper import Decoder, PaperSearch

# The final timing is quick, but has no bound that would keep a time limit on every instance.
_MOST_SECONDS_FOR_FINAL_TIMING = 0.3

_log = logging.getLogger(__name__)


class Representation(Protocol):
    """Machine orders or a timetable. It offers the schedules that it finds to its context."""

    context: Context

    def start(self, previous: Placement | None, checkpoint: Placement | None) -> list[Placement]:
        """Take up the plan being revised and a checkpoint. Returns the known schedules, best first."""

    def resume(self, plan: Placement) -> None:
        """Offer the plan with the same machines, people and order of work, closed up."""

    def improve(self) -> None:
        """Run the default algorithm until the context ends."""

    def decoder(self) -> Decoder:
        """For the published algorithm."""

    def retimed(self, best: Solution, is_late: bool, keep_going: Callable[[], bool]) -> Solution:
        """With the best times that can be found, and free work as early or as late as it goes."""

    def nearest(self) -> Nearest:
        """The schedule that breaks least, if the search ended without a feasible one."""


def search(representation: Representation, previous: Placement | None, checkpoint: Placement | None) -> None:
    """Search until the context ends; the result is `context.best`."""
    context = representation.context
    try:
        seeds = representation.start(previous, checkpoint)
        if context.options.algorithm == ALGORITHM_PAPER:
            PaperSearch(context, representation.decoder(), seeds).run()
        else:
            representation.improve()
    finally:
        context.close()
    _log.debug("moves: %s", context.space.tallies)


def final_solution(representation: Representation, best: Solution) -> Solution:
    context = representation.context
    deadline = time.monotonic() + _MOST_SECONDS_FOR_FINAL_TIMING
    if context.is_repeatable and context.iteration == context.options.iteration_limit:
        deadline = max(deadline, context.deadline)
    is_late = context.options.start_policy == START_POLICY_LATEST
    final = representation.retimed(best, is_late, lambda: time.monotonic() < deadline)
    is_worse = context.space.has_joins and final.cost > best.cost * (1 + ROUNDING)
    return final if context.admits(final) and not is_worse else best

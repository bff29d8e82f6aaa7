"""The default algorithm on a diary: the best start that suits the plant, and then annealing."""

import functools
import math
import time

import numpy as np

from glowshop_solver.search.booking.cooling import BookingSwarm
from glowshop_solver.search.booking.makespan.starts import (
    is_no_wait_shop,
    is_one_crew_shop,
    order_rigid_jobs,
    pack_crew,
)
from glowshop_solver.search.booking.outline import Outline
from glowshop_solver.search.booking.record import Record
from glowshop_solver.search.booking.relaxation.runner import CapacityRelaxation
from glowshop_solver.search.booking.starts import ListRule

# Annealing alone solves smaller plants.
_FEWEST_OPERATIONS = 40
_MOST_RULES = 8
# Shares of the time.
_RULES, _OUTLINE_TRIAL, _OUTLINE, _RELAXATION, _SPECIAL = 0.01, 0.04, 0.6, 0.45, 0.9
_OUTLINE_BEFORE_PACKING = 0.15
# An outline is worth pursuing if booking it loses at most this share of what it gains,
# and, where people and tools were priced, if it costs at most this many times their schedule.
_MOST_LOST, _MOST_BEHIND = 0.25, 1.1
# Under an iteration limit, the starts are planned as if each iteration took this long for each operation.
_SECONDS_PER_ITERATION_AND_OPERATION = 3e-5


def run_hybrid(record: Record, *, is_resumed: bool) -> None:
    context, space = record.context, record.space
    seconds = context.seconds_left()
    if context.is_repeatable:
        seconds = context.options.iteration_limit * _SECONDS_PER_ITERATION_AND_OPERATION * space.size
    # A fresh start would lose the calm that a replan pays for, and needs time to beat a checkpoint.
    stays_near = space.compiled.problem.dues["is_move"].any() or (is_resumed and seconds < 1)
    if not stays_near and context.keep_going():
        context.map(functools.partial(_try_rules, record), [_RULES * seconds] * context.options.threads)
        if len(space.movable) >= _FEWEST_OPERATIONS:
            _find_start(record, seconds)
    BookingSwarm(record).run()


def _find_start(record: Record, seconds: float) -> None:
    context = record.context
    if is_no_wait_shop(record.space):
        context.map(
            functools.partial(order_rigid_jobs, record), [_SPECIAL * seconds] * context.options.threads
        )
    elif is_one_crew_shop(record.space):
        _pack_outline(record, seconds)
    elif record.space.compiled.shop.features.needs:
        # A short outline can look true merely because it is still poor, so it must also match the prices.
        _relax(record, _RELAXATION * seconds)
        _follow_outlines(record, seconds if context.is_repeatable else context.seconds_left())
    elif not _follow_outlines(record, seconds):
        _relax(record, _RELAXATION * seconds)


def _try_rules(record: Record, seconds: float, generator: np.random.Generator) -> None:
    deadline = math.inf if record.context.is_repeatable else time.monotonic() + seconds
    for _ in range(_MOST_RULES):
        if record.context.keep_going(1) and time.monotonic() < deadline:
            rule = ListRule.drawn(generator)
            record.offer(
                record.booker().book(record.priorities.order(rule, generator), rule.machine_time_weight)
            )


def _pack_outline(record: Record, seconds: float) -> None:
    """A list finds good machine orders slowly, so it starts from those of the shop without its crew."""
    context, outline, share = record.context, Outline(record), _OUTLINE_BEFORE_PACKING
    if context.keep_going():
        outline.improve(share * seconds, math.ceil(share * context.options.iteration_limit))
    pack = functools.partial(pack_crew, record, outline.starts)
    context.map(pack, [(_SPECIAL - share) * seconds] * context.options.threads)


def _follow_outlines(record: Record, seconds: float) -> bool:
    """A short search shows whether the simplified plant is enough like the true one to go on with."""
    context, known = record.context, record.space.cost(record.best)
    if not context.keep_going():
        return True
    outline, limit = Outline(record), context.options.iteration_limit
    outlined, booked = outline.improve(_OUTLINE_TRIAL * seconds, min(limit, 1))
    is_true = booked - outlined < _MOST_LOST * max(known - outlined, 0.1 * outlined)
    if not is_true or (record.space.compiled.shop.features.needs and booked > _MOST_BEHIND * known):
        return False
    if context.keep_going() and limit != 1:
        outline.improve(_OUTLINE * seconds, limit // 2)
    return True


def _relax(record: Record, seconds: float) -> None:
    context = record.context
    if (
        record.priorities.has_dues
        and context.keep_going()
        and (relaxation := CapacityRelaxation.within(seconds, record))
    ):
        context.map(relaxation.run, [seconds] * context.options.threads)

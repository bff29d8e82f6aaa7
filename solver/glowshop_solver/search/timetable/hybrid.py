"""The default algorithm on a timetable: the best start that suits the plant, and then annealing."""

import functools
import math
import time

import numpy as np

from glowshop_solver.engine.timetable.state import TimetableSnapshot
from glowshop_solver.search.context import Context
from glowshop_solver.search.timetable.annealing import TimetableAnnealing
from glowshop_solver.search.timetable.incumbent import Incumbent
from glowshop_solver.search.timetable.makespan.starts import decodable_share, justify, order_rigid_jobs
from glowshop_solver.search.timetable.parameters import STARTS, SWEEP
from glowshop_solver.search.timetable.starts import ListRule
from glowshop_solver.search.timetable.sub_search import RelaxedSearch
from glowshop_solver.search.timetable.sweep import Sweep


def run_hybrid(incumbent: Incumbent, *, is_resumed: bool) -> None:
    context, space = incumbent.context, incumbent.space
    annealing, seconds = TimetableAnnealing(incumbent), context.seconds_left()
    if context.is_repeatable:
        seconds = context.options.iteration_limit * STARTS.seconds_per_iteration * space.size
    # A fresh start would lose the calm that a replan pays for, and needs time to beat a checkpoint.
    stays_near = space.compiled.problem.dues["is_move"].any() or (is_resumed and seconds < 1)
    if not stays_near and context.keep_going():
        context.map(
            functools.partial(_try_rules, incumbent), [STARTS.rules_share * seconds] * context.options.threads
        )
        while annealing.is_small and not incumbent.is_feasible and _may_repair(context, seconds):
            annealing.run_cycle(context.seconds_left())
        if len(space.movable) >= STARTS.fewest_operations:
            _find_start(incumbent, annealing, _seconds_left(context, seconds))
    elif len(space.movable) >= STARTS.fewest_operations and not space.features.needs:
        # With needs, the relaxed plant can look true for too long beside a plan that is only shifted right.
        _follow_relaxed_solutions(incumbent, seconds, resumes=True)
    while context.keep_going():
        annealing.run_cycle(context.seconds_left())


def _seconds_left(context: Context, planned: float) -> float:
    return planned if context.is_repeatable else context.seconds_left()


def _may_repair(context: Context, seconds: float) -> bool:
    if context.is_repeatable:
        return (
            context.keep_going() and context.iteration < STARTS.repair_share * context.options.iteration_limit
        )
    return context.keep_going() and context.seconds_left() > (1 - STARTS.repair_share) * seconds


def _find_start(incumbent: Incumbent, annealing: TimetableAnnealing, seconds: float) -> None:
    context, space, needs = incumbent.context, incumbent.space, incumbent.space.features.needs
    if _decode(incumbent, seconds):
        return
    shares, swept = list(STARTS.sweep_shares[0 if needs else 1 :]), None
    # A short sub-search can look true merely because it is still poor, so with needs it must match a sweep.
    while needs and len(shares) > 1 and swept is None:
        swept = _sweep(incumbent, annealing, shares.pop(0) * seconds)
    if _follow_relaxed_solutions(incumbent, _seconds_left(context, seconds), rival=swept):
        return
    # Likewise a sweep must match annealing, which knows ovens and transfer batches better.
    if not (needs or context.is_repeatable):
        annealing.cool_from([incumbent.best], shares[0] * seconds)
    for share in shares:
        most = _seconds_left(context, seconds) / (1 + STARTS.annealing_per_sweep)
        swept = _sweep(incumbent, annealing, min(share * seconds, most))
        if (
            swept
            and incumbent.is_feasible
            and space.cost(swept) > STARTS.most_behind * space.cost(incumbent.best)
        ):
            return


def _try_rules(incumbent: Incumbent, seconds: float, generator: np.random.Generator) -> None:
    deadline = math.inf if incumbent.context.is_repeatable else time.monotonic() + seconds
    for _ in range(STARTS.most_rules):
        if incumbent.context.keep_going(1) and time.monotonic() < deadline:
            incumbent.insert_by_rule(ListRule.drawn(generator), generator)


def _decode(incumbent: Incumbent, seconds: float) -> bool:
    """Run the decoder for a makespan that suits the plant, if any. Returns whether its schedules held."""
    context, space, share = incumbent.context, incumbent.space, STARTS.decoding_share
    if decodable_share(space) < STARTS.least_decodable:
        return False
    arcs = space.problem.arcs
    if np.count_nonzero(arcs["max_lag"] == arcs["lag"]) > STARTS.least_decodable * len(arcs):
        decode = functools.partial(order_rigid_jobs, incumbent)
    elif space.features.needs:
        # A list finds good machine orders slowly, so it starts from those of the plant without its resources.
        queued = np.mean(~space.problem.machines["is_shared"][space.problem.modes["machine"]])
        relaxed, before = RelaxedSearch(incumbent), STARTS.share_before_justifying * float(queued)
        if before:
            relaxed.improve(before, seconds)
        decode, share = functools.partial(justify, incumbent, relaxed.starts), share - before
    else:
        return False
    return all(context.map(decode, [share * seconds] * context.options.threads))


def _follow_relaxed_solutions(
    incumbent: Incumbent, seconds: float, *, resumes: bool = False, rival: TimetableSnapshot | None = None
) -> bool:
    """A short search shows whether the relaxed plant is enough like the true one to go on with."""
    space, features = incumbent.space, incumbent.space.features
    known = min(map(space.cost, (incumbent.best, rival or incumbent.best)))
    if not incumbent.context.keep_going():
        return True
    # Deliveries and maximum lags are kept near a plan. Without needs, the best is one that ignores them.
    relaxed = RelaxedSearch(incumbent, space.solution(incumbent.best).placement if features.needs else None)
    if resumes:
        relaxed.resume()
    shares, broken = [STARTS.trial_share, STARTS.sub_search_share], 0
    if features.max_lags or features.materials:
        shares[1:] = [STARTS.sub_search_share / STARTS.rounds] * STARTS.rounds
        if not (features.needs or resumes):
            relaxed.improve(STARTS.unanchored_share, seconds)
            shares[0], broken = shares[1], relaxed.broken_lags()
    relaxed_cost, inserted = relaxed.improve(shares[0], seconds)
    is_true = inserted - relaxed_cost < STARTS.most_lost * max(known - relaxed_cost, 0.1 * relaxed_cost)
    is_true = is_true or relaxed.broken_lags() < STARTS.most_still_broken * broken
    if not is_true or (features.needs and inserted > STARTS.most_behind * known):
        return False
    for share in shares[1:] if incumbent.context.options.iteration_limit != 1 else ():
        relaxed.improve(share, seconds)
    return True


def _sweep(incumbent: Incumbent, annealing: TimetableAnnealing, seconds: float) -> TimetableSnapshot | None:
    """The best that the threads' sweeps lead to, which may break limits. None if the time is too short."""
    context, space = incumbent.context, incumbent.space
    seconds = min(seconds, SWEEP.most_seconds * space.size)
    sweep = incumbent.priorities.has_dues and context.keep_going() and Sweep.within(seconds, incumbent)
    swept = list(filter(None, context.map(sweep.run, [seconds] * context.options.threads))) if sweep else []
    if not swept or context.is_repeatable:
        return min(swept, key=space.rank, default=None)
    return annealing.cool_from(swept, STARTS.annealing_per_sweep * seconds)

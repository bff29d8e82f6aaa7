"""The annealer's inner loop."""

import math
from typing import NamedTuple

import numpy as np

from glowshop_solver.kernels import inlined, kernel, subroutine
from glowshop_solver.problem.arrays import FOREVER, Ints, Problem, Records, record
from glowshop_solver.search.annealing.edits import (
    Draft,
    added_move_cost,
    begin_edits,
    is_worth_timing,
    undo_edits,
)
from glowshop_solver.search.annealing.focus import Focus, find_focus
from glowshop_solver.search.annealing.moves import propose
from glowshop_solver.search.randomness import RandomState, below, uniform
from glowshop_solver.search.sorting import Entries, entry, index_of, sort
from glowshop_solver.timing.exact import Network, load_network, settle
from glowshop_solver.timing.plan import Plan
from glowshop_solver.timing.quick import Times, cost_floor, cost_of, move_cost, slide, time_early

_ACCEPTS_PER_FOCUS = 16
_ACCEPTS_PER_SORT = 128

STATE = record(
    cost=np.float64,
    best_cost=np.float64,
    move_cost=np.float64,
    timing_gain=np.float64,  # of exact over quick timing
    trial_gain=np.float64,
    exact_below=np.float64,  # trials that may cost less than this are timed exactly
    margin=np.float64,
    accepted=np.int64,
    work=np.int64,  # in operations timed
    focus_size=np.int64,
)


class Best(NamedTuple):
    order: Ints
    mode: Ints
    not_before: Ints


class Chain(NamedTuple):
    state: Records  # one row
    kinds: Ints  # the kinds of move, each as often as it should be drawn
    accepted_end: Ints  # the earliest ends of the accepted plan
    entries: Entries
    focus: Focus
    best: Best
    stats: Ints


@inlined
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@subroutine
def _price(problem: Problem, plan: Plan, times: Times, network: Network, state: Records, limit: float) -> float:
    """The cost of the earliest times in `times`, once idle time is inserted; or any value above the limit."""
    floor = cost_floor(problem, plan, times)
    state.trial_gain = 0.0
    if floor > limit or len(problem.dues) == 0:
        return floor
    slide(problem, plan, times)
    state.work += len(plan.order)
    quick = cost_of(problem, times)
    if floor < quick < state.exact_below and quick - state.margin * state.timing_gain <= limit:
        load_network(problem, plan, times, network)
        state.work += 4 * (len(plan.order) + settle(problem, plan, times, network, FOREVER))
        state.trial_gain = quick - cost_of(problem, times)
    return float(quick - state.trial_gain)


@subroutine
def _sort_by_time(plan: Plan, times: Times, entries: Entries, lateness: float) -> None:
    """Keep the list in order of time, so that near in the list means near on the floor."""
    for position in range(len(entries)):
        operation = plan.order[position]
        early = times.early_start[operation]
        entries[position] = entry(early + int(lateness * (times.start[operation] - early)), position)
    sort(entries)
    for position in range(len(entries)):
        entries[position] = plan.order[index_of(entries[position])]
    for position in range(len(entries)):
        plan.order[position] = entries[position]
        plan.slots[entries[position]].position = position


@inlined
def _accept(problem: Problem, draft: Draft, times: Times, chain: Chain, cost: float, random: RandomState) -> None:
    state, plan, best = chain.state[0], draft.plan, chain.best
    state.cost, state.timing_gain = cost, state.trial_gain
    _copy(times.early_end, chain.accepted_end)
    if cost < state.best_cost:
        state.best_cost = cost
        for index in range(len(plan.order)):
            best.order[index] = plan.order[index]
            best.mode[index], best.not_before[index] = plan.slots[index].mode, plan.slots[index].not_before
    if state.accepted % _ACCEPTS_PER_SORT == 0:
        time_early(problem, plan, times, 0)
        slide(problem, plan, times)
        _sort_by_time(plan, times, chain.entries, below(random, 3) / 2)
    if state.accepted % _ACCEPTS_PER_FOCUS == 0:
        state.focus_size = find_focus(problem, plan, times, chain.focus, int(draft.tally[0].movable))
    state.accepted += 1


@inlined
def _pick_operation(draft: Draft, chain: Chain, random: RandomState) -> int:
    size = chain.state[0].focus_size
    if size > 0 and below(random, 5) > 0:
        return int(chain.focus.operations[below(random, size)])
    return below(random, int(draft.tally[0].movable))


@kernel
def anneal(
    problem: Problem,
    draft: Draft,
    times: Times,
    network: Network,
    chain: Chain,
    temperature: float,
    work: int,
    random: RandomState,
) -> int:
    """Try moves until `work` operations have been timed, and return their number."""
    state, plan = chain.state[0], draft.plan
    state.work = moves = 0
    while state.work < work:
        begin_edits(draft)
        limit, first_position, kind = math.inf, 0, 0
        if state.accepted == 0:
            state.move_cost = move_cost(plan)
        else:
            operation = _pick_operation(draft, chain, random)
            kind = chain.kinds[below(random, len(chain.kinds))]
            propose(problem, draft, kind, operation, times.start[operation], random)
            state.work += 20 + 20 * draft.tally[0].edits
            if not is_worth_timing(problem, draft):
                undo_edits(draft)
                continue
            # Drawn first, so that the timing can give up on a trial that will not pass.
            limit = state.cost - temperature * math.log(uniform(random))
            first_position = draft.tally[0].first_position
        moves += 1
        time_early(problem, plan, times, first_position)
        state.work += len(plan.order) - first_position
        moved = state.move_cost + added_move_cost(draft)
        cost = moved + _price(problem, plan, times, network, state, limit - moved)
        chain.stats[4*kind] += 1
        if cost <= limit:
            chain.stats[4*kind+1] += 1
            chain.stats[4*kind+2] += cost < state.cost - 1e-9
            state.move_cost = moved
            _accept(problem, draft, times, chain, cost, random)
        else:
            undo_edits(draft)
            _copy(chain.accepted_end, times.early_end)
    return moves

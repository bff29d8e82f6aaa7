"""The annealer's inner loop."""

import math
from typing import NamedTuple

import numpy as np

from glowshop_solver.kernels import inlined, kernel, subroutine
from glowshop_solver.problem.arrays import FOREVER, Ints, Problem, Records, record
from glowshop_solver.search.annealing.edits import (
    Draft,
    begin_edits,
    is_worth_timing,
    mode_changes,
    undo_edits,
)
from glowshop_solver.search.annealing.moves import propose
from glowshop_solver.search.annealing.prices import renew_prices
from glowshop_solver.search.annealing.ripple import Ripple, copy_times, ripple_backwards, ripple_forwards
from glowshop_solver.search.randomness import RandomState, below, uniform
from glowshop_solver.search.sorting import Entries, entry, index_of, sort
from glowshop_solver.timing.exact import Network, load_network, saving, settle
from glowshop_solver.timing.plan import Plan
from glowshop_solver.timing.quick import (
    Times,
    cost_floor,
    cost_of,
    job_ready,
    makespan_of,
    move_cost,
    slide,
    slide_limit,
    time_early,
)

_RENEWALS_PER_SORT = 8
_CHANCE_WITHOUT_PRICE = 0.2
_LONGEST_SPAN = 1024
# Exact timing may save more on a trial than on the accepted plan: by this share, at a guess.
_SAVING_MARGIN = 0.1

STATE = record(
    # The accepted plan costs `quick` under quick timing, and `saving` less under exact timing.
    quick=np.float64,
    saving=np.float64,
    earliness=np.float64,  # what `quick` holds beyond the cost floor
    makespan=np.int64,
    limit=np.int64,  # of sliding
    best_cost=np.float64,
    exact_below=np.float64,  # trials that may cost less than this are timed exactly
    reach=np.float64,  # how far, in time, a move can be expected to let something slide
    thrift=np.float64,  # heat drifts towards slow modes; this, per time unit that a move adds, resists it
    stale=np.int64,  # changes of time accepted since the prices were renewed
    renewals=np.int64,
    margin=np.float64,  # by which quick timing and prices may misjudge a move
    work=np.int64,  # in operations visited
    has_pins=np.bool_,
)


class Snapshot(NamedTuple):
    """All that is needed to load a plan again."""

    order: Ints
    mode: Ints
    not_before: Ints


class Chain(NamedTuple):
    state: Records  # one row
    kinds: Ints  # the kinds of move, each as often as it should be drawn
    prices: Records
    exact_end: Ints  # of the accepted plan, while exact timing saves something
    first_guess: Ints  # of a trial's exact ends
    entries: Entries
    best: Snapshot


@subroutine
def _sort_by_time(draft: Draft, times: Times, entries: Entries, lateness: float) -> None:
    """Keep the list in order of time, so that near in the list means near on the floor."""
    plan, first = draft.plan, draft.tally[0].first_position
    for offset in range(len(entries)):
        operation = plan.order[first + offset]
        early = times.early_start[operation]
        entries[offset] = entry(early + int(lateness * (times.start[operation] - early)), offset)
    sort(entries)
    for offset in range(len(entries)):
        entries[offset] = plan.order[first + index_of(entries[offset])]
    for offset in range(len(entries)):
        plan.order[first + offset], plan.slots[entries[offset]].position = entries[offset], first + offset


@inlined
def _renew(problem: Problem, draft: Draft, ripple: Ripple, chain: Chain, random: RandomState) -> None:
    """Renew the prices, and now and then all else: sums of changes gather rounding errors."""
    state, plan, times = chain.state[0], draft.plan, ripple.trial
    if state.renewals % _RENEWALS_PER_SORT == 0:
        time_early(problem, plan, times, 0)
        slide(problem, plan, times)
        copy_times(plan.order, times, ripple.accepted)
        state.quick = cost_of(problem, times)
        state.earliness = state.quick - cost_floor(problem, plan, times)
        state.quick += move_cost(plan)
        state.makespan, state.limit = makespan_of(times, times.early_end), slide_limit(problem, times)
        _sort_by_time(draft, times, chain.entries, below(random, 3) / 2)
        state.work += 4 * len(plan.order)
    renew_prices(problem, plan, times, chain.prices)
    state.work += len(plan.order)
    state.renewals += 1
    state.stale = 0


@subroutine
def _exact_saving(problem: Problem, draft: Draft, times: Times, network: Network, chain: Chain) -> float:
    """What exact timing saves on the quick times. It starts near the accepted plan's exact times."""
    state, plan, end = chain.state[0], draft.plan, chain.first_guess
    # Such a guess could push a pin from its place.
    is_warm = state.saving > 0 and not state.has_pins
    for operation in plan.order:
        end[operation] = chain.exact_end[operation] if is_warm else times.end[operation]
    for old in draft.journal[: draft.tally[0].edits * is_warm]:
        end[old.operation] = 0
    for operation in plan.order:
        slot = plan.slots[operation]
        start = max(job_ready(problem, operation, slot, end), end[slot.machine_previous] + slot.setup)
        end[operation] = max(end[operation], start + slot.duration)
    load_network(problem, plan, times, end, network)
    state.work += len(plan.order) + settle(problem, plan, network, FOREVER)
    return saving(problem, times, network)


@inlined
def _accept_saving(plan: Plan, network: Network, chain: Chain, saved: float) -> None:
    chain.state[0].saving = saved
    for operation in plan.order[: len(plan.order) * (saved > 0)]:
        chain.exact_end[operation] = network.nodes[operation].end


@inlined
def _relief(draft: Draft, chain: Chain) -> float:
    """A generous guess at the earliness that the edits can save."""
    rate = 0.0
    for old in draft.journal[: draft.tally[0].edits]:
        slot = draft.plan.slots[old.operation]
        rate += chain.prices[old.operation].relief
        rate += chain.prices[slot.machine_next].relief * (slot.machine_next < len(draft.plan.order))
    return float(min(chain.state[0].earliness, rate * chain.state[0].reach))


@inlined
def _try(
    problem: Problem,
    draft: Draft,
    ripple: Ripple,
    network: Network,
    chain: Chain,
    fixed: float,
    tolerated: float,
) -> tuple[bool, int]:
    """Time the edits, and accept them if they add no more than is tolerated. Also counts the changed times.

    `fixed` is what the edits add whatever their times. Each of three ever dearer timings may reject them.
    """
    state, times = chain.state[0], ripple.trial
    quick_tolerated = tolerated + state.margin + _SAVING_MARGIN * state.saving
    allowance = quick_tolerated - fixed + _relief(draft, chain) + abs(tolerated) / 2
    changed, floor_added = ripple_forwards(problem, draft, ripple, chain.prices, allowance)
    makespan = state.makespan
    if problem.makespan_cost > 0 and floor_added < math.inf:
        makespan = makespan_of(times, times.early_end)
        fixed += problem.makespan_cost * (makespan - state.makespan)
    if fixed + floor_added - state.earliness + state.saving > tolerated:
        return False, changed

    added, limit = 0.0, makespan if problem.makespan_cost > 0 else state.limit
    if len(problem.dues) > 0:
        changed, added = ripple_backwards(problem, draft, ripple, changed, limit, limit != state.limit)
    if fixed + added > quick_tolerated:
        return False, changed

    quick, earliness, saved = state.quick + fixed + added, state.earliness + added - floor_added, 0.0
    if earliness > 0 and quick < state.exact_below:
        saved = _exact_saving(problem, draft, times, network, chain)
    if fixed + added - saved + state.saving > tolerated:
        return False, changed
    state.quick, state.earliness = quick, earliness
    _accept_saving(draft.plan, network, chain, saved)
    state.makespan, state.limit = makespan, limit
    return True, changed


@subroutine
def _keep_if_best(plan: Plan, state: Records, best: Snapshot) -> None:
    if state.quick - state.saving < state.best_cost:
        state.best_cost = state.quick - state.saving
        for index in range(len(plan.order)):
            best.order[index] = plan.order[index]
            best.mode[index], best.not_before[index] = plan.slots[index].mode, plan.slots[index].not_before


@inlined
def _pick_operation(plan: Plan, chain: Chain, first: int, span: int, random: RandomState) -> int:
    """One from a span of the list; those that make something late or keep it early are likelier."""
    while True:
        operation = plan.order[first + below(random, span)]
        price = chain.prices[operation]
        if price.total + price.relief > 0 or uniform(random) < _CHANCE_WITHOUT_PRICE:
            return int(operation)


@kernel
def anneal(
    problem: Problem,
    draft: Draft,
    ripple: Ripple,
    network: Network,
    chain: Chain,
    temperature: float,
    work: int,
    random: RandomState,
) -> int:
    """Try moves until about `work` operations have been visited, and return their number."""
    state, plan = chain.state[0], draft.plan
    state.work = moves = 0
    # In a long list, a slice of work keeps to one stretch, which then stays in the processor's cache.
    room = draft.tally[0].last_position + 1 - draft.tally[0].first_position
    span = min(room, _LONGEST_SPAN)
    first = draft.tally[0].first_position + min(max(below(random, room + span) - span, 0), room - span)
    while state.work < work:
        if state.stale >= len(plan.order):
            _renew(problem, draft, ripple, chain, random)
            if state.renewals == 1 and state.quick < state.exact_below:
                _accept_saving(
                    plan, network, chain, _exact_saving(problem, draft, ripple.trial, network, chain)
                )
            _keep_if_best(plan, state, chain.best)
        begin_edits(draft)
        operation = _pick_operation(plan, chain, first, span, random)
        kind = chain.kinds[below(random, len(chain.kinds))]
        times = ripple.trial
        if state.saving > 0:
            times = Times(times.early_start, times.early_end, times.start, chain.exact_end, times.costly)
        propose(problem, draft, kind, operation, times, random)
        is_accepted, changed = False, 0
        if is_worth_timing(problem, draft):
            moves += 1
            added_move_cost, added_duration = mode_changes(draft)
            # Drawn first, so that the timing can give up on a trial that will not pass.
            tolerated = -temperature * (math.log(uniform(random)) + state.thrift * added_duration)
            is_accepted, changed = _try(problem, draft, ripple, network, chain, added_move_cost, tolerated)
        state.work += 5 + 8 * draft.tally[0].edits + changed
        if is_accepted:
            copy_times(ripple.touched[:changed], ripple.trial, ripple.accepted)
            state.stale += 1 + changed
            _keep_if_best(plan, state, chain.best)
        else:
            copy_times(ripple.touched[:changed], ripple.accepted, ripple.trial)
            undo_edits(draft)
    return moves

"""The annealer's inner loop."""

import math

from glowshop_solver.kernels import inlined, kernel, subroutine
from glowshop_solver.problem.arrays import Problem, Records
from glowshop_solver.search.annealing.edits import (
    Draft,
    begin_edits,
    is_worth_timing,
    mode_changes,
    undo_edits,
)
from glowshop_solver.search.annealing.estimate import Estimator
from glowshop_solver.search.annealing.moves import propose
from glowshop_solver.search.annealing.prices import renew_prices
from glowshop_solver.search.annealing.ripple import Ripple, copy_times
from glowshop_solver.search.annealing.state import Chain, Snapshot
from glowshop_solver.search.annealing.trial import judge, renew_saving
from glowshop_solver.search.randomness import RandomState, below, uniform
from glowshop_solver.search.sorting import Entries, entry, index_of, sort
from glowshop_solver.timing.exact import Network
from glowshop_solver.timing.plan import Plan
from glowshop_solver.timing.quick import (
    Times,
    cost_floor,
    cost_of,
    makespan_of,
    move_cost,
    slide,
    slide_limit,
    time_early,
)

# Changes of time, per operation, after which the prices are renewed.
_STALEST = 2
_RENEWALS_PER_SORT = 4
_CHANCE_WITHOUT_PRICE = 0.2
_LONGEST_SPAN = 1024
# The share of their reach that the move estimate expects of moves; most let nothing slide.
_HOPE = 0.25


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
def _keep_if_best(plan: Plan, state: Records, best: Snapshot) -> None:
    if state.quick - state.saving < state.best_cost:
        state.best_cost = state.quick - state.saving
        for index in range(len(plan.order)):
            best.order[index] = plan.order[index]
            best.mode[index], best.not_before[index] = plan.slots[index].mode, plan.slots[index].not_before


@inlined
def _estimator(times: Times, chain: Chain, temperature: float, tolerated: float) -> Estimator:
    state = chain.state[0]
    end = chain.exact_end if state.saving > 0 else times.end
    best_known = Times(times.early_start, times.early_end, times.start, end, times.costly)
    allowance = tolerated if state.trusts_guesses else math.inf
    return Estimator(best_known, chain.prices, allowance, temperature * state.speed_bias, _HOPE * state.reach)


@inlined
def _pick_span(draft: Draft, random: RandomState) -> tuple[int, int]:
    """In a long list, a slice of work keeps to one stretch, which then stays in the processor's cache."""
    room = draft.tally[0].last_position + 1 - draft.tally[0].first_position
    span = min(room, _LONGEST_SPAN)
    return draft.tally[0].first_position + min(max(below(random, room + span) - span, 0), room - span), span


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
    first, span = _pick_span(draft, random)
    while state.work < work:
        if state.stale >= _STALEST * len(plan.order):
            _renew(problem, draft, ripple, chain, random)
            if state.renewals == 1 and state.quick < state.exact_below:
                renew_saving(problem, draft, ripple.trial, network, chain)
            _keep_if_best(plan, state, chain.best)
        begin_edits(draft)
        operation = _pick_operation(plan, chain, first, span, random)
        kind = chain.kinds[below(random, len(chain.kinds))]
        # Drawn first, so that a move that will not pass can be given up early.
        tolerated = -temperature * math.log(uniform(random))
        propose(
            problem, draft, _estimator(ripple.trial, chain, temperature, tolerated), kind, operation, random
        )
        is_accepted, changed, moves = False, 0, moves + 1
        if is_worth_timing(problem, draft):
            added_move_cost, added_duration = mode_changes(draft)
            tolerated -= temperature * state.speed_bias * added_duration
            is_accepted, changed = judge(problem, draft, ripple, network, chain, added_move_cost, tolerated)
        state.work += 5 + 8 * draft.tally[0].edits + changed
        if is_accepted:
            copy_times(ripple.touched[:changed], ripple.trial, ripple.accepted)
            state.stale += 1 + changed
            _keep_if_best(plan, state, chain.best)
        else:
            copy_times(ripple.touched[:changed], ripple.accepted, ripple.trial)
            undo_edits(draft)
    return moves

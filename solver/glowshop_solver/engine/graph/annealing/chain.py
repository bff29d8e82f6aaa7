"""The annealer's inner loop."""

import math

from glowshop_solver.engine.graph.annealing.edits import (
    Draft,
    begin_edits,
    is_worth_timing,
    mode_changes,
    renew_trips,
    undo_edits,
)
from glowshop_solver.engine.graph.annealing.estimate import Estimator
from glowshop_solver.engine.graph.annealing.misses import cause_of_miss, keeps_limits
from glowshop_solver.engine.graph.annealing.moves import propose
from glowshop_solver.engine.graph.annealing.renewal import STALEST, renew
from glowshop_solver.engine.graph.annealing.ripple import Ripple, copy_times
from glowshop_solver.engine.graph.annealing.state import Chain
from glowshop_solver.engine.graph.annealing.trial import judge, renew_saving
from glowshop_solver.engine.graph.timing.exact import Network
from glowshop_solver.engine.graph.timing.plan import Plan
from glowshop_solver.engine.graph.timing.quick import Times
from glowshop_solver.engine.randomness import RandomState, below, exponential, uniform
from glowshop_solver.engine.tallies import count_move
from glowshop_solver.jit.kernels import inlined, kernel, subroutine
from glowshop_solver.model.arrays import Problem

_CHANCE_WITHOUT_PRICE = 0.2
_CHANCE_OF_MENDING_A_MISS = 0.2
# The share of their reach that the move estimate expects of moves; most let nothing slide.
_HOPE = 0.25


@subroutine
def _keep_if_best(problem: Problem, plan: Plan, times: Times, chain: Chain) -> None:
    state, best = chain.state[0], chain.best
    is_cheapest = state.quick - state.saving < state.best_cost
    if is_cheapest and keeps_limits(problem, chain, times.early_end, state.may_miss_deadlines):
        state.best_cost = state.quick - state.saving
        for index in range(len(plan.order)):
            best.order[index] = plan.order[index]
            best.mode[index], best.not_before[index] = plan.slots[index].mode, plan.slots[index].not_before


@inlined
def _estimator(
    problem: Problem, times: Times, chain: Chain, temperature: float, tolerated: float
) -> Estimator:
    state = chain.state[0]
    end = chain.exact_end if state.saving > 0 else times.end
    best_known = Times(times.early_start, times.early_end, times.start, end, times.costly)
    allowance = tolerated if state.trusts_guesses else math.inf
    speed_bias, reach = temperature * state.speed_bias, _HOPE * state.reach
    return Estimator(best_known, chain.prices, allowance, speed_bias, reach, problem.changeover_cost)


@inlined
def _pick_operation(plan: Plan, chain: Chain, first: int, span: int, random: RandomState) -> int:
    """One from a span of the list; those that make something late or keep it early are likelier."""
    if chain.state[0].missed > 0 and uniform(random) < _CHANCE_OF_MENDING_A_MISS:
        return cause_of_miss(plan, chain, first, random)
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
    first: int,
    span: int,
    work: int,
    random: RandomState,
) -> int:
    """Try moves in a span of the list, for about `work` visits of operations. Returns their number."""
    state, plan = chain.state[0], draft.plan
    state.work = moves = 0
    while state.work < work:
        if state.stale >= STALEST * span:
            renew(problem, plan, ripple, chain, first, span, random)
            if state.renewals == 1 and state.quick < state.exact_below:
                renew_saving(problem, draft, ripple.trial, network, chain)
            _keep_if_best(problem, plan, ripple.trial, chain)
        begin_edits(draft)
        operation = _pick_operation(plan, chain, first, span, random)
        kind = chain.kinds[below(random, len(chain.kinds))]
        # Drawn first, so that a move that will not pass can be given up early.
        tolerated = temperature * exponential(random)
        propose(
            problem,
            draft,
            _estimator(problem, ripple.trial, chain, temperature, tolerated),
            kind,
            operation,
            random,
        )
        is_accepted, changed, moves, cost = False, 0, moves + 1, state.quick - state.saving
        if is_worth_timing(problem, draft):
            renew_trips(problem, draft)
            untimed, added_duration = mode_changes(draft)
            untimed += problem.changeover_cost * draft.tally[0].added_setup
            tolerated -= temperature * state.speed_bias * added_duration
            is_accepted, changed = judge(problem, draft, ripple, network, chain, untimed, tolerated)
        count_move(chain.tallies[kind], is_accepted, cost - state.quick + state.saving)
        state.work += 5 + 8 * draft.tally[0].edits + changed
        if is_accepted:
            copy_times(ripple.touched[:changed], ripple.trial, ripple.accepted)
            state.stale += 1 + changed
            _keep_if_best(problem, plan, ripple.trial, chain)
        else:
            copy_times(ripple.touched[:changed], ripple.accepted, ripple.trial)
            undo_edits(draft)
            renew_trips(problem, draft)
    return moves

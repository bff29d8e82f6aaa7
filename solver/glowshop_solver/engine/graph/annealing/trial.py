"""Whether to accept an edited plan: by its earliest times, then its slid times, then its exact times."""

import math

from glowshop_solver.engine.graph.annealing.edits import Draft
from glowshop_solver.engine.graph.annealing.misses import keeps_limits
from glowshop_solver.engine.graph.annealing.ripple import Ripple, ripple_backwards, ripple_forwards
from glowshop_solver.engine.graph.annealing.state import Chain
from glowshop_solver.engine.graph.timing.exact import Network, load_network, saving, settle
from glowshop_solver.engine.graph.timing.plan import Plan, nobody
from glowshop_solver.engine.graph.timing.quick import Times, job_ready, makespan_of
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import FOREVER, Problem

# Exact timing may save more on a trial than on the accepted plan: by this share, at a guess.
_SAVING_MARGIN = 0.1


@inlined
def _guess_ends(problem: Problem, draft: Draft, times: Times, chain: Chain, is_warm: bool) -> None:
    plan, end = draft.plan, chain.first_guess
    for operation in plan.order:
        end[operation] = chain.exact_end[operation] if is_warm else times.end[operation]
    if is_warm:
        for old in draft.journal[: draft.tally[0].edits]:
            end[old.operation] = 0
    for operation in plan.order:
        slot = plan.slots[operation]
        start = max(job_ready(problem, plan, operation, end), end[slot.machine_previous] + slot.setup)
        end[operation] = max(end[operation], start + slot.duration)


@subroutine
def _exact_saving(problem: Problem, draft: Draft, times: Times, network: Network, chain: Chain) -> float:
    """What exact timing saves on the quick times. It starts near the accepted plan's, within limits."""
    state, plan, end = chain.state[0], draft.plan, chain.first_guess
    for is_warm in (state.saving > 0, False):
        _guess_ends(problem, draft, times, chain, is_warm)
        if not is_warm or keeps_limits(problem, chain, end, False):
            break
    load_network(problem, plan, times, end, network)
    state.work += len(plan.order) + settle(problem, plan, network, FOREVER)
    return saving(problem, times, network)


@inlined
def _accept_saving(plan: Plan, network: Network, chain: Chain, saved: float) -> None:
    chain.state[0].saving = saved
    if saved > 0:
        for operation in plan.order:
            chain.exact_end[operation] = network.nodes[operation].end


@inlined
def renew_saving(problem: Problem, draft: Draft, times: Times, network: Network, chain: Chain) -> None:
    _accept_saving(draft.plan, network, chain, _exact_saving(problem, draft, times, network, chain))


@inlined
def _relief(draft: Draft, chain: Chain) -> float:
    """A generous guess at the earliness that the edits can save."""
    rate = 0.0
    for old in draft.journal[: draft.tally[0].edits]:
        following = draft.plan.slots[old.operation].machine_next
        rate += chain.prices[old.operation].relief
        if following < nobody(draft.plan):
            rate += chain.prices[following].relief
    return float(min(chain.state[0].earliness, rate * chain.state[0].reach))


@inlined
def judge(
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
    # Prices are a little stale, so they get the benefit of the doubt.
    allowance = quick_tolerated - fixed + _relief(draft, chain) + abs(tolerated) / 2
    long_allowance = min(allowance, -fixed) if state.trusts_guesses else allowance
    changed, floor_added = ripple_forwards(problem, draft, ripple, chain.prices, allowance, long_allowance)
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

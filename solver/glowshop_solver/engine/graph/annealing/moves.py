"""The annealer's neighbourhood. Each move edits a draft at random, starting from one operation."""

from enum import IntEnum

import numpy as np

from glowshop_solver.engine.costs import cost_of_end
from glowshop_solver.engine.graph.annealing.blocks import best_partner, reassign_block, shift_block
from glowshop_solver.engine.graph.annealing.edits import Draft, carry, edit
from glowshop_solver.engine.graph.annealing.estimate import Estimator, cost_of_jump
from glowshop_solver.engine.graph.annealing.reassignment import mode_on, reassign
from glowshop_solver.engine.graph.timing.plan import Plan, nobody
from glowshop_solver.engine.randomness import RandomState, below
from glowshop_solver.engine.regimes import MEDIUM_SHOP, SMALL_SHOP
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.jit.kernels import inlined
from glowshop_solver.model.arrays import NONE, Ints, Problem

# Only short jobs are alike enough, step by step, to trade places.
_MOST_STEPS_TO_SWAP_JOBS = 6
_MOST_STEPS_FOR_BLOCKS = 3


class Move(IntEnum):
    OVERTAKE = 0  # pass one or more operations on the same machine
    GIVE_WAY = 1  # let them pass
    INTERCHANGE = 2  # trade places with one of them
    REASSIGN = 3  # change the machine
    EXCHANGE = 4  # change the machine, and send one of its operations away
    SWAP_JOBS = 5  # two jobs trade places, step by step
    HOLD = 6  # hold an operation back, or let it go
    MIRROR = 7  # cross a common due date
    SHIFT_BLOCK = 8  # neighbours on a machine go together to where they need little setup
    REASSIGN_BLOCK = 9  # likewise, on another machine
    SPLICE = 10  # like SHIFT_BLOCK, but the block ends where that suits its new place
    TRADE = 11  # like INTERCHANGE, but further off, with one that suits the setups


def kinds_of_move(space: SearchSpace) -> Ints:
    """Each kind as many times as its weight."""
    problem = space.problem
    is_flexible, steps = len(problem.modes) > space.size, space.size / space.job_count
    has_short_jobs = 1 < steps <= _MOST_STEPS_TO_SWAP_JOBS
    needs_holds = problem.has_downtimes and problem.dues["earliness_cost"].any()
    dues = problem.dues[~problem.dues["is_flow"]]
    dear_dues = dues[dues["earliness_cost"] > dues["tardiness_cost"] / 2]
    has_common_due = 2 * len(np.unique(dear_dues["time"])) < len(dear_dues)
    swaps = 3 if space.size <= SMALL_SHOP else int(space.size <= MEDIUM_SHOP)
    # A block drags the other steps of its jobs along, which is too slow in a large shop with long jobs.
    has_blocks = problem.has_setups and (space.size <= MEDIUM_SHOP or steps <= _MOST_STEPS_FOR_BLOCKS)
    weights = {
        Move.OVERTAKE: 15,
        Move.GIVE_WAY: 15,
        Move.INTERCHANGE: 6 if len(space.pinned) else 3,
        Move.REASSIGN: 18 * is_flexible,
        Move.EXCHANGE: 12 * is_flexible,
        Move.SWAP_JOBS: swaps * has_short_jobs,
        Move.MIRROR: 6 * has_common_due,
        Move.HOLD: 6 * (needs_holds and space.size <= SMALL_SHOP),
        Move.SHIFT_BLOCK: max(6, int(40 / steps)) * has_blocks,
        Move.SPLICE: int(40 / steps) * has_blocks,
        Move.TRADE: int(25 / steps) * has_blocks,
        Move.REASSIGN_BLOCK: 4 * (has_blocks and is_flexible),
    }
    return np.repeat(list(weights), list(weights.values())).astype(np.int32)


@inlined
def _along_machine(plan: Plan, operation: int, backwards: bool, steps: int, random: RandomState) -> int:
    """An operation at least `steps` away on the same machine, or the last one on the way there."""
    while True:
        slot = plan.slots[operation]
        neighbour = slot.machine_previous if backwards else slot.machine_next
        if neighbour >= nobody(plan) or (steps <= 0 and below(random, 5) >= 2):
            return operation
        operation, steps = neighbour, steps - 1


@inlined
def _jump(
    problem: Problem, draft: Draft, estimator: Estimator, operation: int, backwards: bool, random: RandomState
) -> None:
    plan = draft.plan
    passed = _along_machine(plan, operation, backwards, 1, random)
    if (
        passed != operation
        and cost_of_jump(problem, plan, estimator, operation, passed, False) <= estimator.allowance
    ):
        carry(draft, operation, plan.slots[passed].position)


@inlined
def _interchange(problem: Problem, draft: Draft, estimator: Estimator, operation: int, other: int) -> None:
    if (
        other != operation
        and cost_of_jump(problem, draft.plan, estimator, operation, other, True) <= estimator.allowance
    ):
        position = int(draft.plan.slots[operation].position)
        carry(draft, operation, draft.plan.slots[other].position)
        carry(draft, other, position)


@inlined
def _swap_jobs(problem: Problem, draft: Draft, operation: int, random: RandomState) -> None:
    """Two operations on one machine trade places, and so do the steps before and after them."""
    plan = draft.plan
    other = _along_machine(plan, operation, below(random, 2) == 0, 1, random)
    if problem.operations[other].job == problem.operations[operation].job:
        return
    while max(plan.slots[operation].job_previous, plan.slots[other].job_previous) < nobody(plan):
        operation, other = plan.slots[operation].job_previous, plan.slots[other].job_previous
    while max(operation, other) < nobody(plan):
        first, second = plan.slots[operation], plan.slots[other]
        first_mode, second_mode = (
            mode_on(problem, operation, second.machine),
            mode_on(problem, other, first.machine),
        )
        if min(first_mode, second_mode) == NONE or below(random, 2):
            first_mode, second_mode = first.mode, second.mode
        position = int(first.position)
        edit(draft, operation, second.position, first_mode)
        edit(draft, other, position, second_mode)
        operation, other = first.job_next, second.job_next


@inlined
def _hold(problem: Problem, draft: Draft, operation: int, start: int, random: RandomState) -> None:
    """Hold an operation back, or let it go. With downtimes, this is how one is made late for others' sake."""
    slot, routing = draft.plan.slots[operation], problem.operations[operation]
    if routing.pinned or not slot.has_dues:
        return
    edit(draft, operation, slot.position, slot.mode)
    if slot.not_before > routing.release and below(random, 2):
        slot.not_before = routing.release
    else:
        reach = 2 + (slot.duration << below(random, 4)) // 2
        # A hold past the last due date would save no earliness, and holds would drift off without end.
        last_due = 0
        for due in problem.dues:
            last_due = max(last_due, due.time * (due.earliness_cost > 0))
        slot.not_before = max(routing.release, min(start + below(random, 2 * reach) - reach // 2, last_due))


@inlined
def _mirror(problem: Problem, draft: Draft, end: Ints, operation: int, random: RandomState) -> None:
    """Send an operation to the other side of its due date, where it costs as much, perhaps in a trade."""
    plan, slot, routing = draft.plan, draft.plan.slots[operation], problem.operations[operation]
    cost, is_late = cost_of_end(problem.dues, routing, end[operation]), end[operation] > slot.ideal_end
    other = operation
    while slot.has_dues:
        neighbour = plan.slots[other].machine_previous if is_late else plan.slots[other].machine_next
        if neighbour >= nobody(plan):
            break
        other = neighbour
        has_crossed = (end[other] > slot.ideal_end) != is_late
        if has_crossed and cost_of_end(problem.dues, routing, end[other]) >= cost:
            break
    other = _along_machine(plan, other, below(random, 2) == 0, 0, random)
    if other != operation:
        position = slot.position
        carry(draft, operation, plan.slots[other].position)
        if below(random, 2):
            carry(draft, other, position)


@inlined
def propose(
    problem: Problem, draft: Draft, estimator: Estimator, kind: int, operation: int, random: RandomState
) -> None:
    """Edit the draft, unless the move is impossible or does not pass the move estimate."""
    if kind <= Move.GIVE_WAY:
        previous = draft.plan.slots[operation].machine_previous
        use_previous = kind == Move.GIVE_WAY and previous < nobody(draft.plan) and below(random, 3) > 0
        _jump(
            problem, draft, estimator, previous if use_previous else operation, kind == Move.OVERTAKE, random
        )
    elif Move.REASSIGN <= kind <= Move.EXCHANGE:
        reassign(problem, draft, estimator, operation, kind == Move.EXCHANGE, random)
    elif kind == Move.INTERCHANGE or kind == Move.TRADE:
        if kind == Move.TRADE:
            other = best_partner(draft.plan, operation, random)
        else:
            other = _along_machine(draft.plan, operation, True, 2, random)
        _interchange(problem, draft, estimator, operation, other)
    elif kind == Move.SWAP_JOBS:
        _swap_jobs(problem, draft, operation, random)
    elif kind == Move.MIRROR:
        _mirror(problem, draft, estimator.times.end, operation, random)
    elif kind == Move.SHIFT_BLOCK or kind == Move.SPLICE:
        shift_block(problem, draft, estimator, operation, kind == Move.SPLICE, random)
    elif kind == Move.REASSIGN_BLOCK:
        reassign_block(problem, draft, operation, random)
    else:
        _hold(problem, draft, operation, estimator.times.start[operation], random)

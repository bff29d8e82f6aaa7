"""Moves of a block: neighbours on a machine, which keep the short setups between them.

Moving one of them alone breaks two good changeovers, and the nearest place that suits it may be far away.
"""

from glowshop_solver.engine.graph.annealing.edits import Draft, carry, edit, machine_predecessor
from glowshop_solver.engine.graph.annealing.estimate import Estimator, cost_of_trading
from glowshop_solver.engine.graph.annealing.reassignment import mode_on, other_mode
from glowshop_solver.engine.graph.timing.plan import Plan, nobody
from glowshop_solver.engine.randomness import RandomState, below
from glowshop_solver.jit.kernels import inlined, widened
from glowshop_solver.model.arrays import FOREVER, NONE, Problem

_LONGEST_BLOCK, _LONGEST_SPLICE = 13, 24
# A block looks this far along a machine, times a power of two below the next.
_LEAST_REACH, _DOUBLINGS = 4, 5


@inlined
def _neighbour(plan: Plan, operation: int, backwards: bool) -> int:
    slot = plan.slots[operation]
    return widened(slot.machine_previous if backwards else slot.machine_next)


@inlined
def _block_around(plan: Plan, operation: int, random: RandomState) -> tuple[int, int, int]:
    """Its first and last operation and their number: a campaign without setups, or a stretch of any work."""
    first, last, count, wanted = operation, operation, 1, _LONGEST_BLOCK
    is_campaign = below(random, 2) == 0
    while is_campaign and count < wanted and plan.slots[first].setup == 0:
        if _neighbour(plan, first, True) >= nobody(plan):
            break
        first, count = _neighbour(plan, first, True), count + 1
    if not is_campaign:
        wanted = 1 + below(random, 1 + below(random, _LONGEST_BLOCK))
    while count < wanted and _neighbour(plan, last, False) < nobody(plan):
        if is_campaign and plan.slots[_neighbour(plan, last, False)].setup > 0:
            break
        last, count = _neighbour(plan, last, False), count + 1
    return first, last, count


@inlined
def _setup(plan: Plan, earlier: int, later: int) -> int:
    if later >= nobody(plan):
        return 0
    return widened(plan.setups[plan.slots[earlier].setup_row + plan.slots[later].setup_column])


@inlined
def _best_gap(
    plan: Plan, first: int, last: int, backwards: bool, weighs_exit: bool, random: RandomState
) -> int:
    """The operation that a block should pass last, to reach the nearby gap that adds least setup; or NONE."""
    other, passed, least = first if backwards else last, NONE, FOREVER
    for _ in range(1 + below(random, _LEAST_REACH << below(random, _DOUBLINGS))):
        other = _neighbour(plan, other, backwards)
        if other >= nobody(plan):
            break
        previous = _neighbour(plan, other, True) if backwards else other
        following = _neighbour(plan, previous, False)
        added = _setup(plan, previous, first) - plan.slots[following].setup
        if weighs_exit:
            added += _setup(plan, last, following)
        if added <= least and below(random, 4) > 0:
            passed, least = other, added
    return passed


@inlined
def _best_last(plan: Plan, first: int, passed: int, backwards: bool, random: RandomState) -> tuple[int, int]:
    """Where a block should end, so that both gaps close with least setup; and its length."""
    previous = _neighbour(plan, first, True)
    following = passed if backwards else _neighbour(plan, passed, False)
    other, last, count, least = first, first, 1, FOREVER
    for length in range(1, _LONGEST_SPLICE + 1):
        if other >= nobody(plan) or other == passed:
            break
        beyond = _neighbour(plan, other, False)
        added = _setup(plan, other, following) + _setup(plan, previous, beyond) - plan.slots[beyond].setup
        if added < least and below(random, 4) > 0:
            last, count, least = other, length, added
        other = beyond
    return last, count


@inlined
def _setups_in_place_of(plan: Plan, operation: int, other: int) -> int:
    """What the operation would add to the setups on both sides of the other."""
    previous, following = _neighbour(plan, other, True), _neighbour(plan, other, False)
    present: int = plan.slots[other].setup + plan.slots[following].setup
    return _setup(plan, previous, operation) + _setup(plan, operation, following) - present


@inlined
def best_partner(plan: Plan, operation: int, random: RandomState) -> int:
    """One of some earlier operations, with which a trade of places adds least setup; or else itself."""
    other, partner, least = _neighbour(plan, operation, True), operation, FOREVER
    for _ in range(1 + below(random, _LEAST_REACH << below(random, _DOUBLINGS))):
        if other >= nobody(plan) or _neighbour(plan, other, True) >= nobody(plan):
            break
        other = _neighbour(plan, other, True)
        added = _setups_in_place_of(plan, operation, other) + _setups_in_place_of(plan, other, operation)
        if added <= least and below(random, 4) > 0:
            partner, least = other, added
    return partner


@inlined
def shift_block(
    problem: Problem, draft: Draft, estimator: Estimator, operation: int, splices: bool, random: RandomState
) -> None:
    """Take a block along its machine. One that `splices` finds its gap first, and then ends to suit it."""
    plan, slots = draft.plan, draft.plan.slots
    first, last, count = (operation, operation, 1) if splices else _block_around(plan, operation, random)
    backwards = below(random, 2) == 0
    passed = _best_gap(plan, first, last, backwards, not splices, random)
    if passed == NONE:
        return
    if splices:
        last, count = _best_last(plan, first, passed, backwards, random)
    opening, second, closing = (
        (passed, first, last) if backwards else (first, _neighbour(plan, last, False), passed)
    )
    cost = cost_of_trading(problem, plan, estimator, opening, second, second, closing)
    if cost > estimator.allowance:
        return
    moving = first if backwards else last
    for _ in range(count):
        waiting = _neighbour(plan, moving, not backwards)
        carry(draft, moving, slots[passed].position)
        if waiting >= nobody(plan):
            return
        moving = waiting


@inlined
def reassign_block(problem: Problem, draft: Draft, operation: int, random: RandomState) -> None:
    """Take as much of a block as can go to another machine, into the nearby gap that adds least setup."""
    plan, slots = draft.plan, draft.plan.slots
    moving, _, count = _block_around(plan, operation, random)
    row = other_mode(problem, plan, moving, random)
    if row == NONE or plan.modes[row].machine == slots[moving].machine or plan.modes[row].duration == 0:
        return
    mode, backwards = plan.modes[row], below(random, 2) == 0
    other = previous = machine_predecessor(plan, slots[moving].position, mode.machine)
    least = FOREVER
    for _ in range(1 + below(random, _LEAST_REACH << below(random, 3))):
        added, beyond = plan.setups[slots[other].setup_row + mode.setup_column], slots[other].machine_next
        if beyond < nobody(plan):
            added += plan.setups[mode.setup_row + slots[beyond].setup_column] - slots[beyond].setup
        if added < least:
            previous, least = other, added
        other = _neighbour(plan, other, backwards)
        if other >= nobody(plan):
            break
    following = _neighbour(plan, previous, False)
    for _ in range(count):
        row, waiting = mode_on(problem, moving, mode.machine), _neighbour(plan, moving, False)
        if row == NONE:
            return
        if previous < nobody(plan) and slots[moving].position < slots[previous].position:
            carry(draft, moving, slots[previous].position)
        elif following < nobody(plan) and slots[moving].position > slots[following].position:
            carry(draft, moving, slots[following].position)
        edit(draft, moving, slots[moving].position, row)
        if waiting >= nobody(plan):
            return
        previous, moving = moving, waiting

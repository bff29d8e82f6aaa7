"""The annealer's neighbourhood. Each move edits a draft at random, starting from one operation."""

from glowshop_solver.kernels import inlined, subroutine
from glowshop_solver.problem.arrays import FOREVER, NONE, Ints, Problem
from glowshop_solver.search.annealing.edits import Draft, edit, free_range, machine_predecessor
from glowshop_solver.search.randomness import RandomState, below
from glowshop_solver.timing.costs import cost_of_end
from glowshop_solver.timing.plan import Plan, nobody
from glowshop_solver.timing.quick import Times, job_ready

OVERTAKE = 0  # pass one or more operations on the same machine
GIVE_WAY = 1  # let them pass
INTERCHANGE = 2  # trade places with one of them
REASSIGN = 3  # change the machine
EXCHANGE = 4  # change the machine, and send one of its operations away
SWAP_JOBS = 5
HOLD = 6
MIRROR = 7


@subroutine
def _carry(draft: Draft, operation: int, position: int) -> None:
    """Move an operation in the list, taking along the steps of its job that it would otherwise pass."""
    slots = draft.plan.slots
    is_earlier = position < slots[operation].position
    while operation != nobody(draft.plan):
        slot = slots[operation]
        if slot.position < position if is_earlier else slot.position > position:
            return
        edit(draft, operation, position, slot.mode)
        operation = slot.job_previous if is_earlier else slot.job_next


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
def _jump(draft: Draft, operation: int, backwards: bool, random: RandomState) -> None:
    passed = _along_machine(draft.plan, operation, backwards, 1, random)
    if passed != operation:
        _carry(draft, operation, draft.plan.slots[passed].position)


@inlined
def _interchange(draft: Draft, operation: int, random: RandomState) -> None:
    other = _along_machine(draft.plan, operation, True, 2, random)
    if other != operation:
        position = int(draft.plan.slots[operation].position)
        _carry(draft, operation, draft.plan.slots[other].position)
        _carry(draft, other, position)


@inlined
def _other_mode(problem: Problem, plan: Plan, operation: int, random: RandomState) -> int:
    """The fastest of a few other modes drawn at random; the more there are, the more are drawn."""
    routing, chosen = problem.operations[operation], NONE
    for _ in range((routing.modes_end - routing.modes_begin + 2) // 4):
        mode = routing.modes_begin + below(random, routing.modes_end - routing.modes_begin - 1)
        mode += mode >= plan.slots[operation].mode
        if chosen == NONE or plan.modes[mode].duration < plan.modes[chosen].duration:
            chosen = mode
    return chosen


@inlined
def _mode_on(problem: Problem, operation: int, machine: int) -> int:
    for mode in range(problem.operations[operation].modes_begin, problem.operations[operation].modes_end):
        if problem.modes[mode].machine == machine:
            return mode
    return NONE


@inlined
def _any_place(problem: Problem, draft: Draft, operation: int, random: RandomState) -> int:
    # About as many operations start during one of them as there are machines.
    reach = (1 + len(problem.machines)) << below(random, 3)
    position = draft.plan.slots[operation].position
    first, last = free_range(problem, draft, operation)
    first, last = max(first, position - reach), min(last, position + reach)
    return int(first + below(random, last - first + 1))


@inlined
def _snug_place(
    problem: Problem, draft: Draft, end: Ints, operation: int, mode: int, random: RandomState
) -> int:
    """The position at which a mode on another machine delays least, give or take some noise."""
    plan, slot, duration = draft.plan, draft.plan.slots[operation], draft.plan.modes[mode].duration
    first, last = free_range(problem, draft, operation)
    reach = 4 * len(problem.machines)
    first, last = max(first, slot.position - reach), min(last, slot.position + reach)
    ready = job_ready(problem, operation, slot, end)
    wanted = end[slot.job_next] - plan.slots[slot.job_next].duration - slot.lag_after
    if slot.job_next == nobody(plan):
        wanted = max(slot.ideal_end, end[operation])

    previous = machine_predecessor(plan, slot.position, plan.modes[mode].machine)
    while previous < nobody(plan) and plan.slots[previous].position >= first:
        previous = plan.slots[previous].machine_previous
    chosen, least_delay = int(slot.position), 4 * FOREVER
    while first <= last:
        following = plan.slots[previous].machine_next
        new_end = max(ready, end[previous]) + duration
        delay, gap_last = max(0, new_end - wanted) + below(random, duration + 1), last
        if following < nobody(plan):
            neighbour = plan.slots[following]
            delay += max(0, new_end - end[following] + neighbour.duration)
            gap_last = min(last, neighbour.position - (neighbour.position > slot.position))
        if delay < least_delay:
            chosen, least_delay = min(max(slot.position, first), gap_last), delay
        previous, first = following, gap_last + 1
    return chosen


@inlined
def _reassign(problem: Problem, draft: Draft, times: Times, operation: int, random: RandomState) -> None:
    plan = draft.plan
    mode = _other_mode(problem, plan, operation, random)
    if mode == NONE:
        return
    if plan.modes[mode].machine != plan.slots[operation].machine and below(random, 3) == 0:
        position = _snug_place(problem, draft, times.early_end, operation, mode, random)
    else:
        position = _any_place(problem, draft, operation, random)
    edit(draft, operation, position, mode)


@inlined
def _make_room(problem: Problem, draft: Draft, operation: int, random: RandomState) -> None:
    """After a change of machine, send a new neighbour to the place that the operation left, or elsewhere."""
    plan, left = draft.plan, draft.journal[0]
    slot = plan.slots[operation]
    evicted = int(slot.machine_next if below(random, 2) else slot.machine_previous)
    if evicted >= nobody(plan):
        return
    mode, position = _mode_on(problem, evicted, plan.modes[left.mode].machine), int(left.position)
    if mode == NONE or below(random, 4) == 0:
        mode, position = _other_mode(problem, plan, evicted, random), int(plan.slots[evicted].position)
    if mode != NONE:
        first, last = free_range(problem, draft, evicted)
        edit(draft, evicted, min(max(position, first), last), mode)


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
            _mode_on(problem, operation, second.machine),
            _mode_on(problem, other, first.machine),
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
        _carry(draft, operation, plan.slots[other].position)
        if below(random, 2):
            _carry(draft, other, position)


@inlined
def propose(
    problem: Problem, draft: Draft, kind: int, operation: int, times: Times, random: RandomState
) -> None:
    if kind == OVERTAKE:
        _jump(draft, operation, True, random)
    elif kind == GIVE_WAY:
        previous = draft.plan.slots[operation].machine_previous
        use_previous = previous < nobody(draft.plan) and below(random, 3) > 0
        _jump(draft, previous if use_previous else operation, False, random)
    elif kind == INTERCHANGE:
        _interchange(draft, operation, random)
    elif kind == SWAP_JOBS:
        _swap_jobs(problem, draft, operation, random)
    elif kind == MIRROR:
        _mirror(problem, draft, times.end, operation, random)
    elif kind == HOLD:
        _hold(problem, draft, operation, times.start[operation], random)
    else:
        _reassign(problem, draft, times, operation, random)
        if kind == EXCHANGE and draft.tally[0].edits > 0:
            _make_room(problem, draft, operation, random)

"""Look-ups along one machine's queue in a partial plan, and what it costs to eject from there."""

from glowshop_solver.engine.graph.decoding import run_after
from glowshop_solver.engine.graph.ejection.parameters import Tariff
from glowshop_solver.engine.graph.ejection.partial import PartialPlan
from glowshop_solver.engine.graph.ejection.unplaced import latest_handover
from glowshop_solver.engine.graph.timing.plan import Plan, machine_slot, nobody
from glowshop_solver.jit.kernels import inlined, subroutine, widened
from glowshop_solver.model.arrays import FOREVER, Problem, Records

# Positions of the list. A machine that has no work in so many has a short queue.
_MOST_SEARCHED = 512


@inlined
def price_of_ejecting(partial: PartialPlan, tariff: Tariff, operation: int) -> float:
    slot, times, step = partial.plan.slots[operation], partial.times, partial.steps[operation]
    opens = max(slot.not_before, times.early_end[slot.job_previous] + slot.lag_before)
    closes = min(step.limit, times.start[slot.job_next] - slot.lag_after)
    tightness = slot.duration / max(closes - opens, slot.duration)
    by_size = 1 + tariff.ejected_time * slot.duration
    return float(by_size + tariff.failure * step.failures + tariff.haste * tightness)


@inlined
def _stands_on(plan: Plan, slot: int, machine: int) -> bool:
    own = plan.slots[slot]
    return bool(slot < nobody(plan) and own.machine == machine and own.machine_previous != nobody(plan))


@subroutine
def _slot_near(plan: Plan, operation: int, machine: int) -> int:
    """One on this machine that was listed shortly before the operation, or else the machine's own."""
    position = plan.slots[operation].position
    for earlier in range(position, max(position - _MOST_SEARCHED, -1), -1):
        if _stands_on(plan, plan.order[earlier], machine):
            return widened(plan.order[earlier])
    return machine_slot(plan, machine)


@subroutine
def last_ending_by(partial: PartialPlan, operation: int, mode: int, time: int) -> int:
    """On the machine of one of the operation's modes, the last slot that can end by this time."""
    plan, ends, found = partial.plan, partial.times.early_end, widened(partial.bookmarks[mode])
    machine = plan.modes[mode].machine
    if found != machine_slot(plan, machine) and not _stands_on(plan, found, machine):
        found = _slot_near(plan, operation, machine)
    while found < nobody(plan) and ends[found] > time:
        found = int(plan.slots[found].machine_previous)
    while plan.slots[found].machine_next < nobody(plan) and ends[plan.slots[found].machine_next] <= time:
        found = int(plan.slots[found].machine_next)
    partial.bookmarks[mode] = found
    return found


@inlined
def earliest_end_behind(
    problem: Problem, partial: PartialPlan, mode: Records, pausable: bool, ready: int, previous: int
) -> int:
    """The earliest end of a mode right behind this slot."""
    free, row = partial.times.early_end[previous], partial.plan.slots[previous].setup_row
    return run_after(problem, mode, pausable, ready, free, row)[1]


@inlined
def latest_end_before(problem: Problem, partial: PartialPlan, mode: Records, following: int) -> int:
    """The latest end of a mode right before this slot."""
    plan = partial.plan
    if following >= nobody(plan):
        return FOREVER
    setup = plan.setups[mode.setup_row + plan.slots[following].setup_column]
    return latest_handover(problem, mode.machine, partial.times.start[following], setup)

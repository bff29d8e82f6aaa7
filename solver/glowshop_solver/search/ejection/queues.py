"""Look-ups along one machine's queue in a partial plan, and what it costs to eject from there."""

from typing import NamedTuple

from glowshop_solver.kernels import inlined, subroutine
from glowshop_solver.problem.arrays import FOREVER, Problem, Records
from glowshop_solver.search.decoding import run_after
from glowshop_solver.search.ejection.floating import latest_handover
from glowshop_solver.search.ejection.partial import PartialPlan
from glowshop_solver.timing.plan import machine_slot, nobody


class Tariff(NamedTuple):
    """What counts against a place, in ejections."""

    noise: float
    machine_time: float  # per time unit that the place takes, setups included
    ejected_time: float  # per time unit of what it ejects
    failure: float  # for each time that this lately found no free place
    haste: float  # for ejecting work whose job leaves it no slack
    cost: float  # per unit of earliness and move costs


@inlined
def price_of_ejecting(partial: PartialPlan, tariff: Tariff, operation: int) -> float:
    slot, times, step = partial.plan.slots[operation], partial.times, partial.steps[operation]
    opens = max(slot.not_before, times.early_end[slot.job_previous] + slot.lag_before)
    closes = min(step.limit, times.start[slot.job_next] - slot.lag_after)
    tightness = slot.duration / max(closes - opens, slot.duration)
    by_size = 1 + tariff.ejected_time * slot.duration
    return float(by_size + tariff.failure * step.failures + tariff.haste * tightness)


@subroutine
def last_ending_by(partial: PartialPlan, mode: int, time: int) -> int:
    """On the mode's machine, the last slot whose earliest end is no later than this."""
    plan, ends, found = partial.plan, partial.times.early_end, int(partial.bookmarks[mode])
    machine, slot = plan.modes[mode].machine, plan.slots[found]
    if found >= nobody(plan) or slot.machine != machine or slot.machine_previous == nobody(plan):
        found = machine_slot(plan, machine)
    while found < nobody(plan) and ends[found] > time:
        found = int(plan.slots[found].machine_previous)
    while plan.slots[found].machine_next < nobody(plan) and ends[plan.slots[found].machine_next] <= time:
        found = int(plan.slots[found].machine_next)
    partial.bookmarks[mode] = found
    return found


@inlined
def end_behind(
    problem: Problem, partial: PartialPlan, mode: Records, pausable: bool, ready: int, previous: int
) -> int:
    """The earliest end of a mode right behind this slot."""
    free, row = partial.times.early_end[previous], partial.plan.slots[previous].setup_row
    return run_after(problem, mode, pausable, ready, free, row)[1]


@inlined
def end_before(problem: Problem, partial: PartialPlan, mode: Records, following: int) -> int:
    """The latest end of a mode right before this slot."""
    plan = partial.plan
    if following >= nobody(plan):
        return FOREVER
    setup = plan.setups[mode.setup_row + plan.slots[following].setup_column]
    return latest_handover(problem, mode.machine, partial.times.start[following], setup)

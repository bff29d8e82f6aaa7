"""What each slot of each machine costs. Any slot can be overbooked, but that drives its price up."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.kernels import inlined, subroutine
from glowshop_solver.problem.arrays import Ints
from glowshop_solver.search.starts.relaxation.grid import Grid

# Single precision, so that a vector instruction handles twice as many.
Costs: TypeAlias = NDArray[np.float32]

_MOST_EXCESS = 2.0
_MOST_LEVELS = 2.0


class Multipliers(NamedTuple):
    """Each table is indexed by machine and slot."""

    prices: Costs
    load: Costs
    bills: Costs  # what all earlier slots cost together, surcharges included
    excess: Costs  # room to smooth one machine's load
    level: Costs  # one entry
    surcharge: Costs  # one entry: on a slot's price, for each booking that it already has
    billed: Ints  # by machine: the last slot whose bill is kept up to date


def zero_multipliers(grid: Grid) -> Multipliers:
    return Multipliers(
        prices=np.zeros_like(grid.reserved),
        load=grid.reserved.copy(),
        bills=np.zeros_like(grid.reserved),
        excess=np.zeros(grid.ticks, np.float32),
        level=np.ones(1, np.float32),
        surcharge=np.zeros(1, np.float32),
        billed=np.zeros(len(grid.reserved), np.int32),
    )


@inlined
def book(multipliers: Multipliers, machine: int, first: int, last: int, fill: float) -> None:
    """Take this share of the slots from `first` up to `last`; a negative share gives them back."""
    rise, added = np.float32(multipliers.surcharge[0] * fill), np.float32(0)
    for slot in range(first, last):
        multipliers.load[machine, slot] += fill
        multipliers.bills[machine, slot] += added
        added += rise
    later = multipliers.bills[machine, last : multipliers.billed[machine] + 1]
    for slot in range(len(later)):
        later[slot] += added


@inlined
def _renew_level(multipliers: Multipliers) -> float:
    """The typical rate plus the typical price of a contested slot, so that steps grow with the overload.

    Work that cannot give way, as before a pin, drives single prices up without end. Those count less.
    """
    total, squares, most = 0.0, 0.0, _MOST_LEVELS * multipliers.level[0]
    for machine in range(len(multipliers.prices)):
        for price in multipliers.prices[machine]:
            counted = min(price, most)
            total, squares = total + counted, squares + counted * counted
    multipliers.level[0] = level = 1 + squares / max(total, 1e-9)
    return level


@inlined
def _smooth_excess(multipliers: Multipliers, machine: int, slots: int, blur: float) -> None:
    """Single slots are booked at random. Averaged with their neighbours, they tell where time is scarce."""
    keep, excess, running = blur / (1 + blur), multipliers.excess, 0.0
    for slot in range(slots):
        running = keep * running + (1 - keep) * (multipliers.load[machine, slot] - 1)
        excess[slot] = running
    for slot in range(slots - 1, -1, -1):
        running = keep * running + (1 - keep) * excess[slot]
        excess[slot] = min(running, _MOST_EXCESS)


@subroutine
def adjust_prices(grid: Grid, multipliers: Multipliers, step: float, surcharge: float, blur: float) -> None:
    """Raise prices where slots are overbooked, and lower them where they are idle.

    `step` and `surcharge` are shares of the price level; `blur` is in slots.
    """
    level = _renew_level(multipliers)
    multipliers.surcharge[0] = surcharge * level
    for machine in range(len(multipliers.prices)):
        slots, prices = grid.slots_before[machine, grid.ticks], multipliers.prices[machine]
        _smooth_excess(multipliers, machine, slots, blur)
        for slot in range(slots):
            prices[slot] = max(0.0, prices[slot] + step * level * multipliers.excess[slot])


@subroutine
def renew_bills(grid: Grid, multipliers: Multipliers, first_tick: int, last_tick: int) -> None:
    """Sum up the slots between these ticks. Only there are the bills right afterwards."""
    for machine in range(len(multipliers.prices)):
        first, last = grid.slots_before[machine, first_tick], grid.slots_before[machine, last_tick]
        prices, surcharge = multipliers.prices[machine, first:last], multipliers.surcharge[0]
        load, bills = multipliers.load[machine, first:], multipliers.bills[machine, first:]
        bills[0] = bill = np.float32(0)
        for slot in range(len(prices)):
            bill += prices[slot] + surcharge * load[slot]
            bills[slot + 1] = bill
        multipliers.billed[machine] = last

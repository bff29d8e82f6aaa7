"""What each slot of each machine costs. Any slot can be overbooked, but that drives its price up."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.kernels import inlined, subroutine
from glowshop_solver.problem.arrays import Records, record
from glowshop_solver.search.starts.relaxation.grid import Grid

# Single precision, so that a vector instruction handles twice as many.
Costs: TypeAlias = NDArray[np.float32]

TERMS = record(surcharge=np.float32)  # on a slot's price, for each booking that it already has

_MOST_EXCESS = 2.0


class Multipliers(NamedTuple):
    """Each table is indexed by machine and slot."""

    prices: Costs
    load: Costs
    bills: Costs  # what all earlier slots cost together, surcharges included
    excess: Costs  # room to smooth one machine's load
    terms: Records  # one row


def zero_multipliers(grid: Grid) -> Multipliers:
    prices, load, bills = np.zeros_like(grid.reserved), grid.reserved.copy(), np.zeros_like(grid.reserved)
    return Multipliers(prices, load, bills, np.zeros(grid.ticks, np.float32), np.zeros(1, TERMS))


@inlined
def book(multipliers: Multipliers, machine: int, first: int, last: int, fill: float) -> None:
    """Take this share of the slots from `first` up to `last`; a negative share gives them back."""
    rise, added = np.float32(multipliers.terms[0].surcharge * fill), np.float32(0)
    for slot in range(first, last):
        multipliers.load[machine, slot] += fill
        multipliers.bills[machine, slot] += added
        added += rise
    later = multipliers.bills[machine, last:]
    for slot in range(len(later)):
        later[slot] += added


@inlined
def _price_level(multipliers: Multipliers) -> float:
    """The typical rate plus the typical price of a contested slot, so that steps grow with the overload."""
    total = squares = 0.0
    for machine in range(len(multipliers.prices)):
        for price in multipliers.prices[machine]:
            total, squares = total + price, squares + price * price
    return 1 + squares / max(total, 1e-9)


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
    level = _price_level(multipliers)
    multipliers.terms[0].surcharge = surcharge * level
    for machine in range(len(multipliers.prices)):
        slots, prices, bill = grid.slots_before[machine, grid.ticks], multipliers.prices[machine], 0.0
        _smooth_excess(multipliers, machine, slots, blur)
        for slot in range(slots):
            prices[slot] = max(0.0, prices[slot] + step * level * multipliers.excess[slot])
            bill += prices[slot] + surcharge * level * multipliers.load[machine, slot]
            multipliers.bills[machine, slot + 1] = bill

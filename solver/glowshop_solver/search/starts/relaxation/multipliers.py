"""What each slot of each machine costs. Any slot can be overbooked, but that drives its price up."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.kernels import inlined, subroutine
from glowshop_solver.problem.arrays import Ints
from glowshop_solver.search.starts.relaxation.grid import Grid
from glowshop_solver.vectors import (
    WIDTH,
    Singles,
    Vector,
    all_of,
    block_of,
    greater,
    last_of,
    lesser,
    load,
    places,
    running_sums,
    store,
    table,
)

_MOST_EXCESS = 2.0
_MOST_LEVELS = 2.0
# In smoothing, a neighbour that would count for less than this is left out.
_LEAST_WEIGHT = 0.05


class Multipliers(NamedTuple):
    """Each table is indexed by machine and slot."""

    prices: Singles
    load: Singles
    bills: Singles  # what all earlier slots cost together, surcharges included
    level: Singles  # one entry
    surcharge: Singles  # one entry: on a slot's price, for each booking that it already has
    billed: Ints  # by machine: the last slot whose bill is kept up to date


def zero_multipliers(grid: Grid) -> Multipliers:
    machines, slots = grid.reserved.shape
    # Margins that are just full leave the prices beside them alone.
    loads = table(machines, slots, margin=1)
    loads[:, :slots] = grid.reserved
    return Multipliers(
        prices=table(machines, slots),
        load=loads,
        bills=table(machines, slots),
        level=np.ones(1, np.float32),
        surcharge=np.zeros(1, np.float32),
        billed=np.zeros(machines, np.int32),
    )


@inlined
def _taken_before(slot: int, first: int, last: int) -> Vector:
    """For a vector of slots, how many of those from `first` up to `last` lie before each."""
    return lesser(greater(places() + all_of(slot - first), all_of(0)), all_of(last - first))


@inlined
def book(multipliers: Multipliers, machine: int, first: int, last: int, fill: float) -> None:
    """Take this share of the slots from `first` up to `last`; a negative share gives them back."""
    loads, bills = multipliers.load[machine], multipliers.bills[machine]
    rise, beyond = multipliers.surcharge[0] * fill, block_of(last) + WIDTH
    for slot in range(block_of(first), beyond, WIDTH):
        before = _taken_before(slot, first, last)
        store(loads, slot, load(loads, slot) + all_of(fill) * (_taken_before(slot + 1, first, last) - before))
        store(bills, slot, load(bills, slot) + all_of(rise) * before)
    for slot in range(beyond, multipliers.billed[machine] + 1, WIDTH):
        store(bills, slot, load(bills, slot) + all_of(rise) * all_of(last - first))


@inlined
def _renew_level(grid: Grid, multipliers: Multipliers) -> float:
    """The typical rate plus the typical price of a contested slot, so that steps grow with the overload.

    Work that cannot give way, as before a pin, drives single prices up without end. Those count less.
    """
    total = squares = all_of(0)
    for machine in range(len(multipliers.prices)):
        for slot in range(0, grid.slots_before[machine, grid.ticks], WIDTH):
            price = load(multipliers.prices[machine], slot)
            counted = lesser(price, all_of(_MOST_LEVELS * multipliers.level[0]))
            total, squares = total + counted, squares + counted * counted
    level: float = 1 + last_of(running_sums(squares)) / max(last_of(running_sums(total)), 1e-9)
    multipliers.level[0] = level
    return level


@inlined
def _smooth_load(loads: Singles, slot: int, keep: float) -> Vector:
    """Single slots are booked at random. Averaged with their neighbours, they tell where time is scarce."""
    total, weights, weight, distance = load(loads, slot), 1.0, keep, 1
    while weight > _LEAST_WEIGHT and distance <= WIDTH:
        total = total + all_of(weight) * (load(loads, slot - distance) + load(loads, slot + distance))
        weights, weight, distance = weights + 2 * weight, weight * keep, distance + 1
    return total * all_of(1 / weights)


@subroutine
def adjust_prices(grid: Grid, multipliers: Multipliers, step: float, surcharge: float, blur: float) -> None:
    """Raise prices where slots are overbooked, and lower them where they are idle.

    `step` and `surcharge` are shares of the price level; `blur` is in slots.
    """
    level = _renew_level(grid, multipliers)
    multipliers.surcharge[0] = surcharge * level
    for machine in range(len(multipliers.prices)):
        prices = multipliers.prices[machine]
        for slot in range(0, grid.slots_before[machine, grid.ticks], WIDTH):
            excess = _smooth_load(multipliers.load[machine], slot, blur / (1 + blur)) - all_of(1)
            rise = all_of(step * level) * lesser(excess, all_of(_MOST_EXCESS))
            store(prices, slot, greater(load(prices, slot) + rise, all_of(0)))


@subroutine
def renew_bills(grid: Grid, multipliers: Multipliers, first_tick: int, last_tick: int) -> None:
    """Sum up the slots between these ticks. Only there are the bills right afterwards."""
    for machine in range(len(multipliers.prices)):
        first, last = grid.slots_before[machine, first_tick], grid.slots_before[machine, last_tick]
        prices, loads, bills = (
            multipliers.prices[machine],
            multipliers.load[machine],
            multipliers.bills[machine],
        )
        bills[first], so_far = 0, all_of(0)
        for slot in range(first, last, WIDTH):
            sums = running_sums(load(prices, slot) + all_of(multipliers.surcharge[0]) * load(loads, slot))
            store(bills, slot + 1, so_far + sums)
            so_far = so_far + all_of(last_of(sums))
        multipliers.billed[machine] = last

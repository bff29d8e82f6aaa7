"""What each slot of each machine costs. Any slot can be overbooked, but that drives its price up."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.jit.vectors import (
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
from glowshop_solver.model.arrays import Ints, Records
from glowshop_solver.search.starts.relaxation.grid import Grid, count_slots


class Multipliers(NamedTuple):
    """The first four are by row and slot; only machines have bills. A block is one vector of slots."""

    prices: Singles
    load: Singles
    barriers: Singles  # on top of the price of a slot that cannot be had at all
    bills: Singles  # what all earlier slots cost together, surcharges included
    levels: Singles  # by machine and block: the unit of its steps and surcharges
    shortage: Singles  # room for the blocks of one machine
    typical_price: Singles  # one entry: of a contested slot
    surcharge: Singles  # one entry: in levels, on a slot's price for each booking that it already has
    billed: Ints  # by machine: the last slot whose bill is kept up to date
    stock: Records


def zero_multipliers(grid: Grid) -> Multipliers:
    machines, slots = grid.reserved.shape
    # Margins that are just full leave the prices beside them alone.
    loads = table(machines, slots, margin=1)
    loads[:, :slots] = grid.reserved
    return Multipliers(
        prices=table(machines, slots),
        load=loads,
        barriers=table(machines, slots),
        bills=table(grid.machines, slots),
        levels=np.ones((machines, slots // WIDTH + 1), np.float32),
        shortage=np.zeros(slots // WIDTH + 1, np.float32),
        typical_price=np.zeros(1, np.float32),
        surcharge=np.zeros(1, np.float32),
        billed=np.zeros(machines, np.int32),
        stock=grid.stock.copy(),
    )


@inlined
def _taken_before(slot: int, first: int, last: int) -> Vector:
    """For a vector of slots, how many of those from `first` up to `last` lie before each."""
    return lesser(greater(places() + all_of(slot - first), all_of(0)), all_of(last - first))


@inlined
def taken_between(slot: int, first: int, last: int) -> Vector:
    """For a vector of slots, 1 for those from `first` up to `last`, and else 0."""
    return _taken_before(slot + 1, first, last) - _taken_before(slot, first, last)


@inlined
def occupy(multipliers: Multipliers, machine: int, first: int, last: int, fill: float) -> None:
    """Take this share of the slots from `first` up to `last`; a negative share gives them back."""
    loads, bills = multipliers.load[machine], multipliers.bills[machine]
    beyond, so_far = block_of(last) + WIDTH, 0.0
    for slot in range(block_of(first), beyond, WIDTH):
        rise = multipliers.surcharge[0] * fill * multipliers.levels[machine, slot // WIDTH]
        opening = max(first, slot)
        before, through = _taken_before(slot, opening, last), _taken_before(slot + 1, opening, last)
        store(loads, slot, load(loads, slot) + all_of(fill) * (through - before))
        store(bills, slot, load(bills, slot) + all_of(rise) * before + all_of(so_far))
        so_far += rise * (min(last, slot + WIDTH) - opening)
    for slot in range(beyond, multipliers.billed[machine] + 1, WIDTH):
        store(bills, slot, load(bills, slot) + all_of(so_far))


@subroutine
def renew_bills(grid: Grid, multipliers: Multipliers, first_tick: int, last_tick: int) -> None:
    """Sum up the slots between these ticks. Only there are the bills right afterwards."""
    for machine in range(grid.machines):
        first, last = block_of(count_slots(grid, machine, first_tick)), count_slots(grid, machine, last_tick)
        prices, loads = multipliers.prices[machine], multipliers.load[machine]
        bills, barriers = multipliers.bills[machine], multipliers.barriers[machine]
        bills[first], so_far = 0, all_of(0)
        for slot in range(first, last, WIDTH):
            surcharge = all_of(multipliers.surcharge[0] * multipliers.levels[machine, slot // WIDTH])
            sums = running_sums(load(prices, slot) + load(barriers, slot) + surcharge * load(loads, slot))
            store(bills, slot + 1, so_far + sums)
            so_far = so_far + all_of(last_of(sums))
        multipliers.billed[machine] = last

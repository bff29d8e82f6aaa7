"""Several threads on one relaxation. Each routes its own orders and prices its own rows.

None waits for another. They have the routes and the prices in common, but each keeps its own loads and bills,
and enters the others' routes there several times a round.
"""

from typing import NamedTuple

import numpy as np

from glowshop_solver.jit.kernels import kernel, subroutine
from glowshop_solver.jit.pointers import by_reference
from glowshop_solver.jit.vectors import Singles
from glowshop_solver.model.arrays import Ints, Records
from glowshop_solver.search.starts.relaxation.grid import Grid
from glowshop_solver.search.starts.relaxation.multipliers import Multipliers
from glowshop_solver.search.starts.relaxation.routes import ROUTE, occupy_route

_CATCH_UPS_PER_ROUND = 16


class Worker(NamedTuple):
    """One of several threads, with the arrays that they have in common."""

    number: int
    routes: Records
    prices: Singles
    levels: Singles


class Partition(NamedTuple):
    """Those of one thread."""

    rows: Ints  # whose prices it adjusts
    foreign: Ints  # the operations that others route
    entries: Records  # their routes, as they stand in its loads
    turns_per_catch_up: int


def partition_of(rows: Ints, foreign: Ints, turns_per_round: int) -> Partition:
    entries = np.zeros(len(foreign), ROUTE)
    return Partition(rows, foreign, entries, turns_per_round // _CATCH_UPS_PER_ROUND + 1)


@subroutine
def catch_up(grid: Grid, multipliers: Multipliers, routes: Records, partition: Partition) -> None:
    """A route may be read half changed. Any such mixture can be booked, and the next call takes it back."""
    for place, operation in enumerate(partition.foreign):
        new, old = routes[operation], partition.entries[place]
        if (new.mode, new.start, new.end, new.crew) != (old.mode, old.start, old.end, old.crew) or (
            (new.opening, new.first_slot, new.last_slot) != (old.opening, old.first_slot, old.last_slot)
        ):
            for sign in range(-1, 2, 2):
                occupy_route(grid, multipliers, operation, old, sign)
                if sign < 0:
                    partition.entries[place] = new


@kernel
def enter_routes(grid: Grid, multipliers: Multipliers, routes: Records, partition: Partition) -> None:
    catch_up(by_reference(grid), by_reference(multipliers), routes, partition)

"""Supplies and consumptions as whole numbers, which kernels add and subtract exactly."""

import math

import numpy as np

from glowshop_solver.engine.timetable.arrays import CONSUMPTION, LOT, PERIOD
from glowshop_solver.model.arrays import NONE, Records
from glowshop_solver.model.columns import Column, column, offsets
from glowshop_solver.model.rules import QUANTITY_TOLERANCE, Supplies
from glowshop_solver.presolve.compile import CompiledInstance

# The verifier adds floats, so some of the tolerance is left to its rounding.
_TOLERANCE = 0.99 * QUANTITY_TOLERANCE
_BITS = 60


def _scale(supplies: Supplies) -> float:
    return 2.0 ** (_BITS - math.frexp(float(supplies.totals.max(initial=1.0)))[1])


def _period_starts(supplies: Supplies) -> Column:
    return np.unique(np.append(0, np.maximum(supplies.times, 0)))


def periods_of(compiled: CompiledInstance) -> Records:
    """Each material's periods in turn, before any work is inserted."""
    rows = [
        (start, int((supplies.total_by(start) + _TOLERANCE) * _scale(supplies)))
        for supplies in compiled.floor.supplies
        for start in _period_starts(supplies).tolist()
    ]
    return np.array(rows, PERIOD)


def consumptions_of(compiled: CompiledInstance) -> tuple[Records, Column]:
    """What unstarted work consumes, in the order of the operations, and how many rows each has."""
    bounds = offsets(column([len(_period_starts(supplies)) for supplies in compiled.floor.supplies]))
    scales = [_scale(supplies) for supplies in compiled.floor.supplies]
    rows, counts = [], np.zeros(len(compiled.shop.operations), np.int64)
    for operation, quantities in sorted(compiled.shop.rules.consumes.items()):
        if operation not in compiled.floor.started:
            counts[operation] = len(quantities)
            rows += [
                (
                    bounds[material],
                    bounds[material + 1],
                    int(min(quantity * scales[material], 2.0 ** (_BITS + 1))),
                )
                for material, quantity in quantities.items()
            ]
    return np.array(rows, CONSUMPTION), counts


def lots_of(compiled: CompiledInstance) -> Records:
    """Those of the made materials, if the timetable is to settle who gets which."""
    shop, floor = compiled.shop, compiled.floor
    if not shop.has_all_options:
        return np.zeros(0, LOT)
    used = floor.taken_by([*floor.started, *floor.spoiled])
    moves = {
        material: [(NONE, NONE, _TOLERANCE - used[material])]
        + [(NONE, supply.time, supply.quantity) for supply in shop.instance.materials[material].supplies]
        for material in sorted(shop.rules.made)
    }
    for lots, sign in ((shop.rules.produces, 1), (shop.rules.consumes_made, -1)):
        for operation, quantities in lots.items():
            for material, quantity in (
                quantities.items() if sign > 0 or operation not in floor.started else ()
            ):
                moves[material] += [(operation, 0, sign * quantity)] if quantity else []
    rows: list[tuple[int, int, int, int, float]] = []
    for own in moves.values():
        ranges = len(rows), len(rows) + len(own)
        rows += [(operation, time, *ranges, quantity) for operation, time, quantity in own]
    return np.array(rows, LOT)

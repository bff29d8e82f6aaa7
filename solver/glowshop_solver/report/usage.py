"""What a schedule takes of resources, shared machines and materials over time."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from glowshop_solver.model.arrays import Floats
from glowshop_solver.model.columns import Column, column
from glowshop_solver.report.availability import Uses
from glowshop_solver.report.stretches import Profiles, Stretches
from glowshop_solver.report.timetable import Timetable


class StockLevels(NamedTuple):
    """One material: its level from each time on, and the operations that take some, with the quantities."""

    times: Column
    levels: Floats
    takers: Column
    quantities: Floats


class Usage:
    def __init__(self, table: Timetable) -> None:
        self._table = table
        uses, is_held = table.availability.uses, table.shop.needs.held_while_paused
        self.for_work = uses(table.work.parts, table.work.assignments, is_held)
        self.for_setups = uses(table.staffed_setup_parts, table.setup_assignments, is_held)
        self.uses = Uses.joined(self.for_work, self.for_setups)

    @cached_property
    def spare(self) -> Profiles:
        """What is left of each resource's capacity."""
        supply, capacities = self._table.availability.capacities.stretches()
        stretches = Stretches.joined(supply, self.uses.stretches)
        count = len(self._table.shop.needs.resource_ids)
        return Profiles(count, stretches, np.concatenate((capacities, -self.uses.amounts)))

    @cached_property
    def places_taken(self) -> Profiles:
        """How many operations each shared machine holds."""
        table = self._table
        spans = Stretches(table.machines, table.starts, table.ends)
        return Profiles(len(table.shop.machine_ids), spans.where(table.shares_machine & table.takes_machine))

    @cached_property
    def stocks(self) -> list[StockLevels]:
        rules = self._table.shop.rules
        taken: list[dict[int, float]] = [{} for _ in rules.material_ids]
        made: list[dict[int, float]] = [{} for _ in rules.material_ids]
        for lots, moves in ((rules.consumes, taken), (rules.consumes_made, taken), (rules.produces, made)):
            for operation, quantities in lots.items():
                for material, quantity in quantities.items():
                    moves[material][operation] = quantity
        return [self._stock(material, *moves) for material, moves in enumerate(zip(taken, made, strict=True))]

    def _stock(self, material: int, taken: dict[int, float], made: dict[int, float]) -> StockLevels:
        table = self._table
        supplies = table.shop.rules.supplies[material]
        takers, quantities = column(list(taken)), np.array(list(taken.values()), dtype=np.float64)
        makers = column(list(made))
        in_stock = table.ends[makers] + table.shop.lags[makers]
        times = np.unique(np.concatenate(([0], supplies.times, table.starts[takers], in_stock)))
        arrived = np.append(0.0, supplies.totals)[np.searchsorted(supplies.times, times, side="right")]
        used = np.bincount(np.searchsorted(times, table.starts[takers]), quantities, len(times)).cumsum()
        arrived += np.bincount(np.searchsorted(times, in_stock), list(made.values()), len(times)).cumsum()
        lost = table.compiled.floor.lost.get(material, 0.0)
        return StockLevels(times, arrived - used - lost, takers, quantities)

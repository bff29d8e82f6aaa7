"""What a schedule takes of resources, shared machines and materials over time."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from glowshop_solver.problem.arrays import NONE, Floats
from glowshop_solver.problem.columns import Column, column
from glowshop_solver.report.availability import Demands
from glowshop_solver.report.stretches import Profiles, Stretches
from glowshop_solver.report.timetable import Timetable


class Uses(NamedTuple):
    """Stretches in which a resource, their owner, is in use: how much of it, and for which operation."""

    stretches: Stretches
    amounts: Column
    operations: Column

    @classmethod
    def joined(cls, *parts: "Uses") -> "Uses":
        stretches, amounts, operations = zip(*parts, strict=True)
        return cls(Stretches.joined(*stretches), np.concatenate(amounts), np.concatenate(operations))


class Stock(NamedTuple):
    """One material: its level from each time on, and the operations that take some, with the quantities."""

    times: Column
    levels: Floats
    takers: Column
    quantities: Floats


class Usage:
    def __init__(self, table: Timetable) -> None:
        self._table = table
        self.for_work = self._uses(table.work.parts, table.work.demands)
        self.for_setups = self._uses(table.staffed_setup_parts, table.setup_demands)
        self.uses = Uses.joined(self.for_work, self.for_setups)

    def _uses(self, parts: Stretches, demands: Demands) -> Uses:
        table, nothing = self._table, column([])
        found = [Uses(Stretches(nothing, nothing, nothing), nothing, nothing)]
        for resources, amounts in demands.by_need():
            own = parts.where(resources[parts.owners] != NONE)
            is_held = table.shop.needs.held_while_paused[resources[own.owners]]
            holders = np.unique(own.owners[is_held])
            spans = Stretches(
                holders, own.first_starts(table.ends)[holders], own.last_ends(0 * table.ends)[holders]
            )
            held, _ = table.availability.split_by_presence(spans, resources, amounts)
            used = Stretches.joined(own.where(~is_held), held)
            found.append(Uses(used.given_to(resources), amounts[used.owners], used.owners))
        return Uses.joined(*found)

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
    def stocks(self) -> list[Stock]:
        rules = self._table.shop.rules
        taken: list[dict[int, float]] = [{} for _ in rules.material_ids]
        for operation, quantities in rules.consumes.items():
            for material, quantity in quantities.items():
                taken[material][operation] = quantity
        return [self._stock(material, by_operation) for material, by_operation in enumerate(taken)]

    def _stock(self, material: int, taken: dict[int, float]) -> Stock:
        table = self._table
        supplies = table.shop.rules.supplies[material]
        takers, quantities = column(list(taken)), np.array(list(taken.values()), dtype=np.float64)
        times = np.unique(np.concatenate(([0], supplies.times, table.starts[takers])))
        arrived = np.append(0.0, supplies.totals)[np.searchsorted(supplies.times, times, side="right")]
        used = np.bincount(np.searchsorted(times, table.starts[takers]), quantities, len(times)).cumsum()
        return Stock(times, arrived - used, takers, quantities)

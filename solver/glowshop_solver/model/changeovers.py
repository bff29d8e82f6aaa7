"""What it takes to change a machine from one family to another, listed by pairs or by attributes."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from glowshop.v1.instance_pb2 import AttributeSetup, Instance, Machine
from glowshop_solver.model.limits import MAX_SETUP_CELLS, MAX_TIME
from glowshop_solver.model.violations import refuse, too_many


def has_setups(machine: Machine) -> bool:
    return bool(machine.setups or machine.attribute_setups)


class Changeovers:
    """The tables of some machines. Like families share a row and a column; number 0 is all zeros."""

    def __init__(self, machine: Machine, attributes: Mapping[str, Mapping[str, str]]) -> None:
        """`attributes` is by family, for those that may run there."""
        self._machine, self._entries = machine, defaultdict[str, list[AttributeSetup]](list)
        for entry in machine.attribute_setups:
            self._entries[entry.attribute].append(entry)
        values = {
            family: tuple([own.get(name, "") for name in self._entries])
            for family, own in attributes.items()
            if not self._entries.keys().isdisjoint(own)
        }
        self._pairs = [pair for pair in machine.setups if pair.duration or pair.cost or values]
        self.rows, self._row_values = self._numbered([pair.from_family for pair in self._pairs], values)
        self.columns, self._column_values = self._numbered([pair.to_family for pair in self._pairs], values)
        self.shape = len(self._row_values), len(self._column_values)

    def _numbered(
        self, paired: list[str], values: dict[str, tuple[str, ...]]
    ) -> tuple[dict[str, int], list[tuple[str, ...]]]:
        blank, own = ("",) * len(self._entries), dict.fromkeys(paired)
        kinds = {
            family: (family in own, family * (family in own), values.get(family, blank))
            for family in (*own, *values)
        }
        numbers = {kind: number for number, kind in enumerate(dict.fromkeys(kinds.values()), 1)}
        return {family: numbers[kind] for family, kind in kinds.items()}, [
            blank,
            *(kind[-1] for kind in numbers),
        ]

    @cached_property
    def durations(self) -> NDArray[np.int32]:
        combine = np.add if self._machine.adds_attribute_setups else np.maximum
        return self._table("duration", combine).clip(max=MAX_TIME).astype(np.int32)

    @cached_property
    def prices(self) -> NDArray[np.float64]:
        is_priced = any(one.cost for one in self._pairs) or any(
            e.cost for e in self._machine.attribute_setups
        )
        return self._table("cost", np.add) if is_priced else np.broadcast_to(0.0, self.shape)

    @cached_property
    def longest(self) -> int:
        return int(self.durations.max())

    def __bool__(self) -> bool:
        """Whether any takes time."""
        return self.longest > 0

    def duration(self, earlier: str, later: str) -> int:
        return self.durations.item(self.rows.get(earlier, 0), self.columns.get(later, 0))

    def price(self, earlier: str, later: str) -> float:
        return self.prices.item(self.rows.get(earlier, 0), self.columns.get(later, 0))

    def leaving(self, earlier: str) -> dict[str, int]:
        """The durations above 0, by the later family."""
        row = self.durations[self.rows.get(earlier, 0)].tolist()
        return {later: row[number] for later, number in self.columns.items() if row[number]}

    def _table(self, field: str, combine: Any) -> NDArray[np.float64]:
        table = np.zeros(self.shape)
        for place, entries in enumerate(self._entries.values()):
            sides = [[own[place] for own in side] for side in (self._row_values, self._column_values)]
            combine(table, _by_values(entries, field, *sides), out=table)
        for pair in self._pairs:
            table[self.rows[pair.from_family], self.columns[pair.to_family]] = getattr(pair, field)
        return table


def _by_values(
    entries: list[AttributeSetup], field: str, earlier: list[str], later: list[str]
) -> NDArray[np.float64]:
    """What one attribute takes between each of the earlier values and each of the later."""
    numbers = {value: number for number, value in enumerate(dict.fromkeys(("", *earlier, *later)))}
    table = np.zeros((len(numbers), len(numbers)))
    # The more an entry names, the later it is written.
    for entry in sorted(entries, key=lambda entry: (bool(entry.to_value), bool(entry.from_value))):
        if entry.from_value in numbers and entry.to_value in numbers:
            row, column = numbers[entry.from_value], numbers[entry.to_value]
            unchanged = table.diagonal().copy()
            table[row or slice(1, None), column or slice(1, None)] = getattr(entry, field)
            if not (row and column):
                np.fill_diagonal(table, unchanged)
    return table[np.ix_([numbers[value] for value in earlier], [numbers[value] for value in later])]


def changeovers_of(instance: Instance, families: Sequence[Iterable[str]]) -> list[Changeovers]:
    """By machine, given the families that may run on each. Machines with the same lists share one."""
    groups: dict[bytes, list[int]] = defaultdict(list)
    for number, machine in enumerate(instance.machines):
        lists = Machine(
            setups=sorted(machine.setups, key=lambda pair: (pair.from_family, pair.to_family)),
            attribute_setups=machine.attribute_setups,
            adds_attribute_setups=machine.adds_attribute_setups,
        )
        groups[lists.SerializeToString()].append(number)
    known = {family.id: dict(family.attributes) for family in instance.families}
    tables: dict[int, Changeovers] = {}
    for members in groups.values():
        met = {family for member in members for family in families[member]}
        attributes = {family: own for family, own in known.items() if family in met}
        tables |= dict.fromkeys(members, Changeovers(instance.machines[members[0]], attributes))
    cells = sum(math.prod(tables[members[0]].shape) for members in groups.values())
    refuse(too_many("machines", "pairs of families in its setup tables", cells, MAX_SETUP_CELLS))
    return [tables[number] for number in range(len(tables))]

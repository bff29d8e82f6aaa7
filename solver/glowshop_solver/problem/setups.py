"""Setup times as the flat tables that kernels index."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.errors import InvalidInputError
from glowshop_solver.problem.arrays import Ints, Records
from glowshop_solver.problem.columns import Column
from glowshop_solver.problem.limits import MAX_SETUP_CELLS
from glowshop_solver.problem.shop import Shop
from glowshop_solver.problem.violations import violation


class _Table(NamedTuple):
    """Where a machine's families are found. All others share a row and a column of zeros."""

    begin: int
    rows: dict[str, int]
    columns: dict[str, int]

    @property
    def width(self) -> int:
        return len(self.columns) + 1


class SetupTables:
    """One table for each distinct list of setups, over the families that it mentions."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._cells = [np.zeros(1, dtype=np.int32)]
        self._size = 1
        shared = {frozenset[tuple[tuple[str, str], int]](): _Table(0, {}, {})}
        self._tables = []
        for setups in shop.setups:
            key = frozenset(setups.items())
            if key not in shared:
                shared[key] = self._add_table(setups)
            self._tables.append(shared[key])

    def _add_table(self, setups: dict[tuple[str, str], int]) -> _Table:
        earlier, later = (dict.fromkeys(families) for families in zip(*setups, strict=True))
        columns = {family: number for number, family in enumerate(later, 1)}
        width = len(columns) + 1
        rows = {family: self._size + number * width for number, family in enumerate(earlier, 1)}
        begin, cells = self._reserve((len(rows) + 1) * width)
        cells[[rows[before] - begin + columns[after] for before, after in setups]] = list(setups.values())
        return _Table(begin, rows, columns)

    def _reserve(self, count: int) -> tuple[int, Ints]:
        begin, self._size = self._size, self._size + count
        if self._size > MAX_SETUP_CELLS:
            description = f"the setup tables need more than the limit of {MAX_SETUP_CELLS} pairs of families"
            raise InvalidInputError([violation("machines", description)])
        self._cells.append(np.zeros(count, dtype=np.int32))
        return begin, self._cells[-1]

    def add_row(self, machine: int, durations: dict[str, int]) -> int:
        """The row that holds these setups, by the family changed to."""
        table = self._tables[machine]
        if not any(durations.values()):
            return table.begin
        begin, cells = self._reserve(table.width)
        cells[[table.columns[family] for family in durations]] = list(durations.values())
        return begin

    def index(self, modes: Records, operations: Column) -> None:
        """Fill in the setup row and column of each mode, given the operation that it belongs to."""
        if self._size == 1:
            return
        families = self._shop.families
        places = [
            (self._tables[machine], families[operation])
            for machine, operation in zip(modes["machine"].tolist(), operations.tolist(), strict=True)
        ]
        modes["setup_row"] = [table.rows.get(family, table.begin) for table, family in places]
        modes["setup_column"] = [table.columns.get(family, 0) for table, family in places]

    def flat(self) -> Ints:
        return np.concatenate(self._cells)

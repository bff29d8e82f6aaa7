"""Setup times and prices as the flat tables that kernels index."""

import numpy as np

from glowshop_solver.model.arrays import Floats, Ints, Records
from glowshop_solver.model.columns import Column
from glowshop_solver.model.shop import Shop


class SetupTables:
    """The shop's distinct tables, row after row. Cell 0 is no setup."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._size, self._durations, self._prices = 1, [np.zeros(1, np.int32)], [np.zeros(1)]
        begins: dict[int, int] = {}
        for table in shop.setups:
            if id(table) not in begins:
                begins[id(table)] = self._add(table.durations, table.prices) if table.rows else 0
        self._begins = [begins[id(table)] for table in shop.setups]

    def _add(self, durations: Ints, prices: Floats) -> int:
        self._durations.append(durations)
        self._prices.append(prices)
        self._size += durations.size
        return self._size - durations.size

    def add_row(self, machine: int, durations: dict[str, int], mounted: str) -> int:
        """The row that holds these setups, by the family changed to, at the prices of leaving `mounted`."""
        table = self._shop.setups[machine]
        prices = table.prices[table.rows.get(mounted, 0)]
        if not any(durations.values()) and not prices.any():
            return self._begins[machine]
        row = np.zeros(len(prices), np.int32)
        row[[table.columns[family] for family in durations]] = list(durations.values())
        return self._add(row, prices)

    def index(self, modes: Records, operations: Column) -> None:
        """Fill in the setup row and column of each mode, given the operation that it belongs to."""
        if self._size == 1:
            return
        families, tables, machines = self._shop.families, self._shop.setups, modes["machine"].tolist()
        places = [(tables[m], families[op]) for m, op in zip(machines, operations.tolist(), strict=True)]
        modes["setup_row"] = [table.rows.get(family, 0) * table.shape[1] for table, family in places]
        modes["setup_row"] += np.array(self._begins, np.int32)[machines]
        modes["setup_column"] = [table.columns.get(family, 0) for table, family in places]

    def durations(self) -> Ints:
        return np.concatenate(self._durations, axis=None)

    def costs(self) -> Floats:
        """Each setup's price, and the cost of its time."""
        costs: Floats = (
            np.concatenate(self._prices, axis=None) + self._shop.rates.changeover_cost * self.durations()
        )
        return costs

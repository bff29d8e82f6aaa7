"""The prices of capacity, and how they follow the demand for it.

If all jobs answer the same prices, they crowd into the same cheap places, and plain subgradient steps must be
tiny. So jobs are routed in groups, and after each group the prices answer a running mean of the demand.
"""

import numpy as np

from glowshop_solver.bounds.lagrangian.arrays import PeriodPrices
from glowshop_solver.bounds.lagrangian.staffed_modes import Stations
from glowshop_solver.model.arrays import Floats

MOST_PRICES = 2**17
# The weight of a group's latest routes in the mean of its demand.
_NEW_DEMAND = 0.1
# A surcharge on the present overload, in steps, damps oscillation.
_SURCHARGE = 2.0


class Subgradient:
    """Tables are by station and period, with a last period that lasts for ever and stays free."""

    def __init__(self, stations: Stations, origin: int, period_bits: int, periods: int, groups: int) -> None:
        self._stations, self._origin, self.period_bits = stations, origin, period_bits
        # A rate is shared by all that a station holds at once, so a crew's must move that much faster.
        self._sizes = stations.sizes[:, None]
        self._base = np.zeros((stations.count, periods + 1))
        # The running mean of the prices is much steadier than they are, and proves more.
        self.mean = self._base.copy()
        self._demands = np.zeros((groups, *self._base.shape))
        self._answers = 0
        self._count_capacity()

    def _count_capacity(self) -> None:
        edges = self._origin + (np.arange(self._base.shape[1]) << self.period_bits)
        self._until = int(edges[-1])
        self._supply = np.pad(self._stations.supply(edges), ((0, 0), (0, 1)))
        self._overload = self._demands.sum(axis=0) - self._supply / (1 << self.period_bits)

    @property
    def can_be_refined(self) -> bool:
        return self.period_bits > 0 and 2 * self.mean.size <= MOST_PRICES

    def halve_periods(self) -> None:
        tables = self._base, self.mean, self._demands
        self._base, self.mean, self._demands = (
            np.repeat(table, 2, axis=-1)[..., :-1].copy() for table in tables
        )
        self.period_bits -= 1
        self._count_capacity()

    def offer(self, step: float) -> Floats:
        """The rates for the next group."""
        rates: Floats = np.maximum(self._base + _SURCHARGE * step * self._sizes * self._overload, 0)
        return rates

    def learn(self, group: int, rates: Floats, usage: Floats, step: float, mean_weight: float) -> None:
        """Take in what a group used at these rates."""
        groups = len(self._demands)
        weight = max(_NEW_DEMAND, 1 / (1 + self._answers // groups))
        change = weight * (usage / (1 << self.period_bits) - self._demands[group])
        self._demands[group] += change
        self._overload += change
        self._base = np.maximum(self._base + step / groups * self._sizes * self._overload, 0)
        self.mean += mean_weight / groups * (rates - self.mean)
        self._answers += 1

    def prices(self, rates: Floats) -> PeriodPrices:
        intercepts = (np.cumsum(rates, axis=1) - rates * np.arange(1, rates.shape[1] + 1)) * (
            1 << self.period_bits
        )
        return PeriodPrices(self._origin, self.period_bits, self._until, rates, intercepts)

    def worth(self, rates: Floats) -> float:
        """The price of all the capacity that there is."""
        return float((rates * self._supply).sum())

"""Which of its job's own steps each step of a schedule waited for, where there are several."""

import numpy as np

from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.columns import Column, Mask
from glowshop_solver.report.timetable import Timetable


class Handovers:
    def __init__(self, table: Timetable) -> None:
        self._shop = shop = table.shop
        arcs, (before, after) = shop.arcs, shop.precedences
        # By arc, its lag with the trip between the machines that the schedule has chosen.
        self.arc_lags = shop.lags_between(arcs, table.machines)
        own = np.flatnonzero((shop.job_of[before] == shop.job_of[after]) & (before < after))
        if shop.features.branches or len(shop.pegs):
            own = own[np.lexsort((self._earliest_starts(table)[own], after[own]))]
            own = own[np.diff(after[own], append=NONE) != 0]
        # By operation: the step that let it start last or NONE, and the lag and the trip from there.
        self.previous = np.full(len(table.starts), NONE)
        self.lags, self.trips = np.zeros((2, len(table.starts)), dtype=np.int64)
        self.previous[after[own]], self.lags[after[own]] = before[own], arcs["lag"][own]
        self.trips[after[own]] = (self.arc_lags - arcs["lag"])[own]

    def _earliest_starts(self, table: Timetable) -> Column:
        """By arc. With transfer batches, the shorter of two steps overlaps the other by all but one batch."""
        (before, after), batches = table.shop.precedences, table.shop.arcs["batches"]
        spans = table.ends - table.starts
        overlaps = np.minimum(spans[before], spans[after]) * (batches - 1) // batches
        starts: Column = table.ends[before] + self.arc_lags - overlaps
        return starts

    def work_behind(self, operations: Column) -> Column:
        """The same operations, but for each join the work with which it ends."""
        return np.where(self._shop.is_join[operations], self.previous[operations], operations)

    def last_branches(self, jobs: Mask) -> Column:
        """In order, the steps of some jobs that lead from one to the next up to each job's end."""
        found = [self.work_behind(self._shop.last_operations[jobs])]
        while len(found[-1]):
            earlier = self.previous[found[-1]]
            found.append(earlier[earlier != NONE])
        return np.sort(np.concatenate(found))

    def sums_so_far(self, amounts: Column) -> Column:
        """By operation, its amount and those of all steps that lead up to it."""
        sums, targets = amounts.copy(), self.previous
        while len(sources := np.flatnonzero(targets != NONE)):
            sums[sources] += sums[targets[sources]]
            targets = np.where(targets == NONE, NONE, targets[targets])
        return sums

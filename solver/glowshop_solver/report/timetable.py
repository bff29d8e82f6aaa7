"""A schedule seen from the machines: what each works on, in which order, and with which setups."""

import numpy as np

from glowshop_solver.problem.arrays import NONE
from glowshop_solver.problem.compile import CompiledInstance
from glowshop_solver.problem.shop import Column, Mask


class Timetable:
    """Columns by operation, derived from its machine, start and end and from the instance alone."""

    def __init__(self, compiled: CompiledInstance, machines: Column, starts: Column, ends: Column) -> None:
        self.makespan = int(ends.max())
        if self.makespan > compiled.hours.horizon:
            compiled = CompiledInstance(compiled.instance, self.makespan)
        self.compiled, self.shop, self.hours = compiled, compiled.shop, compiled.hours
        self.machines, self.starts, self.ends = machines, starts, ends
        self.started = compiled.floor.has_started

        # Working time of the operation's machine, from time 0.
        self.worked_at_start = self.hours.worked(machines, starts)
        self.worked = self.hours.worked(machines, ends) - self.worked_at_start

        queue = np.flatnonzero(self.worked > 0)
        queue = queue[np.lexsort((starts[queue], machines[queue]))]
        follows = machines[queue[1:]] == machines[queue[:-1]]
        # The operation that comes before on the machine, and when the machine is free of it.
        self.earlier = np.full(len(machines), NONE)
        self.earlier[queue[1:][follows]] = queue[:-1][follows]
        # The first planned operation on a machine takes it over as the floor leaves it.
        is_first = ~self.started & ((self.earlier == NONE) | self.started[self.earlier])
        self.free = np.where(self.earlier == NONE, 0, ends[self.earlier])
        self.free[is_first] = np.array(compiled.floor.ready)[machines[is_first]]
        # Working time between that and the start.
        self.gaps = self.worked_at_start - self.hours.worked(machines, self.free)

        self.setups = np.zeros(len(machines), dtype=np.int64)
        if any(self.shop.setups):
            self.setups[queue] = self._setups(queue, is_first[queue])
            # The floor may have been quicker than the model.
            self.setups[self.started] = np.clip(self.gaps, 0, self.setups)[self.started]

    def _setups(self, queue: Column, is_first: Mask) -> list[int]:
        families, tables, floor = self.shop.families, self.shop.setups, self.compiled.floor
        initial_families = [machine.initial_family for machine in self.shop.instance.machines]
        durations = []
        columns = queue, self.machines[queue], self.earlier[queue], is_first
        for operation, machine, earlier, first in zip(*(column.tolist() for column in columns), strict=True):
            if first:
                durations.append(floor.first_setups[machine].get(families[operation], 0))
            else:
                mounted = initial_families[machine] if earlier == NONE else families[earlier]
                durations.append(tables[machine].get((mounted, families[operation]), 0))
        return durations

    def setup_starts(self) -> Column:
        latest = self.hours.resumption(self.machines, self.worked_at_start - self.setups)
        return np.where(self.setups > 0, latest, self.starts)

    def modes(self) -> Column:
        """For each operation, the index of the mode on its machine that is nearest to its working time."""
        shop = self.shop
        rows = np.flatnonzero(shop.mode_machines == self.machines[shop.mode_operations])
        misfits = np.abs(shop.mode_durations[rows] - self.worked[shop.mode_operations[rows]])
        rows = rows[np.argsort(misfits, kind="stable")[::-1]]
        owners, modes = shop.mode_operations[rows], np.full(len(self.machines), NONE)
        modes[owners] = rows - shop.mode_begin[owners]
        return modes

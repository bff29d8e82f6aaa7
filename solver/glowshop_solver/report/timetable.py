"""A schedule seen from the machines: what each works on, in which order, and with which setups."""

from functools import cached_property

import numpy as np

from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.model.columns import Column, Mask
from glowshop_solver.model.needs import assigned
from glowshop_solver.presolve.compile import CompiledInstance
from glowshop_solver.report.availability import Assignments, Availability
from glowshop_solver.report.entries import Entries
from glowshop_solver.report.stretches import Stretches
from glowshop_solver.report.work import Work


class Timetable:
    """Columns by operation, derived from what a schedule states and from the instance alone."""

    def __init__(self, compiled: CompiledInstance, entries: Entries) -> None:
        self.makespan = int(entries.ends.max())
        if self.makespan > compiled.hours.horizon:
            compiled = compiled.reaching(self.makespan)
        self.compiled, self.shop, self.hours = compiled, compiled.shop, compiled.hours
        self.entries, self.started = entries, compiled.floor.has_started
        self.machines, self.starts, self.ends = machines, starts, ends = entries[:3]
        self.availability = Availability(self.hours)
        self.work = Work(self.shop, self.availability, entries, self.started)

        self.open_at_start = self.hours.worked(machines, starts)
        self.takes_machine = self.hours.worked(machines, ends) > self.open_at_start
        self.shares_machine = self.shop.rules.machine_capacities[machines] > 1
        # The first operation of the same load; outside ovens, the operation itself. It carries the setup.
        self.leaders = np.arange(len(machines))
        # The leaders on machines that do one thing at a time, machine by machine in running order.
        self.queue = queue = self._form_loads()

        follows = machines[queue[1:]] == machines[queue[:-1]]
        # The leader that comes before on the machine, and when the machine is free of it.
        self.earlier = np.full(len(machines), NONE)
        self.earlier[queue[1:][follows]] = queue[:-1][follows]
        self.free = np.where(self.earlier == NONE, 0, ends[self.earlier])
        # The first planned operation on a machine takes it over as the floor leaves it.
        self._is_first = is_first = ~self.started[queue] & (
            (self.earlier[queue] == NONE) | self.started[self.earlier[queue]]
        )
        self.free[queue[is_first]] = np.array(compiled.floor.ready)[machines[queue[is_first]]]
        # The machine's working time between that and the start.
        self.gaps = self.open_at_start - self.hours.worked(machines, self.free)

        self.setups = np.zeros(len(machines), dtype=np.int64)
        if any(self.shop.setups):
            self.setups[queue] = self._setups()
            # The floor may have been quicker than the model.
            self.setups[self.started] = np.clip(self.gaps, 0, self.setups)[self.started]

    def _form_loads(self) -> Column:
        machines = self.machines
        queue = np.flatnonzero(self.takes_machine & ~self.shares_machine)
        if self.shop.features.ovens:
            queue = queue[np.argsort(self.ends[queue], kind="stable")]
        queue = queue[np.argsort(machines[queue] * FOREVER + self.starts[queue], kind="stable")]
        joins = self.shop.rules.batch_capacities[machines[queue]] > 0
        for same in machines[queue], self.starts[queue], self.ends[queue], self.started[queue] * 1:
            joins &= np.diff(same, prepend=NONE) == 0
        self.leaders[queue] = queue[~joins][np.cumsum(~joins) - 1]
        return queue[~joins]

    @cached_property
    def changeovers(self) -> list[tuple[str, str]]:
        """For each operation of the queue, the family before it on its machine and its own."""
        families, mounted = self.shop.families, self.compiled.floor.mounted
        initial = [machine.initial_family for machine in self.shop.instance.machines]
        columns = self.queue, self.machines[self.queue], self.earlier[self.queue], self._is_first
        changeovers = []
        for operation, machine, earlier, is_first in zip(*(c.tolist() for c in columns), strict=True):
            before = initial[machine] if earlier == NONE else families[earlier]
            changeovers.append((mounted[machine] if is_first else before, families[operation]))
        return changeovers

    def _setups(self) -> list[int]:
        tables, first_setups = self.shop.setups, self.compiled.floor.first_setups
        rows = zip(self.machines[self.queue].tolist(), self.changeovers, self._is_first.tolist(), strict=True)
        return [
            first_setups[machine].get(change[1], 0) if first else tables[machine].duration(*change)
            for machine, change, first in rows
        ]

    @cached_property
    def has_staffed_setup(self) -> Mask:
        """Whether a setup that takes time and needs resources comes before the operation."""
        has_needs: Mask = np.array(list(map(bool, self.shop.needs.of_setup)))[self.machines]
        return has_needs & (self.setups > 0)

    @cached_property
    def setup_assignments(self) -> Assignments:
        """Empty where the stated resources do not serve the setup's needs."""
        needs, stated = self.shop.needs.of_setup, self.entries.setup_resources
        assignments = {
            operation: assigned(needs[self.machines[operation]], stated.get(operation, ())) or ()
            for operation in np.flatnonzero(self.has_staffed_setup).tolist()
        }
        return Assignments.of(assignments, len(self.machines))

    @cached_property
    def setup_starts(self) -> Column:
        """As stated for a setup that needs resources; otherwise as late as can be."""
        latest = self.hours.resumption(self.machines, self.open_at_start - self.setups)
        latest = np.where(self.setups > 0, latest, self.starts)
        stated = self.entries.setup_starts
        stated = np.where(self.started, np.clip(stated, self.free, latest), stated)
        return np.where(self.has_staffed_setup, stated, latest)

    @cached_property
    def staffed_setup_parts(self) -> Stretches:
        """The time units in which the setups that need resources are worked on."""
        staffed = np.flatnonzero(self.has_staffed_setup)
        spans = Stretches(staffed, np.maximum(self.setup_starts[staffed], 0), self.starts[staffed])
        parts = self.availability.working_parts(spans, self.machines, self.setup_assignments)
        return parts.first_units(self.setups)

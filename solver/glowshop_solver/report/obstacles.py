"""What keeps each operation from starting, at any time, with all other work where it is."""

from functools import cached_property

import numpy as np

from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.calendars.stops import without_stops
from glowshop_solver.model.calendars.working_time import Calendars, PlantHours
from glowshop_solver.model.columns import Column
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.report.availability import Assignments, Availability
from glowshop_solver.report.components import Components
from glowshop_solver.report.departed import Departed
from glowshop_solver.report.handovers import Handovers
from glowshop_solver.report.stretches import Profiles, Stretches
from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.usage import Usage


class Shortages:
    """When too little of a resource is left for a need, because it is away or in use."""

    def __init__(self, assignments: Assignments, spares: Profiles, until: int) -> None:
        is_needed = assignments.resources != NONE
        stated = assignments.resources[is_needed] << 32 | assignments.amounts[is_needed]
        distinct, rows = np.unique(stated, return_inverse=True)
        # For each need in turn, every operation's row of the profiles.
        self.rows = np.full(assignments.resources.T.shape, NONE)
        self.rows.T[is_needed] = rows
        resources, amounts, count = distinct >> 32, distinct & 0xFFFFFFFF, len(distinct)
        pieces, spare = spares.cut(resources, Stretches.whole(count, until))
        self.profiles = Profiles(count, pieces.where(spare < amounts[pieces.owners]))


class Obstacles:
    def __init__(self, table: Timetable, usage: Usage, departed: Departed | None) -> None:
        self._table, self._usage, self.departed = table, usage, departed
        self.of_work = Shortages(table.work.assignments, self.spare, table.makespan)
        self.of_setups = Shortages(table.setup_assignments, self.spare, table.makespan)
        self.is_pinned = np.zeros(len(table.starts), dtype=np.bool_)
        self.is_pinned[list(table.shop.pins)] = True
        # The material that each operation is last able to get, and from when.
        self.materials, self.supplied = np.full(len(table.starts), NONE), np.zeros_like(table.starts)
        self._find_materials()
        self.components, self.handovers = Components(table, departed), Handovers(table)
        # From when nothing but machines, resources and its own job's steps is in each operation's way.
        allowed = np.max((table.shop.rules.step_releases, self.supplied, self.components.in_stock), axis=0)
        self.allowed: Column = np.where(self.is_pinned, table.starts, allowed)

    def _find_materials(self) -> None:
        table, shop = self._table, self._table.shop
        for material, _, taker, maker, time in shop.pegs.tolist():
            # What another order makes is a component, and what an earlier step makes is on the job's own way.
            if maker > taker and shop.job_of[maker] == shop.job_of[taker]:
                time = table.ends[maker] + shop.lags[maker]
            if time > self.supplied[taker]:
                self.materials[taker], self.supplied[taker] = material, time
        for material, (times, levels, takers, quantities) in enumerate(self._usage.stocks):
            if material in shop.rules.made:
                continue
            moments = np.searchsorted(times, table.starts[takers]).tolist()
            for taker, quantity, moment in zip(takers.tolist(), quantities.tolist(), moments, strict=True):
                short = np.flatnonzero(levels[:moment] < quantity - QUANTITY_TOLERANCE)
                if len(short) and times[short[-1] + 1] > self.supplied[taker]:
                    self.materials[taker], self.supplied[taker] = material, times[short[-1] + 1]

    @cached_property
    def set_up(self) -> Column:
        """When each operation's setup is done, if it is made as early as it can be."""
        table = self._table
        last_unit = table.hours.worked(table.machines, table.free) + table.setups - 1
        done = np.where(table.setups > 0, table.hours.resumption(table.machines, last_unit) + 1, table.free)
        staffed = table.staffed_setup_parts.last_ends(table.free)
        return np.minimum(np.where(table.has_staffed_setup, staffed, done), table.starts)

    @cached_property
    def vacancies(self) -> Profiles:
        """For each machine, 1 where it is open and has room."""
        table, queue = self._table, self._table.queue
        machines, count = table.machines, len(table.shop.machine_ids)
        unstaffed = (table.setups > 0) & ~table.has_staffed_setup
        places, taken = self._usage.places_taken.stretches()
        if departed := self.departed:
            stays = Stretches(departed.machines, departed.starts, departed.ends)
            amounts = np.concatenate((taken, np.ones_like(departed.starts)))
            places, taken = Profiles(count, Stretches.joined(places, stays), amounts).stretches()
        full = Stretches.joined(
            Stretches(machines, table.starts, table.ends).where(queue),
            Stretches(machines, table.free, self.set_up).where(unstaffed).without_empty(),
            table.staffed_setup_parts.given_to(machines),
            places.where(taken >= table.shop.rules.machine_capacities[places.owners]),
        )
        last_starts = np.zeros(count, dtype=np.int64)
        np.maximum.at(last_starts, machines, table.starts)
        pieces, loads = Profiles(count, full).cut(np.arange(count), Stretches.whole(count, last_starts))
        return Profiles(count, table.availability.open_parts(pieces.where(loads == 0), np.arange(count)))

    @cached_property
    def spare(self) -> Profiles:
        """What is left of each resource's capacity."""
        if not self.departed:
            return self._usage.spare
        (pieces, spare), uses = self._usage.spare.stretches(), self.departed.uses
        count = len(self._table.shop.needs.resource_ids)
        return Profiles(
            count, Stretches.joined(pieces, uses.stretches), np.concatenate((spare, -uses.amounts))
        )

    @cached_property
    def usual(self) -> Availability:
        """The hours that the machines and resources would have without their stops."""
        table = self._table
        plant = without_stops(table.shop.instance)
        return Availability(PlantHours(Calendars(plant), table.makespan)) if plant else table.availability

    @cached_property
    def stops(self) -> Profiles | None:
        """For each machine and then each resource, 1 where it is stopped in its usual hours."""
        table, shop = self._table, self._table.shop
        if self.usual is table.availability:
            return None
        machines, resources = np.arange(len(shop.machine_ids)), np.arange(len(shop.needs.resource_ids))
        hours = []
        for availability in self.usual, table.availability:
            opened = availability.open_parts(Stretches.whole(len(machines), table.makespan), machines)
            whole = Stretches.whole(len(resources), table.makespan)
            present, _ = availability.split_by_presence(whole, resources, np.ones_like(resources))
            hours.append(Stretches.joined(opened, present.given_to(resources + len(machines))))
        signs = np.repeat([1, -1], [len(some.owners) for some in hours])
        return Profiles(len(machines) + len(resources), Stretches.joined(*hours), signs)

    def blocked_since(self, operations: Column, times: Column, limits: Column) -> Column:
        """From when each operation was kept from starting, without a break, up to the time beside it.

        The search goes no further back than the limit beside it. The job's own steps are no obstacle.
        """
        table = self._table
        machines = np.where(table.takes_machine, table.machines, NONE)
        hindrances = [(self.vacancies, 0, machines, self._own_last_use(machines[np.newaxis], 0))]
        for need, rows in enumerate(self.of_work.rows):
            own_use = self._own_last_use(table.work.assignments.resources.T, need)
            hindrances.append((self.of_work.profiles, 1, np.where(machines == NONE, NONE, rows), own_use))

        since, pending = times.copy(), np.flatnonzero(times > limits)
        while len(pending):
            which, reached = operations[pending], since[pending]
            for profiles, blocking, rows, own_use in hindrances:
                used = np.flatnonzero(rows[which] != NONE)
                used = used[profiles.at(rows[which[used]], reached[used] - 1) == blocking]
                began = profiles.since(rows[which[used]], reached[used] - 1)
                reached[used] = np.minimum(reached[used], np.maximum(began, own_use[which[used]]))
            reached = np.where(reached <= self.allowed[which], limits[pending], reached)
            goes_on = (reached < since[pending]) & (reached > limits[pending])
            since[pending] = reached
            pending = pending[goes_on]
        return np.maximum(since, limits)

    def _own_last_use(self, used: Column, need: int) -> Column:
        """When an earlier step of each operation's job was last on what it uses in one row of a table."""
        table = self._table
        used = np.roll(used, -need, axis=0)
        operations, needs = np.nonzero(used.T != NONE)
        keys = table.shop.job_of[operations] * (used.max() + 1) + used[needs, operations]
        order = np.argsort(keys, kind="stable")
        needs, operations, keys = needs[order], operations[order], keys[order]
        repeats = np.flatnonzero((np.diff(keys, prepend=NONE) == 0) & (needs == 0))
        ends = np.zeros_like(table.ends)
        ends[operations[repeats]] = table.ends[operations[repeats - 1]]
        return ends

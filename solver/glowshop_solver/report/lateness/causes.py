"""Why an operation was not worked on, for every time unit of some stretches."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glowshop.v1.schedule_pb2 import DelayKind
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.calendars.working_time import PlantHours
from glowshop_solver.model.columns import Column
from glowshop_solver.report.availability import Assignments
from glowshop_solver.report.obstacles import Obstacles, Shortages
from glowshop_solver.report.stretches import Stretches
from glowshop_solver.report.timetable import Timetable

# Waits are cut wherever anything changes. These limits keep long ones from taking all time and memory.
_PIECES_AT_ONCE = 1_000_000
_CHANGES_LOOKED_AT = 128


class Losses(NamedTuple):
    """Time that some operations lose to causes of one kind."""

    kind: DelayKind.ValueType
    operations: Column
    culprits: Column  # the machines, resources, materials or components' steps, or NONE
    durations: Column
    by_hours: bool = (
        False  # whether usual hours are behind it: a night, a person's shifts, a gap before closing
    )

    @classmethod
    def of(cls, kind: DelayKind.ValueType, stretches: Stretches, culprits: Column | None = None) -> "Losses":
        """One entry for each owner of the stretches. The culprits are by operation."""
        sums = np.bincount(stretches.owners, stretches.lengths)
        operations = np.flatnonzero(sums)
        named = np.full(len(operations), NONE) if culprits is None else culprits[operations]
        return cls(kind, operations, named, sums[operations].astype(np.int64))


class Causes:
    """Where several causes hold at once, the first of these counts: a component, a pin, a release, a
    material, the machine's hours, an absence, other work on the machine, other work of a resource.
    """

    def __init__(self, table: Timetable, obstacles: Obstacles) -> None:
        self._table, self._obstacles = table, obstacles

    def of_pauses(self, pauses: Stretches) -> Iterator[Losses]:
        yield from self._closures(pauses)
        present = self._table.availability.open_parts(pauses, self._table.machines)
        for resources, amounts in self._table.work.assignments.by_need():
            present, away = self._table.availability.split_by_presence(present, resources, amounts)
            yield from self._absences(away, resources, amounts)

    def of_components(self, waits: Stretches) -> Losses:
        rows = [
            (operation, source, share)
            for operation, start, end in zip(*(each.tolist() for each in waits), strict=True)
            for source, share in self._obstacles.components.shares(operation, start, end)
        ]
        return Losses(DelayKind.DELAY_KIND_COMPONENT, *np.array(rows, dtype=np.int64).reshape(-1, 3).T)

    def of_waits(self, waits: Stretches) -> Iterator[Losses]:
        table, obstacles = self._table, self._obstacles
        unassembled, waits = waits.split_at(obstacles.components.in_stock)
        yield self.of_components(unassembled)
        held, waits = waits.split_at(np.where(obstacles.is_pinned, table.starts, 0))
        yield Losses.of(DelayKind.DELAY_KIND_HELD, held)
        unreleased, waits = waits.split_at(table.shop.rules.step_releases)
        yield Losses.of(DelayKind.DELAY_KIND_RELEASE, unreleased)
        unsupplied, waits = waits.split_at(obstacles.supplied)
        yield Losses.of(DelayKind.DELAY_KIND_MATERIAL, unsupplied, obstacles.materials)
        yield Losses.of(DelayKind.DELAY_KIND_HELD, waits.where(~table.takes_machine[waits.owners]))
        waits = waits.where(table.takes_machine[waits.owners])
        yield from self._closures(waits)

        leaders = table.leaders
        queueing, rest = waits.split_at(table.free[leaders])
        distant, queueing = queueing.split_at(self._distant_until(queueing))
        yield from self._in_distant_queue(distant)
        setting_up, ready = rest.split_at(obstacles.set_up[leaders])
        for_work = table.work.assignments, obstacles.of_work, np.arange(len(leaders))
        for_setup = table.setup_assignments.where(leaders), obstacles.of_setups, leaders
        for stretches, occupation, (assignments, shortages, users) in (
            (Stretches.joined(queueing, ready), DelayKind.DELAY_KIND_MACHINE_BUSY, for_work),
            (setting_up, DelayKind.DELAY_KIND_SETUP, for_setup),
        ):
            for batch in self._batches(stretches.in_order(), shortages, users):
                yield from self._in_open_hours(batch, occupation, assignments, shortages, users)

    def _distant_until(self, queueing: Stretches) -> Column:
        """By operation, the end of the early part of a very long queue in which only the machine matters."""
        table, (operations, _, ends) = self._table, queueing
        until = np.zeros_like(table.starts)
        until[operations] = self._obstacles.vacancies.changes_ago(
            table.machines[operations], ends, _CHANGES_LOOKED_AT
        )
        return np.where((table.work.assignments.resources == NONE).all(axis=1), until, 0)

    def _in_distant_queue(self, waits: Stretches) -> Iterator[Losses]:
        """The machine's busy time is exact here too, but its gaps are judged by their mean length."""
        table, vacancies, operations = self._table, self._obstacles.vacancies, waits.owners
        machines = table.machines[operations]
        idle, is_open = (
            vacancies.area(machines, waits.starts, waits.ends),
            _working_time(table.hours, machines, waits),
        )
        yield Losses(DelayKind.DELAY_KIND_MACHINE_BUSY, operations, machines, is_open - idle)
        is_short = idle < table.work.worked[operations] * (vacancies.changes(machines, waits) + 1) // 2
        for closes in False, True:
            gaps = idle * is_short * ((is_open < waits.lengths) == closes)
            yield Losses(DelayKind.DELAY_KIND_SHORT_GAP, operations, machines, gaps, closes)
        yield Losses(DelayKind.DELAY_KIND_HELD, operations, np.full(len(idle), NONE), idle * ~is_short)

    def _batches(self, waits: Stretches, shortages: Shortages, users: Column) -> Iterator[Stretches]:
        pieces = 1 + self._obstacles.vacancies.changes(self._table.machines[waits.owners], waits)
        for rows in shortages.rows[:, users[waits.owners]]:
            pieces[rows != NONE] += shortages.profiles.changes(rows[rows != NONE], waits.where(rows != NONE))
        breaks = np.flatnonzero(np.diff(np.cumsum(pieces) // _PIECES_AT_ONCE)) + 1
        return map(waits.where, np.split(np.arange(len(pieces)), breaks))

    def _closures(self, stretches: Stretches) -> Iterator[Losses]:
        table = self._table
        if table.hours.has_downtimes:
            operations, machines = stretches.owners, table.machines[stretches.owners]
            in_shift = _working_time(self._obstacles.usual.hours, machines, stretches)
            is_open = _working_time(table.hours, machines, stretches)
            off_shift = stretches.lengths - in_shift
            yield Losses(DelayKind.DELAY_KIND_MACHINE_CLOSED, operations, machines, off_shift, True)
            yield Losses(DelayKind.DELAY_KIND_MACHINE_DOWN, operations, machines, in_shift - is_open)

    def _in_open_hours(
        self,
        waits: Stretches,
        occupation: DelayKind.ValueType,
        assignments: Assignments,
        shortages: Shortages,
        users: Column,
    ) -> Iterator[Losses]:
        table, machines = self._table, self._table.machines
        present = waits
        for resources, amounts in assignments.by_need():
            present, away = table.availability.split_by_presence(present, resources, amounts)
            yield from self._absences(away, resources, amounts)

        pieces, is_vacant = self._obstacles.vacancies.cut(machines[present.owners], present)
        yield self._open_time(occupation, pieces.where(is_vacant == 0), machines)
        idle, busy_until = pieces.where(is_vacant > 0), table.free[table.leaders]
        for rows, resources in zip(shortages.rows, assignments.resources.T, strict=True):
            own_rows = rows[users[idle.owners]]
            has_need = own_rows != NONE
            pieces, is_short = shortages.profiles.cut(own_rows[has_need], idle.where(has_need))
            busy = pieces.where(is_short > 0)
            yield Losses.of(DelayKind.DELAY_KIND_RESOURCE_BUSY, busy, resources)
            idle = Stretches.joined(idle.where(~has_need), pieces.where(is_short == 0))
            busy_until = busy.last_ends(busy_until)
        yield from self._unused_time(idle, waits.last_ends(0 * busy_until), busy_until)

    def _absences(self, away: Stretches, resources: Column, amounts: Column) -> Iterator[Losses]:
        stopped, off_shift = self._obstacles.usual.split_by_presence(away, resources, amounts)
        yield self._open_time(DelayKind.DELAY_KIND_RESOURCE_ABSENT, stopped, resources)
        yield self._open_time(DelayKind.DELAY_KIND_RESOURCE_ABSENT, off_shift, resources)._replace(
            by_hours=True
        )

    def _open_time(self, kind: DelayKind.ValueType, stretches: Stretches, culprits: Column) -> Losses:
        """The losses in those parts of the stretches in which the machine is open."""
        worked = _working_time(self._table.hours, self._table.machines[stretches.owners], stretches)
        return Losses.of(kind, stretches._replace(ends=stretches.starts + worked), culprits)

    def _unused_time(self, idle: Stretches, waits_end: Column, busy_until: Column) -> Iterator[Losses]:
        """Time in which all that the operation needs stood ready."""
        table, owners = self._table, idle.owners
        is_short = idle.lengths < (table.work.worked + table.setups)[owners]
        # A gap that the operation starts from, or could have paused its way through, was long enough.
        is_short &= idle.ends < waits_end[owners]
        is_short &= ~table.shop.pausable[owners] | (idle.starts < busy_until[owners])
        is_short &= table.started[owners] | (idle.ends > table.compiled.floor.now)
        gaps, rest = idle.where(is_short), idle.where(~is_short)
        on = table.machines[gaps.owners]
        closes = table.hours.worked(on, gaps.ends + 1) == table.hours.worked(on, gaps.ends)
        for until_closing in False, True:
            losses = Losses.of(
                DelayKind.DELAY_KIND_SHORT_GAP, gaps.where(closes == until_closing), table.machines
            )
            yield losses._replace(by_hours=until_closing)
        has_company = (np.bincount(table.leaders) > 1)[table.leaders[rest.owners]]
        yield Losses.of(DelayKind.DELAY_KIND_LOAD, rest.where(has_company), table.machines)
        yield Losses.of(DelayKind.DELAY_KIND_HELD, rest.where(~has_company))


def _working_time(hours: PlantHours, machines: Column, stretches: Stretches) -> Column:
    return hours.worked(machines, stretches.ends) - hours.worked(machines, stretches.starts)

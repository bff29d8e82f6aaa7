"""Why an operation was not worked on, for every time unit of some stretches."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glowshop.v1.schedule_pb2 import DelayKind
from glowshop_solver.problem.arrays import NONE
from glowshop_solver.problem.columns import Column
from glowshop_solver.problem.hours.working_time import PlantHours
from glowshop_solver.report.availability import Assignments
from glowshop_solver.report.obstacles import Obstacles, Shortages
from glowshop_solver.report.stretches import Stretches
from glowshop_solver.report.timetable import Timetable

# Long waits are cut into many pieces, so they are taken a batch at a time.
_STRETCHES_AT_ONCE = 2048


class Losses(NamedTuple):
    """Time that some operations lose to causes of one kind."""

    kind: DelayKind.ValueType
    operations: Column
    culprits: Column  # the machines, resources, materials or jobs that the kind speaks of, or NONE
    durations: Column
    until_closing: bool = False  # for gaps: whether closed hours end them, and not other work

    @classmethod
    def of(cls, kind: DelayKind.ValueType, stretches: Stretches, culprits: Column | None = None) -> "Losses":
        """One entry for each owner of the stretches. The culprits are by operation."""
        sums = np.bincount(stretches.owners, stretches.lengths)
        operations = np.flatnonzero(sums)
        named = np.full(len(operations), NONE) if culprits is None else culprits[operations]
        return cls(kind, operations, named, sums[operations].astype(np.int64))


class Causes:
    """Where several causes hold at once, the first of these counts: a pin, a release, a material, the
    machine's hours, an absence, other work on the machine, other work of a resource.
    """

    def __init__(self, table: Timetable, obstacles: Obstacles) -> None:
        self._table, self._obstacles = table, obstacles

    def of_pauses(self, pauses: Stretches) -> Iterator[Losses]:
        yield from self._closures(pauses)
        present = self._table.availability.open_parts(pauses, self._table.machines)
        for resources, amounts in self._table.work.assignments.by_need():
            present, away = self._table.availability.split_by_presence(present, resources, amounts)
            yield Losses.of(DelayKind.DELAY_KIND_RESOURCE_ABSENT, away, resources)

    def of_waits(self, waits: Stretches) -> Iterator[Losses]:
        table, obstacles = self._table, self._obstacles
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
        setting_up, ready = rest.split_at(obstacles.set_up[leaders])
        for_work = table.work.assignments, obstacles.of_work, np.arange(len(leaders))
        for_setup = table.setup_assignments.where(leaders), obstacles.of_setups, leaders
        for stretches, occupation, (assignments, shortages, users) in (
            (Stretches.joined(queueing, ready), DelayKind.DELAY_KIND_MACHINE_BUSY, for_work),
            (setting_up, DelayKind.DELAY_KIND_SETUP, for_setup),
        ):
            for batch in _batches(stretches.in_order()):
                yield from self._in_open_hours(batch, occupation, assignments, shortages, users)

    def _closures(self, stretches: Stretches) -> Iterator[Losses]:
        table = self._table
        if table.hours.has_downtimes:
            operations, machines = stretches.owners, table.machines[stretches.owners]
            in_shift = _working_time(self._obstacles.shifts, machines, stretches)
            is_open = _working_time(table.hours, machines, stretches)
            off_shift = stretches.lengths - in_shift
            yield Losses(DelayKind.DELAY_KIND_MACHINE_CLOSED, operations, machines, off_shift)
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
            yield self._open_time(DelayKind.DELAY_KIND_RESOURCE_ABSENT, away, resources)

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
            yield losses._replace(until_closing=until_closing)
        has_company = (np.bincount(table.leaders) > 1)[table.leaders[rest.owners]]
        yield Losses.of(DelayKind.DELAY_KIND_LOAD, rest.where(has_company), table.machines)
        yield Losses.of(DelayKind.DELAY_KIND_HELD, rest.where(~has_company))


def _working_time(hours: PlantHours, machines: Column, stretches: Stretches) -> Column:
    return hours.worked(machines, stretches.ends) - hours.worked(machines, stretches.starts)


def _batches(stretches: Stretches) -> Iterator[Stretches]:
    for first in range(0, len(stretches.owners), _STRETCHES_AT_ONCE):
        yield Stretches(*(each[first : first + _STRETCHES_AT_ONCE] for each in stretches))

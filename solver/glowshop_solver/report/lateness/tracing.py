"""From where a job's time passed to what answers for it."""

import numpy as np

from glowshop.v1.schedule_pb2 import DelayKind
from glowshop_solver.model.columns import Column, Mask
from glowshop_solver.report.lateness.account import Account
from glowshop_solver.report.lateness.backlogs import Backlogs
from glowshop_solver.report.lateness.waits import Waits
from glowshop_solver.report.obstacles import Obstacles
from glowshop_solver.report.stretches import sums_before, totals
from glowshop_solver.report.timetable import Timetable

_QUEUES = (
    DelayKind.DELAY_KIND_MACHINE_BUSY,
    DelayKind.DELAY_KIND_RESOURCE_BUSY,
    DelayKind.DELAY_KIND_SHORT_GAP,
)
_REQUIRED = DelayKind.DELAY_KIND_LAG, DelayKind.DELAY_KIND_TRANSPORT
# These count calendar time, with the closed hours in it.
_WHOLE_WAITS = (
    DelayKind.DELAY_KIND_COMPONENT,
    DelayKind.DELAY_KIND_MATERIAL,
    DelayKind.DELAY_KIND_RELEASE,
    *_REQUIRED,
)


class Tracing:
    def __init__(self, table: Timetable, obstacles: Obstacles, waits: Waits) -> None:
        self._table, self._obstacles, self._count = table, obstacles, len(table.starts)
        self._backlogs = Backlogs(table, obstacles, obstacles.stops) if obstacles.stops else None
        # From when each operation waited for its machine or its people.
        self._since = table.starts.copy()
        self._since[waits.to_start.owners] = waits.to_start.starts
        self._since = np.clip(obstacles.allowed, self._since, table.starts)

    def traced(self, account: Account) -> Account:
        """Each job's total stays as it is."""
        if self._backlogs:
            account = self._with_queues_traced(account, self._backlogs)
            account = self._with_components_traced(account, self._backlogs)
        return self._with_closed_hours_traced(account)

    def is_telling(self, account: Account) -> Mask:
        """Whether each row is about something that changed or was scarce, and so can be acted on."""
        is_held = account.is_of(DelayKind.DELAY_KIND_HELD) & ~self._obstacles.is_pinned[account.operations]
        telling = ~(account.is_by_hours | is_held | account.is_of(*_REQUIRED))
        if self._backlogs:
            # A stop cost nothing if the job could have started for as long again after it.
            rows = np.flatnonzero(account.is_stop & ~account.is_pause & ~account.is_indirect)
            is_resource = account.kinds[rows] == DelayKind.DELAY_KIND_RESOURCE_ABSENT
            workers = account.culprits[rows] + is_resource * len(self._table.shop.machine_ids)
            operations = account.operations[rows]
            telling[rows] = self._backlogs.felt(workers, operations, self._since[operations]) > 0
        return telling

    def _with_queues_traced(self, account: Account, backlogs: Backlogs) -> Account:
        """A stop answers for a queue as far as its backlog goes, but never twice in one job."""
        operations, job_of = account.operations, self._table.shop.job_of
        queues = account.durations * (account.is_of(*_QUEUES) & ~account.is_by_hours)
        stopped = account.durations * (account.is_stop & self.is_telling(account))
        before_start = totals(operations, stopped * ~account.is_pause, self._count)
        charged = sums_before(job_of, totals(operations, stopped, self._count)) + before_start
        queued, room = totals(operations, queues, self._count), backlogs.behind[: self._count] - charged
        quotas, given = np.zeros_like(queued), np.zeros(len(self._table.shop.jobs), dtype=np.int64)
        for operation in np.flatnonzero((queued > 0) & (room > 0)).tolist():
            quotas[operation] = max(min(queued[operation], room[operation] - given[job_of[operation]]), 0)
            given[job_of[operation]] += quotas[operation]
        return self._blamed(account, _first(operations, queues, quotas), backlogs.behind_whom[operations])

    def _with_components_traced(self, account: Account, backlogs: Backlogs) -> Account:
        """A stop answers for the wait for a component as far as it delayed that."""
        is_component, hours = account.is_of(DelayKind.DELAY_KIND_COMPONENT), self._obstacles.usual.hours
        steps = account.culprits * is_component
        machines, ends, carried = backlogs.machines[steps], backlogs.ends[steps], backlogs.carried[steps]
        last_unit = np.maximum(hours.worked(machines, ends) - carried - 1, 0)
        delays = (ends - hours.resumption(machines, last_unit) - 1) * (carried > 0) * is_component
        # A wait for one component may lie in two rows: the step's own, and that of earlier steps.
        waits = account.operations * len(backlogs.ends) + steps
        order, durations = np.argsort(waits, kind="stable"), account.durations * is_component
        delays[order] -= sums_before(waits[order], durations[order])
        return self._blamed(account, np.clip(delays, 0, durations), backlogs.carried_from[steps])

    def _blamed(self, account: Account, amounts: Column, workers: Column) -> Account:
        resources = workers - len(self._table.shop.machine_ids)
        kinds = np.where(
            resources < 0, DelayKind.DELAY_KIND_MACHINE_DOWN, DelayKind.DELAY_KIND_RESOURCE_ABSENT
        )
        return account.passed_on(amounts, kinds, np.where(resources < 0, workers, resources))

    def _with_closed_hours_traced(self, account: Account) -> Account:
        """The closed hours that a step met only because it was kept waiting go to what kept it waiting."""
        operations, durations, count = account.operations, account.durations, self._count
        closed = durations * (account.is_by_hours & ~account.is_of(DelayKind.DELAY_KIND_SHORT_GAP))
        waits = durations * ~(account.is_by_hours | account.is_of(*_WHOLE_WAITS))
        causes = waits * self.is_telling(account)
        extra, caused = totals(operations, closed, count), totals(operations, causes, count)
        steps = np.flatnonzero((extra > 0) & (caused > 0))
        extra[steps] = np.maximum(extra[steps] - self._closed_anyway(steps), 0)
        # In proportion, and rounded so that the shares add up.
        whole, before = np.maximum(totals(operations, waits, count), 1), sums_before(operations, causes)
        shares = np.diff(
            extra[operations] * np.array([before, before + causes]) // whole[operations], axis=0
        )[0]
        taken = _first(operations, closed, totals(operations, shares, count))
        return account._replace(durations=durations + shares - taken).tidied()

    def _closed_anyway(self, operations: Column) -> Column:
        """The closed time that each would have met in the usual hours, had it started at once."""
        table, hours = self._table, self._obstacles.usual.hours
        machines, since, work = (
            table.machines[operations],
            self._since[operations],
            table.work.worked[operations],
        )
        ends = hours.resumption(machines, hours.worked(machines, since) + np.maximum(work - 1, 0)) + 1
        resources, amounts = table.work.assignments.where(operations)
        for row in np.flatnonzero((resources >= 0).any(axis=1)).tolist():
            needs = zip(resources[row].tolist(), amounts[row].tolist(), strict=True)
            staffed = hours.with_resources(int(machines[row]), tuple(need for need in needs if need[0] >= 0))
            ends[row] = staffed.after_working(int(since[row]), int(work[row]))
        closed: Column = ends - since - work
        return closed


def _first(operations: Column, amounts: Column, quotas: Column) -> Column:
    """Of some amounts in order, each operation's first, up to its quota."""
    first: Column = np.clip(quotas[operations] - sums_before(operations, amounts), 0, amounts)
    return first

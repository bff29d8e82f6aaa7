"""Why jobs are late, and which machines hold the plant up."""

from collections import Counter

import numpy as np

from glowshop.v1.schedule_pb2 import Lateness
from glowshop_solver.problem.arrays import NONE
from glowshop_solver.problem.shop import Column, Mask
from glowshop_solver.report.timetable import Timetable

_BOTTLENECKS_NAMED = 3


class Delays:
    """Each job's time from release to completion, cut into consecutive stretches, operation by operation.

    Before an operation come the wait for components, a lag, the machine's queue, the setup and any idle time.
    Closed hours are taken out of the last three, and out of the operation itself.
    """

    def __init__(self, table: Timetable) -> None:
        self._table, self._shop = table, table.shop
        shop, machines = table.shop, table.machines
        first, last = shop.job_begin[:-1], shop.last_operations

        # What the floor reports may be out of order; the stretches must still follow one another.
        job_offsets = shop.job_of * (table.makespan + 1)
        ends = np.maximum.accumulate(table.ends + job_offsets) - job_offsets
        completions = table.ends[last]
        ends = np.clip(ends, shop.releases[shop.job_of], completions[shop.job_of])
        self._arrivals = np.roll(ends, 1)
        self._arrivals[first] = np.minimum(shop.releases, completions)
        self._starts = starts = np.clip(table.starts, self._arrivals, ends)

        handovers = table.ends + shop.lags
        arrivals, readies = self._arrivals.copy(), np.roll(ends + shop.lags, 1)
        readies[first] = arrivals[first]
        for job, parts in shop.components.items():
            arrivals[first[job]] = max(arrivals[first[job]], table.ends[last[parts]].max())
            readies[first[job]] = max(readies[first[job]], handovers[last[parts]].max())
        arrivals, readies = np.minimum(arrivals, starts), np.minimum(readies, starts)

        needs_machine = table.work.worked > 0
        # A pin waits for its time, and not for the machine.
        queues = needs_machine.copy()
        queues[list(shop.pins)] = False
        frees = np.where(queues, np.clip(table.free, readies, starts), readies)
        at_ready, at_free, at_start, at_end = (
            table.hours.worked(machines, times) for times in (readies, frees, starts, ends)
        )
        # Not the same as `frees` where a machine has stood idle up to a replan's current time.
        queue_ends = np.clip(np.where(table.earlier == NONE, 0, table.ends[table.earlier]), readies, frees)
        self._waits = table.hours.worked(machines, queue_ends) - at_ready
        prepared = at_free - table.hours.worked(machines, table.free)
        setups = np.where(queues, np.clip(table.setups - prepared, 0, at_start - at_free), 0)
        idle = at_start - at_ready - self._waits - setups
        too_short = self._too_short(queues, at_free + setups)
        held = np.where(needs_machine, idle - too_short, starts - readies)
        processing = at_end - at_start
        closed = ends - readies - processing - self._waits - setups - held

        parts_of_time = processing, setups, closed, readies - arrivals, held
        self._totals = np.add.reduceat(np.column_stack(parts_of_time), first)

    def _too_short(self, queues: Mask, at_set_up: Column) -> Column:
        """Working time that operations let pass because they could not finish before the machine closes."""
        table = self._table
        lost = np.zeros_like(at_set_up)
        if table.hours.has_downtimes:
            could_start = table.hours.resumption(table.machines, at_set_up)
            waiting = queues & ~self._shop.pausable & (could_start < self._starts)
            for operation in np.flatnonzero(waiting).tolist():
                hours, ready = table.hours.of[table.machines[operation]], int(could_start[operation])
                start, _ = hours.earliest(ready, int(table.work.worked[operation]), pausable=False)
                lost[operation] = hours.worked(ready, min(start, int(self._starts[operation])))
        return lost

    def explain(self, job: int, lateness: Lateness) -> None:
        shop = self._shop
        totals = self._totals[job].tolist()
        lateness.processing, lateness.setups, lateness.closed, lateness.lags, lateness.held = totals
        lateness.earliest_completion = self._table.compiled.earliest_ends[shop.last_operations[job]]
        lateness.unavoidable = lateness.earliest_completion > shop.jobs[job].due

        steps = slice(shop.job_begin[job], shop.job_begin[job + 1])
        waits: dict[int, int] = {}
        for machine, wait in zip(
            self._table.machines[steps].tolist(), self._waits[steps].tolist(), strict=True
        ):
            if wait:
                waits[machine] = waits.get(machine, 0) + wait
        for machine in sorted(waits, key=waits.__getitem__, reverse=True):
            lateness.machine_waits.add(id=shop.machine_ids[machine], duration=waits[machine])
        if job in shop.components:
            for part, wait in self._component_waits(job).most_common():
                lateness.component_waits.add(id=shop.job_ids[part], duration=wait)

    def _component_waits(self, job: int) -> Counter[int]:
        """The components that are missing at any time share that time, so the last to end gets most."""
        shop, first = self._shop, self._shop.job_begin[job]
        release, start = int(self._arrivals[first]), int(self._starts[first])
        ends = {part: int(self._table.ends[shop.last_operations[part]]) for part in shop.components[job]}
        missing = sorted((min(end, start), part) for part, end in ends.items() if min(end, start) > release)
        waits: Counter[int] = Counter()
        unshared_from, share = release, 0
        for number, (end, part) in enumerate(missing):
            each, left_over = divmod(end - unshared_from, len(missing) - number)
            unshared_from, share = end - left_over, share + each
            waits[part] = share
        return +waits

    def bottlenecks(self, late: Mask) -> list[str]:
        """The machines that late jobs, or else those that end last, and their components wait for longest."""
        shop, table = self._shop, self._table
        urgent = late.copy() if late.any() else table.ends[shop.last_operations] == table.makespan
        pending = [job for job in shop.components if urgent[job]]
        while pending:
            parts = [part for part in shop.components.get(pending.pop(), ()) if not urgent[part]]
            urgent[parts] = True
            pending += parts
        waits = np.bincount(table.machines, self._waits * urgent[shop.job_of])
        worst = np.argsort(-waits, kind="stable")[:_BOTTLENECKS_NAMED]
        return [shop.machine_ids[machine] for machine in worst if waits[machine] > 0]

"""The stretches of time that account for each job's delay.

A wait matters only as far as the later steps could have used the time. So each step answers for its own wait
and, for as long as it was already blocked before the job arrived, for the waits before it. The last step
has the first claim. Of parallel steps and parts, those count that the next step waited for.
"""

import numpy as np

from glowshop_solver.model.arcs import ArcKind
from glowshop_solver.model.columns import Column, Mask
from glowshop_solver.report.handovers import Handovers
from glowshop_solver.report.obstacles import Obstacles
from glowshop_solver.report.stretches import Stretches, sums_before
from glowshop_solver.report.timetable import Timetable


class Waits:
    """Before an operation come its components, a lag, a trip and the wait to start. Then come its pauses."""

    def __init__(self, table: Timetable, obstacles: Obstacles, jobs: Mask) -> None:
        """Only the jobs that the mask picks get any stretches."""
        self._table, handovers = table, obstacles.handovers
        operations = handovers.last_branches(jobs)
        arrivals, starts, ends = times = np.zeros((3, len(table.starts)), dtype=np.int64)
        times[:, operations] = _consecutive_times(table, handovers, operations)
        assembled, lagged, self.readies = np.minimum(_arrivals(table, handovers, arrivals), starts)
        parts = table.work.parts.split_at(starts)[1].split_at(ends)[0]
        self.processing = parts.totals(len(starts))
        self.lags, self.trips = lagged - assembled, self.readies - lagged

        components = Stretches(operations, arrivals[operations], assembled[operations]).without_empty()
        waits = Stretches(operations, self.readies[operations], starts[operations])
        pauses = _between(parts, Stretches(operations, starts[operations], ends[operations]))
        lost = Stretches.joined(components, waits, pauses)
        kinds = np.repeat([0, 1, 2], [len(some.owners) for some in (components, waits, pauses)])
        order = np.argsort(lost.owners, kind="stable")
        lost, kinds = lost.where(order), kinds[order]
        claimed = self._claims(lost, kinds == 1, obstacles)
        self.for_components, self.to_start, self.pauses = (
            claimed.where(kinds == kind).without_empty() for kind in range(3)
        )

    def _claims(self, lost: Stretches, is_wait: Mask, obstacles: Obstacles) -> Stretches:
        """Each stretch, lengthened by what it takes over and shortened by what later ones do."""
        jobs = self._table.shop.job_of[lost.owners]
        lost_before = sums_before(jobs, lost.lengths)
        undelayed = lost.starts - lost_before
        since = lost.starts.copy()
        since[is_wait] = obstacles.blocked_since(lost.owners[is_wait], since[is_wait], undelayed[is_wait])
        # The offsets keep the running minimum within each job.
        offsets = jobs * (self._table.makespan + 1)
        unclaimed = np.minimum.accumulate((since - undelayed + offsets)[::-1])[::-1]
        until = undelayed + np.append(unclaimed[1:], np.iinfo(np.int64).max // 2) - offsets
        return Stretches(lost.owners, since, np.minimum(lost.ends, until))


def _consecutive_times(
    table: Timetable, handovers: Handovers, steps: Column
) -> tuple[Column, Column, Column]:
    """When each step's turn comes, and its start and end, cut so that a job's steps follow one another.

    Transfer batches make steps overlap, and what the floor reports may be out of order.
    """
    shop, starts, ends = table.shop, table.starts[steps], table.ends[steps]
    passed_on = np.roll(starts - handovers.lags[steps] - handovers.trips[steps], -1)
    ends = np.where(shop.rules.transfer_batches[steps] > 1, np.clip(passed_on, starts, ends), ends)
    jobs = shop.job_of[steps]
    offsets, completions = jobs * (table.makespan + 1), table.ends[shop.last_operations[jobs]]
    ends = np.clip(np.maximum.accumulate(ends + offsets) - offsets, shop.releases[jobs], completions)
    is_first = np.diff(jobs, prepend=-1) != 0
    arrivals = np.where(is_first, np.minimum(shop.releases[jobs], completions), np.roll(ends, 1))
    return arrivals, np.clip(starts, arrivals, ends), ends


def _arrivals(table: Timetable, handovers: Handovers, turns: Column) -> tuple[Column, Column, Column]:
    """When each operation has the jobs that it comes after, when the lags are over too, and the trips."""
    is_assembly = table.shop.arcs["kind"] == ArcKind.ASSEMBLY
    arcs = table.shop.arcs[is_assembly]
    times = turns.copy(), turns + handovers.lags, turns + handovers.lags + handovers.trips
    for own, lags in zip(times, (0, arcs["lag"], handovers.arc_lags[is_assembly]), strict=True):
        np.maximum.at(own, arcs["after"], table.ends[arcs["before"]] + lags)
    return times


def _between(parts: Stretches, spans: Stretches) -> Stretches:
    """What each owner's parts leave of its one span."""
    edges = Stretches.joined(spans, Stretches(parts.owners, parts.ends, parts.starts))
    ends = edges._replace(starts=edges.ends).in_order().ends
    return edges.in_order()._replace(ends=ends).without_empty()

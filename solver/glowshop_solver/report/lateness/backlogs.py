"""How far stops have set work back, also work that never met them.

A step that a stop delays passes its delay on to its job's next step. Its work, done late, is a backlog for
all that queues behind it. Idle time uses up both. All of this is in working time.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.columns import Column, column
from glowshop_solver.report.departed import Departed
from glowshop_solver.report.obstacles import Obstacles
from glowshop_solver.report.stretches import Profiles, Stretches
from glowshop_solver.report.timetable import Timetable


class _Setback(NamedTuple):
    length: int = 0
    culprit: int = NONE  # the worker that stopped

    def plus(self, other: "_Setback") -> "_Setback":
        """Of two culprits, only the greater is followed."""
        if self.culprit != other.culprit:
            return max(self, other)
        return _Setback(self.length + other.length, self.culprit)

    def up_to(self, length: int) -> "_Setback":
        if length >= self.length:
            return self
        return _Setback(length, self.culprit) if length > 0 else _NO_SETBACK

    def less(self, length: int) -> "_Setback":
        return self.up_to(self.length - length)


_NO_SETBACK = _Setback()


class Backlogs:
    """Workers are the machines and then the resources. The departed operations come after the table's."""

    def __init__(self, table: Timetable, obstacles: Obstacles, stops: Profiles) -> None:
        self._table, self._stops, self._usual_hours = table, stops, obstacles.usual.hours
        # How many pieces of work each worker takes at once.
        self._sizes: list[int] = table.shop.rules.machine_capacities.tolist()
        for resource, capacity in zip(table.shop.instance.resources, table.hours.capacities, strict=True):
            self._sizes.append(max(int(capacity.values.max()) // max(resource.shares, 1), 1))
        self._read_steps(obstacles)
        first_resource = len(table.shop.machine_ids)
        (open_time, is_vacant), (staffed, spare) = (
            obstacles.vacancies.stretches(),
            obstacles.spare.stretches(),
        )
        staffed = staffed._replace(owners=staffed.owners + first_resource)
        idle = Stretches.joined(open_time.where(is_vacant > 0), staffed.where(spare > 0))
        count, (pieces, is_stopped) = first_resource + len(table.shop.needs.resource_ids), stops.stretches()
        self._idle = Profiles(count, idle)
        self._unused = Profiles(count, Stretches.joined(idle, pieces.where(is_stopped > 0)))
        # By operation: the backlog that it queued behind, its own delay at its end, and their culprits.
        behind, carried = self._sweep()
        self.behind, self.behind_whom = behind[:, 0], behind[:, 1]
        self.carried, self.carried_from = carried[:, 0], carried[:, 1]

    def _read_steps(self, obstacles: Obstacles) -> None:
        table, departed = self._table, obstacles.departed
        sources: list[Timetable | Departed] = [table, departed] if departed else [table]
        self.machines = np.concatenate([source.machines for source in sources])
        self._starts = np.concatenate([source.starts for source in sources])
        self.ends = np.concatenate([source.ends for source in sources])
        self._worked = np.concatenate([source.work.worked for source in sources])
        releases = [np.maximum(table.shop.operation_releases, obstacles.supplied)]
        (before, after), lags = table.shop.precedences, obstacles.handovers.arc_lags
        if departed:
            count, (earlier, later) = len(table.starts), departed.precedences
            releases.append(
                np.maximum(departed.shop.operation_releases, departed.shop.releases[departed.shop.job_of])
            )
            earlier = np.concatenate((earlier, departed.components))
            before = np.concatenate((before, count + earlier))
            after = np.concatenate((after, count + later, departed.assemblies))
            trips = table.shop.travel.between(self.machines[before], self.machines[after])[len(lags) :]
            lags = np.concatenate((lags, departed.shop.lags[earlier] + trips))
        self._precedences, readies = (before, after), np.concatenate(releases)
        np.maximum.at(readies, after, self.ends[before] + lags)
        self._readies = np.clip(readies, 0, self._starts)

        crews = [source.work.assignments.resources for source in sources]
        width = max(crew.shape[1] for crew in crews)
        crew = np.vstack([np.pad(c, ((0, 0), (0, width - c.shape[1])), constant_values=NONE) for c in crews])
        # For each need in turn, the first being the machine. It also fills the spare places.
        workers = np.where(crew.T == NONE, self.machines, crew.T + len(table.shop.machine_ids))
        self._workers: Column = np.vstack((self.machines, workers))

    def _slack(self, operations: Column, since: Column) -> Column:
        """For how long each operation had all that it needs, between a time and its start."""
        starts = self._starts[operations]
        idle = [self._idle.area(workers[operations], since, starts) for workers in self._workers]
        slack: Column = np.min(idle, axis=0)
        return slack

    def felt(self, workers: Column, operations: Column, since: Column) -> Column:
        """How much a worker's stops since some time held up the start of the operation beside it."""
        starts = self._starts[operations]
        is_over = self._stops.at(workers, starts - 1) == 0
        resumed = np.where(is_over, self._stops.since(workers, starts - 1), starts)
        felt: Column = self._stops.area(workers, since, starts) - self._slack(operations, resumed)
        return felt.clip(min=0)

    def _worst(self, lengths: list[Column]) -> dict[int, _Setback]:
        """By operation, the greatest of some lengths, of which there is a column for each need."""
        needs, greatest = np.argmax(lengths, axis=0), np.max(lengths, axis=0)
        hit = np.flatnonzero(greatest)
        setbacks = map(_Setback, greatest[hit].tolist(), self._workers[needs[hit], hit].tolist())
        return dict(zip(hit.tolist(), setbacks, strict=True))

    def _displaced(self) -> dict[int, _Setback]:
        """The work whose place in the previous plan a stop has taken, with the delay of its start."""
        table, previous = self._table, self._table.compiled.floor.previous
        places = [(op, *place) for op, place in previous.items() if place.machine != NONE]
        operations, machines, starts, ends = np.array(places, dtype=np.int64).reshape(-1, 4).T
        new_machines, new_starts = table.machines[operations], table.starts[operations]
        has_left = (self._stops.area(machines, starts, ends) > 0) & (
            (machines != new_machines) | (new_starts > starts)
        )
        room = table.hours.worked(machines, ends) - table.hours.worked(machines, starts)
        for row in np.flatnonzero(has_left).tolist():
            # That plan may have known of the stop, and paused for it.
            has_left[row] = room[row] < min(
                table.shop.durations_on(operations[row], machines[row]), default=0
            )
        delays = table.hours.worked(new_machines, new_starts) - table.hours.worked(new_machines, starts)
        setbacks = map(_Setback, delays.clip(min=0)[has_left].tolist(), machines[has_left].tolist())
        return dict(zip(operations[has_left].tolist(), setbacks, strict=True))

    def _sweep(self) -> tuple[Column, Column]:
        starts, ends, readies, hours = self._starts, self.ends, self._readies, self._table.hours
        every, earlier = np.arange(len(starts)), defaultdict(list)
        for before, after in zip(*(side.tolist() for side in self._precedences), strict=True):
            earlier[after].append(before)
        waited = self._worst([self.felt(workers, every, readies) for workers in self._workers])
        paused = self._worst([self._stops.area(workers, starts, ends) for workers in self._workers])
        displaced, slack = self._displaced(), self._slack(every, readies)
        queued = hours.worked(self.machines, starts) - hours.worked(self.machines, readies) - slack
        idle_before = np.array([self._idle.area(workers, 0 * starts, starts) for workers in self._workers])

        behind, carried = [_NO_SETBACK] * len(starts), [_NO_SETBACK] * len(starts)
        # By worker: its backlog, and the idle time that it had had by then.
        backlogs: dict[int, tuple[_Setback, int]] = {}
        columns = every, slack, queued, self._worked, self._workers.T, idle_before.T
        order = np.lexsort((ends, starts))
        for op, spare, queue, work, workers, idle in zip(*(c[order].tolist() for c in columns), strict=True):
            arrived = max([_NO_SETBACK, *(carried[before] for before in earlier[op])]).less(spare)
            is_hit = op in waited or op in paused or op in displaced
            if not (arrived.length or is_hit or any(worker in backlogs for worker in workers)):
                continue
            idle_by_now, found = dict(zip(workers, idle, strict=True)), {}
            for worker, idle_time in idle_by_now.items():
                backlog, idle_then = backlogs.pop(worker, (_NO_SETBACK, 0))
                found[worker] = backlog.less(idle_time - idle_then)
            moved, pause = displaced.get(op, _NO_SETBACK), paused.get(op, _NO_SETBACK)
            behind[op] = max(moved, *found.values())
            own = self._as_far_as_it_matters(op, arrived, found).plus(waited.get(op, _NO_SETBACK))
            carried[op] = own.plus(behind[op].less(own.length).up_to(queue)).plus(pause)
            for worker, backlog in found.items():
                size, is_new = self._sizes[worker], op in displaced and worker == workers[0]
                late_work = own.less(backlog.length).up_to(work // size)
                added = _Setback(work // size, moved.culprit) if is_new else late_work
                total = backlog.plus(added).plus(pause.up_to(pause.length // size))
                if total.length:
                    backlogs[worker] = total, idle_by_now[worker]
        return np.array(behind, dtype=np.int64), np.array(carried, dtype=np.int64)

    def _as_far_as_it_matters(self, op: int, delay: _Setback, backlogs: dict[int, _Setback]) -> _Setback:
        """To come late costs nothing where the step would only have queued for longer."""
        start = int(self._starts[op])
        since = self._usual_hours.of[self.machines[op]].before_working(start, delay.length)
        for worker, backlog in backlogs.items():
            if delay.length > backlog.length:
                unused = self._unused.area(column([worker]), column([since]), column([start]))
                delay = delay.up_to(backlog.length + int(unused[0]))
        return delay

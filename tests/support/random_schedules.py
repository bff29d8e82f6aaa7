"""Seeded feasible schedules of random instances, of any size."""

import random
from collections import Counter

from glowshop.v1.schedule_pb2 import Schedule
from tests.support.exact.runs import Timeline, crews
from tests.support.exact.terms import count, horizon_of


def random_schedule(instance, seed):
    """A feasible schedule, found by stepping through time.

    It keeps pins, deadlines, maximum lags and stock only with the instance's own seed: they came from it.
    """
    rng, floor = random.Random(seed), _Floor(instance)
    jobs = sorted(instance.jobs, key=lambda job: int(job.id[1:]))
    waiting = {job.id: list(job.operations) for job in jobs}
    latest, rows = {}, {}
    while ready := [job for job in jobs if waiting[job.id] and not any(waiting[part] for part in job.after)]:
        job = rng.choice(ready)
        operation = waiting[job.id].pop(0)
        number = rng.choice(range(len(operation.modes)))
        mode = operation.modes[number]
        if job.id in latest:
            feeds = [(*latest[job.id], latest[job.id][0].transfer_batches)]
        else:
            feeds = [(*latest[part], 1) for part in job.after]
        handovers = [run.first_batch_end(batches) + before.lag for before, run, batches in feeds]
        since = max(job.release, operation.release, *handovers) + rng.choice([0, 0, 0, 2])
        run, setup = floor.place(rng, operation, mode, since, feeds)
        latest[job.id] = operation, run
        row = {"machine": run.machine, "start": run.start, "end": run.end, "resources": run.resources}
        if sum(other.machine == mode.machine for other in operation.modes) > 1:
            row["mode"] = number
        if setup and setup.crew:
            row |= {"setup_start": setup.start, "setup_resources": setup.resources}
        rows[job.id, operation.id] = {"job": job.id, "operation": operation.id, **row}
    return Schedule(operations=[rows[job.id, step.id] for job in instance.jobs for step in job.operations])


class _Floor:
    """What has been booked so far. Work goes to the end of its machine's queue, or into the last load."""

    def __init__(self, instance):
        operations = sum(len(job.operations) for job in instance.jobs)
        self.timeline = Timeline(instance, horizon_of(instance) + 2 * operations)
        self.used, self.occupied = Counter(), Counter()
        self.free = dict.fromkeys(self.timeline.machines, 0)
        self.mounted = {machine.id: machine.initial_family for machine in instance.machines}
        self.last_loads = {}

    def place(self, rng, operation, mode, since, feeds):
        """The run of an operation, and of its setup if it has one."""

        def is_fed(run):
            return all(run.last_batch_start(n) >= fed.end + before.lag for before, fed, n in feeds)

        machine, crew = self.timeline.machines[mode.machine], _crew(rng, [*operation.needs, *mode.needs])
        if not mode.duration:
            return next(filter(is_fed, self.timeline.runs(machine.id, crew, 0, since=since))), None
        load, setup, room = self.last_loads.get(machine.id, (None, None, 0))
        room -= count(operation, "size")
        joins = (
            room >= 0 and self.mounted[machine.id] == operation.family and mode.duration <= len(load.units)
        )
        if not (joins and load.start >= since and is_fed(load) and (operation.pausable or not load.pauses)):
            setup = self._set_up(rng, machine, operation.family)
            since = max(since, self.free[machine.id])
            runs = self.timeline.runs(machine.id, crew, mode.duration, operation.pausable, since)
            load, room = self._book(filter(is_fed, runs)), machine.batch_capacity - count(operation, "size")
        self.last_loads[machine.id] = load, setup, room
        return load, setup

    def _set_up(self, rng, machine, family):
        change = self.mounted[machine.id], family
        self.mounted[machine.id] = family
        for setup in machine.setups:
            if (setup.from_family, setup.to_family) == change and setup.duration:
                crew = _crew(rng, machine.setup_needs)
                return self._book(
                    self.timeline.runs(machine.id, crew, setup.duration, True, self.free[machine.id])
                )
        return None

    def _book(self, runs):
        run = next(filter(self._fits, runs))
        self.used.update(self.timeline.uses(run))
        self.occupied.update((run.machine, time) for time in range(run.start, run.end))
        if count(self.timeline.machines[run.machine], "capacity") == 1:
            self.free[run.machine] = run.end
        return run

    def _fits(self, run):
        places = count(self.timeline.machines[run.machine], "capacity")
        return all(self.occupied[run.machine, time] < places for time in range(run.start, run.end)) and all(
            self.used[name, time] + amount <= self.timeline.capacities[name][time]
            for (name, time), amount in self.timeline.uses(run).items()
        )


def _crew(rng, needs):
    return rng.choice(list(crews(needs))) if needs else ()

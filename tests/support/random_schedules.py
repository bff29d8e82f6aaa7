"""Seeded feasible schedules of random instances, of any size."""

import random
from collections import Counter, defaultdict

from glowshop.v1.schedule_pb2 import Schedule
from tests.support.exact.routes import counts_of, last_steps, part_of, route_of, routings_of
from tests.support.exact.runs import Timeline, crews
from tests.support.exact.terms import count, horizon_of, setup_between, travel_between


def random_schedule(instance, seed):
    """A feasible schedule, found by stepping through time.

    It keeps pins, deadlines, maximum lags and stock only with the instance's own seed: they came from it.
    """
    rng, floor = random.Random(seed), _Floor(instance)
    jobs = sorted(instance.jobs, key=lambda job: int(job.id[1:]))
    routes = {job.id: route_of(job, _drawn(routings_of(job), seed, job.id)) for job in jobs}
    waiting = {name: list(route) for name, route in routes.items()}
    done, rows = defaultdict(list), defaultdict(list)
    while ready := [job for job in jobs if waiting[job.id] and not any(waiting[part] for part in job.after)]:
        job = rng.choice(ready)
        step, befores = waiting[job.id].pop(0)
        if befores:
            feeds = [(*fed, fed[0].transfer_batches) for name in befores for fed in done[job.id, name]]
        else:
            lasts = [(part, name) for part in job.after for name in last_steps(routes[part])]
            feeds = [(*fed, 1) for last in lasts for fed in done[last]]
        parts = _drawn(counts_of(step), seed, job.id, step.id)
        for part in range(1, parts + 1) if parts > 1 else [0]:
            run, row = floor.add(rng, part_of(step, parts), feeds, job.release)
            done[job.id, step.id].append((step, run))
            rows[job.id, step.id].append({"job": job.id, "operation": step.id, "part": part, **row})
    keys = [(job.id, step.id) for job in instance.jobs for step in job.operations]
    return Schedule(operations=[row for key in keys for row in rows[key]])


def rows_by_step(schedule):
    rows = defaultdict(list)
    for row in schedule.operations:
        rows[row.job, row.operation].append(row)
    return dict(rows)


def route_in(job, rows):
    """The route that the job takes in these rows, by job and step."""
    names = (step.routing for step in job.operations if (job.id, step.id) in rows)
    return route_of(job, max(names))


def _drawn(options, *seed):
    """Taking other options away, as a pin does, leaves the choice as it was."""
    return min(options, key=lambda option: random.Random(f"{seed}-{option}").random())


class _Floor:
    """What has been booked so far. Work goes to the end of its machine's queue, or into the last load."""

    def __init__(self, instance):
        operations = sum(counts_of(step)[-1] for job in instance.jobs for step in job.operations)
        self.instance = instance
        self.timeline = Timeline(instance, horizon_of(instance) + 2 * operations)
        self.used, self.occupied = Counter(), Counter()
        self.free = dict.fromkeys(self.timeline.machines, 0)
        self.mounted = {machine.id: machine.initial_family for machine in instance.machines}
        self.last_loads = {}

    def add(self, rng, operation, feeds, release):
        """The run and the row of work that follows these steps, each with its run and its batches."""
        number = rng.choice(range(len(operation.modes)))
        mode, machines = operation.modes[number], self.timeline.machines
        feeds = [
            (
                before.lag + travel_between(self.instance, machines[run.machine], machines[mode.machine]),
                run,
                n,
            )
            for before, run, n in feeds
        ]
        handovers = [run.first_batch_end(batches) + lag for lag, run, batches in feeds]
        since = max(release, operation.release, *handovers) + rng.choice([0, 0, 0, 2])
        run, setup = self._place(rng, operation, mode, since, feeds)
        row = {"machine": run.machine, "start": run.start, "end": run.end, "resources": run.resources}
        if sum(other.machine == mode.machine for other in operation.modes) > 1:
            row["mode"] = number
        if setup and setup.crew:
            row |= {"setup_start": setup.start, "setup_resources": setup.resources}
        return run, row

    def _place(self, rng, operation, mode, since, feeds):
        """The run of an operation, and of its setup if it has one."""

        def is_fed(run):
            return all(run.last_batch_start(n) >= fed.end + lag for lag, fed, n in feeds)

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
        setup = setup_between(self.instance, machine, self.mounted[machine.id], family)
        self.mounted[machine.id] = family
        if not setup.duration:
            return None
        crew = _crew(rng, machine.setup_needs)
        return self._book(self.timeline.runs(machine.id, crew, setup.duration, True, self.free[machine.id]))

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

"""Work as a list of the time units that it takes, found by stepping through time."""

import bisect
import functools
import itertools
from collections import Counter
from typing import NamedTuple

from tests.support.exact.terms import count


class Run(NamedTuple):
    """An operation or a setup at one place and time."""

    machine: str
    crew: tuple  # a resource and an amount for each need
    start: int
    units: tuple  # the time units worked

    @property
    def end(self):
        return self.units[-1] + 1 if self.units else self.start

    @property
    def pauses(self):
        return self.end - self.start > len(self.units)

    @property
    def resources(self):
        return [name for name, _ in self.crew]

    def first_batch_end(self, batches):
        return self.units[self._batch(batches) - 1] + 1 if self.units else self.start

    def last_batch_start(self, batches):
        return self.units[-self._batch(batches)] if self.units else self.start

    def _batch(self, batches):
        return -(-len(self.units) // max(batches, 1))


def crews(needs):
    """Every way to serve the needs."""
    return itertools.product(*([(name, count(need, "amount")) for name in need.any_of] for need in needs))


class Timeline:
    """When machines are open and how much of each resource there is, up to a horizon."""

    def __init__(self, instance, horizon):
        assert not instance.calendars
        self.horizon = horizon
        self.machines = {machine.id: machine for machine in instance.machines}
        self.resources = {resource.id: resource for resource in instance.resources}
        self.hours = {name: self._profile(machine, 1, ()) for name, machine in self.machines.items()}
        self.capacities = {
            name: self._profile(resource, count(resource, "capacity"), resource.capacities)
            for name, resource in self.resources.items()
        }
        self.open_units = functools.cache(self._open_units)

    def _profile(self, item, usual, stretches):
        values = [usual] * self.horizon
        changes = [(stretch, stretch.capacity) for stretch in stretches] + [
            (down, 0) for down in item.downtimes
        ]
        for stretch, value in changes:
            for time in range(max(stretch.start, 0), min(stretch.end, self.horizon)):
                values[time] = value
        return values

    def _open_units(self, machine, crew):
        return tuple(
            time
            for time, is_open in enumerate(self.hours[machine])
            if is_open and all(self.capacities[name][time] >= amount for name, amount in crew)
        )

    def runs(self, machine, crew, duration, pausable=True, since=0):
        """Every run of this much work that starts at `since` or later, earliest first."""
        if not duration:
            yield from (Run(machine, crew, start, ()) for start in range(since, self.horizon))
            return
        units = self.open_units(machine, crew)
        for first in range(bisect.bisect_left(units, since), len(units) - duration + 1):
            run = Run(machine, crew, units[first], units[first : first + duration])
            if pausable or not run.pauses:
                yield run

    def uses(self, run):
        """The amount that a run takes, by resource and time unit."""
        taken = Counter()
        for name, amount in run.crew:
            times = range(run.start, run.end) if self.resources[name].held_while_paused else run.units
            taken.update({(name, time): amount for time in times if self.capacities[name][time] >= amount})
        return taken

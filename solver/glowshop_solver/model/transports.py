"""Travel times between machines, as one table over the locations that transports name."""

import numpy as np

from glowshop.v1.instance_pb2 import Instance, Machine
from glowshop_solver.model.columns import Column, column


def location_of(machine: Machine) -> str:
    return machine.location or machine.id


class Travel:
    """A trip takes `cells[rows[earlier machine] + columns[later machine]]`."""

    def __init__(self, instance: Instance) -> None:
        trips = [trip for trip in instance.transports if trip.duration]
        names = dict.fromkeys(name for trip in trips for name in (trip.from_location, trip.to_location))
        # All other locations share number 0.
        numbers, width = {name: number for number, name in enumerate(names, 1)}, len(names) + 1
        self.columns = column([numbers.get(location_of(machine), 0) for machine in instance.machines])
        self.rows = self.columns * width
        self.cells = np.zeros(width * width, np.int32)
        for trip in trips:
            self.cells[numbers[trip.from_location] * width + numbers[trip.to_location]] = trip.duration

    def between(self, earlier: Column, later: Column) -> Column:
        """For pairs of machines."""
        trips: Column = self.cells[self.rows[earlier] + self.columns[later]].astype(np.int64)
        return trips

"""Changes to an instance under which a known schedule keeps its cost. Each alters the instance in place."""

import itertools
import random
from collections import defaultdict

from glowshop.v1.instance_pb2 import Instance, Job
from glowshop.v1.schedule_pb2 import Schedule

_DEAR_RATE = 100_000
# In multiples of the last due date.
_LONG_STEP, _FAR_DUE = 30, 50
_PINNED_SHARE = 0.1
COPIES = 200


def add_dear_order(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """A top-priority order that is easily on time."""
    order = _add_order_on_own_machine(instance, duration=5, due=50)
    order.earliness_cost, order.tardiness_cost = 0, _DEAR_RATE


def add_long_step(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """An order of one very long step, which is just on time if it starts at once."""
    duration = _LONG_STEP * _last_due(instance)
    _add_order_on_own_machine(instance, duration, due=duration)


def add_far_order(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """The first order again, due long after all others."""
    instance.jobs.add(
        id="far order", due=_FAR_DUE * _last_due(instance), operations=instance.jobs[0].operations
    )


def pin_some(instance: Instance, known: Schedule, rng: random.Random) -> None:
    operations = {(job.id, step.id): step for job in instance.jobs for step in job.operations}
    for row in rng.sample(list(known.operations), round(_PINNED_SHARE * len(operations))):
        pin = operations[row.job, row.operation].pinned
        pin.machine, pin.start = row.machine, row.start


def add_maintenance(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """On each machine, a downtime that fills one of its idle times. For shops without setups."""
    queues = defaultdict(list)
    for row in sorted(known.operations, key=lambda row: row.start):
        queues[row.machine].append(row)
    for machine in instance.machines:
        if idle := [(a.end, b.start) for a, b in itertools.pairwise(queues[machine.id]) if a.end < b.start]:
            start, end = rng.choice(idle)
            machine.downtimes.add(start=start, end=end)


def repeat(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """The same orders again and again, a makespan apart, so that each copy can cost what the first does."""
    orders = Instance(jobs=instance.jobs).jobs
    for number, order in itertools.product(range(1, COPIES), orders):
        copy, shift = instance.jobs.add(), number * known.makespan
        copy.CopyFrom(order)
        copy.id, copy.release, copy.due = (
            f"{order.id} in period {number}",
            order.release + shift,
            order.due + shift,
        )


def _last_due(instance: Instance) -> int:
    return max(job.due for job in instance.jobs)


def _add_order_on_own_machine(instance: Instance, duration: int, due: int) -> Job:
    machine = instance.machines.add(id="added machine")
    step = {"id": "1", "modes": [{"machine": machine.id, "duration": duration}]}
    return instance.jobs.add(id="added order", due=due, operations=[step])

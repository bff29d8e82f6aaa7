"""Rules that a known schedule keeps, and freedoms that it need not use. Each alters the instance in place."""

import heapq
import itertools
import math
import random
from graphlib import TopologicalSorter

from glowshop.v1.instance_pb2 import Instance, Job, Operation
from glowshop.v1.schedule_pb2 import Schedule, ScheduledOperation

_LIMITED_SHARE, _SKILLED_SHARE, _REROUTED_SHARE = 0.1, 0.5, 0.3
_ABLE_PEOPLE, _DELIVERIES = 3, 8
_LONG_STEP, _MOST_PARTS = 400, 3

_Work = tuple[Operation, ScheduledOperation]


def add_far_deadline(instance: Instance, known: Schedule, rng: random.Random) -> None:
    instance.jobs[0].deadline = 10 * known.makespan


def add_deadlines(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """Some orders may be no later than they are."""
    for job, result in zip(instance.jobs, known.jobs, strict=True):
        if rng.random() < _LIMITED_SHARE:
            job.deadline = max(job.due, result.completion)


def add_maximum_lags(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """Some steps may wait for their known time, and for twice their length on top."""
    for (step, row), (_, following) in itertools.pairwise(_work(instance, known)):
        if row.job == following.job and rng.random() < _LIMITED_SHARE:
            step.max_lag = following.start - row.end + 2 * (row.end - row.start)


def add_crew(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """All work needs one of a crew that has nobody to spare at the peak."""
    staffed = _staffed(_work(instance, known), rng)
    instance.resources.add(id="crew", capacity=1 + max(person for _, person in staffed))
    for step, _ in staffed:
        step.needs.add(any_of=["crew"])


def add_skills(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """On some machines, each step needs one of three named people, of whom one is known to be free."""
    tended = {machine.id for machine in instance.machines if rng.random() < _SKILLED_SHARE}
    staffed = _staffed([own for own in _work(instance, known) if own[1].machine in tended], rng)
    names = [f"person {number}" for number in range(1 + max(person for _, person in staffed))]
    for name in names:
        instance.resources.add(id=name)
    for step, person in staffed:
        others = rng.sample(names, min(len(names), _ABLE_PEOPLE - 1))
        step.needs.add(any_of=sorted({names[person], *others}))


def add_deliveries(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """Each order takes a blank, and the blanks come in a few lots, none earlier than it must."""
    starts = sorted({row.job: row.start for row in reversed(known.operations)}.values())
    lot, blanks = math.ceil(len(starts) / _DELIVERIES), instance.materials.add(id="blank")
    for time in starts[::lot]:
        blanks.supplies.add(time=time, quantity=lot)
    for job in instance.jobs:
        job.operations[0].consumes.add(material="blank", quantity=1)


def make_components(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """Materials tie the assemblies, in place of `after`."""
    jobs = {job.id: job for job in instance.jobs}
    for job in instance.jobs:
        for component in job.after:
            name = instance.materials.add(id=f"{component} in {job.id}").id
            jobs[component].operations[-1].produces.add(material=name, quantity=1)
            job.operations[0].consumes.add(material=name, quantity=1)
        job.ClearField("after")


def merge_orders(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """All steps belong to one order. For plants in which only the makespan counts."""
    jobs, whole = {job.id: job for job in instance.jobs}, Job(id="whole")
    for name in TopologicalSorter({job.id: job.after for job in instance.jobs}).static_order():
        for step in jobs[name].operations:
            step.id = f"{name} {step.id}"
        first = jobs[name].operations[0]
        first.follows.SetInParent()
        first.follows.operations.extend(jobs[other].operations[-1].id for other in jobs[name].after)
        whole.operations.extend(jobs[name].operations)
    instance.ClearField("jobs")
    instance.jobs.append(whole)


def add_routings(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """Some orders could also be made as another order is. That routing is listed first, as if preferred."""
    originals = Instance(jobs=instance.jobs).jobs
    for job in instance.jobs:
        if rng.random() < _REROUTED_SHARE:
            borrowed = rng.choice(originals).operations
            steps = Job(operations=[*borrowed, *job.operations]).operations
            job.ClearField("operations")
            job.operations.extend(steps)
            for place, step in enumerate(job.operations):
                step.routing = "borrowed" if place < len(borrowed) else "own"
                step.id = f"{step.routing} {step.id}"


def allow_splitting(instance: Instance, known: Schedule, rng: random.Random) -> None:
    """Long steps with several machines may be split. Each part repeats a tenth of the time."""
    for step, _ in _work(instance, known):
        if len(step.modes) > 1 and step.modes[0].duration > _LONG_STEP:
            step.max_parts = _MOST_PARTS
            for mode in step.modes:
                mode.fixed_duration = mode.duration // 10


def _work(instance: Instance, known: Schedule) -> list[_Work]:
    return list(
        zip((step for job in instance.jobs for step in job.operations), known.operations, strict=True)
    )


def _staffed(work: list[_Work], rng: random.Random) -> list[tuple[Operation, int]]:
    """Each step that takes time, with the number of one of as few people as can do it all."""
    busy: list[tuple[int, int]] = []
    idle: list[int] = []
    staffed = []
    for step, row in sorted((own for own in work if own[1].start < own[1].end), key=lambda own: own[1].start):
        while busy and busy[0][0] <= row.start:
            idle.append(heapq.heappop(busy)[1])
        person = idle.pop(rng.randrange(len(idle))) if idle else len(busy)
        heapq.heappush(busy, (row.end, person))
        staffed.append((step, person))
    return staffed

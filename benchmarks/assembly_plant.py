"""A generated plant with three levels of made components, and every other part of a routing."""

import itertools
import random

from glowshop.v1.instance_pb2 import Instance, Job, Operation

_HALLS, _MACHINES_IN_HALL, _LEVELS = 4, 15, 3
_PRODUCTS_IN_LEVEL, _COLOURS, _MOULDS = 330, 12, 40
_MINUTES_PER_OPERATION = 6


def assembly_plant(operations: int, seed: int = 0) -> Instance:
    """With at least so many steps listed, and a planner's default costs."""
    rng, plant = random.Random(seed), Instance(name=f"assembly-{operations}")
    for hall, number in itertools.product(range(_HALLS), range(_MACHINES_IN_HALL)):
        machine = plant.machines.add(id=f"M{hall}.{number}", location=f"hall {hall}")
        if number % 3 == 0:
            machine.attribute_setups.add(attribute="colour", duration=15)
            machine.attribute_setups.add(attribute="mould", duration=40)
    for origin, goal in itertools.permutations(range(_HALLS), 2):
        trip = 20 * abs(origin - goal)
        plant.transports.add(from_location=f"hall {origin}", to_location=f"hall {goal}", duration=trip)
    for level, number in itertools.product(range(_LEVELS + 1), range(_PRODUCTS_IN_LEVEL)):
        attributes = {"colour": str(rng.randrange(_COLOURS)), "mould": str(rng.randrange(_MOULDS))}
        plant.families.add(id=f"P{level}.{number}", attributes=attributes)
        if level:
            plant.materials.add(id=f"P{level}.{number}", supplies=[{"quantity": 5}] * (rng.random() < 1 / 3))
    while sum(len(job.operations) for job in plant.jobs) < operations:
        _add_order(plant, 0, rng).due = rng.randrange(2000, 2000 + _MINUTES_PER_OPERATION * operations)
    return plant


def _add_order(plant: Instance, level: int, rng: random.Random) -> Job:
    """A first step, two that run side by side, a choice of routings, and a last step."""
    product = f"P{level}.{rng.randrange(_PRODUCTS_IN_LEVEL)}"
    job = plant.jobs.add(id=f"WO-{len(plant.jobs)}", labels={"product": product, "quantity": "10"})
    first, _, side, joining = (_add_step(plant, job, product, rng) for _ in range(4))
    side.follows.operations.append(first.id)
    joining.follows.operations.extend(step.id for step in job.operations[1:3])
    for routing in ("two machines", "two machines", "one machine") if rng.random() < 0.3 else ():
        _add_step(plant, job, product, rng).routing = routing
    last = _add_step(plant, job, product, rng)
    if level:
        last.produces.add(material=product, quantity=10)
    for _ in range(rng.randint(1, 2) if level < _LEVELS else 0):
        first.consumes.add(material=_add_order(plant, level + 1, rng).labels["product"], quantity=10)
    return job


def _add_step(plant: Instance, job: Job, product: str, rng: random.Random) -> Operation:
    step = job.operations.add(id=str(10 * (1 + len(job.operations))), family=product, pausable=True)
    length = rng.choice((30, 60, 120, 600))
    for machine in rng.sample(list(plant.machines), 3):
        step.modes.add(machine=machine.id, duration=rng.randint(length, 2 * length), fixed_duration=15)
    step.max_parts = 3 if length > 400 else 0
    return step

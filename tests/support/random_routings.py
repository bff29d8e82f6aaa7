"""Parallel steps, other routings, parts, transports and made materials, added to a random instance."""

import itertools
import math
import random

from glowshop.v1.instance_pb2 import Operation
from tests.support.exact.routes import route_of, routings_of

ROUTINGS = frozenset({"follows", "routings", "parts", "transports", "made_materials", "attribute_setups"})
_ATTRIBUTES = {"colour": ("white", "red", "black"), "mould": ("small", "large")}


def add_branches(instance, seed, features, fill):
    """Add what comes before the process rules. `fill` gives a new step its modes."""
    if "routings" in features:
        _add_routings(random.Random(f"routings-{seed}"), instance, fill)
    for name, add in {
        "follows": _add_follows,
        "transports": _add_transports,
        "attribute_setups": _add_attribute_setups,
    }.items():
        if name in features:
            add(random.Random(f"{name}-{seed}"), instance)


def add_parts(instance, seed):
    """Let some of the steps be split that meet no oven and no transfer batches."""
    rng = random.Random(f"parts-{seed}")
    ovens = {machine.id for machine in instance.machines if machine.batch_capacity}
    for job in instance.jobs:
        giving = {step.id for step in job.operations if step.transfer_batches > 1}
        routes = [pair for routing in routings_of(job) for pair in route_of(job, routing)]
        batched = giving | {step.id for step, befores in routes if giving.intersection(befores)}
        for step in job.operations:
            if rng.random() < 0.3 and step.id not in batched and not ovens & {m.machine for m in step.modes}:
                step.max_parts = rng.choice([2, 2, 2, 3])
                for mode in (mode for mode in step.modes if mode.duration):
                    mode.fixed_duration = rng.choice([0, 0, 1])
                    mode.duration += rng.randint(0, 3)


def add_made_materials(instance, seed, rows):
    """Supplies bring what the steps do not make in time for the schedule of these rows, by job and step."""
    rng = random.Random(f"made_materials-{seed}")
    steps = [(step, rows.get((job.id, step.id), [])) for job in instance.jobs for step in job.operations]
    for number in range(max(rng.randint(1, 2), len(steps) // 12)):
        material, moves = instance.materials.add(id=f"made-{number}"), []
        some = rng.sample(steps, min(len(steps), rng.randint(2, 5 if len(steps) < 12 else 8)))
        if rng.random() < 0.7:
            some.sort(key=lambda pair: min((row.start for row in pair[1]), default=rng.randint(0, 9)))
        for place, (step, parts) in enumerate(some):
            if place == 0 or (place + 1 < len(some) and rng.random() < 0.35):
                lot = step.produces.add(material=material.id, quantity=rng.choice([1, 2, 3, 6]))
                # Nothing goes round in no time.
                times = [max(row.end + step.lag, row.start + 1) for row in parts]
                moves += [(time, -lot.quantity / len(parts)) for time in times]
            else:
                lot = step.consumes.add(material=material.id, quantity=rng.choice([1, 1, 2, 2.5]))
                moves += [(row.start, lot.quantity / len(parts)) for row in parts]
        stock = rng.choice([0, 0, 1])
        if stock:
            material.supplies.add(quantity=stock)
        for time, quantity in sorted(moves):
            stock -= quantity
            if stock < -1e-9:
                lacking = math.ceil(-2 * stock - 1e-9) / 2
                material.supplies.add(time=max(0, time - rng.choice([0, 1, 3, 8])), quantity=lacking)
                stock += lacking


def _add_routings(rng, instance, fill):
    for job in (job for job in instance.jobs if rng.random() < 0.45):
        first = rng.randrange(len(job.operations))
        end = rng.randint(first + 1, len(job.operations))
        for step in job.operations[first:end]:
            step.routing = "usual"
        for routing in ["other", "third"][: rng.choice([1, 1, 1, 1, 2])]:
            for place in range(rng.choice([1, 1, 2])):
                step = Operation(id=f"{routing}{place}", routing=routing)
                fill(rng, step)
                # The steps of a routing need not be listed together.
                job.operations.insert(end if rng.random() < 0.8 else rng.randint(0, end), step)
                end += 1


def _add_follows(rng, instance):
    for job in (job for job in instance.jobs if rng.random() < 0.6):
        for place, step in enumerate(job.operations):
            if place and rng.random() < 0.6:
                earlier = [other.id for other in job.operations[:place]][-4:]
                step.follows.SetInParent()
                step.follows.operations.extend(rng.sample(earlier, rng.randint(0, min(place, 2))))


def _add_transports(rng, instance):
    for machine in instance.machines[1:]:
        machine.location = rng.choice(["", "", "hall"])
    locations = sorted({machine.location or machine.id for machine in instance.machines})
    for origin, target in itertools.product(locations, repeat=2):
        if rng.random() < (0.15 if origin == target else 0.85):
            instance.transports.add(from_location=origin, to_location=target, duration=rng.choice([1, 2, 4]))


def _add_attribute_setups(rng, instance):
    for name in "abc":
        known = [key for key in _ATTRIBUTES if name == "a" or rng.random() < 0.8]
        instance.families.add(id=name, attributes={key: rng.choice(_ATTRIBUTES[key]) for key in known})
    for step in (step for job in instance.jobs for step in job.operations):
        step.family = step.family or rng.choice(["a", "b", "c", ""])
    for machine in (machine for machine in instance.machines if rng.random() < 0.75):
        machine.adds_attribute_setups = rng.random() < 0.5
        # Pairs that are listed come first, so few of them are.
        del machine.setups[rng.randint(0, 3) :]
        for attribute, values in _ATTRIBUTES.items():
            for before, after in [("", ""), *itertools.permutations(("", *values), 2)]:
                if rng.random() < (0.3 if before or after else 0.7):
                    machine.attribute_setups.add(
                        attribute=attribute, from_value=before, to_value=after, duration=rng.randint(0, 4)
                    )

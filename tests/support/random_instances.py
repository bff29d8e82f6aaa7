"""Seeded random instances that mix every feature, and always have a schedule."""

import itertools
import math
import random

from glowshop.v1.instance_pb2 import Instance
from tests.support.exact.routes import selections_of
from tests.support.random_routings import ROUTINGS, add_branches, add_made_materials, add_parts
from tests.support.random_rules import PEOPLE, RULES, add_limits, add_rules, tightened
from tests.support.random_schedules import random_schedule, rows_by_step

__all__ = [
    "EVERYTHING",
    "FEATURES",
    "OBJECTIVES",
    "PEOPLE",
    "ROUTINGS",
    "RULES",
    "WITH_ROUTINGS",
    "random_instance",
    "random_schedule",
    "some_features",
    "tightened",
    "tiny_mix",
]

FEATURES = frozenset({"releases", "downtimes", "setups", "lags", "assemblies", "pins", "zero_durations"})
EVERYTHING = FEATURES | PEOPLE | RULES
WITH_ROUTINGS = EVERYTHING | ROUTINGS
OBJECTIVES = "makespan", "due_dates", "weighted", "flow"
_MOST_SELECTIONS = 12
_FAMILIES = "a", "b", "c", ""


def random_instance(seed, objective="weighted", features=FEATURES, jobs=3, steps=2, machines=2):
    """An instance of `jobs` jobs of up to `steps` operations. The defaults suit `exact_optimum`."""
    rng = random.Random(seed)
    span = max(12, 4 * jobs * steps // machines)
    instance = Instance(name=f"random-{seed}")
    for number in range(machines):
        _fill_machine(rng, instance.machines.add(id=f"M{number}"), features, span)
    for number in range(jobs):
        job = instance.jobs.add(id=f"J{number}")
        if "releases" in features and rng.random() < 0.4:
            job.release = rng.randint(1, span // 2)
        if "assemblies" in features and number and rng.random() < 0.3:
            job.after.extend(
                f"J{other}" for other in rng.sample(range(number), rng.randint(1, min(number, 2)))
            )
        for place in range(rng.randint(max(1, steps - 1), steps)):
            operation = job.operations.add(id=f"O{place}")
            _fill_operation(rng, operation, instance, features)
            if objective != "makespan" and rng.random() < 0.15:
                _set_due(rng, operation, span)
        if objective != "makespan" and (number == 0 or rng.random() < 0.85):
            _set_due(rng, job, span)
    if objective == "weighted" or (objective == "flow" and rng.random() < 0.3):
        instance.objective.makespan_cost = rng.choice([0.2, 0.5, 1])
    add_branches(instance, seed, features, lambda own, step: _fill_operation(own, step, instance, features))
    add_rules(instance, seed, features, span)
    if "parts" in features:
        add_parts(instance, seed)
    if features & (RULES | {"made_materials", "pins"}):
        rows = rows_by_step(random_schedule(instance, seed))
        add_limits(instance, seed, features, rows)
        if "made_materials" in features:
            add_made_materials(instance, seed, rows)
        if "pins" in features:
            _add_pins(rng, instance, rows)
    # Components need not be listed before their assemblies.
    listed = rng.sample(list(instance.jobs), jobs)
    instance.ClearField("jobs")
    instance.jobs.extend(listed)
    instance.objective.earliness_cost = 0.3
    if objective == "flow":
        instance.objective.earliness_cost = rng.choice([0, 0.2, 0.3])
        instance.objective.changeover_cost = rng.choice([0, 0.4, 2])
        # Components share an order's rate, and the exact model counts thousandths.
        instance.objective.work_in_progress_cost = rng.choice([0.04, 0.2, 0.6])
    return instance


def some_features(seed, features=EVERYTHING, share=0.5):
    """A seeded part of the features: with all at once, a few of them hide the rest."""
    rng = random.Random(f"features-{seed}")
    return frozenset(name for name in sorted(features) if rng.random() < share)


def tiny_mix(seed, objective=None):
    """An instance with some of ROUTINGS and some other features, that suits `exact_optimum`."""
    features = some_features(seed, share=0.35) | some_features(seed, ROUTINGS, 0.6)
    shape = {"jobs": 2, "steps": 3} if seed % 3 == 0 else {}
    objective = objective or OBJECTIVES[seed % len(OBJECTIVES)]
    drawn = (random_instance(own, objective, features, **shape) for own in itertools.count(seed, 10**6))
    return next(filter(_suits_the_exact_model, drawn))


def _suits_the_exact_model(instance):
    """It would let a lot that takes no time feed the very step that it follows."""
    makers = [step for job in instance.jobs for step in job.operations if step.produces and not step.lag]
    is_small = math.prod(len(selections_of(job)) for job in instance.jobs) <= _MOST_SELECTIONS
    return is_small and all(mode.duration for step in makers for mode in step.modes)


def _fill_machine(rng, machine, features, span):
    if "downtimes" in features:
        for _ in range(rng.randint(0, span // 5)):
            start = rng.randint(0, span + 6)
            machine.downtimes.add(start=start, end=start + rng.randint(1, 4))
    if "setups" in features and rng.random() < 0.7:
        machine.initial_family = rng.choice(_FAMILIES)
        for before, after in itertools.product(_FAMILIES, repeat=2):
            # A few long setups among short ones break the triangle inequality.
            if rng.random() < (0.1 if before == after else 0.7):
                machine.setups.add(from_family=before, to_family=after, duration=rng.choice([1, 1, 2, 3, 9]))


def _fill_operation(rng, operation, instance, features):
    for machine in rng.sample(list(instance.machines), rng.randint(1, min(3, len(instance.machines)))):
        instant = "zero_durations" in features and rng.random() < 0.08
        operation.modes.add(machine=machine.id, duration=0 if instant else rng.randint(1, 6))
    if "setups" in features:
        operation.family = rng.choice(_FAMILIES)
    if "downtimes" in features:
        operation.pausable = rng.random() < 0.5
    if "lags" in features and rng.random() < 0.3:
        operation.lag = rng.randint(1, 3)


def _add_pins(rng, instance, rows):
    for job in instance.jobs:
        for operation in job.operations:
            if len(parts := rows.get((job.id, operation.id), ())) == 1 and rng.random() < 0.12:
                operation.pinned.machine, operation.pinned.start = parts[0].machine, parts[0].start


def _set_due(rng, item, span):
    item.due = rng.randint(-3, span + 8)
    if rng.random() < 0.5:
        item.earliness_cost = rng.choice([0, 0.5, 1, 2])
        item.tardiness_cost = rng.choice([0, 0.5, 1, 3])

"""People, tools and process rules, added to a random instance. Each draws from a generator of its own."""

import random

from glowshop.v1.instance_pb2 import Instance
from tests.support.random_schedules import route_in

PEOPLE = frozenset({"crews", "skills", "tools", "setters", "shared_machines"})
RULES = frozenset(
    {"transfer_batches", "ovens", "materials", "max_lags", "deadlines", "step_releases"}
    | {"windows", "late_costs", "prices"}
)


def add_rules(instance, seed, features, span):
    """Add the features under which some schedule always exists."""
    adders = {
        "ovens": _add_ovens,
        "shared_machines": _add_shared_machines,
        "crews": _add_crews,
        "skills": _add_skills,
        "tools": _add_tools,
        "setters": _add_setters,
        "transfer_batches": _add_transfer_batches,
        "step_releases": _add_step_releases,
        "windows": _add_windows,
        "late_costs": _add_late_costs,
        "prices": _add_prices,
    }
    for name, add in adders.items():
        if name in features:
            add(random.Random(f"{name}-{seed}"), instance, span)


def add_limits(instance, seed, features, rows):
    """Add maximum lags, deadlines and materials that the rows, by job and step, keep, often only just."""
    for name, add in {
        "max_lags": _add_max_lags,
        "deadlines": _add_deadlines,
        "materials": _add_materials,
    }.items():
        if name in features:
            add(random.Random(f"{name}-{seed}"), instance, rows)


def tightened(instance, seed):
    """A copy with earlier deadlines, shorter maximum lags and later supplies. It may have no schedule."""
    rng, copy = random.Random(seed), Instance()
    copy.CopyFrom(instance)
    for job in copy.jobs:
        if job.HasField("deadline"):
            job.deadline = rng.randint(job.deadline // 2, job.deadline)
    for operation in _operations(copy):
        if operation.HasField("max_lag"):
            operation.max_lag = operation.lag + rng.choice([0, 0, 1])
    for supply in (supply for material in copy.materials for supply in material.supplies):
        supply.time += rng.choice([0, 0, 2, 5])
    return copy


def _operations(instance):
    return [operation for job in instance.jobs for operation in job.operations]


def _some(rng, items, share):
    return [item for item in items if rng.random() < share]


def _outside_ovens(instance):
    ovens = {machine.id for machine in instance.machines if machine.batch_capacity}
    return [step for step in _operations(instance) if not any(mode.machine in ovens for mode in step.modes)]


def _add_resource(rng, instance, name, span, **fields):
    resource = instance.resources.add(id=name, **fields)
    for _ in range(rng.randint(0, span // 8)):
        start = rng.randint(0, span)
        resource.downtimes.add(start=start, end=start + rng.randint(1, 4))
    return resource


def _add_ovens(rng, instance, span):
    for oven in _some(rng, instance.machines[::3], 0.8):
        oven.batch_capacity = rng.randint(2, 4)
        recipe = rng.choice("ab")
        for operation in _operations(instance):
            others = [mode for mode in operation.modes if mode.machine != oven.id]
            if len(others) == len(operation.modes):
                continue
            # Work that can go into an oven has no needs, so some is kept out.
            if others and rng.random() < 0.35:
                del operation.modes[[mode.machine for mode in operation.modes].index(oven.id)]
                continue
            if rng.random() < 0.7:
                operation.family = recipe
            if rng.random() < 0.4:
                operation.size = rng.randint(1, 2)


def _add_shared_machines(rng, instance, span):
    for machine in _some(rng, instance.machines[::-2], 0.6):
        if not machine.batch_capacity:
            machine.capacity = rng.choice([2, 2, 3])
            del machine.setups[:], machine.attribute_setups[:]


def _add_crews(rng, instance, span):
    size = rng.choice([1, 2, 3, 100])
    crew = _add_resource(rng, instance, "crew", span, capacity=size)
    amounts = [30, 50, 100] if size == 100 else [1, 1, min(2, size)]
    times = sorted(rng.sample(range(span + 6), 2 * rng.randint(0, span // 6)))
    for start, end in zip(times[::2], times[1::2], strict=True):
        crew.capacities.add(start=start, end=end, capacity=rng.choice([0, amounts[0], size + amounts[1]]))
    for operation in _some(rng, _outside_ovens(instance), 0.7):
        amount = rng.choice(amounts)
        operation.needs.add(any_of=["crew"], amount=None if amount == 1 else amount)


def _add_skills(rng, instance, span):
    names = [
        _add_resource(rng, instance, f"person-{n}", span).id for n in range(max(2, len(instance.machines)))
    ]
    ovens = {machine.id for machine in instance.machines if machine.batch_capacity}
    for operation in _operations(instance):
        for mode in _some(rng, [mode for mode in operation.modes if mode.machine not in ovens], 0.5):
            skilled, learner = rng.sample(names, 2)
            mode.needs.add(any_of=[skilled, learner] if rng.random() < 0.5 else [skilled])
            if len(mode.needs[0].any_of) == 1 and rng.random() < 0.5:
                slower = mode.duration + rng.randint(1, 2)
                operation.modes.add(machine=mode.machine, duration=slower, needs=[{"any_of": [learner]}])


def _add_tools(rng, instance, span):
    names = [
        _add_resource(rng, instance, f"tool-{n}", span, held_while_paused=rng.random() < 0.8).id
        for n in range(rng.randint(1, 2))
    ]
    for operation in _some(rng, _outside_ovens(instance), 0.5):
        operation.needs.add(any_of=rng.sample(names, rng.choice([1, 1, len(names)])))


def _add_setters(rng, instance, span):
    _add_resource(rng, instance, "setter", span)
    # Setups also compete with operations for people and tools.
    others = [resource.id for resource in instance.resources if resource.id != "setter"]
    for machine in _some(rng, [one for one in instance.machines if one.setups or one.attribute_setups], 0.8):
        machine.setup_needs.add(any_of=["setter"])
        if others and rng.random() < 0.4:
            need = machine.setup_needs[0] if rng.random() < 0.5 else machine.setup_needs.add()
            need.any_of.append(rng.choice(others))


def _add_transfer_batches(rng, instance, span):
    for operation in _some(rng, _operations(instance), 0.5):
        operation.transfer_batches = rng.choice([1, 2, 2, 3, 4, 9])


def _add_step_releases(rng, instance, span):
    for operation in _some(rng, _operations(instance), 0.25):
        operation.release = rng.randint(1, span)


def _add_windows(rng, instance, span):
    for item in _some(rng, [*instance.jobs, *_operations(instance)], 0.6):
        if item.HasField("due"):
            item.due_from = item.due - rng.randint(0, span // 2)


def _add_late_costs(rng, instance, span):
    if rng.random() < 0.5:
        instance.objective.late_cost = rng.choice([1, 4])
    for job in _some(rng, instance.jobs, 0.5):
        if job.HasField("due"):
            job.late_cost = rng.choice([0, 2.5, 10])


def _add_prices(rng, instance, span):
    for mode in _some(rng, [mode for operation in _operations(instance) for mode in operation.modes], 0.4):
        mode.cost = rng.choice([0.5, 1, 4])
    setups = [setup for one in instance.machines for setup in (*one.setups, *one.attribute_setups)]
    for setup in _some(rng, setups, 0.5):
        setup.cost = rng.choice([0.5, 2, 5])
        if rng.random() < 0.3:
            setup.duration = 0


def _add_max_lags(rng, instance, rows):
    routes = {job.id: route_in(job, rows) for job in instance.jobs}
    for job in instance.jobs:
        route = routes[job.id]
        assemblies = [other.id for other in instance.jobs if job.id in other.after]
        firsts = [(name, step.id) for name in assemblies for step, befores in routes[name] if not befores]
        for operation, _ in route:
            following = [(job.id, step.id) for step, befores in route if operation.id in befores]
            starts = [row.start for key in following or firsts for row in rows[key]]
            wait = max(starts, default=0) - min(row.end for row in rows[job.id, operation.id])
            if starts and rng.random() < (0.7 if wait <= operation.lag + 2 else 0.3):
                operation.max_lag = max(wait, operation.lag) + rng.choice([0, 0, 1])


def _add_deadlines(rng, instance, rows):
    for job in _some(rng, instance.jobs, 0.4):
        job.deadline = max(row.end for step in job.operations for row in rows.get((job.id, step.id), ()))
        job.deadline += rng.choice([0, 0, 1, 4])


def _add_materials(rng, instance, rows):
    for number in range(rng.randint(1, 2)):
        material, deliveries = instance.materials.add(id=f"material-{number}"), {0: rng.choice([0.1, 1])}
        for job in instance.jobs:
            for operation in _some(rng, job.operations, 0.35):
                use = operation.consumes.add(material=material.id, quantity=rng.choice([0.1, 0.2, 1, 2.5]))
                # Another routing may find nothing.
                if parts := rows.get((job.id, operation.id)):
                    time = max(0, min(row.start for row in parts) - rng.choice([0, 1, 3, 8]))
                    deliveries[time] = deliveries.get(time, 0) + use.quantity
        for time, quantity in deliveries.items():
            material.supplies.add(time=time, quantity=round(quantity, 1))

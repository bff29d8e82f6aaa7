"""The defaults and costs of an instance that has chosen its costs, as the documentation states them."""

from glowshop.v1.instance_pb2 import Setup


def count(item, name):
    """A capacity, an amount or a size, which is 1 unless stated."""
    return getattr(item, name) if item.HasField(name) else 1


def rate(instance, item, name):
    default = {"earliness_cost": 0.3, "tardiness_cost": 0.7, "late_cost": 0}[name]
    return next(
        (getattr(source, name) for source in (item, instance.objective) if source.HasField(name)), default
    )


def due_cost(instance, item, end):
    """The earliness and tardiness cost of a job or an operation that ends then."""
    if not item.HasField("due"):
        return 0
    opens = item.due_from if item.HasField("due_from") else item.due
    early, late = max(0, opens - end), max(0, end - item.due)
    return rate(instance, item, "earliness_cost") * early + rate(instance, item, "tardiness_cost") * late


def job_cost(instance, job, end):
    is_late = job.HasField("due") and end > job.due
    return due_cost(instance, job, end) + is_late * rate(instance, job, "late_cost")


def makespan_cost(instance):
    if instance.objective.HasField("makespan_cost"):
        return instance.objective.makespan_cost
    return 0 if any(item.HasField("due") for job in instance.jobs for item in (job, *job.operations)) else 1


def floor_times(instance):
    """Each order's id, with that of each job in which it begins, and the share that begins there."""
    parts = {job.id: set(job.after) for job in instance.jobs}

    def beginnings(name, share):
        found = [each for part in parts[name] for each in beginnings(part, share / len(parts[name]))]
        return found or [(name, share)]

    orders = parts.keys() - set().union(*parts.values())
    return [(order, *beginning) for order in sorted(orders) for beginning in beginnings(order, 1)]


def travel_between(instance, earlier, later):
    """From one machine to another."""
    way = earlier.location or earlier.id, later.location or later.id
    return max(
        (t.duration for t in instance.transports if (t.from_location, t.to_location) == way), default=0
    )


def setup_between(instance, machine, earlier, later):
    """From one family to another."""
    for setup in machine.setups:
        if (setup.from_family, setup.to_family) == (earlier, later):
            return setup
    attributes = {family.id: family.attributes for family in instance.families}
    before, after = attributes.get(earlier, {}), attributes.get(later, {})
    entries = {(one.attribute, one.from_value, one.to_value): one for one in machine.attribute_setups}
    changes = []
    for name in (name for name in before if name in after and before[name] != after[name]):
        keys = [(name, source, target) for target in (after[name], "") for source in (before[name], "")]
        changes += [entries[key] for key in keys if key in entries][:1]
    durations = [0, *(change.duration for change in changes)]
    duration = sum(durations) if machine.adds_attribute_setups else max(durations)
    return Setup(duration=duration, cost=sum(change.cost for change in changes))


def horizon_of(instance):
    """After the last date that matters, an optimal schedule need never leave the whole plant idle."""
    operations = [operation for job in instance.jobs for operation in job.operations]
    dates = [time for item in (*instance.jobs, *operations) for time in (item.release, item.due)]
    dates += [operation.pinned.start for operation in operations]
    dates += [down.end for item in (*instance.machines, *instance.resources) for down in item.downtimes]
    dates += [stretch.end for resource in instance.resources for stretch in resource.capacities]
    dates += [supply.time for material in instance.materials for supply in material.supplies]
    families = {step.family for step in operations} | {
        machine.initial_family for machine in instance.machines
    }
    families |= {setup.from_family for machine in instance.machines for setup in machine.setups}
    setups = {
        later: max(
            setup_between(instance, m, one, later).duration for m in instance.machines for one in families
        )
        for later in families
    }
    trip = max((trip.duration for trip in instance.transports), default=0)
    busy = 0
    for step in operations:
        parts = max(step.max_parts, 1)
        work = max(mode.duration + (parts - 1) * (mode.fixed_duration + 1) for mode in step.modes)
        busy += work + parts * setups[step.family] + step.lag + trip
    return max(dates) + 1 + busy

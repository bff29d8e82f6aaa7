"""The steps that a job runs: in one of its routings, and each in some number of parts."""

from itertools import product

from glowshop.v1.instance_pb2 import Operation


def routings_of(job):
    """The names that the job may take; "" if it has none."""
    named = [step for step in job.operations if step.routing]
    pinned = [step for step in named if step.HasField("pinned")]
    return sorted({step.routing for step in pinned or named}) or [""]


def counts_of(step):
    """The numbers of parts that the step may run in."""
    return range(1, 2 if step.HasField("pinned") else max(step.max_parts, 1) + 1)


def route_of(job, routing):
    """Each step of the routing, with the ids of those that it follows."""
    route = []
    for step in (step for step in job.operations if step.routing in ("", routing)):
        earlier = [other.id for other, _ in route]
        named = [name for name in step.follows.operations if name in earlier]
        route.append((step, named if step.HasField("follows") else earlier[-1:]))
    return route


def selections_of(job):
    """Each route that the job may take, with each choice of parts for its steps."""
    routes = [route_of(job, routing) for routing in routings_of(job)]
    return [(route, counts) for route in routes for counts in product(*(counts_of(s) for s, _ in route))]


def last_steps(route):
    return [step.id for step, _ in route if not any(step.id in befores for _, befores in route)]


def part_of(step, count):
    part = Operation()
    part.CopyFrom(step)
    for mode in part.modes:
        mode.duration = mode.fixed_duration + -(-(mode.duration - mode.fixed_duration) // count)
    for lot in (*part.consumes, *part.produces):
        lot.quantity /= count
    return part

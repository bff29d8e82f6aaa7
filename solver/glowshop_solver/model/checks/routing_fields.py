"""Checks that parallel steps, routings, parts and transports are well formed."""

from collections.abc import Iterator

from glowshop.v1.instance_pb2 import Instance, Job, Operation
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model.checks.values import length_faults
from glowshop_solver.model.layout import route, routings_of
from glowshop_solver.model.limits import MAX_COMPONENTS, MAX_LOCATIONS, MAX_PARTS
from glowshop_solver.model.shop import Shop, operation_name
from glowshop_solver.model.transports import location_of
from glowshop_solver.model.violations import quoted, too_many, violation


def routing_faults(shop: Shop) -> Iterator[Violation]:
    yield from _transport_faults(shop.instance)
    if shop.folded.jobs.operations.scrap_share:
        for number, step in enumerate(shop.operations):
            if not 0 <= step.scrap_share < 1:
                description = f"the scrap share of {shop.name(number)} is {step.scrap_share}"
                yield violation(
                    f"{shop.path(number)}.scrap_share", f"{description}, but must be from 0 to below 1"
                )
    if not shop.features.branches:
        return
    links = sum(len(step.follows.operations) for step in shop.operations)
    yield from too_many("jobs", "steps that others follow", links, MAX_COMPONENTS)
    ovens = {machine.id for machine in shop.instance.machines if machine.batch_capacity}
    for number, job in enumerate(shop.jobs):
        yield from _follows_faults(f"jobs[{number}]", job)
        for place, step in enumerate(job.operations[:]):
            if not 0 <= step.max_parts <= 1 and (fault := _why_not_split(job, place, step, ovens)):
                name = operation_name(job.id, step.id)
                yield violation(f"jobs[{number}].operations[{place}].max_parts", f"{name} {fault}")


def _follows_faults(field: str, job: Job) -> Iterator[Violation]:
    places = {step.id: place for place, step in enumerate(job.operations[:])}
    for place, step in enumerate(job.operations[:]):
        for entry, other in enumerate(step.follows.operations):
            if places.get(other, place) >= place:
                fault = "must be listed before it" if other in places else "is no step of its job"
                yield violation(
                    f"{field}.operations[{place}].follows.operations[{entry}]",
                    f"{operation_name(job.id, step.id)} follows {quoted(other)}, which {fault}",
                )


def _why_not_split(job: Job, place: int, step: Operation, ovens: set[str]) -> str:
    if not 0 <= step.max_parts <= MAX_PARTS:
        return f"has at most {step.max_parts} parts, but that must be between 0 and {MAX_PARTS}"
    if oven := next((mode.machine for mode in step.modes if mode.machine in ovens), ""):
        return f"cannot be split (max_parts), because it can go into the oven {quoted(oven)}"
    if step.transfer_batches > 1:
        return "cannot be split (max_parts), because it gives transfer batches"
    if any(other.transfer_batches > 1 for other in job.operations[:place]):
        for routing in routings_of(job) or [""]:
            for before in (job.operations[one] for one in route(job, routing).get(place, ())):
                if before.transfer_batches > 1:
                    giver = quoted(before.id)
                    return f"cannot be split (max_parts), because it takes transfer batches from {giver}"
    return ""


def _transport_faults(instance: Instance) -> Iterator[Violation]:
    known, given = set(map(location_of, instance.machines)), dict[tuple[str, str], int]()
    for number, trip in enumerate(instance.transports):
        field, way = f"transports[{number}]", (trip.from_location, trip.to_location)
        subject = f"the transport from {quoted(way[0])} to {quoted(way[1])}"
        for side, location in zip(("from", "to"), way, strict=True):
            if location not in known:
                description = f"{subject} names {quoted(location)}, which is no machine's location"
                yield violation(f"{field}.{side}_location", description)
        yield from length_faults(f"{field}.duration", subject, trip.duration)
        if (first := given.setdefault(way, trip.duration)) != trip.duration:
            yield violation(field, f"{subject} is given as both {first} and {trip.duration} time units")
    named = {location for way in given for location in way}
    yield from too_many("transports", "locations with transports", len(named), MAX_LOCATIONS)

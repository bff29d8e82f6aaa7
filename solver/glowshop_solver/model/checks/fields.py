"""Checks that every field of an instance is well formed and within the limits."""

from collections.abc import Iterator

import numpy as np

from glowshop.v1.instance_pb2 import (
    Instance,
    Job,
    Machine,
    Objective,
    Operation,
)
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model import limits
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.checks.calendar_fields import calendar_faults, clock_faults
from glowshop_solver.model.checks.resource_fields import resource_faults
from glowshop_solver.model.checks.routing_fields import routing_faults
from glowshop_solver.model.checks.rule_fields import rule_faults
from glowshop_solver.model.checks.values import (
    cost_faults,
    hours_faults,
    id_faults,
    length_faults,
    time_faults,
)
from glowshop_solver.model.limits import MAX_COST, MAX_TIME
from glowshop_solver.model.shop import Shop
from glowshop_solver.model.violations import quoted, refuse, too_many, violation


def read_shop(instance: Instance) -> Shop:
    """Read an instance with its steps as listed, or raise InvalidInputError."""
    # Sizes are refused before the memory is spent.
    refuse(_size_faults(instance))
    shop = Shop(instance)
    refuse(too_many("jobs", "modes", int(shop.mode_counts.sum()), limits.MAX_MODES))
    refuse(_field_faults(shop))
    return shop


def _size_faults(instance: Instance) -> Iterator[Violation]:
    machines, jobs = instance.machines, instance.jobs
    yield from too_many("machines", "machines", len(machines), limits.MAX_MACHINES)
    yield from too_many("calendars", "calendars", len(instance.calendars), limits.MAX_MACHINES)
    yield from too_many("jobs", "jobs", len(jobs), limits.MAX_OPERATIONS)
    yield from too_many("jobs", "operations", sum(len(j.operations) for j in jobs), limits.MAX_OPERATIONS)
    yield from too_many("jobs", "components", sum(len(j.after) for j in jobs), limits.MAX_COMPONENTS)
    yield from too_many("machines", "downtimes", sum(len(m.downtimes) for m in machines), limits.MAX_WINDOWS)
    yield from too_many("machines", "setups", sum(len(m.setups) for m in machines), limits.MAX_SETUP_CELLS)
    resources, materials = instance.resources, instance.materials
    stretches = sum(len(resource.downtimes) + len(resource.capacities) for resource in resources)
    yield from too_many("resources", "resources", len(resources), limits.MAX_RESOURCES)
    yield from too_many("resources", "downtimes and capacities of resources", stretches, limits.MAX_WINDOWS)
    yield from too_many("materials", "materials", len(materials), limits.MAX_MATERIALS)
    yield from too_many(
        "materials", "supplies", sum(len(m.supplies) for m in materials), limits.MAX_STOCK_MOVES
    )


def _field_faults(shop: Shop) -> Iterator[Violation]:
    instance = shop.instance
    if not shop.machine_ids:
        yield violation("machines", "the instance needs at least one machine")
    if not shop.job_ids:
        yield violation("jobs", "the instance needs at least one job")
    yield from clock_faults(instance)
    for rate in ("makespan_cost", "changeover_cost", "work_in_progress_cost"):
        subject = f"the {rate.replace('_', ' ')}"
        yield from cost_faults(f"objective.{rate}", subject, getattr(instance.objective, rate))
    yield from _spread_faults("duration_spread", "the duration spread", instance.duration_spread)
    yield from _rate_faults("objective", "the objective", instance.objective)

    calendar_ids = [calendar.id for calendar in instance.calendars]
    yield from id_faults("calendars", "calendar", calendar_ids)
    for number, calendar in enumerate(instance.calendars):
        yield from calendar_faults(f"calendars[{number}]", calendar)

    yield from id_faults("machines", "machine", shop.machine_ids)
    yield from id_faults("families", "family", [family.id for family in instance.families])
    known_calendars = set(calendar_ids)
    attributes = {name for family in instance.families for name in family.attributes}
    for number, machine in enumerate(instance.machines):
        field, name = f"machines[{number}]", shop.machine_name(number)
        yield from hours_faults(field, name, machine, known_calendars)
        yield from _setup_faults(field, name, machine)
        yield from _attribute_setup_faults(field, name, machine, attributes)
        subject = f"the duration spread of {name}"
        yield from _spread_faults(f"{field}.duration_spread", subject, machine.duration_spread)

    yield from id_faults("jobs", "job", shop.job_ids)
    for number in range(len(shop.jobs)):
        yield from _job_faults(shop, number)
    yield from _operation_faults(shop)
    yield from _mode_faults(shop)
    yield from _pin_faults(shop)
    yield from resource_faults(shop)
    yield from rule_faults(shop)
    yield from routing_faults(shop)


def _rate_faults(field: str, owner: str, item: Objective | Job | Operation) -> Iterator[Violation]:
    yield from cost_faults(f"{field}.earliness_cost", f"the earliness cost of {owner}", item.earliness_cost)
    yield from cost_faults(f"{field}.tardiness_cost", f"the tardiness cost of {owner}", item.tardiness_cost)


def _spread_faults(field: str, subject: str, spread: float) -> Iterator[Violation]:
    if not 0 <= spread <= 1:
        yield violation(field, f"{subject} is {spread}, but must be a share between 0 and 1, such as 0.15")


def _due_faults(field: str, owner: str, item: Job | Operation) -> Iterator[Violation]:
    yield from time_faults(f"{field}.due", f"the due date of {owner}", item.due, -MAX_TIME)
    yield from _rate_faults(field, owner, item)


def _setup_faults(field: str, name: str, machine: Machine) -> Iterator[Violation]:
    given: dict[tuple[str, str], tuple[int, float]] = {}
    for number, setup in enumerate(machine.setups):
        duration, cost = terms = setup.duration, setup.cost
        first = given.setdefault((setup.from_family, setup.to_family), terms)
        if first != terms or not (0 <= duration <= MAX_TIME and 0 <= cost <= MAX_COST):
            path = f"{field}.setups[{number}]"
            subject = f"the setup of {name} from {quoted(setup.from_family)} to {quoted(setup.to_family)}"
            yield from length_faults(f"{path}.duration", subject, duration)
            yield from cost_faults(f"{path}.cost", f"the cost of {subject}", cost)
            if first[0] != duration:
                yield violation(
                    path, f"{subject} is given as both {first[0]} time units and {duration} time units"
                )
            elif first != terms:
                yield violation(path, f"the cost of {subject} is given as both {first[1]} and {cost}")


def _attribute_setup_faults(
    field: str, name: str, machine: Machine, attributes: set[str]
) -> Iterator[Violation]:
    given: dict[tuple[str, str, str], tuple[int, float]] = {}
    for number, setup in enumerate(machine.attribute_setups):
        path, terms = f"{field}.attribute_setups[{number}]", (setup.duration, setup.cost)
        earlier, later = (quoted(value) if value else "any" for value in (setup.from_value, setup.to_value))
        subject = f"the setup of {name} for a change of {quoted(setup.attribute)} from {earlier} to {later}"
        if setup.attribute not in attributes:
            yield violation(f"{path}.attribute", f"{subject} names an attribute that no family has")
        yield from length_faults(f"{path}.duration", subject, setup.duration)
        yield from cost_faults(f"{path}.cost", f"the cost of {subject}", setup.cost)
        if given.setdefault((setup.attribute, setup.from_value, setup.to_value), terms) != terms:
            yield violation(path, f"{subject} is given twice, with different durations or costs")


def _job_faults(shop: Shop, number: int) -> Iterator[Violation]:
    job = shop.jobs[number]
    field, name = f"jobs[{number}]", f"job {quoted(job.id)}"
    ids = shop.operation_ids[shop.job_begin[number] : shop.job_begin[number + 1]]
    if not ids:
        yield violation(f"{field}.operations", f"{name} needs at least one operation")
    yield from id_faults(f"{field}.operations", f"{name} operation", ids)
    yield from time_faults(f"{field}.release", f"the release of {name}", job.release)
    yield from _due_faults(field, name, job)
    for place, other in enumerate(job.after):
        if other not in shop.job_numbers:
            yield violation(f"{field}.after[{place}]", f"{name} comes after the unknown job {quoted(other)}")


def _operation_faults(shop: Shop) -> Iterator[Violation]:
    for number in np.flatnonzero(shop.mode_counts == 0).tolist():
        yield violation(f"{shop.path(number)}.modes", f"{shop.name(number)} needs at least one mode")
    for number in np.flatnonzero((shop.lags < 0) | (shop.lags > MAX_TIME)).tolist():
        yield from length_faults(
            f"{shop.path(number)}.lag", f"the lag of {shop.name(number)}", shop.lags[number]
        )
    stated = shop.folded.jobs.operations
    has_dues = any(map(stated.HasField, ("due", "earliness_cost", "tardiness_cost")))
    for number, operation in enumerate(shop.operations if has_dues else ()):
        if operation.due or operation.earliness_cost or operation.tardiness_cost:
            yield from _due_faults(shop.path(number), shop.name(number), operation)


def _mode_faults(shop: Shop) -> Iterator[Violation]:
    machines, durations = shop.mode_machines, shop.mode_durations
    for row in np.flatnonzero((machines == NONE) | (durations < 0) | (durations > MAX_TIME)).tolist():
        operation = int(shop.mode_operations[row])
        place = row - int(shop.mode_begin[operation])
        mode = shop.operations[operation].modes[place]
        field, name = f"{shop.path(operation)}.modes[{place}]", shop.name(operation)
        if machines[row] == NONE:
            yield violation(f"{field}.machine", f"{name} names the unknown machine {quoted(mode.machine)}")
        subject = f"the duration of {name} on {quoted(mode.machine)}"
        yield from length_faults(f"{field}.duration", subject, mode.duration)


def _pin_faults(shop: Shop) -> Iterator[Violation]:
    for operation, (machine, start) in shop.pins.items():
        field, name = f"{shop.path(operation)}.pinned", shop.name(operation)
        pinned = f"{name} is pinned to machine {quoted(shop.operations[operation].pinned.machine)}"
        durations = shop.durations_on(operation, machine)
        if machine == NONE or not durations:
            yield violation(f"{field}.machine", f"{pinned}, which is not among its modes")
        elif len(durations) > 1 and not _differ_in_terms(shop, operation, machine):
            yield violation(f"{field}.machine", f"{pinned}, for which its modes give several durations")
        yield from time_faults(f"{field}.start", f"the pinned start of {name}", start)


def _differ_in_terms(shop: Shop, operation: int, machine: int) -> bool:
    """Whether an operation's modes on a machine differ in people or price, which leaves a real choice."""
    rows = [row for row in shop.mode_rows(operation) if shop.mode_machines[row] == machine]
    return len({(shop.needs.of_mode[row], shop.rules.mode_costs[row]) for row in rows}) > 1

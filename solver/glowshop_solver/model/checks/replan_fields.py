"""Checks that a replan's previous plan and actuals are well formed."""

from collections.abc import Iterator

from glowshop.v1.instance_pb2 import Actual
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.checks.calendar_fields import scale_faults
from glowshop_solver.model.checks.values import cost_faults, length_faults, time_faults
from glowshop_solver.model.limits import MAX_OPERATIONS, MAX_TIME
from glowshop_solver.model.shop import Shop, operation_name
from glowshop_solver.model.violations import quoted, violation


def replan_faults(shop: Shop) -> Iterator[Violation]:
    replan = shop.instance.replan
    yield from time_faults("replan.now", "the current time", replan.now)
    yield from length_faults("replan.frozen_horizon", "the frozen horizon", replan.frozen_horizon)
    yield from cost_faults(
        "replan.machine_change_cost", "the machine change cost", replan.machine_change_cost
    )
    yield from cost_faults("replan.shift_cost", "the shift cost", replan.shift_cost)
    yield from cost_faults(
        "replan.resource_change_cost", "the resource change cost", replan.resource_change_cost
    )
    yield from scale_faults("replan.previous.", replan.previous)
    yield from _mount_faults(shop)
    if max(len(replan.previous.operations), len(replan.actuals)) > MAX_OPERATIONS:
        yield violation(
            "replan", f"the previous plan and the actuals may list {MAX_OPERATIONS} operations each"
        )
        return

    planned, rows = set(), replan.previous.operations[:]
    most_parts = (
        {(job.id, step.id): step.max_parts for job in shop.jobs for step in job.operations[:]}
        if rows and shop.features.branches
        else {}
    )
    for number, row in enumerate(rows):
        key = row.job, row.operation
        is_twice = key in planned and not row.part and most_parts.get(key, 0) < 2
        if is_twice or not 0 <= row.start <= row.end <= MAX_TIME:
            fault = f"runs from time {row.start} to time {row.end}, but must run forwards within the limits"
            description = f"{operation_name(*key)} {'is listed twice' if is_twice else fault}"
            yield violation(f"replan.previous.operations[{number}]", description)
        planned.add(key)

    reported = set()
    running: dict[int, list[str]] = {}
    for number, (actual, operation) in enumerate(zip(replan.actuals, shop.reported, strict=True)):
        key = actual.job, actual.operation
        field, name = f"replan.actuals[{number}]", operation_name(*key, actual.part)
        if operation in reported:
            yield violation(field, f"{name} is reported twice")
        elif operation != NONE:
            reported.add(operation)
            yield from _actual_faults(shop, field, operation, actual, running)
        elif _is_listed(shop, actual):
            fault = "is of another routing than work that has started, or is no part that the step can have"
            yield violation(field, f"{name} {fault}")
        elif key not in planned:  # otherwise it was cancelled
            advice = "correct its ids or, if it was cancelled earlier, leave its actual out"
            yield violation(field, f"{name} is neither in the instance nor in the previous plan: {advice}")


def _is_listed(shop: Shop, actual: Actual) -> bool:
    number = shop.job_numbers.get(actual.job)
    return number is not None and any(step.id == actual.operation for step in shop.jobs[number].operations)


def _mount_faults(shop: Shop) -> Iterator[Violation]:
    now = shop.instance.replan.now
    for number, mount in enumerate(shop.instance.replan.mounts):
        field, machine = f"replan.mounts[{number}]", f"machine {quoted(mount.machine)}"
        if mount.machine not in shop.machine_numbers:
            yield violation(f"{field}.machine", f"a family is mounted on the unknown {machine}")
        if not 0 <= mount.since <= now:
            description = (
                f"{machine} is set up since time {mount.since}, not between time 0 and now (time {now})"
            )
            yield violation(f"{field}.since", description)


def _actual_faults(
    shop: Shop, field: str, operation: int, actual: Actual, running: dict[int, list[str]]
) -> Iterator[Violation]:
    name, now = shop.name(operation), shop.instance.replan.now
    if not 0 <= actual.start <= now:
        description = f"{name} started at time {actual.start}, not between time 0 and now (time {now})"
        yield violation(f"{field}.start", description)
    elif actual.HasField("end") and not actual.start <= actual.end <= now:
        description = f"{name} ended at time {actual.end}, not between its start and now (time {now})"
        yield violation(f"{field}.end", description)
    if actual.remaining and actual.HasField("end"):
        yield violation(f"{field}.remaining", f"{name} has ended, so none of its work can remain")
    else:
        yield from length_faults(f"{field}.remaining", f"the remaining work of {name}", actual.remaining)
    for place, resource in enumerate(actual.resources):
        if resource not in shop.needs.resource_numbers:
            yield violation(
                f"{field}.resources[{place}]", f"{name} used the unknown resource {quoted(resource)}"
            )

    if actual.machine not in shop.machine_numbers:
        yield violation(f"{field}.machine", f"{name} started on the unknown machine {quoted(actual.machine)}")
    elif not actual.HasField("end"):
        yield from _running_faults(shop, field, operation, actual, running)


def _running_faults(
    shop: Shop, field: str, operation: int, actual: Actual, running: dict[int, list[str]]
) -> Iterator[Violation]:
    machine = shop.machine_numbers[actual.machine]
    name, there = shop.name(operation), shop.machine_name(machine)
    rows = [row for row in shop.mode_rows(operation) if shop.mode_machines[row] == machine]
    if not rows:
        yield violation(f"{field}.machine", f"{name} is running on {there}, but has no mode for it")
        return
    counts = sorted({len(shop.needs.of_mode[row]) for row in rows})
    if actual.resources and len(actual.resources) not in counts:
        needs = f"it needs {' or '.join(map(str, counts))} on {there}: name one for each need"
        yield violation(
            f"{field}.resources", f"{name} is running with {len(actual.resources)} resources, but {needs}"
        )
    if (actual.remaining or shop.mode_durations[rows].all()) and not shop.rules.batch_capacities[machine]:
        others, capacity = running.setdefault(machine, []), shop.rules.machine_capacities[machine]
        if len(others) >= capacity > 1:
            yield violation(field, f"{name} is running on {there}, whose {capacity} places are all taken")
        elif len(others) >= capacity:
            yield violation(field, f"{name} and {others[0]} are both running on {there}")
        others.append(name)

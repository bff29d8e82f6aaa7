"""Checks that a replan's previous plan and actuals are well formed."""

from collections.abc import Iterator

from glowshop.v1.instance_pb2 import Actual
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.problem.checks.fields import cost_faults, time_faults
from glowshop_solver.problem.limits import MAX_OPERATIONS, MAX_TIME
from glowshop_solver.problem.shop import Shop, operation_name
from glowshop_solver.problem.violations import quoted, violation


def replan_faults(shop: Shop) -> Iterator[Violation]:
    replan = shop.instance.replan
    yield from time_faults("replan.now", "the current time", replan.now)
    yield from time_faults("replan.frozen_horizon", "the frozen horizon", replan.frozen_horizon)
    yield from cost_faults(
        "replan.machine_change_cost", "the machine change cost", replan.machine_change_cost
    )
    yield from cost_faults("replan.shift_cost", "the shift cost", replan.shift_cost)
    if max(len(replan.previous.operations), len(replan.actuals)) > MAX_OPERATIONS:
        yield violation(
            "replan", f"the previous plan and the actuals may list {MAX_OPERATIONS} operations each"
        )
        return

    planned = set()
    for number, row in enumerate(replan.previous.operations):
        key = row.job, row.operation
        if key in planned or not 0 <= row.start <= row.end <= MAX_TIME:
            fault = f"runs from {row.start} to {row.end}, but must run forwards, between 0 and {MAX_TIME}"
            description = f"{operation_name(*key)} {'is listed twice' if key in planned else fault}"
            yield violation(f"replan.previous.operations[{number}]", description)
        planned.add(key)

    reported = set()
    running: dict[str, str] = {}
    for number, actual in enumerate(replan.actuals):
        key = actual.job, actual.operation
        field, name = f"replan.actuals[{number}]", operation_name(*key)
        if key in reported:
            yield violation(field, f"{name} is reported twice")
        elif key in shop.operation_numbers:
            yield from _actual_faults(shop, field, actual, running)
        elif key not in planned:  # otherwise it was cancelled
            advice = "correct its ids or, if it was cancelled earlier, leave its actual out"
            yield violation(field, f"{name} is neither in the instance nor in the previous plan: {advice}")
        reported.add(key)


def _actual_faults(shop: Shop, field: str, actual: Actual, running: dict[str, str]) -> Iterator[Violation]:
    now, operation = shop.instance.replan.now, shop.operation_numbers[actual.job, actual.operation]
    name, machine = shop.name(operation), f"machine {quoted(actual.machine)}"
    if not 0 <= actual.start <= now:
        yield violation(f"{field}.start", f"{name} started at {actual.start}, not between 0 and now ({now})")
    elif actual.HasField("end") and not actual.start <= actual.end <= now:
        yield violation(
            f"{field}.end", f"{name} ended at {actual.end}, not between its start and now ({now})"
        )

    if actual.machine not in shop.machine_numbers:
        yield violation(f"{field}.machine", f"{name} started on the unknown {machine}")
    elif not actual.HasField("end"):
        durations = shop.durations_on(operation, shop.machine_numbers[actual.machine])
        if not durations:
            yield violation(f"{field}.machine", f"{name} is running on {machine}, but has no mode for it")
        elif durations[0] and running.setdefault(actual.machine, name) != name:
            yield violation(field, f"{name} and {running[actual.machine]} are both running on {machine}")

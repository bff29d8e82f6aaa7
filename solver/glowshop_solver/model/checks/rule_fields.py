"""Checks that process rules and prices are well formed. Only fields that are stated somewhere are read."""

from collections.abc import Iterator

import numpy as np

from glowshop.v1.instance_pb2 import Job, Operation
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model import limits
from glowshop_solver.model.checks.values import (
    cost_faults,
    count_faults,
    id_faults,
    length_faults,
    time_faults,
)
from glowshop_solver.model.limits import MAX_COST, MAX_COUNT, MAX_QUANTITY, MAX_TIME
from glowshop_solver.model.shop import Shop
from glowshop_solver.model.violations import quoted, too_many, violation


def rule_faults(shop: Shop) -> Iterator[Violation]:
    features, jobs = shop.features, shop.folded.jobs
    yield from cost_faults("objective.late_cost", "the late cost", shop.instance.objective.late_cost)
    if features.deadlines or features.windows or jobs.HasField("late_cost"):
        for number, job in enumerate(shop.jobs):
            field, name = f"jobs[{number}]", f"job {quoted(job.id)}"
            yield from time_faults(f"{field}.deadline", f"the deadline of {name}", job.deadline, -MAX_TIME)
            yield from time_faults(f"{field}.promised", f"the promise of {name}", job.promised, -MAX_TIME)
            yield from cost_faults(f"{field}.late_cost", f"the late cost of {name}", job.late_cost)
            yield from _window_faults(field, name, job)
    if jobs.operations.HasField("due_from"):
        for number, operation in enumerate(shop.operations):
            if operation.HasField("due_from"):
                yield from _window_faults(shop.path(number), shop.name(number), operation)
    yield from _step_faults(shop)
    yield from _mode_faults(shop)
    yield from _material_faults(shop)


def _window_faults(field: str, name: str, item: Job | Operation) -> Iterator[Violation]:
    if not item.HasField("due_from"):
        return
    field, opens = f"{field}.due_from", f"the delivery window of {name} opens at time {item.due_from}"
    if not item.HasField("due"):
        yield violation(field, f"{opens}, but it has no due date")
    elif item.due_from > item.due:
        yield violation(field, f"{opens}, after its due date at time {item.due}")
    else:
        yield from time_faults(field, f"the start of the delivery window of {name}", item.due_from, -MAX_TIME)


def _step_faults(shop: Shop) -> Iterator[Violation]:
    stated = shop.folded.jobs.operations
    if not (
        stated.transfer_batches or stated.release or stated.HasField("max_lag") or stated.HasField("size")
    ):
        return
    for number, step in enumerate(shop.operations):
        size = step.size if step.HasField("size") else 1
        are_counts_sound = 0 <= step.transfer_batches <= MAX_COUNT and 1 <= size <= MAX_COUNT
        if not (are_counts_sound and 0 <= step.release <= MAX_TIME and 0 <= step.max_lag <= MAX_TIME):
            field, name = shop.path(number), shop.name(number)
            batches = f"the number of transfer batches of {name}"
            yield from count_faults(f"{field}.transfer_batches", batches, step.transfer_batches, 0)
            yield from count_faults(f"{field}.size", f"the size of {name}", size, 1)
            yield from time_faults(f"{field}.release", f"the release of {name}", step.release)
            yield from length_faults(f"{field}.max_lag", f"the maximum lag of {name}", step.max_lag)


def _mode_faults(shop: Shop) -> Iterator[Violation]:
    costs = shop.rules.mode_costs
    is_faulty = ~((costs >= 0) & (costs <= MAX_COST))
    if shop.folded.jobs.operations.modes.fixed_duration:
        fixed = np.array([mode.fixed_duration for step in shop.operations for mode in step.modes[:]])
        is_faulty |= (fixed < 0) | (fixed > MAX_TIME)
    for row in np.flatnonzero(is_faulty).tolist():
        number = int(shop.mode_operations[row])
        place = row - int(shop.mode_begin[number])
        mode, field = shop.operations[number].modes[place], f"{shop.path(number)}.modes[{place}]"
        name = f"{shop.name(number)} on {quoted(mode.machine)}"
        yield from cost_faults(f"{field}.cost", f"the cost of {name}", mode.cost)
        yield from length_faults(
            f"{field}.fixed_duration", f"the fixed duration of {name}", mode.fixed_duration
        )


def _material_faults(shop: Shop) -> Iterator[Violation]:
    rules = shop.rules
    yield from id_faults("materials", "material", rules.material_ids)
    for number, material in enumerate(shop.instance.materials):
        for place, supply in enumerate(material.supplies):
            if not (0 <= supply.time <= MAX_TIME and 0 <= supply.quantity <= MAX_QUANTITY):
                field, name = (
                    f"materials[{number}].supplies[{place}]",
                    f"a supply of {rules.material_name(number)}",
                )
                yield from time_faults(f"{field}.time", f"the arrival of {name}", supply.time)
                yield from cost_faults(f"{field}.quantity", name, supply.quantity, MAX_QUANTITY)
    for kind in filter(shop.folded.jobs.operations.HasField, ("consumes", "produces")):
        yield from _lot_faults(shop, kind)


def _lot_faults(shop: Shop, kind: str) -> Iterator[Violation]:
    """`kind` is the field, and the verb."""
    lists = [(number, lots) for number, step in enumerate(shop.operations) if (lots := getattr(step, kind))]
    things = "consumptions" if kind == "consumes" else "productions"
    yield from too_many("jobs", things, sum(len(lots) for _, lots in lists), limits.MAX_STOCK_MOVES)
    for number, lots in lists:
        for place, lot in enumerate(lots):
            if lot.material not in shop.rules.material_numbers:
                description = f"{shop.name(number)} {kind} the unknown material {quoted(lot.material)}"
                yield violation(f"{shop.path(number)}.{kind}[{place}].material", description)
            if not 0 <= lot.quantity <= MAX_QUANTITY:
                field = f"{shop.path(number)}.{kind}[{place}].quantity"
                subject = f"what {shop.name(number)} {kind} of {quoted(lot.material)}"
                yield from cost_faults(field, subject, lot.quantity, MAX_QUANTITY)

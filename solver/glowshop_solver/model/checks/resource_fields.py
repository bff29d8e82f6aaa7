"""Checks that people, tools and the needs for them are well formed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from glowshop.v1 import instance_pb2
from glowshop.v1.instance_pb2 import Machine, Resource
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model import limits
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.changeovers import has_setups
from glowshop_solver.model.checks.values import (
    count_faults,
    hours_faults,
    id_faults,
    interval_faults,
)
from glowshop_solver.model.needs import Need
from glowshop_solver.model.shop import Shop
from glowshop_solver.model.violations import quoted, too_many, violation


def resource_faults(shop: Shop) -> Iterator[Violation]:
    instance = shop.instance
    calendars = {calendar.id for calendar in instance.calendars}
    yield from id_faults("resources", "resource", shop.needs.resource_ids)
    for number, resource in enumerate(instance.resources):
        field, name = f"resources[{number}]", shop.needs.resource_name(number)
        yield from hours_faults(field, name, resource, calendars)
        yield from _capacity_faults(field, name, resource)
    for number, machine in enumerate(instance.machines):
        field, name = f"machines[{number}]", shop.machine_name(number)
        yield from _sharing_faults(field, name, machine)
        yield from _need_faults(shop, f"{field}.setup_needs", f"a setup of {name}", machine.setup_needs)
    if shop.features.needs:
        yield from _work_need_faults(shop)


def _capacity_faults(field: str, name: str, resource: Resource) -> Iterator[Violation]:
    yield from count_faults(f"{field}.capacity", f"the capacity of {name}", resource.capacity, 0)
    yield from count_faults(f"{field}.shares", f"the shares of one of {name}", resource.shares, 0)
    yield from interval_faults(f"{field}.capacities", f"{name} has another capacity", resource.capacities)
    stretches = []
    for number, stretch in enumerate(resource.capacities):
        yield from count_faults(
            f"{field}.capacities[{number}].capacity", f"a capacity of {name}", stretch.capacity, 0
        )
        if stretch.start < stretch.end:
            stretches.append((stretch.start, stretch.end, number))
    for (_, end, _), (start, later_end, number) in pairwise(sorted(stretches)):
        if start < end:
            overlap = f"from time {start} to time {min(end, later_end)}"
            yield violation(f"{field}.capacities[{number}]", f"two capacities of {name} overlap {overlap}")


def _sharing_faults(field: str, name: str, machine: Machine) -> Iterator[Violation]:
    if machine.HasField("capacity"):
        yield from count_faults(f"{field}.capacity", f"the capacity of {name}", machine.capacity, 1)
    yield from count_faults(
        f"{field}.batch_capacity", f"the batch capacity of {name}", machine.batch_capacity, 0
    )
    shared = f"{name} has a capacity of {machine.capacity}, and a capacity above 1 excludes"
    if machine.capacity > 1 and has_setups(machine):
        yield violation(f"{field}.setups", f"{shared} setups")
    if machine.capacity > 1 and machine.batch_capacity:
        yield violation(f"{field}.batch_capacity", f"{shared} a batch capacity")


def _need_faults(
    shop: Shop, field: str, owner: str, needs: Sequence[instance_pb2.Need]
) -> Iterator[Violation]:
    if len(needs) > limits.MAX_NEEDS:
        yield violation(field, f"{owner} has {len(needs)} needs, but the limit is {limits.MAX_NEEDS}")
    for number, need in enumerate(needs):
        path = f"{field}[{number}]"
        if not need.any_of:
            yield violation(f"{path}.any_of", f"a need of {owner} names no resource")
        for place, name in enumerate(need.any_of):
            if name not in shop.needs.resource_numbers:
                yield violation(
                    f"{path}.any_of[{place}]", f"{owner} needs the unknown resource {quoted(name)}"
                )
        if need.HasField("amount"):
            yield from count_faults(f"{path}.amount", f"an amount that {owner} needs", need.amount, 1)


def _work_need_faults(shop: Shop) -> Iterator[Violation]:
    def is_sound(need: Need) -> bool:
        return bool(need.any_of) and NONE not in need.any_of and 1 <= need.amount <= limits.MAX_COUNT

    of_mode, uses = shop.needs.of_mode, Counter(shop.needs.of_mode)
    candidates = sum(count * len(need.any_of) for needs, count in uses.items() for need in needs)
    yield from too_many("jobs", "entries of any_of over all modes", candidates, limits.MAX_CANDIDATES)
    unsound = {needs for needs in uses if len(needs) > limits.MAX_NEEDS or not all(map(is_sound, needs))}
    rows = [row for row, needs in enumerate(of_mode) if needs in unsound] if unsound else []
    for number in dict.fromkeys(shop.mode_operations[rows].tolist()):
        operation, field, name = shop.operations[number], shop.path(number), shop.name(number)
        yield from _need_faults(shop, f"{field}.needs", name, operation.needs)
        for place, mode in enumerate(operation.modes):
            yield from _need_faults(shop, f"{field}.modes[{place}].needs", name, mode.needs)
            counts = len(operation.needs), len(mode.needs)
            if max(counts) <= limits.MAX_NEEDS < sum(counts):
                description = (
                    f"{name} has {sum(counts)} needs in one mode, but the limit is {limits.MAX_NEEDS}"
                )
                yield violation(f"{field}.modes[{place}].needs", description)

    in_oven = np.isin(shop.mode_machines, np.flatnonzero(shop.rules.batch_capacities > 0))
    for row in np.flatnonzero(in_oven).tolist():
        if of_mode[row]:
            number = int(shop.mode_operations[row])
            mode = "" if shop.needs.of_operation[number] else f".modes[{row - shop.mode_begin[number]}]"
            oven = f"{shop.machine_name(shop.mode_machines[row])}, whose batch capacity excludes needs"
            yield violation(f"{shop.path(number)}{mode}.needs", f"{shop.name(number)} has needs on {oven}")

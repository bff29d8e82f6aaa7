"""Orders that no date would suit: there is too little stock for them, or no oven is large enough."""

import math
from collections import defaultdict
from collections.abc import Iterator

from glowshop.v1.instance_pb2 import Instance, Job
from glowshop_solver.errors import ImpossibleError
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.model.violations import quoted, violation
from glowshop_solver.planning.ledger import key_of
from glowshop_solver.planning.promising.order import Order
from glowshop_solver.planning.quantities import has_quantity, net_output
from glowshop_solver.planning.routes import Route, every_routing
from glowshop_solver.report.pieces import labelled_quantity


def refuse_shortages(floor: Instance, order: Order) -> None:
    """Name the tightest limit, and the most that could be promised."""
    free, job = _free_stock(floor), order.jobs[-1]

    def limits(jobs: list[Job]) -> list[tuple[float, str]]:
        return [*_of_stock(free, jobs), *_of_ovens(floor, jobs)]

    if not (shortages := limits(order.jobs)):
        return
    (share, reason), advice = min(shortages), ""
    if has_quantity(job):
        per_piece = 1 if labelled_quantity(job).is_integer() else 1000
        most = math.floor((share * labelled_quantity(job) + QUANTITY_TOLERANCE) * per_piece)
        if order.request.product:
            # Stock of components, and whole pieces of them, keep the need from being in proportion.
            most, too_many = 0, math.ceil(labelled_quantity(job) * per_piece)
            while too_many - most > 1:
                middle = (most + too_many) // 2
                is_short = limits(order.for_quantity(middle / per_piece))
                most, too_many = (most, middle) if is_short else (middle, too_many)
        advice = f" At most {most / per_piece:.10g} can be promised." if most else " None can be promised."
    description = f"Order {quoted(job.id)} {reason}.{advice}"
    raise ImpossibleError([violation("quantity" if order.request.quantity else "job", description)])


def _free_stock(floor: Instance) -> dict[str, float]:
    """By material: all deliveries and all output, less what the orders take in their planned routings."""
    planned = {*map(key_of, floor.replan.previous.operations), *map(key_of, floor.replan.actuals)}
    steps = (s for job in floor.jobs for s in job.operations if not s.routing or (job.id, s.id) in planned)
    net = net_output(steps if floor.materials else ())
    return {
        material.id: max(sum(supply.quantity for supply in material.supplies) + net[material.id], 0)
        for material in floor.materials
    }


def _of_stock(free: dict[str, float], jobs: list[Job]) -> Iterator[tuple[float, str]]:
    """For each limit, the share of the order that it allows, and the reason. It holds in every routing."""
    needed: dict[str, float] = defaultdict(float)
    for job in jobs:
        nets = [net_output(Route(job, routing).steps.values()) for routing in every_routing(job)]
        for material in {material for net in nets for material in net}:
            needed[material] -= max(net[material] for net in nets)
    for material, there in free.items():
        if there + QUANTITY_TOLERANCE < (need := needed[material]) < math.inf:
            left = f"the other orders leave only {there:.10g}, with all deliveries counted"
            yield there / need, f"needs {need:.10g} of {quoted(material)}, but {left}"


def _of_ovens(floor: Instance, jobs: list[Job]) -> Iterator[tuple[float, str]]:
    rooms = {machine.id: machine.batch_capacity for machine in floor.machines if machine.batch_capacity}
    for job in jobs:
        by_routing = [list(_too_large(rooms, Route(job, routing))) for routing in every_routing(job)]
        if all(by_routing):
            yield max(map(min, by_routing))


def _too_large(rooms: dict[str, int], route: Route) -> Iterator[tuple[float, str]]:
    for step in route.steps.values():
        if step.modes and all(mode.machine in rooms and mode.duration for mode in step.modes):
            room, oven = max((rooms[mode.machine], mode.machine) for mode in step.modes)
            if step.size > room:
                holds = f"{quoted(oven)} holds only {room} in one load"
                yield (
                    room / step.size,
                    f"takes up {step.size} in the oven at step {quoted(step.id)}, but {holds}",
                )

"""Scaling an order from the quantity on its label to another."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable

from glowshop.v1.instance_pb2 import Actual, Consumption, Instance, Job, Mode, Operation, Production
from glowshop_solver.model.limits import MAX_TIME
from glowshop_solver.model.scrap import pieces_at
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.routes import Route, every_routing
from glowshop_solver.report.pieces import labelled_quantity

QUANTITY_LABEL = "quantity"
# On an order or a step that rework has added: the id of the one that it mends.
REWORK_LABEL = "rework of"
# On a component that a promise or rework has added: the id of the order that needs it.
MADE_FOR_LABEL = "made for"
# So that an error in the last digit does not add a time unit.
_ROUNDING_SLACK = 1e-9


def has_quantity(item: Job | Operation) -> bool:
    return 0 < labelled_quantity(item) < math.inf


def quantity_of(job: Job, field: str) -> float:
    """The quantity on a job's label. Without one, the error names the field that needed it."""
    if not has_quantity(job):
        reject(field, f'job {quoted(job.id)} needs a "{QUANTITY_LABEL}" label that is a plain number above 0')
    return labelled_quantity(job)


def quantity_ratio(job: Job, quantity: float, field: str) -> float:
    ratio = quantity / quantity_of(job, field)
    if not 0 < ratio <= MAX_TIME:
        description = f"the quantity is {quantity:g}, but must be above 0 and within reach of the order's"
        reject(field, description)
    return ratio


def in_whole_pieces(job: Job, ratio: float) -> float:
    """The least ratio from this one up that keeps a whole quantity whole."""
    quantity = labelled_quantity(job)
    return _rounded_up(quantity * ratio) / quantity if has_quantity(job) and quantity.is_integer() else ratio


def lots_of(job: Job, quantity: float, routing: str) -> dict[str, tuple[float, float]]:
    """By step of a routing, the pieces that it works on and the good ones that it must pass on."""
    pieces = {job.operations[place].id: own for place, own in pieces_at(job, quantity, routing).items()}
    followers = Route(job, routing).followers
    return {
        name: (own, max((pieces[later] for later in followers[name]), default=quantity))
        for name, own in pieces.items()
    }


def totals(lots: Iterable[Consumption | Production]) -> dict[str, float]:
    """By material."""
    found: dict[str, float] = defaultdict(float)
    for lot in lots:
        found[lot.material] += lot.quantity
    return found


def net_output(steps: Iterable[Operation]) -> dict[str, float]:
    """By material, what some steps make less what they take."""
    net: dict[str, float] = defaultdict(float)
    for step in steps:
        for made in step.produces:
            net[made.material] += made.quantity
        for taken in step.consumes:
            net[taken.material] -= taken.quantity
    return net


def scale_job(
    plant: Instance, job: Job, ratio: float, actuals_of: Callable[[str], list[Actual]] = lambda _: []
) -> None:
    """Expected scrap counts in whole pieces, so a step's own ratio may differ a little from the order's."""
    old, ratios = labelled_quantity(job), dict[str, tuple[float, float]]()
    if math.isfinite(old):
        job.labels[QUANTITY_LABEL] = f"{old * ratio:.12g}"
    if has_quantity(job) and any(0 < step.scrap_share < 1 for step in job.operations):
        for routing in every_routing(job):
            before, after = lots_of(job, old, routing), lots_of(job, labelled_quantity(job), routing)
            ratios |= {
                name: (after[name][0] / own, after[name][1] / good) for name, (own, good) in before.items()
            }
    for step in job.operations:
        if REWORK_LABEL not in step.labels:
            before_step = {mode.machine: mode.duration for mode in step.modes}
            scale_step(plant, step, *ratios.get(step.id, (ratio, ratio)))
            for actual in actuals_of(step.id):
                _scale_rest(step, before_step, actual)


def scale_step(plant: Instance, step: Operation, ratio: float, output_ratio: float | None = None) -> None:
    """An oven takes no longer for more, but more takes more of its room."""
    ovens = {machine.id for machine in plant.machines if machine.batch_capacity}
    for mode in step.modes:
        if mode.machine not in ovens:
            mode.duration = min(mode.fixed_duration + running_time(mode, ratio), MAX_TIME)
    for consumption in step.consumes:
        consumption.quantity *= ratio
    for production in step.produces:
        production.quantity *= ratio if output_ratio is None else output_ratio
    if has_quantity(step):
        step.labels[QUANTITY_LABEL] = f"{labelled_quantity(step) * ratio:.12g}"
    if step.HasField("size"):
        step.size = max(_rounded_up(step.size * ratio), min(step.size, 1))
    if step.transfer_batches > 1:
        step.transfer_batches = _rounded_up(step.transfer_batches * ratio)


def scale_with_progress(plant: Instance, step: Operation, actual: Actual | None, ratio: float) -> None:
    before = {mode.machine: mode.duration for mode in step.modes}
    scale_step(plant, step, ratio)
    if actual:
        _scale_rest(step, before, actual)


def _scale_rest(step: Operation, before: dict[str, int], actual: Actual) -> None:
    """The work that is left grows or shrinks by as much as the step, or its part, does."""
    if actual.HasField("remaining") and not actual.HasField("end") and actual.machine in before:
        after = {mode.machine: mode.duration for mode in step.modes}
        more = (after[actual.machine] - before[actual.machine]) // max(actual.parts, 1)
        actual.remaining = max(1, min(actual.remaining + more, MAX_TIME))


def running_time(mode: Mode, share: float) -> int:
    """The time for a share of the order's quantity, without the part that is fixed."""
    return _rounded_up(max(0, mode.duration - mode.fixed_duration) * share)


def _rounded_up(value: float) -> int:
    return min(math.ceil(value * (1 - _ROUNDING_SLACK)), MAX_TIME)

"""Making good what an order lacks, or repeating a step for some of its pieces."""

import math
from collections.abc import Container
from itertools import count

from glowshop.v1.changes_pb2 import Rework
from glowshop.v1.instance_pb2 import Job, Operation, Shortage
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.model.shop import operation_name
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.quantities import (
    MADE_FOR_LABEL,
    QUANTITY_LABEL,
    REWORK_LABEL,
    quantity_of,
    quantity_ratio,
    scale_step,
)
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.revising.balance import Balance
from glowshop_solver.planning.revising.copies import Patterns
from glowshop_solver.planning.revising.leaving import DONE_LABEL, note_done
from glowshop_solver.planning.revising.orders import add_job
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.revising.yields import flows_of, read_quantities
from glowshop_solver.planning.routes import drop_steps, keep_routing
from glowshop_solver.planning.wording import some
from glowshop_solver.report.pieces import labelled_quantity

_OF_THE_CUSTOMER = "due", "due_from", "deadline", "promised"
_OF_THE_LOT = QUANTITY_LABEL, DONE_LABEL, MADE_FOR_LABEL


def add_rework(revision: Revision, rework: Rework, field: str) -> None:
    job, before = revision.job(rework.job, f"{field}.job"), set(revision.jobs)
    if not 0 <= rework.quantity < math.inf:
        reject(f"{field}.quantity", "the quantity must be a number of at least 0")
    if rework.new_job in revision.jobs:
        reject(f"{field}.new_job", f"there is a job {quoted(rework.new_job)} already")
    read_quantities(revision)
    if rework.operation:
        _repeat(revision, job, rework, field)
    elif rework.quantity:
        _make_anew(revision, job, rework.quantity, rework.new_job, field)
    else:
        _mend(revision, job, rework.new_job, field)
        if revision.jobs.keys() == before:
            reject(f"{field}.quantity", f"job {quoted(job.id)} lacks nothing, so say how many pieces to make")
    if added := [_described(other) for name, other in revision.jobs.items() if name not in before]:
        revision.warnings.append(f"Rework for order {quoted(job.id)} adds {some(added)}.")


def _described(job: Job) -> str:
    return quoted(job.id) + (f" for {labelled_quantity(job):.10g}" if labelled_quantity(job) > 0 else "")


def _unused(stem: str, *taken: Container[str]) -> str:
    names = (stem if number == 1 else f"{stem} {number}" for number in count(1))
    return next(name for name in names if not any(name in own for own in taken))


def _order_for(revision: Revision, job: Job, name: str) -> Job:
    order = Job(id=name or _unused(f"{job.id}/rework", revision.jobs, revision.books.orders))
    order.MergeFrom(
        Job(**{one.name: value for one, value in job.ListFields() if one.name in _OF_THE_CUSTOMER})
    )
    order.labels.update({key: text for key, text in job.labels.items() if key not in _OF_THE_LOT})
    order.labels[REWORK_LABEL] = job.id
    return order


def _make_anew(revision: Revision, job: Job, pieces: float, name: str, field: str) -> None:
    ratio, patterns = quantity_ratio(job, pieces, f"{field}.quantity"), Patterns(revision)
    pattern = job
    if DONE_LABEL in job.labels:
        product = job.labels.get("product")
        alike = [
            other for other in revision.jobs.values() if product and other.labels.get("product") == product
        ]
        if not (found := patterns.best(alike)):
            fault = f"job {quoted(job.id)} no longer lists the work that is done, and no other order shows it"
            reject(f"{field}.job", f"{fault}: add an order with the label {quoted(REWORK_LABEL)} instead")
        pattern, ratio = found, quantity_ratio(found, pieces, f"{field}.quantity")
    order = _order_for(revision, job, name)
    jobs = patterns.like(pattern, order, ratio, patterns.ids(order.id))
    for added in (*patterns.supplying(order, jobs, Balance(revision).free), *jobs):
        add_job(revision, added, field)
    _join_assemblies(revision, job, order.id)


def _join_assemblies(revision: Revision, job: Job, rework: str) -> None:
    """One that was reported started cannot wait. Of several, those that have begun had their pieces."""
    assemblies = [other for other in revision.jobs.values() if job.id in other.after and other.id != rework]
    has_started = revision.is_reported_started if len(assemblies) == 1 else revision.has_begun
    for assembly in assemblies:
        keys = [(assembly.id, step.id) for step in assembly.operations]
        if not any(map(has_started, keys)):
            revision.supersede(assembly)
            assembly.after.append(rework)
            revision.doubt(
                min((row.start for key in keys for row in revision.planned.of(key)), default=revision.now)
            )
        elif len(assemblies) == 1:
            revision.warnings.append(
                f"Order {quoted(assembly.id)} has started, and does not wait for the rework."
            )


def _mend(revision: Revision, job: Job, name: str, field: str) -> None:
    """First the orders that make its components, then its own pieces, then what it still lacks."""
    revision.mended.add(job.id)
    lacks, short = _lacks(revision, job), {one.job for one in Balance(revision).shortages}
    for other in [one for one in revision.jobs.values() if one.id in short]:
        makes = {lot.material for step in other.operations for lot in step.produces}
        is_source = any(one.component == other.id or one.material in makes for one in lacks)
        if is_source and other.id not in revision.mended:
            _mend(revision, other, "", field)
            # A lot that is free serves pieces that are made anew, too.
            free = Balance(revision).free
            lacks = [one for one in _lacks(revision, job) if free.get(one.material, 0) < one.quantity]
    if pieces := Balance(revision).lost_for_good(job):
        _make_anew(revision, job, pieces, name, field)
    if not (lacks := [one for one in _lacks(revision, job) if one.material]):
        return
    free = Balance(revision).free | {one.material: -one.quantity for one in lacks}
    added = Patterns(revision).supplying(Job(id=job.id), [], free)
    makes = {lot.material for other in added for step in other.operations for lot in step.produces}
    if unknown := [quoted(one.material) for one in lacks if one.material not in makes]:
        fault = f"no order shows how to make the {some(unknown)} that job {quoted(job.id)} lacks"
        reject(f"{field}.job", f"{fault}: add such an order, or a delivery")
    for other in added:
        add_job(revision, other, field)


def _lacks(revision: Revision, job: Job) -> list[Shortage]:
    return [one for one in Balance(revision).shortages if one.job == job.id and one.WhichOneof("lack")]


def _repeat(revision: Revision, job: Job, rework: Rework, field: str) -> None:
    quantity_of(job, f"{field}.quantity")
    step, route, flows = (
        revision.step((job.id, rework.operation), field),
        revision.route(job),
        flows_of(revision, job),
    )
    if step.id not in route.steps:
        reject(
            f"{field}.operation",
            f"{operation_name(job.id, step.id)} is of a routing that the job does not take",
        )
    step = route.steps.get(step.labels.get(REWORK_LABEL, ""), step)
    last = [step, *(one for one in route.steps.values() if one.labels.get(REWORK_LABEL) == step.id)][-1]
    flow, name = flows[step.id], operation_name(job.id, step.id)
    spoiled = max(flow.usual - flows[last.id].passing, 0)
    pieces = rework.quantity or (spoiled if Balance(revision).missing(job) else 0)
    if pieces <= QUANTITY_TOLERANCE:
        reject(f"{field}.quantity", f"no pieces are missing after {name}, so say for how many to repeat it")
    if pieces > (most := min(flow.arriving, flow.ordered)) + QUANTITY_TOLERANCE:
        reject(
            f"{field}.quantity", f"{name} works on {most:g} pieces, so it cannot be repeated for {pieces:g}"
        )

    again = _repetition(revision, job, step, pieces, flow.ordered, flow.expected)
    later = [(job.id, one) for one in route.later(last.id)]
    if not any(map(revision.is_reported_started, later)):
        _insert(revision, job, last, again, field)
        return
    if pieces > spoiled + QUANTITY_TOLERANCE:
        fault = f"the lot has gone on from {name} with all but {spoiled:g} pieces"
        reject(f"{field}.quantity", f"{fault}: report how many were good, then repeat it for the others")
    order = _order_for(revision, job, rework.new_job)
    Patterns(revision).fill(order, job, pieces / flow.expected)
    keep_routing(order, revision.routing(job))
    ahead = {step.id, *route.later(step.id)}
    drop_steps(order, done := [name for name in route.steps if name not in ahead])
    note_done(order, done)
    for lots in ("consumes", "produces"):
        order.operations[0].ClearField(lots)
    order.operations[0].MergeFrom(Operation(consumes=again.consumes, produces=again.produces))
    add_job(revision, order, field)
    _join_assemblies(revision, job, order.id)


def _repetition(
    revision: Revision, job: Job, step: Operation, pieces: float, ordered: float, expected: float
) -> Operation:
    """It takes bought materials again. The pieces have their components already."""
    again, made = copied(step), revision.made_materials()
    for name in (
        "pinned",
        "release",
        "due",
        "due_from",
        "follows",
        "transfer_batches",
        "scrap_share",
        "consumes",
    ):
        again.ClearField(name)
    again.consumes.extend(use for use in step.consumes if use.material not in made)
    again.id = _unused(f"{step.id} rework", {other.id for other in job.operations})
    scale_step(revision.plant, again, pieces / ordered, pieces / expected)
    again.labels.update({REWORK_LABEL: step.id, QUANTITY_LABEL: f"{pieces:.12g}"})
    # A step that takes transfer batches cannot be split.
    again.max_parts *= step.transfer_batches <= 1
    return again


def _insert(revision: Revision, job: Job, last: Operation, again: Operation, field: str) -> None:
    """All that waited for the step then waits for its repetition."""
    if not revision.route(job).followers[last.id]:
        for assembly in (other for other in revision.jobs.values() if job.id in other.after):
            if any(revision.is_reported_started((assembly.id, step.id)) for step in assembly.operations):
                fault = f"job {quoted(assembly.id)} has started with the pieces of job {quoted(job.id)}"
                reject(f"{field}.operation", f"{fault}: name no step, to make the missing ones anew")
    revision.supersede(job)
    revision.sources[job.id] = field
    revision.doubt(
        min((row.start for row in revision.planned.of((job.id, last.id))), default=revision.now) - 1
    )
    for step in job.operations:
        if last.id in step.follows.operations:
            step.follows.operations.append(again.id)
    job.operations.insert([step.id for step in job.operations].index(last.id) + 1, again)

"""Changing an order's quantity, or cancelling it, with the components that are its own."""

from collections import defaultdict

from glowshop.v1.instance_pb2 import DEPARTURE_CANCELLED, Job
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.quantities import (
    REWORK_LABEL,
    has_quantity,
    in_whole_pieces,
    net_output,
    scale_job,
)
from glowshop_solver.planning.revising.components import Structure
from glowshop_solver.planning.revising.leaving import note_done, remove_jobs
from glowshop_solver.planning.revising.revision import Drawn, Revision
from glowshop_solver.planning.revising.shortening import as_run
from glowshop_solver.planning.revising.yields import flows_of, keep_count, read_quantities
from glowshop_solver.planning.wording import some


def resize(revision: Revision, job: Job, ratio: float) -> None:
    """A component in `after` grows in proportion, and one that makes a material by what is needed more."""
    revision.resized.add(job.id)
    if ratio == 1:
        return
    structure = Structure(revision, by_pegs=True)
    own, shared = structure.of(job)
    # By material: how much more is needed, and the output of the components that have yet to follow.
    wanted, outputs = defaultdict[str, float](float), defaultdict[str, float](float)
    for component in own:
        for material, quantity in _net(revision, component).items():
            outputs[material] += max(quantity, 0)
    ratios, fixed = {job.id: ratio}, []
    _scale(revision, job, ratio, wanted, is_component=False)
    for component in own:
        made = {
            material: quantity for material, quantity in _net(revision, component).items() if quantity > 0
        }
        users = [name for name in structure.users[component.id] if name in revision.jobs]
        awaited = [ratios.get(name, 1) for name in users if component.id in revision.jobs[name].after]
        needed = [1 + wanted[one] / outputs[one] for one in made if wanted[one]]
        share = in_whole_pieces(component, max(awaited or needed or [1]))
        for material, quantity in made.items():
            outputs[material] -= quantity
        if share == 1 or component.id in revision.resized:
            continue
        if _can_follow(revision, component, share, bool(awaited)):
            revision.supersede(component)
            ratios[component.id] = share
            _scale(revision, component, share, wanted, is_component=True)
        else:
            fixed.append(component)
    revision.unneeded |= {material for material, quantity in wanted.items() if quantity < 0}
    name = quoted(job.id)
    _tell(revision, f"The components of order {name} follow its quantity", [c for c in own if c.id in ratios])
    _tell(revision, f"These components of order {name} cannot follow it, and stay as they are", fixed)
    shared = [one for one in shared if _is_affected(revision, one, wanted, ratio > 1)]
    outcome = "may now be too small" if ratio > 1 else "now make more than is needed"
    _tell(revision, f"Components that order {name} shares stay as they are, and {outcome}", shared)
    tell_assemblies(revision, job)


def _is_affected(revision: Revision, component: Job, wanted: dict[str, float], is_more: bool) -> bool:
    """It is not if the order's own components make up the difference."""
    changes = (wanted[lot.material] for step in component.operations for lot in step.produces)
    return any((more if is_more else -more) > QUANTITY_TOLERANCE for more in changes) or any(
        component.id in job.after for job in revision.jobs.values()
    )


def tell_assemblies(revision: Revision, job: Job) -> None:
    waiting = [other for other in revision.jobs.values() if job.id in other.after]
    _tell(revision, f"Order {quoted(job.id)} has a new quantity, but its assemblies keep theirs", waiting)


def _can_follow(revision: Revision, component: Job, share: float, is_awaited: bool) -> bool:
    """Pieces cannot join a lot that has passed a step. If its assembly waits for it, it shows as short."""
    finished = [revision.has_run((component.id, name)) for name in revision.route(component).steps]
    if share < 1:
        return share > 0 and not all(finished) and (has_quantity(component) or not any(finished))
    made = revision.made_materials()
    takers = (step for step in component.operations if any(use.material in made for use in step.consumes))
    has_taken = any(revision.has_begun((component.id, step.id)) for step in takers)
    return not (any(finished) or has_taken) or (is_awaited and has_quantity(component))


def _net(revision: Revision, job: Job) -> dict[str, float]:
    steps = revision.route(job).steps.values()
    return net_output(step for step in steps if not revision.has_run((job.id, step.id)))


def _scale(revision: Revision, job: Job, ratio: float, wanted: dict[str, float], is_component: bool) -> None:
    """Finished steps are scaled too: they may prove undone, and a promise may copy the order."""
    flows, before = flows_of(revision, job), _net(revision, job)
    finished = {step.id for step in job.operations if revision.has_run((job.id, step.id))}
    for step, ran in (
        zip(job.operations, as_run(revision, [job])[0].operations, strict=True) if finished else ()
    ):
        if step.id in finished and step.consumes:
            revision.drawn.setdefault((job.id, step.id), Drawn(revision.now, list(map(copied, ran.consumes))))
        if step.id in finished and step.id in flows and (is_component or step.produces):
            keep_count(revision, job, step.id, flows[step.id])
    scale_job(revision.plant, job, ratio, lambda step: revision.actuals.of((job.id, step)))
    for material, quantity in _net(revision, job).items():
        wanted[material] -= quantity - before[material]


def cancel_job(revision: Revision, name: str, field: str) -> None:
    if name in revision.cancelled_along and name not in revision.jobs:
        return
    job, structure = revision.job(name, field), Structure(revision, by_pegs=True)
    shared = structure.of(job).shared
    gone, left = _going_with(revision, structure, job)
    if gone.keys() == revision.jobs.keys():
        # An instance needs a job.
        left, gone = list(gone.values())[1:], {name: job}
    along = list(gone.values())[1:]
    waiting = [other for other in revision.jobs.values() if name in other.after and other.id not in gone]
    revision.cancelled_along |= {other.id for other in along}
    revision.unneeded |= {use.material for one in gone.values() for s in one.operations for use in s.consumes}

    read_quantities(revision)
    remove_jobs(revision, as_run(revision, list(gone.values())))
    for other in gone.values():
        revision.books.depart(other, DEPARTURE_CANCELLED, revision.now)
    order = f"order {quoted(name)}"
    _tell(revision, f"Orders that served only {order} are cancelled with it", along)
    _tell(revision, f"Components of {order} that have started, or are the last work, stay as surplus", left)
    _tell(
        revision, f"Components that {order} shared stay as they are, and now make more than is needed", shared
    )
    _tell(revision, f"Assemblies stay in the plan without their cancelled component, {order}", waiting)


def _going_with(revision: Revision, structure: Structure, job: Job) -> tuple[dict[str, Job], list[Job]]:
    """The order with its own components and its rework, and those of them that stay as they have begun."""
    gone, left, heads = {job.id: job}, dict[str, Job](), [job]
    for head in heads:
        for component in structure.of(head).own:
            if structure.users[component.id] <= gone.keys():
                (left if _has_begun(revision, component) else gone)[component.id] = component
        for other in revision.jobs.values():
            is_new = other.labels.get(REWORK_LABEL) in gone and other.id not in gone
            if is_new and not _has_begun(revision, other):
                gone[other.id] = other
                heads.append(other)
    return gone, list(left.values())


def _has_begun(revision: Revision, job: Job) -> bool:
    return any(revision.has_begun((job.id, step.id)) for step in job.operations)


def forget_departed_components(revision: Revision, done: set[str]) -> None:
    """An order may name components that have left the plan. `done` are those that only labels remember."""
    for job in revision.jobs.values():
        known = (name for name in job.after if name not in revision.jobs)
        if gone := [name for name in known if name in done or revision.books.departure(name)]:
            cancelled = [name for name in gone if revision.books.departure(name) == DEPARTURE_CANCELLED]
            note_done(job, [name for name in gone if name not in cancelled])
            job.after[:] = [name for name in job.after if name not in gone]
            if cancelled:
                names = some(list(map(quoted, cancelled)))
                revision.warnings.append(f"Order {quoted(job.id)} does not wait for the cancelled {names}.")


def _tell(revision: Revision, words: str, jobs: list[Job]) -> None:
    if jobs:
        revision.warnings.append(f"{words}: {some([quoted(job.id) for job in jobs])}.")

"""How many good pieces pass each step of an order, after the scrap that has been reported."""

import math
from typing import NamedTuple

from glowshop.v1.changes_pb2 import WORK_STATE_FINISHED, WORK_STATE_UNSPECIFIED
from glowshop.v1.instance_pb2 import Job, Operation, Yield
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.model.shop import operation_name
from glowshop_solver.planning.by_part import PartKey
from glowshop_solver.planning.quantities import REWORK_LABEL, has_quantity, lots_of, quantity_of
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.revising.progress import state_of
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.routes import Route, every_routing
from glowshop_solver.report.pieces import labelled_quantity, shared_out


class Flow(NamedTuple):
    # The pieces that the step was to work on, and the good ones that it was to pass on.
    ordered: float
    expected: float
    # Those that reach it, those that it would usually make of them, and those that it does make.
    arriving: float
    usual: float
    good: float
    # The good ones, with those that a rework step lets pass.
    passing: float

    @property
    def work_share(self) -> float:
        return min(self.arriving / self.ordered, 1)

    @property
    def output_share(self) -> float:
        return self.good / self.expected


def flows_of(revision: Revision, job: Job) -> dict[str, Flow]:
    """By step. One that all routings share is counted in the routing that the order takes."""
    flows: dict[str, Flow] = {}
    taken = revision.routing(job)
    for routing in sorted(every_routing(job), key=taken.__eq__) if has_quantity(job) else ():
        route, lots = Route(job, routing), lots_of(job, labelled_quantity(job), routing)
        for name, step in route.steps.items():
            ordered, expected = lots[name]
            limits = [flows[before].passing for before in route.follows[name]]
            limits += [record.good] if (record := revision.books.inputs.get((job.id, name))) else []
            arriving = min(limits, default=ordered)
            if _is_rework(step):
                pieces, good = labelled_quantity(step), _reworked(revision, job, step)
                flows[name] = Flow(pieces, pieces, pieces, pieces, good, arriving + good)
                continue
            usual = min(expected, whole_pieces(job, arriving * (1 - step.scrap_share)))
            usual = expected if arriving >= ordered else usual
            good = _counted(revision, job, name, usual)
            good = min(good, arriving) if limits and arriving < ordered else good
            if repeats := [one for one in route.steps.values() if _repeats(one, name)]:
                # Pieces that are still to be reworked are not good yet, whatever was reported.
                mended = sum(_reworked(revision, job, one) for one in repeats)
                good = max(
                    0, min(good, min(arriving, ordered) - max(mended, *map(labelled_quantity, repeats)))
                )
            flows[name] = Flow(ordered, expected, arriving, usual, good, good)
    return flows


def _is_rework(step: Operation) -> bool:
    return REWORK_LABEL in step.labels and has_quantity(step)


def _repeats(step: Operation, name: str) -> bool:
    return _is_rework(step) and step.labels[REWORK_LABEL] == name


def _reworked(revision: Revision, job: Job, step: Operation) -> float:
    return _counted(revision, job, step.id, labelled_quantity(step))


def whole_pieces(job: Job, pieces: float) -> float:
    return math.floor(pieces + QUANTITY_TOLERANCE) if labelled_quantity(job).is_integer() else pieces


def _counted(revision: Revision, job: Job, step: str, usual: float) -> float:
    """Parts whose pieces nobody has counted make their share."""
    counts, parts = revision.books.yields.of((job.id, step)), len(revision.parts((job.id, step)))
    if len(counts) >= parts:
        return round(sum(count.good for count in counts), 9)
    return usual - max(0, sum(shared_out(usual, parts)[count.part - 1] - count.good for count in counts))


def read_quantities(revision: Revision) -> None:
    """Tell from the reports' quantities what has finished, and with how many good pieces."""
    counting = []
    for key, noted in revision.reports.items():
        if noted.report.HasField("quantity_done"):
            counting.append(key)
        elif state_of(noted.report) != WORK_STATE_FINISHED:
            revision.books.yields.pop(key, None)
    # What reaches a step depends on those before it.
    for key in sorted(
        counting, key=lambda key: [s.id for s in revision.jobs[key[0]].operations].index(key[1])
    ):
        _read_quantity(revision, key)


def _read_quantity(revision: Revision, key: PartKey) -> None:
    job, noted, yields = revision.jobs[key[0]], revision.reports[key], revision.books.yields
    report, field = noted.report, f"{noted.field}.quantity_done"
    quantity_of(job, field)
    if not (done := report.quantity_done) >= 0:
        reject(field, "the quantity done must be a number of at least 0")
    flow, parts = flows_of(revision, job)[key[1]], revision.parts(key[:2])
    others = [part for part in parts if part != key]
    total = done + sum(
        revision.reports[part].report.quantity_done
        if part in revision.reports and revision.reports[part].report.HasField("quantity_done")
        else yields.get(part, Yield()).good
        for part in others
    )
    is_fed_less = flow.arriving < flow.ordered
    most = max(flow.arriving, flow.usual)
    if noted.is_entered and total > most + QUANTITY_TOLERANCE:
        fault = f"{operation_name(*key[:2])} is reported with {total:g} of {most:g} done"
        advice = "the scrap of the steps before it" if is_fed_less else "raise the order's quantity first"
        reject(field, f"{fault}: correct that, or {advice}")
    share = shared_out(flow.usual, len(parts))[key[2] - 1]
    if report.state == WORK_STATE_UNSPECIFIED and done >= share - QUANTITY_TOLERANCE:
        report.state = WORK_STATE_FINISHED
    if state_of(report) == WORK_STATE_FINISHED:
        yields[key] = Yield(job=job.id, operation=key[1], part=key[2], good=min(done, most))
    else:
        yields.pop(key, None)
        revision.reports[key] = noted._replace(share_done=min(done / share, 1) if share else 1)


def keep_count(revision: Revision, job: Job, step: str, flow: Flow) -> None:
    """The order's quantity is about to change, but not the pieces that this finished step has made."""
    parts, yields = revision.parts((job.id, step)), revision.books.yields
    if uncounted := [part for part in parts if part not in yields]:
        rest = max(0, flow.good - sum(record.good for record in yields.of((job.id, step))))
        for part in uncounted:
            yields[part] = Yield(job=job.id, operation=step, part=part[2], good=rest / len(uncounted))


def pass_on_losses(revision: Revision, job: Job, route: Route, leaving: set[str]) -> None:
    """Steps that stay in an order remember how many pieces those that leave it have passed on."""
    books = revision.books
    if any(books.yields.of((job.id, name)) or (job.id, name) in books.inputs for name in leaving):
        flows = flows_of(revision, job)
        for name in flows.keys() - leaving:
            fed = [flows[one] for one in route.follows.get(name, ()) if one in leaving]
            if short := [flow.passing for flow in fed if flow.passing < flow.expected]:
                books.inputs[job.id, name] = Yield(job=job.id, operation=name, good=min(short), is_input=True)


def drop_unfinished_yields(revision: Revision) -> None:
    for key in list(revision.books.yields):
        if not (key in revision.actuals and revision.actuals[key].HasField("end")):
            del revision.books.yields[key]

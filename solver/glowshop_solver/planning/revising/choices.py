"""The routing and the parts that the floor, a pin or a proposal takes in place of the planned ones."""

from glowshop.v1.changes_pb2 import WORK_STATE_NOT_STARTED, WorkReport
from glowshop.v1.instance_pb2 import Job, Operation
from glowshop_solver.model.shop import operation_name
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.by_part import part_numbers
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.ledger import Key, key_of
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.report.pieces import shared_out


def rivals(job: Job, step: Operation) -> list[Operation]:
    """The steps that do not run if this one does."""
    return [other for other in job.operations if step.routing and other.routing not in ("", step.routing)]


def refuse_other_routing(job: Job, step: Operation, started: Operation, field: str) -> None:
    reject(
        field,
        f"{operation_name(job.id, step.id)} is of the routing {quoted(step.routing)}, but the job has "
        f"started {quoted(started.id)} of {quoted(started.routing)}: report that as not started first",
    )


def take_routing(revision: Revision, job: Job, step: Operation, field: str, is_entered: bool) -> None:
    """The step has started. An assumption gives way to that, and an older export to a newer one."""
    for other in rivals(job, step):
        key = job.id, other.id
        if revision.is_reported_started(key) and (is_entered or revision.reports.of(key)):
            refuse_other_routing(job, step, other, f"{field}.operation")
        if other.HasField("pinned"):
            other.ClearField("pinned")
            revision.warnings.append(
                f"A pin was released: {operation_name(*key)} is not of the routing that has started."
            )
        _start_afresh(revision, key)


def _start_afresh(revision: Revision, key: Key) -> None:
    for row in revision.planned.of(key):
        revision.doubt(row.start - 1)
    for book in (revision.planned, revision.actuals, revision.reports, revision.books.reports):
        book.drop(key)
    revision.books.yields.drop(key)
    revision.counts.pop(key, None)


def reports_by_part(revision: Revision, step: Operation, report: WorkReport, field: str) -> list[WorkReport]:
    """A report for each part that this one speaks of. It may tell that there are others than were planned."""
    key, name = key_of(report), operation_name(*key_of(report))
    planned = len(revision.parts(key))
    is_whole = bool(report.machine) and not report.part and report.state != WORK_STATE_NOT_STARTED
    count = report.parts or (1 if is_whole else planned)
    if not 1 <= count <= (most := max(step.max_parts, planned)):
        reject(f"{field}.parts", f"{name} is reported in {count} parts, but can run in at most {most}")
    if not 0 <= report.part <= count:
        runs = f"runs in {count} parts" if count > 1 else "is not split"
        advice = ": say in how many parts it really runs" * (0 < report.part <= most)
        reject(f"{field}.part", f"{name} {runs}, so it has no part {report.part}{advice}")
    if count > 1 and not report.part and (report.machine or report.resources):
        reject(f"{field}.part", f"{name} runs in {count} parts, so name the one that the report is on")
    if count != planned:
        _recount(revision, key, count)
        if not report.parts:
            revision.warnings.append(
                f"The report on {name} names no part, so the step runs whole on {quoted(report.machine)}, "
                f"and not in {planned} parts."
            )
    reports = []
    for part in [report.part] if report.part and count > 1 else part_numbers(count):
        reports.append(copied(report))
        reports[-1].part = part
        if report.HasField("quantity_done") and not report.part:
            reports[-1].quantity_done = shared_out(report.quantity_done, count)[part - 1]
    return reports


def _recount(revision: Revision, key: Key, count: int) -> None:
    """What was reported of the parts that the step still has stays."""
    parts = {(*key, part) for part in part_numbers(count)}
    for row in revision.planned.of(key):
        revision.doubt(row.start - 1)
    revision.planned.drop(key)
    for part in revision.parts(key):
        if part not in parts or (part in revision.actuals and revision.actuals[part].assumed):
            for book in (revision.actuals, revision.reports, revision.books.reports, revision.books.yields):
                book.pop(part, None)
    revision.counts[key] = count

"""One revision, from the earlier run and the request to a valid instance."""

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from glowshop.v1.instance_pb2 import Instance, Job
from glowshop.v1.planning_pb2 import ReviseRunRequest
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.model.calendars.clock import FIRST_SECOND, LAST_SECOND, SECOND, Clock
from glowshop_solver.model.checks.fields import read_shop
from glowshop_solver.model.features import fold
from glowshop_solver.planning.by_part import part_key
from glowshop_solver.planning.conversion import Conversion, common_unit
from glowshop_solver.planning.kept_rates import with_rates_kept, with_rates_of_run
from glowshop_solver.planning.refusals import reject, reworded
from glowshop_solver.planning.revising import (
    assemblies,
    downtimes,
    finished,
    hours,
    orders,
    pins,
    reports,
    stock,
)
from glowshop_solver.planning.revising.export import Export
from glowshop_solver.planning.revising.exported_steps import without_known_gaps
from glowshop_solver.planning.revising.forgetting import forget_old_exceptions
from glowshop_solver.planning.revising.leaving import done_parts
from glowshop_solver.planning.revising.proposals import check_offer, follow_proposals, note_proposal
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.revising.rework import add_rework
from glowshop_solver.planning.revising.settling import settle
from glowshop_solver.planning.revising.shortening import make_whole, shorten, shortened, tell_shortages
from glowshop_solver.planning.revising.yields import drop_unfinished_yields, read_quantities
from glowshop_solver.planning.wording import moment

_MOVE_COSTS = "machine_change_cost", "shift_cost", "resource_change_cost"
_LISTED_FIELD = re.compile(r"(jobs|replan\.actuals)\[(\d+)\](.*)")


class Revised(NamedTuple):
    instance: Instance
    warnings: list[str]


def revise(earlier: Instance, schedule: Schedule, request: ReviseRunRequest) -> Revised:
    """The instance that replans a schedule of an earlier one, after the request's export and changes.

    Raises InvalidInputError, naming the request's fields where it can.
    """
    earlier, now = with_rates_kept(earlier, schedule), _current_time(earlier, request)
    export = _valid_export(earlier, request)
    unit = common_unit(earlier, export) if export else Clock(earlier).unit
    refined = Conversion(earlier, earlier, unit)
    earlier, request = refined.of_instance(earlier), refined.of(request) if refined.scale != 1 else request
    if (now := int(now * refined.scale)) > Clock(earlier).limit:
        reject("export.time_unit", "the current time cannot be counted in a unit that suits the export too")

    revision = taken_up(earlier, refined.of(schedule), now)
    with reworded(earlier, lambda field: _source(revision, field)):
        finished_before = {job.id for job in revision.jobs.values() if revision.is_made(job)}
        was_undated = not _has_due_dates(export.jobs if export else revision.jobs.values())
        _take_news(revision, request, export)
        settle(revision, shortened)
        drop_unfinished_yields(revision)
        tell_shortages(revision, shorten(revision))
        forget_old_exceptions(revision)
        finished.put_away_finished(revision, finished_before)
        objective = revision.plant.objective
        if was_undated and _has_due_dates(revision.jobs.values()) and not objective.HasField("makespan_cost"):
            # A first due date would otherwise leave all other orders without an aim.
            objective.makespan_cost = 1
        return Revised(_complete(revision, request), revision.warnings)


def taken_up(earlier: Instance, schedule: Schedule, now: int | None = None) -> Revision:
    """The earlier run with its orders as they were ordered, also those that have finished lately."""
    revision = Revision(earlier, schedule, earlier.replan.now if now is None else now)
    finished.take_up_finished(revision)
    make_whole(revision)
    stock.restore_lots(revision)
    return revision


def at_time(earlier: Instance, schedule: Schedule, now: int) -> Revised:
    """As a revision in which only time has passed, but with the earlier run's jobs: none drops out."""
    revision = Revision(earlier, schedule, now)
    with reworded(earlier, str):
        settle(revision)
        instance = revision.instance()
        if fold(instance).jobs.operations.HasField("pinned"):
            pins.release_lost_pins(revision, instance)
        return Revised(instance, revision.warnings)


def _take_news(revision: Revision, request: ReviseRunRequest, export: Instance | None) -> None:
    earlier = revision.earlier
    done = {name for job in revision.jobs.values() for name in done_parts(job)}
    if export:
        if export.HasField("origin") != earlier.HasField("origin"):
            revision.warnings.append("Only one of the run and the export has an origin; both count from it.")
        aligned = Conversion(export, earlier)
        export = with_rates_of_run(aligned.of_instance(export), earlier)
        Export(revision, export, max(aligned.shift, 0)).adopt()
    if request.HasField("followed_plan"):
        revision.followed_plan, revision.listed = request.followed_plan, set()
    elif export and revision.followed_plan and revision.now > earlier.replan.now:
        revision.warnings.append("The export tells of no progress, so work is taken to have run as planned.")
    for number, change in enumerate(request.changes):
        if (kind := change.WhichOneof("kind") or "") not in _CHANGES:
            reject(f"changes[{number}]", "the change is empty, or of a kind that this release does not know")
        _CHANGES[kind](revision, getattr(change, kind), f"changes[{number}].{kind}")
    assemblies.forget_departed_components(revision, done)
    read_quantities(revision)
    revision.made = revision.made_materials()


_CHANGES: dict[str, Callable[[Revision, Any, str], None]] = {
    "report": reports.note_report,
    "add_job": orders.add_job,
    "replace_job": orders.replace_job,
    "edit_job": orders.edit_job,
    "cancel_job": assemblies.cancel_job,
    "supply": stock.edit_supply,
    "downtime": downtimes.edit_downtime,
    "overtime": hours.add_overtime,
    "capacity": hours.add_capacity,
    "pin": pins.note_pin,
    "unpin": pins.unpin,
    "propose": note_proposal,
    "rework": add_rework,
}


def _has_due_dates(jobs: Iterable[Job]) -> bool:
    return any(job.HasField("due") or any(step.HasField("due") for step in job.operations) for job in jobs)


def _complete(revision: Revision, request: ReviseRunRequest) -> Instance:
    proposed_moves = follow_proposals(revision)
    instance = revision.instance()
    replan, before = instance.replan, revision.earlier.replan
    if proposed_moves:
        replan.previous.replan.moves.extend(proposed_moves)
    for name in _MOVE_COSTS:
        if before.HasField(name):  # type: ignore[arg-type]
            setattr(replan, name, getattr(before, name))
    compiled = pins.set_new_pins(revision, pins.release_lost_pins(revision, instance))
    replan.accepted = revision.is_accepted and check_offer(revision, compiled)
    replan.frozen_horizon = (request if request.HasField("frozen_horizon") else before).frozen_horizon
    return instance


def _current_time(earlier: Instance, request: ReviseRunRequest) -> int:
    clock, field, now = Clock(earlier), request.WhichOneof("current_time"), request.now
    if field is None:
        reject("now", "the current time is required")
    if field == "now_time":
        if not earlier.HasField("origin"):
            reject(field, "the run has no origin, so give the current time in its time units")
        if not (
            FIRST_SECOND <= request.now_time.seconds < LAST_SECOND and 0 <= request.now_time.nanos < SECOND
        ):
            reject(field, "the current time must be an instant between the years 2 and 9799")
        # A plan that has yet to begin can be revised too.
        now = max(0, -((clock.origin - request.now_time.ToNanoseconds()) // clock.unit))
    if now < earlier.replan.now:
        then = moment(earlier, earlier.replan.now)
        reject(field, f"the current time is {moment(earlier, now)}, but the run knows the floor up to {then}")
    if now > clock.limit:
        reject(field, f"the current time is {now}, but must be at most {clock.limit}")
    if not 0 <= request.frozen_horizon <= clock.limit:
        reject("frozen_horizon", f"the frozen horizon must be between 0 and {clock.limit}")
    return now


def _valid_export(earlier: Instance, request: ReviseRunRequest) -> Instance | None:
    if not request.HasField("export"):
        return None
    with reworded(request.export, lambda field: f"export.{field}"):
        read_shop(without_known_gaps(request.export, earlier))
    return request.export


def _source(revision: Revision, field: str) -> str:
    """The field of the request that is to blame for one of the revised instance, if there is one."""
    if not (match := _LISTED_FIELD.fullmatch(field)):
        return field
    kind, number, rest = match[1], int(match[2]), match[3]
    instance = revision.instance()
    if kind == "jobs":
        source = revision.sources.get(instance.jobs[number].id)
    else:
        noted = revision.reports.get(part_key(instance.replan.actuals[number]))
        source = noted.field if noted else None
    return source + rest if source else field

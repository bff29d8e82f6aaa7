"""Deciding what has happened by now. Reports are facts; what was only assumed gives way to any news."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from glowshop.v1.instance_pb2 import Actual, Draw, Instance
from glowshop_solver.errors import ImpossibleError
from glowshop_solver.model.checks.fields import read_shop
from glowshop_solver.model.shop import Shop, operation_name
from glowshop_solver.model.violations import quoted, refuse
from glowshop_solver.planning.by_part import PartKey, by_part, part_key
from glowshop_solver.planning.revising.actuals import Actuals
from glowshop_solver.planning.revising.reports import apply_reports
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.revising.stock import scrap, share_of, swap_lot, unscrap
from glowshop_solver.planning.wording import moment, some
from glowshop_solver.presolve.proofs import assembly_cycles
from glowshop_solver.presolve.selection import floor_of, shop_of
from glowshop_solver.replan.floor import Floor


def settle(
    revision: Revision, as_run: Callable[[Revision], AbstractContextManager[object]] = nullcontext
) -> None:
    """Give an actual to all that has started: as reported, or as the plan and the downtimes imply.

    Within `as_run`, the steps have the size that they have on the floor.
    """
    if not revision.followed_plan:
        revision.doubt(-1)
    revision.actuals = by_part(
        actual
        for actual in revision.actuals.values()
        if not (actual.assumed and actual.end > revision.sure_until)
    )
    _revive_attempts(revision)
    lots = {key: swap_lot(revision.step(key, ""), drawn.consumes) for key, drawn in revision.drawn.items()}
    with as_run(revision):
        if revision.reports or not all(actual.assumed for actual in revision.actuals.values()):
            actuals = Actuals(revision, _checked(revision.instance(with_pins=False)))
            actuals.age()
            apply_reports(revision, actuals)
        _warn_of_overruns(revision)

        floor = _replayed(revision)
        _keep_listed_orders_open(revision, _assume(revision, floor))
        revision.is_settled = True
        spoiled = {_key(floor, operation): start for operation, start in floor.spoiled.items()}
        for part, start in spoiled.items():
            step = revision.step(key := part[:2], "")
            if step.consumes or lots.get(key):
                scrap(revision, key, start, share_of(step.consumes, 1 / len(revision.parts(key))))
                _warn_of_loss(revision, part, start, "is done again, with a second lot of its materials")
            elif part in revision.reports:
                _warn_of_loss(revision, part, start, "is done again")
    for key, lot in lots.items():
        time = revision.drawn[key].time
        if any(one.start < time and part_key(one) not in spoiled for one in revision.actuals.of(key)):
            revision.books.draws.append(Draw(job=key[0], operation=key[1], time=time, consumes=lot))
        else:
            swap_lot(revision.step(key, ""), lot)
            del revision.drawn[key]


def _revive_attempts(revision: Revision) -> None:
    """An attempt was not lost if it is reported, with its start, before it was to be repeated."""
    for key, noted in revision.reports.items():
        report, row = noted.report, revision.planned.get(key)
        until = report.end if report.HasField("end") else revision.now
        if row and report.HasField("start") and report.start < until <= row.start:
            unscrap(revision, key[:2], report.start)


def _warn_of_loss(revision: Revision, key: PartKey, start: int, outcome: str) -> None:
    revision.warnings.append(
        f"Work that cannot pause runs into a stop or closed hours, so {operation_name(*key)} {outcome}. "
        f"To keep that attempt, report it with its start, {moment(revision.plant, start)}: as finished, or "
        "as running once the step has overtime or may pause."
    )


def _checked(instance: Instance) -> Shop:
    shop = read_shop(instance)
    refuse(assembly_cycles(shop), ImpossibleError)
    return shop


def _key(floor: Floor, operation: int) -> PartKey:
    return floor.ways.shop.keys[operation][:3]


def _replayed(revision: Revision) -> Floor:
    """The plan up to now, without the work that is known not to have started."""
    instance = revision.instance(with_pins=False)
    instance.replan.followed_plan = True
    for row in instance.replan.previous.operations:
        key = part_key(row)
        is_assumable = (revision.followed_plan or key in revision.assumable) and key[
            :2
        ] not in revision.starved
        if revision.is_unstarted(key) or not (is_assumable or key in revision.actuals):
            # The row stays, since it tells the job's routing and the step's parts.
            row.start = row.end = row.setup_start = max(row.start, revision.now)
    return floor_of(shop_of(instance))


def _assume(revision: Revision, floor: Floor) -> set[PartKey]:
    """Returns the work that rests on nothing but the plan."""
    # A spoiled attempt is listed as running, unless that would pass for work that has been started again.
    spoiled = [operation for operation in floor.redone if _cannot_have_restarted(floor, operation)]
    shop, assumed = floor.ways.shop, set()
    for operation in (*floor.started, *spoiled):
        if not shop.is_join[operation] and (key := _key(floor, operation)) not in revision.actuals:
            machine, start, end = floor.started.get(operation) or floor.previous[operation]
            assumed.add(key)
            revision.actuals[key] = Actual(
                job=key[0],
                operation=key[1],
                part=key[2],
                machine=shop.machine_ids[machine],
                start=start,
                end=end if end <= revision.now and operation in floor.started else None,
                assumed=True,
            )
    return assumed


def _cannot_have_restarted(floor: Floor, operation: int) -> bool:
    place = floor.previous.get(operation)
    way = floor.ways.planned(operation, place, floor.previous_staffing[operation]) if place else None
    return bool(place and way and floor.ways.at(operation, way, place.start).start >= floor.now)


def _keep_listed_orders_open(revision: Revision, assumed: set[PartKey]) -> None:
    """An order that an export lists after its planned end has not run as planned: nothing is assumed."""
    jobs = [job for job in revision.jobs.values() if job.id in revision.listed]
    doubtful = assumed - revision.assumable
    overdue = [
        job
        for job in jobs
        if revision.is_made(job)
        and any(not doubtful.isdisjoint(revision.parts((job.id, name))) for name in revision.route(job).lasts)
    ]
    firsts = [(job.id, name) for job in overdue for name in revision.route(job).firsts]
    undone = {other for key, later in revision.steps_after(firsts) for other in (key, *later)}
    # What a reported step implies was not assumed here, and stays.
    for part in assumed:
        if part[:2] in undone:
            del revision.actuals[part]
    if overdue:
        revision.warnings.append(
            f"The export lists orders that were to be finished by now, so their unreported steps are planned "
            f"again: {some([quoted(job.id) for job in overdue])}."
        )


def _warn_of_overruns(revision: Revision) -> None:
    overdue = [
        operation_name(*key)
        for key, actual in revision.actuals.items()
        if not (actual.HasField("end") or actual.assumed or key in revision.reports)
        and key in revision.planned
        and revision.planned[key].end < revision.now
    ]
    if overdue:
        revision.warnings.append(
            f"Work that was reported running is past its planned end, and counts as running until it is "
            f"reported finished: {some(overdue)}."
        )

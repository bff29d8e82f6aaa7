"""Checks that every field of an instance is well formed and within the limits."""

from collections.abc import Iterator, Sequence
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from glowshop.v1.instance_pb2 import (
    WEEKDAY_MONDAY,
    WEEKDAY_SUNDAY,
    Calendar,
    ExtraShift,
    Instance,
    Job,
    Machine,
    Objective,
    Operation,
    Shift,
)
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.problem import limits
from glowshop_solver.problem.arrays import NONE
from glowshop_solver.problem.hours.calendars import parse_date, parse_time_of_day
from glowshop_solver.problem.hours.clock import FIRST_SECOND, LAST_SECOND, SECOND
from glowshop_solver.problem.limits import MAX_COST, MAX_ID_LENGTH, MAX_TIME
from glowshop_solver.problem.shop import Shop
from glowshop_solver.problem.violations import quoted, refuse, violation

_LONGEST_UNIT_SECONDS = 366 * 86_400


def read_shop(instance: Instance) -> Shop:
    """Read an instance, or raise InvalidInputError. Sizes are refused before the memory is spent."""
    refuse(_size_faults(instance))
    shop = Shop(instance)
    refuse(_too_many("jobs", "modes", int(shop.mode_counts.sum()), limits.MAX_MODES))
    refuse(_field_faults(shop))
    return shop


def time_faults(field: str, subject: str, value: int, least: int = 0) -> Iterator[Violation]:
    if not least <= value <= MAX_TIME:
        yield violation(field, f"{subject} is {value}, but must be between {least} and {MAX_TIME}")


def cost_faults(field: str, subject: str, value: float) -> Iterator[Violation]:
    if not 0 <= value <= MAX_COST:
        yield violation(field, f"{subject} is {value}, but must be a number between 0 and {MAX_COST:g}")


def _too_many(field: str, things: str, count: int, limit: int) -> Iterator[Violation]:
    if count > limit:
        yield violation(field, f"the instance has {count} {things}, but the limit is {limit}")


def _size_faults(instance: Instance) -> Iterator[Violation]:
    machines, jobs = instance.machines, instance.jobs
    yield from _too_many("machines", "machines", len(machines), limits.MAX_MACHINES)
    yield from _too_many("calendars", "calendars", len(instance.calendars), limits.MAX_MACHINES)
    yield from _too_many("jobs", "jobs", len(jobs), limits.MAX_OPERATIONS)
    yield from _too_many("jobs", "operations", sum(len(j.operations) for j in jobs), limits.MAX_OPERATIONS)
    yield from _too_many("jobs", "components", sum(len(j.after) for j in jobs), limits.MAX_COMPONENTS)
    yield from _too_many("machines", "downtimes", sum(len(m.downtimes) for m in machines), limits.MAX_WINDOWS)
    yield from _too_many("machines", "setups", sum(len(m.setups) for m in machines), limits.MAX_SETUP_CELLS)


def _field_faults(shop: Shop) -> Iterator[Violation]:
    instance = shop.instance
    if not shop.machine_ids:
        yield violation("machines", "the instance needs at least one machine")
    if not shop.job_ids:
        yield violation("jobs", "the instance needs at least one job")
    yield from _clock_faults(instance)
    yield from cost_faults("objective.makespan_cost", "the makespan cost", instance.objective.makespan_cost)
    yield from _rate_faults("objective", "the objective", instance.objective)

    calendar_ids = [calendar.id for calendar in instance.calendars]
    yield from _id_faults("calendars", "calendar", calendar_ids)
    for number, calendar in enumerate(instance.calendars):
        yield from _calendar_faults(f"calendars[{number}]", calendar)

    yield from _id_faults("machines", "machine", shop.machine_ids)
    known_calendars = {"", *calendar_ids}
    for number, machine in enumerate(instance.machines):
        yield from _machine_faults(f"machines[{number}]", machine, known_calendars)

    yield from _id_faults("jobs", "job", shop.job_ids)
    for number in range(len(shop.jobs)):
        yield from _job_faults(shop, number)
    yield from _operation_faults(shop)
    yield from _mode_faults(shop)
    yield from _pin_faults(shop)


def _id_faults(field: str, kind: str, ids: Sequence[str]) -> Iterator[Violation]:
    seen = set()
    for number, name in enumerate(ids):
        if not name:
            yield violation(f"{field}[{number}].id", f"{kind} number {number + 1} has no id")
        elif len(name) > MAX_ID_LENGTH:
            description = f"the id of {kind} {quoted(name)} is longer than {MAX_ID_LENGTH} characters"
            yield violation(f"{field}[{number}].id", description)
        elif name in seen:
            yield violation(f"{field}[{number}].id", f"{kind} {quoted(name)} is listed twice")
        seen.add(name)


def _rate_faults(field: str, owner: str, item: Objective | Job | Operation) -> Iterator[Violation]:
    yield from cost_faults(f"{field}.earliness_cost", f"the earliness cost of {owner}", item.earliness_cost)
    yield from cost_faults(f"{field}.tardiness_cost", f"the tardiness cost of {owner}", item.tardiness_cost)


def _due_faults(field: str, owner: str, item: Job | Operation) -> Iterator[Violation]:
    yield from time_faults(f"{field}.due", f"the due date of {owner}", item.due, -MAX_TIME)
    yield from _rate_faults(field, owner, item)


def _clock_faults(instance: Instance) -> Iterator[Violation]:
    origin, unit = instance.origin, instance.time_unit
    if not (FIRST_SECOND <= origin.seconds < LAST_SECOND and 0 <= origin.nanos < SECOND):
        yield violation("origin", "the origin must be an instant between the years 2 and 9799")
    if instance.HasField("time_unit") and not (
        0 <= unit.seconds <= _LONGEST_UNIT_SECONDS and 0 <= unit.nanos < SECOND and unit.ToNanoseconds()
    ):
        yield violation("time_unit", "the time unit must be longer than zero and at most a year")
    if instance.time_zone:
        try:
            ZoneInfo(instance.time_zone)
        except (ZoneInfoNotFoundError, ValueError, OSError, ImportError, TypeError):
            description = f"{quoted(instance.time_zone)} is not an IANA time zone such as 'Europe/Berlin'"
            yield violation("time_zone", description)
    if not instance.HasField("origin") and any(machine.calendar for machine in instance.machines):
        yield violation("origin", "calendars need an origin: the real instant of time 0")


def _calendar_faults(field: str, calendar: Calendar) -> Iterator[Violation]:
    name = f"calendar {quoted(calendar.id)}"

    def date_faults(field: str, text: str) -> Iterator[Violation]:
        if parse_date(text) is None:
            yield violation(field, f"{name} has {quoted(text)} where it needs a date such as '2027-12-24'")

    def hour_faults(field: str, shift: Shift | ExtraShift) -> Iterator[Violation]:
        for edge, text in (("start", shift.start), ("end", shift.end)):
            if parse_time_of_day(text) is None:
                description = f"{name} has {quoted(text)} where it needs a time from '00:00' to '24:00'"
                yield violation(f"{field}.{edge}", description)

    for number, shift in enumerate(calendar.shifts):
        if not shift.days or not all(WEEKDAY_MONDAY <= day <= WEEKDAY_SUNDAY for day in shift.days):
            description = f"each shift of {name} needs one or more days from Monday to Sunday"
            yield violation(f"{field}.shifts[{number}].days", description)
        yield from hour_faults(f"{field}.shifts[{number}]", shift)
    for number, holiday in enumerate(calendar.holidays):
        yield from date_faults(f"{field}.holidays[{number}]", holiday)
    for number, extra in enumerate(calendar.extra_shifts):
        yield from date_faults(f"{field}.extra_shifts[{number}].date", extra.date)
        yield from hour_faults(f"{field}.extra_shifts[{number}]", extra)


def _machine_faults(field: str, machine: Machine, calendars: set[str]) -> Iterator[Violation]:
    name = f"machine {quoted(machine.id)}"
    if machine.calendar not in calendars:
        yield violation(f"{field}.calendar", f"{name} names the unknown calendar {quoted(machine.calendar)}")
    for number, downtime in enumerate(machine.downtimes):
        if not 0 <= downtime.start <= downtime.end <= MAX_TIME:
            yield violation(
                f"{field}.downtimes[{number}]",
                f"{name} is down from {downtime.start} to {downtime.end}, "
                f"but a downtime must run forwards, between 0 and {MAX_TIME}",
            )
    durations: dict[tuple[str, str], int] = {}
    for number, setup in enumerate(machine.setups):
        first = durations.setdefault((setup.from_family, setup.to_family), setup.duration)
        if first != setup.duration or not 0 <= first <= MAX_TIME:
            path = f"{field}.setups[{number}]"
            subject = f"the setup of {name} from {quoted(setup.from_family)} to {quoted(setup.to_family)}"
            yield from time_faults(f"{path}.duration", subject, setup.duration)
            if first != setup.duration:
                yield violation(path, f"{subject} is given as both {first} and {setup.duration}")


def _job_faults(shop: Shop, number: int) -> Iterator[Violation]:
    job = shop.jobs[number]
    field, name = f"jobs[{number}]", f"job {quoted(job.id)}"
    ids = shop.operation_ids[shop.job_begin[number] : shop.job_begin[number + 1]]
    if not ids:
        yield violation(f"{field}.operations", f"{name} needs at least one operation")
    yield from _id_faults(f"{field}.operations", f"{name} operation", ids)
    yield from time_faults(f"{field}.release", f"the release of {name}", job.release)
    yield from _due_faults(field, name, job)
    for place, other in enumerate(job.after):
        if other not in shop.job_numbers:
            yield violation(f"{field}.after[{place}]", f"{name} comes after the unknown job {quoted(other)}")


def _operation_faults(shop: Shop) -> Iterator[Violation]:
    for number in np.flatnonzero(shop.mode_counts == 0).tolist():
        yield violation(f"{shop.path(number)}.modes", f"{shop.name(number)} needs at least one mode")
    for number in np.flatnonzero((shop.lags < 0) | (shop.lags > MAX_TIME)).tolist():
        yield from time_faults(
            f"{shop.path(number)}.lag", f"the lag of {shop.name(number)}", shop.lags[number]
        )
    for number, operation in enumerate(shop.operations):
        if operation.due or operation.earliness_cost or operation.tardiness_cost:
            yield from _due_faults(shop.path(number), shop.name(number), operation)


def _mode_faults(shop: Shop) -> Iterator[Violation]:
    machines, durations = shop.mode_machines, shop.mode_durations
    for row in np.flatnonzero((machines == NONE) | (durations < 0) | (durations > MAX_TIME)).tolist():
        operation = int(shop.mode_operations[row])
        place = row - int(shop.mode_begin[operation])
        mode = shop.operations[operation].modes[place]
        field, name = f"{shop.path(operation)}.modes[{place}]", shop.name(operation)
        if machines[row] == NONE:
            yield violation(f"{field}.machine", f"{name} names the unknown machine {quoted(mode.machine)}")
        subject = f"the duration of {name} on {quoted(mode.machine)}"
        yield from time_faults(f"{field}.duration", subject, mode.duration)


def _pin_faults(shop: Shop) -> Iterator[Violation]:
    for operation, (machine, start) in shop.pins.items():
        field, name = f"{shop.path(operation)}.pinned", shop.name(operation)
        pinned = f"{name} is pinned to machine {quoted(shop.operations[operation].pinned.machine)}"
        durations = shop.durations_on(operation, machine)
        if machine == NONE or not durations:
            yield violation(f"{field}.machine", f"{pinned}, which is not among its modes")
        elif len(durations) > 1:
            yield violation(f"{field}.machine", f"{pinned}, for which its modes give several durations")
        yield from time_faults(f"{field}.start", f"the pinned start of {name}", start)

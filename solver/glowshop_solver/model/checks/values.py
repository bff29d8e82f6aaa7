"""Checks of single values, which many fields share."""

from collections.abc import Container, Iterator, Sequence

from glowshop.v1.instance_pb2 import CapacityInterval, Interval, Machine, Resource
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model.limits import MAX_COST, MAX_COUNT, MAX_ID_LENGTH, MAX_TIME
from glowshop_solver.model.violations import quoted, violation


def time_faults(field: str, subject: str, value: int, least: int = 0) -> Iterator[Violation]:
    if not least <= value <= MAX_TIME:
        yield violation(field, f"{subject} is time {value}, but must be between time {least} and {MAX_TIME}")


def length_faults(field: str, subject: str, value: int) -> Iterator[Violation]:
    if not 0 <= value <= MAX_TIME:
        yield violation(field, f"{subject} is {value} time units, but must be between 0 and {MAX_TIME}")


def count_faults(field: str, subject: str, value: int, least: int) -> Iterator[Violation]:
    if not least <= value <= MAX_COUNT:
        yield violation(field, f"{subject} is {value}, but must be between {least} and {MAX_COUNT}")


def cost_faults(field: str, subject: str, value: float, most: float = MAX_COST) -> Iterator[Violation]:
    if not 0 <= value <= most:
        yield violation(field, f"{subject} is {value}, but must be a number between 0 and {most:g}")


def id_faults(field: str, kind: str, ids: Sequence[str]) -> Iterator[Violation]:
    if all(ids) and len(set(ids)) == len(ids) and max(map(len, ids), default=0) <= MAX_ID_LENGTH:
        return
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


def interval_faults(
    field: str, state: str, intervals: Sequence[Interval | CapacityInterval]
) -> Iterator[Violation]:
    for number, interval in enumerate(intervals):
        if not 0 <= interval.start <= interval.end <= MAX_TIME:
            yield violation(
                f"{field}[{number}]",
                f"{state} from time {interval.start} to time {interval.end}, "
                f"but that must run forwards, between time 0 and {MAX_TIME}",
            )


def hours_faults(
    field: str, name: str, item: Machine | Resource, calendars: Container[str]
) -> Iterator[Violation]:
    if item.calendar and item.calendar not in calendars:
        yield violation(f"{field}.calendar", f"{name} names the unknown calendar {quoted(item.calendar)}")
    yield from interval_faults(f"{field}.downtimes", f"{name} is down", item.downtimes)

"""Schedules with people, for the tests of the verifier and its figures."""

from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.report import check_schedule

_FIELDS = "job", "operation", "machine", "start", "end", "resources", "setup_start", "setup_resources", "mode"


def need(*any_of, **fields):
    return {"any_of": any_of, **fields}


def staffed(*rows):
    """A schedule from rows of as many of `_FIELDS` as matter. Resources are separated by spaces."""
    schedule = Schedule()
    for row in rows:
        fields = dict(zip(_FIELDS, row, strict=False))
        lists = {name: fields.get(name, "").split() for name in ("resources", "setup_resources")}
        schedule.operations.add(**fields | lists)
    return schedule


def scored(instance, *rows):
    response = check_schedule(instance, staffed(*rows))
    assert list(response.violations) == []
    return response.schedule

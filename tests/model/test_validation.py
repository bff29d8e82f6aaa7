import math
import random

import pytest
from google.protobuf.descriptor import FieldDescriptor

from glowshop.v1.instance_pb2 import Instance
from glowshop_solver.bounds.unavoidable import lower_bound
from glowshop_solver.errors import ImpossibleError, InvalidInputError
from glowshop_solver.model import changeovers, limits
from glowshop_solver.presolve.compile import compile_instance
from glowshop_solver.presolve.validation import validate_instance
from tests.support.calendars import WEEKDAYS, calendar, on_calendar
from tests.support.instances import job, machine, plan, shop, step
from tests.support.random_instances import EVERYTHING, FEATURES, random_instance, random_schedule

SIMPLE = job("A", {"saw": 5})
FIRST = "jobs[0].operations[0]"
DAYS = calendar((WEEKDAYS, "06:00", "14:00"))


def reporting(*actuals, jobs=(SIMPLE,), **fields):
    keys = "job", "operation", "machine", "start", "end"
    rows = [dict(zip(keys, actual, strict=False)) for actual in actuals]
    return shop(*jobs, machines=[machine("mill")], replan={"now": 10, "actuals": rows, **fields})


MALFORMED = [
    (Instance(machines=[machine("saw")]), "jobs", "at least one job"),
    (shop(SIMPLE, SIMPLE), "jobs[1].id", "job 'A' is listed twice"),
    (shop(job("", {"saw": 1})), "jobs[0].id", "no id"),
    (shop(job("x" * 300, {"saw": 1})), "jobs[0].id", "longer than 256"),
    (shop(SIMPLE, job("B")), "jobs[1].operations", "job 'B' needs at least one operation"),
    (shop(job("B", {}), SIMPLE), f"{FIRST}.modes", "job 'B' operation '1' needs at least one mode"),
    (
        Instance(jobs=[SIMPLE], machines=[machine("mill")]),
        f"{FIRST}.modes[0].machine",
        "unknown machine 'saw'",
    ),
    (shop(job("A", {"saw": -1})), f"{FIRST}.modes[0].duration", "job 'A' operation '1' on 'saw' is -1"),
    (shop(job("A", step({"saw": 1}, lag=-2))), f"{FIRST}.lag", "is -2"),
    (shop(job("A", {"saw": 1}, release=-1)), "jobs[0].release", "job 'A'"),
    (shop(job("A", {"saw": 1}, due=-(2**31))), "jobs[0].due", "job 'A'"),
    (shop(job("A", {"saw": 1}, after=["B"])), "jobs[0].after[0]", "unknown job 'B'"),
    (shop(job("A", {"saw": 1}, earliness_cost=math.nan)), "jobs[0].earliness_cost", "nan"),
    (shop(job("A", step({"saw": 1}, tardiness_cost=-1))), f"{FIRST}.tardiness_cost", "-1"),
    (shop(SIMPLE, objective={"makespan_cost": math.inf}), "objective.makespan_cost", "inf"),
    (shop(job("A", *[{"saw": 400_000_000}] * 3)), "jobs", "could run until time 1200000000"),
    (shop(job("A", step({"saw": 1}, pinned={"machine": "mill"}))), f"{FIRST}.pinned.machine", "not among"),
    (
        shop(SIMPLE, machines=[machine("saw", down=[(5, 2)])]),
        "machines[0].downtimes[0]",
        "from time 5 to time 2",
    ),
    (
        shop(SIMPLE, machines=[machine("saw", setups=[("a", "b", 1), ("a", "b", 2)])]),
        "machines[0].setups[1]",
        "both 1 time units and 2",
    ),
    (shop(SIMPLE, time_unit={}), "time_unit", "longer than zero"),
    (shop(SIMPLE, origin={"seconds": 2**60}), "origin", "between the years"),
    (shop(job("A", {"saw": 10**7}), origin={}, time_unit={"seconds": 86_400}), "jobs", "the limit is"),
    (shop(SIMPLE, time_zone="Europe/Atlantis"), "time_zone", "'Europe/Atlantis'"),
    (shop(SIMPLE, time_zone="Europe"), "time_zone", "'Europe'"),
    (shop(SIMPLE, machines=[machine("saw", calendar="x")], origin={}), "machines[0].calendar", "unknown"),
    (shop(SIMPLE, machines=[machine("saw", calendar="week")], calendars=[DAYS]), "origin", "need an origin"),
    (on_calendar(calendar((WEEKDAYS, "6 am", "14:00")), SIMPLE), "calendars[0].shifts[0].start", "'6 am'"),
    (on_calendar(calendar(([], "06:00", "14:00")), SIMPLE), "calendars[0].shifts[0].days", "one or more"),
    (on_calendar(calendar(holidays=["2027-02-30"]), SIMPLE), "calendars[0].holidays[0]", "'2027-02-30'"),
    (on_calendar(DAYS, job("A", {"saw": 1}, release=10**8)), "calendars", "36525 days"),
    (reporting(("B", "1", "saw", 0)), "replan.actuals[0]", "neither in the instance nor"),
    (reporting(("A", "1", "saw", 11)), "replan.actuals[0].start", "started at time 11"),
    (reporting(("A", "1", "saw", 5, 12)), "replan.actuals[0].end", "ended at time 12"),
    (reporting(("A", "1", "mill", 5)), "replan.actuals[0].machine", "has no mode"),
    (reporting(("A", "1", "saw", 5), ("A", "1", "saw", 6)), "replan.actuals[1]", "reported twice"),
    (
        reporting(("A", "1", "saw", 8), ("B", "1", "saw", 9), jobs=[SIMPLE, job("B", {"saw": 5})]),
        "replan.actuals[1]",
        "both running on machine 'saw'",
    ),
    (
        reporting(("A", "2", "saw", 8), jobs=[job("A", {"saw": 1}, {"saw": 5})]),
        "replan.actuals[0]",
        "job 'A' operation '1' needs an actual too",
    ),
    (
        reporting(previous=plan(("A", "1", "saw", 5, 0))),
        "replan.previous.operations[0]",
        "from time 5 to time 0",
    ),
    (reporting(shift_cost=math.nan), "replan.shift_cost", "nan"),
]


@pytest.mark.parametrize(("instance", "field", "words"), MALFORMED, ids=[words for *_, words in MALFORMED])
def test_malformed_input_is_named(instance, field, words):
    with pytest.raises(InvalidInputError) as caught:
        compile_instance(instance)

    assert not isinstance(caught.value, ImpossibleError)
    [violation] = caught.value.violations
    assert violation.field == field
    assert words in violation.description
    assert str(caught.value) == f"{field}: {violation.description}"


def test_faults_are_listed_together_up_to_a_hundred():
    assert len(validate_instance(shop(job("A", {"saw": -1}, {}, release=-1)))) == 3
    assert len(validate_instance(shop(job("A", *[{"saw": -1}] * 500)))) == 100


def test_sizes_past_the_limits_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_OPERATIONS", 2)
    monkeypatch.setattr(changeovers, "MAX_SETUP_CELLS", 100)
    pairs = [(f"from{n}", f"to{n}", 1) for n in range(10)]

    [too_long] = validate_instance(shop(job("A", *[{"saw": 1}] * 3)))
    [too_wide] = validate_instance(shop(SIMPLE, machines=[machine("saw", setups=pairs)]))

    assert "3 operations, but the limit is 2" in too_long.description
    assert "121 pairs of families in its setup tables, but the limit is 100" in too_wide.description


def _scalars(message):
    for field in message.DESCRIPTOR.fields:
        value = getattr(message, field.name)
        if field.message_type:
            for child in value if field.is_repeated else [value]:
                yield from _scalars(child)
        elif not field.is_repeated:
            yield message, field


_NASTY = {
    FieldDescriptor.CPPTYPE_INT32: [-(2**31), -1, 0, 1, 7, 10**6, 10**9 - 100, 10**9, 2**31 - 1],
    FieldDescriptor.CPPTYPE_INT64: [-(2**63), -(10**10), -1, 0, 1, 10**7, 2 * 10**11, 2**63 - 1],
    FieldDescriptor.CPPTYPE_DOUBLE: [math.nan, math.inf, -1, 0, 1e12, 1e308],
    FieldDescriptor.CPPTYPE_STRING: ["", "M0", "J1", "O1", "24:00", "0001-01-01", "9999-12-31", "\0", "../x"],
    FieldDescriptor.CPPTYPE_BOOL: [False, True],
}


def test_random_damage_is_compiled_or_cleanly_refused():
    outcomes = set()
    for seed in range(400):
        rng, instance = (
            random.Random(seed),
            random_instance(seed, features=EVERYTHING if seed % 5 < 3 else FEATURES),
        )
        if seed % 2:
            instance.replan.previous.CopyFrom(random_schedule(instance, seed))
            instance.replan.now, instance.replan.frozen_horizon, instance.replan.followed_plan = 5, 5, True
        if seed % 3:
            extras = [("2027-03-06", "08:00", "12:00")]
            instance.calendars.append(calendar((WEEKDAYS, "00:00", "14:00"), extras=extras))
            instance.machines[0].calendar = "week"
            instance.origin.FromJsonString("2027-03-01T00:00:00Z")
        fields = [(owner, field) for owner, field in _scalars(instance) if field.cpp_type in _NASTY]
        for owner, field in rng.sample(fields, rng.randint(1, 2)):
            setattr(owner, field.name, rng.choice(_NASTY[field.cpp_type]))
        try:
            compiled = compile_instance(instance)
        except InvalidInputError as error:
            outcomes.add(type(error))
        else:
            outcomes.add(None)
            assert 0 <= lower_bound(compiled) < math.inf, seed
            assert compiled.repaired is None or compiled.repaired.end.max() <= limits.MAX_TIME, seed
    assert outcomes == {None, InvalidInputError, ImpossibleError}

"""Changes to orders, hours and pins."""

import pytest

from glowshop.v1.instance_pb2 import Resource
from tests.planning.helpers import down, pin, planned
from tests.support.calendars import DAY, WEEKDAYS, calendar, on_calendar
from tests.support.instances import job, machine, shop, step

SATURDAY = {"start": 5 * DAY + 360, "end": 5 * DAY + 840}


@pytest.fixture(scope="module")
def monday():
    """On the saw A runs from 0 to 10, B until 20 and C until 30."""
    jobs = [job(name, {"saw": 10}, due=due) for name, due in (("A", 10), ("B", 20), ("C", 30))]
    return planned(shop(*jobs, objective={"earliness_cost": 0}))


def test_orders_are_added_cancelled_and_reprioritised(monday):
    revised = monday.revised(
        5,
        {"cancel_job": "B"},
        {"add_job": job("D", {"saw": 10}, due=20)},
        {"edit_job": {"job": "C", "due": 20, "tardiness_cost": 9}},
    )
    assert {name: start for (name, _), (_, start, _) in revised.places.items()} == {"A": 0, "C": 10, "D": 20}


def test_a_replaced_order_keeps_its_progress(monday):
    revised = monday.revised(5, {"replace_job": job("A", {"saw": 10}, {"saw": 3}, due=13, tardiness_cost=9)})
    assert (revised.places["A", "1"], revised.places["A", "2"]) == (("saw", 0, 10), ("saw", 10, 13))


def test_a_new_quantity_scales_only_what_is_unfinished_and_not_fixed():
    order = job("A", {"saw": 10}, {"mill": 50}, labels={"quantity": "20"})
    order.operations[1].modes[0].fixed_duration = 10
    revised = planned(shop(order)).revised(10, {"edit_job": {"job": "A", "quantity": 30}})
    assert list(revised.places.values()) == [("saw", 0, 10), ("mill", 10, 80)]
    assert revised.jobs["A"].labels["quantity"] == "30"


def test_a_downtime_is_corrected(monday):
    shorter = {
        "downtime": {"machine": "saw", "remove": {"start": 10, "end": 90}, "add": {"start": 10, "end": 40}}
    }
    assert monday.revised(10, down("saw", 10, 90)).revised(20, shorter).places["B", "1"] == ("saw", 40, 50)


def test_overtime_opens_only_those_who_are_named_and_copies_their_calendar_once():
    days = calendar((WEEKDAYS, "06:00", "14:00"))
    plan = planned(
        on_calendar(days, *(job(name, {name: 480}, release=5 * DAY, due=0) for name in ("saw", "mill")))
    )
    revised = plan.revised(0, {"overtime": {"machines": ["saw"], "interval": SATURDAY}})
    assert revised.places["saw", "1"] == ("saw", SATURDAY["start"], SATURDAY["end"])
    assert revised.places["mill", "1"] == plan.places["mill", "1"]

    night = {"start": 5 * DAY + 1320, "end": 6 * DAY + 360}
    again = revised.revised(0, {"overtime": {"machines": ["saw"], "interval": night}})
    assert [len(week.extra_shifts) for week in again.instance.calendars] == [0, 3]


def test_overtime_without_a_calendar_cuts_into_the_downtimes():
    plan = planned(shop(job("A", {"saw": 10}), machines=[machine("saw", down=[(0, 100)])]))
    revised = plan.revised(0, {"overtime": {"machines": ["saw"], "interval": {"start": 40, "end": 50}}})
    assert revised.places["A", "1"] == ("saw", 40, 50)


def test_a_pin_holds_until_it_is_removed(monday):
    pinned = monday.revised(5, pin("B", "1", "saw", 50)).revised(6)
    assert pinned.places["B", "1"] == ("saw", 50, 60)
    assert pinned.revised(7, {"unpin": {"job": "B", "operation": "1"}}).places["B", "1"][1] < 30


def test_a_breakdown_over_a_pin_releases_it_and_says_so(monday):
    revised = monday.revised(5, pin("B", "1", "saw", 50)).revised(6, down("saw", 45, 55))
    assert not revised.jobs["B"].operations[0].HasField("pinned")
    assert "A pin was released" in revised.warnings[0] and "'B'" in revised.warnings[0]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        (pin("A", "1", "saw", 70), "changes[0].pin"),  # It is running.
        (pin("B", "1", "saw", 2), "changes[0].pin"),
        (pin("B", "1", "saw", 55), "changes[0].pin"),  # C is pinned there.
        (pin("B", "1", "mill", 70), "changes[0].pin"),
        ({"add_job": job("A", {"saw": 1})}, "changes[0].add_job.id"),
        ({"add_job": job("D", {"mill": 1})}, "changes[0].add_job.operations[0].modes[0].machine"),
        ({"edit_job": {"job": "B", "tardiness_cost": -1}}, "changes[0].edit_job.tardiness_cost"),
        ({"edit_job": {"job": "B", "quantity": 5}}, "changes[0].edit_job.quantity"),
        ({"cancel_job": "Z"}, "changes[0].cancel_job"),
        (down("saw", 9, 9), "changes[0].downtime.add"),
        ({"downtime": {"machine": "saw", "remove": {"end": 9}}}, "changes[0].downtime.remove"),
        ({"overtime": {"interval": SATURDAY}}, "changes[0].overtime"),
        ({"capacity": {"resource": "crew", "interval": SATURDAY}}, "changes[0].capacity.resource"),
        ({"supply": {"material": "steel"}}, "changes[0].supply.material"),
    ],
)
def test_a_bad_change_is_refused_by_its_field(monday, change, field):
    assert monday.revised(5, pin("C", "1", "saw", 50)).refusal(5, change)[0] == field


@pytest.fixture(scope="module")
def one_welder():
    jobs = [job(name, step({name: 10}, needs=[{"any_of": ["welders"]}])) for name in "ABC"]
    return planned(shop(*jobs, resources=[Resource(id="welders")]))


def test_one_more_person_works_beside_the_first(one_welder):
    extra = {"capacity": {"resource": "welders", "amount": 1, "interval": {"start": 10, "end": 100}}}
    assert one_welder.revised(10, extra).schedule.makespan == 20


def test_nobody_works_on_a_sick_day(one_welder):
    sick = {"downtime": {"resource": "welders", "add": {"start": 10, "end": 100}}}
    assert one_welder.revised(10, sick).schedule.makespan == 120


def test_one_more_person_counts_in_every_shift():
    week = calendar((WEEKDAYS, "06:00", "14:00"), (WEEKDAYS, "14:00", "22:00"))
    week.shifts[0].capacity = 3
    crew = Resource(id="crew", calendar="week")
    plan = planned(
        on_calendar(week, job("A", step({"saw": 60}, needs=[{"any_of": ["crew"]}])), resources=[crew])
    )
    extra = {"capacity": {"resource": "crew", "amount": 1, "interval": {"end": DAY}}}
    (crew,) = plan.revised(0, extra).instance.resources
    assert [(c.start, c.end, c.capacity) for c in crew.capacities] == [(360, 840, 4), (840, 1320, 2)]


def test_a_late_delivery_holds_up_the_work_that_needs_it():
    steel = {"id": "steel", "supplies": [{"time": 20, "quantity": 5}]}
    sawing = step({"saw": 10}, consumes=[{"material": "steel", "quantity": 5}])
    late = {"supply": {"material": "steel", "remove": {"time": 20}, "add": {"time": 70, "quantity": 5}}}
    assert planned(shop(job("A", sawing), materials=[steel])).revised(25, late).places["A", "1"] == (
        "saw",
        70,
        80,
    )

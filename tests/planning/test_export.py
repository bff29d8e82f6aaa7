"""Revising with a fresh export."""

from datetime import UTC, datetime, timedelta

import pytest
from google.protobuf.descriptor import FieldDescriptor

from glowshop.v1 import changes_pb2, instance_pb2
from glowshop_solver import compare, formats
from glowshop_solver.planning import conversion
from glowshop_solver.planning.past import past_start_warnings
from tests.planning.helpers import down, pin, planned, report
from tests.support.calendars import DAY, WEEKDAYS, calendar, on_calendar
from tests.support.instances import job, machine, shop, step

ORIGIN = datetime(2027, 3, 1, tzinfo=UTC)


def export(*jobs, minutes_later=0, **fields):
    machines = fields.pop("machines", [machine("saw"), machine("mill")])
    return shop(*jobs, machines=machines, origin=ORIGIN + timedelta(minutes=minutes_later), **fields)


def orders(scale=1, shift=0):
    return (
        job("A", {"saw": 10 * scale}, due=(10 - shift) * scale),
        job("B", {"saw": 20 * scale}, {"mill": 60 * scale}, due=(80 - shift) * scale),
    )


@pytest.fixture(scope="module")
def monday():
    """A is sawn from 0 to 10. B is sawn until 30, and milled until 90, ten minutes late."""
    first, second = orders()
    first.tardiness_cost = 100
    return planned(export(first, second))


def test_another_origin_and_time_unit_give_the_same_plan_at_the_same_cost(monday):
    halves = export(orders(2, 20)[1], minutes_later=20, time_unit={"seconds": 30})
    halves.objective.tardiness_cost = 0.35
    revised = monday.revised(20, down("mill", 200, 210), export=halves)

    assert list(revised.places.values()) == [("saw", 20, 60), ("mill", 60, 180)]
    assert revised.instance.machines[1].downtimes[0].start == 400
    assert revised.schedule.objective == pytest.approx(monday.schedule.objective)
    assert revised.warnings == ["The export tells of no progress, so work is taken to have run as planned."]
    comparison = compare(monday.instance, monday.schedule, revised.instance, revised.schedule)
    assert (comparison.removed_jobs, comparison.jobs, comparison.operations) == (["A"], [], [])
    assert comparison.base.tardiness == comparison.figures.tardiness == 20


def test_default_rates_keep_their_meaning_in_a_finer_unit(monday):
    shifted = export(orders()[1])
    shifted.origin.FromDatetime(ORIGIN + timedelta(seconds=30))
    assert monday.revised(20, export=shifted).schedule.objective == pytest.approx(9.5 * 0.7)


def test_every_number_of_the_api_is_known_to_be_a_time_or_not():
    timeless = {
        "capacity",
        "batch_capacity",
        "amount",
        "size",
        "transfer_batches",
        "quantity",
        "quantity_done",
        "shares",
        "part",
        "parts",
        "max_parts",
        "scrap_share",
        "good",
        "duration_spread",
    }
    timeless |= {"cost", "late_cost", "machine_change_cost", "resource_change_cost"}
    timed = conversion.POINTS | conversion.DUE_DATES | conversion.LENGTHS | conversion.RATES
    numbers = {
        field.name
        for module in (instance_pb2, changes_pb2)
        for message in module.DESCRIPTOR.message_types_by_name.values()
        for field in message.fields
        if field.type in (FieldDescriptor.TYPE_INT32, FieldDescriptor.TYPE_DOUBLE)
    }
    assert numbers - timed == timeless


def test_the_same_file_again_does_not_bring_back_what_was_reported_done(monday):
    done = monday.revised(20, report("A", "1", end=10))
    again = done.revised(40, export=monday.instance).revised(50, export=monday.instance)
    assert again.places == {key: place for key, place in monday.places.items() if key[0] == "B"}


def test_progress_in_an_export_is_all_that_has_started(monday):
    actuals = [{"job": "A", "operation": "1", "machine": "saw", "start": 5, "end": 18}]
    revised = monday.revised(40, export=export(*orders(), replan={"now": 40, "actuals": actuals}))
    assert revised.places == {("B", "1"): ("saw", 40, 60), ("B", "2"): ("mill", 60, 120)}


def test_a_step_that_the_export_still_lists_is_open_if_it_omits_others(monday):
    behind = export(job("B", {"mill": 60}))
    behind.jobs[0].operations[0].id = "2"
    assert monday.revised(100, export=behind).places == {("B", "2"): ("mill", 100, 160)}


def test_a_shortened_step_has_that_much_left(monday):
    revised = monday.revised(40, export=export(job("B", {"saw": 5}, {"mill": 60})))
    assert list(revised.places.values()) == [("saw", 10, 45), ("mill", 45, 105)]


def test_a_step_that_the_export_omits_keeps_its_lag_through_further_exports():
    order = job("A", step({"saw": 10}, lag=100), {"mill": 10})
    plan = planned(export(order))
    del order.operations[0]
    later = plan.revised(20, export=export(order, minutes_later=20)).revised(40, export=export(order))
    assert later.places == {("A", "2"): ("mill", 110, 120)}


def test_an_open_order_that_the_export_lacks_is_named(monday):
    assert "'B'" in monday.revised(5, export=export(orders()[0])).warnings[0]


def test_an_added_order_stays_until_an_export_has_had_it_and_drops_it(monday):
    rush = job("C", {"mill": 500})
    kept = monday.revised(5, {"add_job": rush}).revised(6, export=monday.instance)
    assert "C" in kept.jobs and "the added job 'C'" in kept.warnings[0]
    assert "C" not in kept.revised(7, export=export(*orders(), rush)).revised(8, export=monday.instance).jobs


def test_a_release_at_the_origin_of_a_later_export_holds(monday):
    assert monday.revised(0, export=export(orders()[1], minutes_later=60)).places["B", "1"][1] == 60


def test_a_breakdown_and_a_pin_outlive_an_export_that_does_not_know_them(monday):
    edited = monday.revised(5, down("mill", 30, 50), pin("B", "2", "mill", 70))
    revised = edited.revised(6, export=monday.instance)
    assert revised.places["B", "2"] == ("mill", 70, 130)
    assert "machine 'mill' from Mon 1 Mar 2027 00:30 to 00:50" in revised.warnings[0]

    corrected = export(*orders(), machines=[machine("saw"), machine("mill", down=[(30, 40)])])
    assert edited.revised(6, export=corrected).instance.machines[1] == corrected.machines[1]


def test_overtime_outlives_an_export():
    days = calendar((WEEKDAYS, "06:00", "14:00"))
    plan = planned(on_calendar(days, job("A", {"saw": 60}, {"mill": 60}, release=5 * DAY)))
    saturday = {"overtime": {"machines": ["saw"], "interval": {"start": 5 * DAY, "end": 6 * DAY}}}
    revised = plan.revised(0, saturday).revised(DAY, export=plan.instance)
    assert revised.places["A", "1"][1] < 6 * DAY
    assert "overtime of machine 'saw' on 2027-03-06" in revised.warnings[0]


def test_stock_in_an_export_counts_from_its_origin():
    def plant(stock, minutes_later):
        takes = [{"material": "steel", "quantity": 4}]
        jobs = [job(name, step({"saw": 10}, consumes=takes), {"mill": 50}) for name in "AB"]
        supplies = [{"quantity": stock}, {"time": 500, "quantity": 9}]
        return export(*jobs, minutes_later=minutes_later, materials=[{"id": "steel", "supplies": supplies}])

    plan = planned(plant(8, 0))
    assert plan.revised(5, export=plant(4, 5)).places == plan.places


def test_a_bad_export_is_refused_by_its_field(monday):
    assert (
        monday.refusal(5, export=export(job("A", {"saw": -1})))[0]
        == "export.jobs[0].operations[0].modes[0].duration"
    )


def test_a_fresh_plan_that_starts_in_the_past_says_so(monday):
    assert past_start_warnings(monday.instance, ORIGIN + timedelta(minutes=30)) == []
    (warning,) = past_start_warnings(monday.instance, ORIGIN + timedelta(days=1))
    assert "starts in the past, at Mon 1 Mar 2027 00:00" in warning
    assert past_start_warnings(monday.revised(5).instance, ORIGIN + timedelta(days=1)) == []


def read(content, name):
    return formats.read_instance(content, name).instance


def test_a_table_with_a_status_column_tells_of_progress():
    def table(sawing, milled):
        header = "job,operation,machine,time per piece (min),quantity,quantity done,status,release\n"
        rows = f"A,10,saw,1,60,,{sawing},2027-03-01 06:00\nA,20,mill,2,60,{milled},open,\n"
        return read((header + rows).encode(), "orders.csv")

    monday = planned(table("open", ""))
    noon = monday.places["A", "20"][2] + 60
    revised = monday.revised(noon, export=table("finished", 45))
    assert revised.places["A", "20"] == ("mill", monday.places["A", "20"][1], noon + 30)

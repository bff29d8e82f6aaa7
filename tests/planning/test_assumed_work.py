"""Anything outranks an assumption."""

import pytest

from glowshop.v1.changes_pb2 import WORK_STATE_NOT_STARTED
from glowshop.v1.instance_pb2 import DEPARTURE_ASSUMED
from glowshop_solver import ImpossibleError
from tests.planning.helpers import down, planned, report
from tests.support.calendars import DAY
from tests.support.instances import job, machine, material, shop, step
from tests.support.replans import replanning
from tests.support.solving import solved

A_AGAIN = ("saw", 70, 120)


def steel(quantity=4, **fields):
    return step({"saw": 50}, consumes=[{"material": "steel", "quantity": quantity}], **fields)


@pytest.fixture(scope="module")
def monday():
    """A is sawn from 0 to 50, while B keeps the mill busy for weeks."""
    return planned(shop(job("A", {"saw": 50}, due=50), job("B", {"mill": 40 * DAY}, due=40 * DAY)))


@pytest.fixture(scope="module")
def assumed(monday):
    return monday.revised(60)


def test_an_order_that_nobody_reported_is_named_as_assumed(assumed):
    (record,) = assumed.instance.replan.ledger.orders
    assert (list(assumed.jobs), record.job, record.departure) == (["B"], "A", DEPARTURE_ASSUMED)
    assert "assumed to be, as planned: 'A'" in assumed.warnings[0]
    assert assumed.revised(70).warnings == []


@pytest.mark.parametrize("operation", ["1", ""])
def test_a_report_brings_it_back(assumed, operation):
    revised = assumed.revised(65).revised(70, report("A", operation, state=WORK_STATE_NOT_STARTED))
    assert (revised.places["A", "1"], revised.warnings) == (
        A_AGAIN,
        ["Orders that counted as finished are open again: 'A'."],
    )


def test_a_breakdown_that_is_entered_late_brings_it_back(assumed):
    assert assumed.revised(70, down("saw", 0, 100)).places["A", "1"] == ("saw", 100, 150)


def test_other_work_on_its_machine_brings_it_back(assumed):
    other = {"add_job": job("C", {"saw": 70})}, report("C", "1", start=0, end=70)
    assert assumed.revised(70, *other).places["A", "1"] == A_AGAIN


def test_an_export_that_lists_it_brings_it_back(monday, assumed):
    assert assumed.revised(70, export=monday.instance).places["A", "1"] == A_AGAIN
    assert monday.revised(70, export=monday.instance).places["A", "1"] == A_AGAIN
    assert "A" not in assumed.revised(70, export=monday.instance, followed_plan=True).jobs


def test_after_two_weeks_only_an_export_brings_it_back(monday, assumed):
    unstarted = report("A", "1", state=WORK_STATE_NOT_STARTED)
    assert "A" in assumed.revised(14 * DAY).revised(14 * DAY, unstarted).jobs
    forgotten = assumed.revised(15 * DAY)
    assert "would have to be added again" in forgotten.refusal(15 * DAY, unstarted)[1]
    assert "A" in forgotten.revised(15 * DAY, export=monday.instance).jobs


def test_it_gives_back_its_stock_its_setup_and_its_assembly():
    saw = machine("saw", setups=[("", "x", 7)])
    part, whole = job("part", steel(family="x")), job("whole", {"bench": 100}, after=["part"])
    assumed = planned(shop(part, whole, machines=[saw], materials=[material("steel", (0, 4))])).revised(60)
    assert (list(assumed.jobs), assumed.instance.materials[0].supplies) == (["whole"], [])

    revised = assumed.revised(60, report("part", "1", state=WORK_STATE_NOT_STARTED))
    assert revised.places == {("part", "1"): ("saw", 60, 110), ("whole", "1"): ("bench", 110, 210)}
    assert (revised.instance.materials[0].supplies[0].quantity, revised.instance.replan.mounts) == (4, [])
    assert "already done" not in revised.jobs["whole"].labels


def test_a_late_delivery_undoes_the_work_that_was_assumed_to_have_used_it():
    plant = shop(job("A", steel()), job("B", {"mill": 900}), materials=[material("steel", (0, 4))])
    late = {"supply": {"material": "steel", "remove": {"time": 0}, "add": {"time": 200, "quantity": 4}}}
    assert planned(plant).revised(60).revised(70, late).places["A", "1"] == ("saw", 200, 250)


def test_a_recount_speaks_of_the_stock_that_the_run_shows():
    plant = shop(job("A", steel()), job("B", {"mill": 900}), materials=[material("steel", (0, 6))])
    recount = {"supply": {"material": "steel", "remove": {"time": 0}, "add": {"time": 0, "quantity": 3}}}
    (left,) = planned(plant).revised(60).revised(70, recount).instance.materials
    assert sum(supply.quantity for supply in left.supplies) == 3


def test_a_new_quantity_reaches_a_step_that_proves_undone():
    order = job("A", steel(), {"mill": 500}, labels={"quantity": "1"})
    doubled = planned(shop(order, materials=[material("steel", (0, 8))])).revised(
        60, {"edit_job": {"job": "A", "quantity": 2}}
    )
    assert (doubled.places["A", "1"], doubled.jobs["A"].operations[0].consumes[0].quantity) == (
        ("saw", 0, 50),
        4,
    )
    undone = doubled.revised(70, report("A", "1", state=WORK_STATE_NOT_STARTED))
    assert (undone.places["A", "1"], undone.jobs["A"].operations[0].consumes[0].quantity) == (
        ("saw", 70, 170),
        8,
    )


@pytest.fixture(scope="module")
def one_lot_in_stock():
    return planned(
        shop(job("A", steel()), job("B", {"mill": 900}), materials=[material("steel", (0, 4), (200, 4))])
    )


def test_redone_work_waits_for_a_second_lot(one_lot_in_stock):
    spoiled = one_lot_in_stock.revised(20, down("saw", 20, 30))
    again = [spoiled, spoiled.revised(25), spoiled.revised(40, export=one_lot_in_stock.instance)]
    assert [plan.places["A", "1"] for plan in again] == [("saw", 200, 250)] * 3


def test_a_plain_replan_takes_the_second_lot_too(one_lot_in_stock):
    request = replanning(one_lot_in_stock.instance, one_lot_in_stock.schedule, now=20)
    request.machines[1].downtimes.add(start=20, end=30)
    assert solved(request).operations[0].start == 200


def test_work_that_was_spoiled_and_redone_long_ago_took_two_lots():
    plant = shop(job("A", steel()), job("B", {"mill": 900}), materials=[material("steel", (0, 9))])
    revised = planned(plant).revised(300, down("saw", 20, 30)).revised(310, down("mill", 0, 1))
    assert revised.instance.materials[0].supplies[0].quantity == 1


def test_without_stock_for_a_second_lot_the_revision_says_so():
    plan = planned(shop(job("A", steel()), materials=[material("steel", (0, 4))]))
    with pytest.raises(ImpossibleError, match=r"'steel'.*short by 4"):
        plan.revised(20, down("saw", 20, 30))


def test_a_lot_that_is_written_off_is_named_and_comes_back_if_the_attempt_goes_on(one_lot_in_stock):
    spoiled = one_lot_in_stock.revised(20, down("saw", 20, 30))
    assert spoiled.says("'A'", "second lot", "its start, 0") and spoiled.stock("steel") == 0
    assert not spoiled.revised(25).says("second lot")
    for news in (report("A", "1", start=0, end=60), report("A", "1", start=0, remaining=5)):
        revived = spoiled.revised(60, news)
        assert revived.stock("steel") == revived.revised(70, news).stock("steel") == 4
    assert spoiled.revised(25, report("A", "1", start=0, remaining=30)).stock("steel") == 0
    assert spoiled.revised(250, report("A", "1", start=0, end=250)).stock("steel") == 0


def test_a_run_s_own_instance_as_an_export_repeats_no_loss_and_finishes_nothing(one_lot_in_stock):
    spoiled = one_lot_in_stock.revised(20, down("saw", 20, 30))
    assert spoiled.revised(25, export=spoiled.instance).places["A", "1"] == ("saw", 200, 250)
    overdue = one_lot_in_stock.revised(20, report("A", "1", remaining=10)).revised(40)
    assert "A" in overdue.revised(45, export=overdue.instance).jobs

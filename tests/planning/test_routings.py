"""Revising orders that are no chains: parallel steps, other routings, split steps and trips."""

import pytest

from glowshop.v1.instance_pb2 import Actual
from glowshop_solver import check_schedule, compare
from glowshop_solver.planning.comparison import acceptance
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.losses import losses
from tests.planning.helpers import Plan, good, of, pin, planned, report
from tests.support.instances import job, machine, plan, shop, step

FINISHED, NOT_STARTED = "WORK_STATE_FINISHED", "WORK_STATE_NOT_STARTED"
OTHER = job("other", {"press": 5}, release=1000, due=1005)


def given(instance, *rows):
    checked = check_schedule(instance, plan(*rows, ("other", "1", "press", 1000, 1005)))
    assert not checked.violations
    return Plan(instance, checked.schedule, [])


def after(*steps):
    return {"operations": steps}


@pytest.fixture(scope="module")
def split():
    order = job("A", step({"m1": 100, "m2": 100}, max_parts=3), {"bench": 100}, due=0, labels=of(100))
    return given(
        shop(order, OTHER), ("A", "1", "m1", 0, 50), ("A", "1", "m2", 0, 50), ("A", "2", "bench", 50, 150)
    )


@pytest.fixture(scope="module")
def routed():
    steps = [step({"lathe": 20}, routing="two"), step({"mill": 20}, routing="two")]
    order = job("A", *steps, step({"centre": 60}, routing="one"), {"bench": 10}, due=0)
    return given(
        shop(order, OTHER),
        ("A", "1", "lathe", 0, 20),
        ("A", "2", "mill", 20, 40),
        ("A", "4", "bench", 40, 50),
    )


@pytest.fixture(scope="module")
def branched():
    steps = (
        {"saw": 10},
        {"mill": 10},
        step({"lathe": 50}, follows=after("1")),
        step({"drill": 5}, follows=after("2")),
    )
    return planned(shop(job("A", *steps, due=0), OTHER))


def started(run):
    return {(a.operation, a.part): a.HasField("end") for a in run.instance.replan.actuals if a.job == "A"}


def test_a_report_implies_only_the_steps_that_it_follows(branched):
    revised = branched.revised(30, report("A", "4", state=FINISHED), followed_plan=False)
    assert started(revised) == {("1", 0): True, ("2", 0): True, ("4", 0): True}
    assert revised.places["A", "3"] == ("lathe", 30, 80)


def test_a_branch_that_has_not_started_takes_nothing_back_from_another(branched):
    done = branched.revised(30, report("A", "4", state=FINISHED))
    assert started(done.revised(31, report("A", "3", state=NOT_STARTED))).keys() == {
        ("1", 0),
        ("2", 0),
        ("4", 0),
    }


def test_an_order_leaves_with_its_latest_branch_and_can_come_back(branched):
    assert "A" in branched.revised(40).jobs
    gone = branched.revised(70)
    assert "A" not in gone.jobs
    assert gone.revised(71, report("A", "3", remaining=9)).places["A", "3"] == ("lathe", 10, 80)


def test_an_export_may_omit_a_step_that_others_still_name(branched):
    export = copied(branched.instance)
    del export.jobs[0].operations[0]
    revised = branched.revised(12, export=export)
    assert (revised.places["A", "2"], revised.places["A", "3"]) == (("mill", 12, 22), ("lathe", 12, 62))
    assert revised.revised(12, export=export).places == revised.places


def test_each_part_has_its_own_progress(split):
    revised = split.revised(40, report("A", "1", part=1, end=35), report("A", "1", part=2, remaining=30))
    assert revised.rows("A", "1") == [("m1", 0, 35), ("m2", 0, 70)]
    assert revised.places["A", "2"] == ("bench", 70, 170)
    assert revised.revised(60).rows("A", "1") == revised.rows("A", "1")


def test_a_part_that_has_not_started_is_planned_again_beside_the_other(split):
    revised = split.revised(20, report("A", "1", part=2, state=NOT_STARTED))
    assert revised.rows("A", "1") == [("m1", 0, 50), ("m2", 20, 70)]


def test_a_report_without_a_part_or_on_a_later_step_finishes_all_parts(split):
    for change in (report("A", "1", state=FINISHED), report("A", "2", start=45)):
        revised = split.revised(45, change, followed_plan=False)
        assert revised.rows("A", "1") == [("m1", 0, 45), ("m2", 0, 45)]


def test_a_split_step_may_run_whole_or_in_other_parts(split):
    whole = split.revised(60, report("A", "1", machine="m2", start=5))
    assert whole.rows("A", "1") == whole.revised(70).rows("A", "1") == [("m2", 5, 105)]
    assert whole.says("runs whole", "'m2'")
    thirds = split.revised(10, report("A", "1", part=3, parts=3, machine="m1", start=0))
    assert [end - start for _, start, end in thirds.rows("A", "1")] == [34] * 3
    assert split.refusal(10, report("A", "1", part=3))[0] == "changes[0].report.part"
    assert split.refusal(10, report("A", "1", part=1, parts=4))[0] == "changes[0].report.parts"


def test_scrap_counts_by_part(split):
    one = split.revised(50, good("A", "1", 40, part=1))
    assert one.durations("A") == [100, 90]
    assert one.revised(50, good("A", "1", 45, part=2)).durations("A") == [100, 85]
    odd = split.revised(0, {"edit_job": {"job": "A", "quantity": 101}})
    assert odd.revised(40, good("A", "1", 41, part=1, parts=2)).shortages == {("A", ""): 10}
    assert one.revised(50, good("A", "1", 70)).durations("A") == [100, 70]


def test_a_finished_split_order_comes_back_with_its_parts(split):
    back = split.revised(200).revised(200, report("A", "2", state=NOT_STARTED))
    assert (back.rows("A", "1"), back.places["A", "2"]) == (split.rows("A", "1"), ("bench", 200, 300))


def test_an_export_tells_of_parts_by_number_or_by_machine(split):
    export = copied(split.instance)
    export.replan.now = 45
    export.replan.actuals.extend([Actual(job="A", operation="1", machine="m2", start=2, end=44)])
    revised = split.revised(45, export=export)
    assert revised.rows("A", "1")[1] == ("m2", 2, 44)
    assert revised.rows("A", "1")[0][1] == 45
    assert revised.says("names no part", "part 2")

    entered = split.revised(45, report("A", "1", machine="m1", start=0)).revised(46, export=export)
    assert entered.rows("A", "1") == [("m1", 0, 100)]
    assert entered.says("lags behind")


def test_a_pin_makes_a_split_step_whole_unless_a_part_has_started(split):
    assert split.revised(0, pin("A", "1", "m2", 7)).rows("A", "1") == [("m2", 7, 107)]
    assert "has started" in split.refusal(5, pin("A", "1", "m2", 7))[1]


def test_a_report_on_another_routing_switches_to_it(routed):
    switched = routed.revised(30, report("A", "3", start=10))
    assert {key[1]: place for key, place in switched.places.items() if key[0] == "A"} == {
        "3": ("centre", 10, 70),
        "4": ("bench", 70, 80),
    }
    assert compare(routed.instance, routed.schedule, switched.instance, switched.schedule).rerouted_jobs == [
        "A"
    ]
    assert started(switched.revised(75, report("A", "4"))) == {("3", 0): True, ("4", 0): False}


def test_a_routing_that_was_reported_started_must_be_taken_back_first(routed):
    begun = routed.revised(10, report("A", "1"))
    for change in (report("A", "3"), pin("A", "3", "centre", 20)):
        assert "report that as not started first" in begun.refusal(10, change)[1]
    switched = begun.revised(10, report("A", "1", state=NOT_STARTED), report("A", "3", start=10))
    assert switched.places["A", "3"] == ("centre", 10, 70)
    assert not losses(begun.instance, begun.schedule, switched.instance, switched.schedule)
    assert losses(switched.instance, switched.schedule, routed.instance, routed.schedule)


def test_a_whole_order_is_finished_in_its_planned_routing(routed):
    done = routed.revised(50, report("A", "", state=FINISHED))
    assert [actual.operation for actual in done.instance.replan.ledger.orders[0].actuals] == ["1", "2", "4"]


def test_a_pin_chooses_the_routing_and_releases_one_on_another(routed):
    pinned = routed.revised(0, pin("A", "2", "mill", 30)).revised(0, pin("A", "3", "centre", 5))
    assert (pinned.places["A", "3"], pinned.rows("A", "2")) == (("centre", 5, 65), [])
    assert pinned.says("pin was released", "'2'")


def test_an_export_that_omits_a_routing_s_finished_steps_does_not_start_the_other(routed):
    export = copied(routed.instance)
    del export.jobs[0].operations[:2]
    done = routed.revised(40, report("A", "2", end=40))
    for revised in (once := done.revised(40, export=export), once.revised(40, export=export)):
        assert [key for key in revised.places if key[0] == "A"] == [("A", "4")]


def test_an_accepted_plan_may_have_other_parts_and_another_routing(split, routed):
    offers = [
        (split, given(split.instance, ("A", "1", "m1", 0, 100), ("A", "2", "bench", 100, 200))),
        (routed, given(routed.instance, ("A", "3", "centre", 0, 60), ("A", "4", "bench", 60, 70))),
    ]
    for run, offer in (*offers, *(pair[::-1] for pair in offers)):
        accepted = run.revised(0, acceptance(run.schedule, offer.schedule))
        assert accepted.instance.replan.accepted
        assert accepted.schedule.operations == offer.schedule.operations
        assert accepted.schedule.replan.moves


def test_a_comparison_pairs_parts(split):
    moved = split.revised(
        0, {"propose": {"operations": plan(("A", "1", "m1", 0, 100)).operations}}, pin("A", "1", "m1", 0)
    )
    assert not compare(*split[:2], *split[:2]).operations
    assert [(one.base.part, one.operation.part) for one in compare(*split[:2], *moved[:2]).operations] == [
        (1, 0),
        (0, 0),
    ]


def test_the_trip_from_finished_work_outlasts_it():
    halls = [machine("saw", location="north"), machine("bench", location="south")]
    trips = [{"from_location": "north", "to_location": "south", "duration": 30}]
    jobs = job("part", {"saw": 10}), job("A", {"bench": 5}, after=["part"], due=0), OTHER
    run = planned(shop(*jobs, machines=halls, transports=trips))
    assert run.revised(15).places["A", "1"] == ("bench", 40, 45)
    assert run.revised(15, export=shop(*jobs[1:], machines=halls, transports=trips)).places["A", "1"][1] == 40


def test_a_finer_unit_converts_trips_and_keeps_the_families_of_added_orders():
    changes = [{"attribute": "colour", "duration": 7}]
    families = [{"id": name, "attributes": {"colour": name}} for name in ("red", "blue")]
    fields = {"machines": [machine("oven", attribute_setups=changes)], "families": families}
    trips = [{"from_location": "saw", "to_location": "oven", "duration": 30}]
    order = job("A", {"saw": 10}, step({"oven": 10}, family="red"), due=0)
    run = planned(shop(order, transports=trips, **fields))
    run = run.revised(0, {"add_job": job("B", step({"oven": 10}, family="blue"), release=45, due=0)})

    export = shop(order, transports=trips, **fields, time_unit={"seconds": 30})
    del export.families[1]
    export.transports[0].duration, export.machines[0].attribute_setups[0].duration = 60, 14
    for operation in export.jobs[0].operations:
        operation.modes[0].duration = 20
    revised = run.revised(0, export=export)
    assert (revised.places["A", "2"], revised.places["B", "1"]) == (("oven", 80, 100), ("oven", 114, 134))

"""Scrap shortens what follows and is told; rework makes it good."""

import pytest

from glowshop.v1.instance_pb2 import Actual
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.losses import losses
from tests.planning.helpers import good, lots, of, planned, report, resized
from tests.support.instances import job, material, shop, step

OTHER = job("other", {"press": 5}, release=100_000, due=100_005)


def frames(name="F", **fields):
    steps = step({"saw": 100}, consumes=lots(steel=100)), step({"paint": 200}, consumes=lots(paint=10))
    return job(name, *steps, step({"pack": 50}, produces=lots(frame=100)), labels=of(100, "frame"), **fields)


def bikes(name, quantity, **fields):
    assembly = step({"bench": quantity}, consumes=lots(frame=quantity), produces=lots(bike=quantity))
    return job(name, assembly, labels=of(quantity, "bike"), **fields)


def stocks():
    return [material("steel", (0, 500)), material("paint", (0, 50)), material("frame"), material("bike")]


@pytest.fixture(scope="module")
def run():
    shipment = job("ship", step({"dock": 10}, consumes=lots(bike=100)), labels=of(1), due=0)
    jobs = frames(), bikes("early", 60, due=0, tardiness_cost=9), bikes("late", 40, due=0), shipment
    return planned(shop(*jobs, OTHER, materials=stocks()))


@pytest.fixture(scope="module")
def spoiled(run):
    return run.revised(100, good("F", "1", 80))


def rework(name, **fields):
    return {"rework": {"job": name, **fields}}


def test_scrap_shortens_the_later_steps_and_names_who_goes_short(spoiled):
    assert spoiled.durations("F") == [100, 160, 40]
    assert spoiled.lots("F") == {"steel": -100, "paint": -8, "frame": 80}
    assert [step.labels.get("quantity") for step in spoiled.jobs["F"].operations] == [None, "80", "80"]
    assert spoiled.shortages == {("F", ""): 20, ("late", "frame"): 20, ("ship", "bike"): 20}
    assert (spoiled.lots("early")["frame"], spoiled.lots("late")) == (-60, {"frame": -20, "bike": 20})
    assert spoiled.says("'F' is 20 short", "80 of 100")
    assert spoiled.says("'late' lacks 20", "'frame'")


def test_repeats_time_and_exports_change_nothing_and_the_shortage_is_told_again(run, spoiled):
    for again in (
        spoiled.revised(100, good("F", "1", 80)),
        spoiled.revised(110, report("F", "1", end=100)),
        spoiled.revised(120).revised(130),
        spoiled.revised(120, export=run.instance, followed_plan=True),
        spoiled.revised(120, export=spoiled.instance, followed_plan=True),
        spoiled.revised(120, {"replace_job": spoiled.jobs["F"]}, {"replace_job": spoiled.jobs["late"]}),
    ):
        assert (again.jobs, again.shortages) == (spoiled.jobs, spoiled.shortages)
        assert again.says("'late' lacks 20")


def test_a_correction_counts_from_the_whole_order(run, spoiled):
    assert spoiled.revised(100, good("F", "1", 90)).durations("F") == [100, 180, 45]
    for change in (good("F", "1", 100), report("F", "1", remaining=5)):
        undone = spoiled.revised(100, change)
        assert (undone.jobs, undone.shortages) == (run.jobs, {})


def test_later_steps_count_from_what_reaches_them(spoiled):
    assert spoiled.revised(150, report("F", "2", quantity_done=40)).places["F", "2"][2] == 230
    assert spoiled.revised(200, report("F", "2", quantity_done=80)).places["F", "2"][2] == 200
    assert spoiled.revised(260, good("F", "2", 70)).shortages["F", ""] == 30
    assert "90 of 80 done" in spoiled.refusal(260, good("F", "2", 90))[1]


def test_an_export_that_omits_the_step_or_lowers_the_quantity_does_not_undo_or_repeat_the_loss(run, spoiled):
    export = copied(run.instance)
    del export.jobs[0].operations[0]
    assert spoiled.revised(100, export=export).revised(100, export=export).durations("F") == [160, 40]
    caught_up = run.revised(0, resized("F", 80)).jobs["F"]
    export.jobs[0].CopyFrom(caught_up)
    revised = spoiled.revised(100, export=export)
    assert revised.durations("F")[1:] == [160, 40]
    assert revised.shortages.keys() == {("late", "frame"), ("ship", "bike")}


def test_an_export_can_tell_of_scrap_but_a_person_s_count_stays(run, spoiled):
    export = copied(run.instance)
    export.replan.now = 100
    export.replan.actuals.append(Actual(job="F", operation="1", machine="saw", end=100, quantity_done=50))
    assert run.revised(100, export=export).durations("F") == [100, 100, 25]
    assert spoiled.revised(100, export=export).durations("F") == [100, 160, 40]


def test_scrap_outlasts_the_order_that_had_it(spoiled):
    later = spoiled.revised(310)
    assert "F" not in later.jobs
    assert (later.stock("frame"), later.stock("paint"), later.lots("late")["frame"]) == (0, 42, -20)
    assert later.revised(310, good("F", "1", 100)).shortages == {}


def test_a_lot_that_is_lost_altogether_still_gets_a_plan(run):
    lost = run.revised(100, good("F", "1", 0))
    assert (lost.durations("F"), lost.shortages["early", "frame"]) == ([100, 0, 0], 60)
    assert lost.revised(900).revised(901, rework("early")).shortages == {}


def test_expected_scrap_is_no_loss_and_a_parallel_branch_keeps_its_size():
    steps = (
        step({"saw": 125}, scrap_share=0.2),
        step({"mill": 100}, follows={}),
        step({"bench": 100}, follows={"operations": ["1", "2"]}),
    )
    run = planned(shop(job("A", *steps, labels=of(100))))
    for pieces, durations in ((100, [125, 100, 100]), (110, [125, 100, 100]), (90, [125, 100, 90])):
        revised = run.revised(125, good("A", "1", pieces))
        assert (revised.durations("A"), bool(revised.shortages)) == (durations, pieces < 100)


@pytest.mark.parametrize("named", ["F", "late", "ship"])
def test_rework_of_any_order_that_is_short_makes_the_missing_pieces_anew(run, spoiled, named):
    mended = spoiled.revised(100, rework(named))
    assert mended.jobs.keys() - spoiled.jobs.keys() == {"F/rework"}
    assert (mended.durations("F/rework"), mended.shortages) == ([20, 40, 10], {})
    assert (mended.lots("late"), mended.stock("frame"), mended.stock("steel")) == (run.lots("late"), 0, 380)
    assert "lacks nothing" in mended.refusal(100, rework(named))[1]
    assert mended.revised(110, export=run.instance).shortages == {}
    assert mended.revised(100, {"cancel_job": "F/rework"}).shortages["F", ""] == 20


def test_an_assembly_that_has_gone_ahead_stays_short_whatever_comes_later(spoiled):
    now = spoiled.places["late", "1"][1] + 1
    begun = spoiled.revised(now, rework("F"))
    assert (begun.lots("late"), begun.stock("frame")) == ({"frame": -20, "bike": 20}, 20)
    assert begun.says("'late' has started with 20", "needed 40")
    for mended in (begun.revised(now, rework("late")), spoiled.revised(now, rework("ship"))):
        assert mended.lots("late/rework") == {"frame": -20, "bike": 20}
        assert (mended.shortages, mended.stock("frame")) == ({}, 0)
    assert spoiled.revised(now, good("F", "1", 100)).shortages == {}


def test_late_news_of_scrap_reaches_the_assembly_that_has_run_without_the_pieces(run):
    more = run.revised(0, {"add_job": frames("G", release=5000)})
    spoiled = more.revised(1000, good("F", "1", 80))
    assert (spoiled.shortages["late", "frame"], spoiled.stock("frame")) == (20, 100)


def test_an_order_cannot_start_with_what_it_gives_back_later():
    maker = job("M", step({"saw": 10}, produces=lots(rack=10)), labels=of(10))
    user = job("U", step({"bench": 5}, consumes=lots(rack=10)), step({"oven": 5}, produces=lots(rack=10)))
    run = planned(shop(maker, user, materials=[material("rack")]))
    assert run.revised(10, good("M", "1", 8)).shortages == {("M", ""): 2, ("U", "rack"): 2}


def test_rework_serves_the_order_that_it_names(run):
    lost = run.revised(0, {"cancel_job": "F"}, {"add_job": frames("G")}, resized("G", 10))
    mended = lost.revised(0, rework("late"))
    assert (mended.lots("late")["frame"], mended.shortages["early", "frame"]) == (-40, 50)


def test_a_repeated_step_gives_the_pieces_back_to_their_lot(run, spoiled):
    for mended in (
        spoiled.revised(100, rework("F", operation="1")),
        run.revised(100, rework("F", operation="1", quantity=20)),
    ):
        assert (mended.durations("F"), mended.shortages) == ([100, 20, 200, 50], {})
        assert mended.places["F", "2"] == ("paint", 120, 320)
        assert mended.revised(110, export=run.instance).durations("F") == [100, 20, 200, 50]
        assert mended.revised(120, good("F", "1 rework", 15)).shortages["F", ""] == 5
        assert "rework" in losses(*mended[:2], *spoiled[:2])[-1].description


def test_a_repeated_last_step_delivers_its_pieces_later(run):
    mended = run.revised(350, good("F", "3", 70), rework("F", operation="3"))
    assert [step.produces[0].quantity for step in mended.jobs["F"].operations[2:]] == [70, 30]
    assert mended.stock("frame") == 0


def test_pieces_whose_lot_has_gone_on_follow_it_as_an_order(spoiled):
    mended = spoiled.revised(270, good("F", "2", 70), report("F", "3"), rework("F", operation="2"))
    assert (mended.durations("F/rework"), mended.shortages["F", ""]) == ([20, 5], 20)


def test_an_assembly_waits_for_the_rework_of_its_component():
    part = job("part", {"saw": 100}, {"mill": 100}, labels=of(100))
    run = planned(shop(part, job("A", {"bench": 10}, after=["part"], labels=of(100), due=0)))
    spoiled = run.revised(100, good("part", "1", 50))
    assert spoiled.shortages == {("part", ""): 50, ("A", "part"): 50}
    mended = spoiled.revised(100, rework("A"))
    assert (mended.places["A", "1"][1], mended.shortages) == (200, {})
    assert mended.revised(100, export=run.instance).places["A", "1"][1] == 200


def test_a_release_that_forgets_scrap_is_a_loss(run, spoiled):
    other = run.revised(100, report("F", "1", end=100))
    assert [loss.description for loss in losses(*spoiled[:2], *other[:2])] == [
        "The count of 80 good pieces of order 'F', step '1', is missing."
    ]
    assert not losses(*spoiled[:2], *spoiled.revised(101, good("F", "1", 90))[:2])


def test_the_count_of_one_part_does_not_hide_what_the_others_lack():
    assembly = step(
        {"left": 100, "right": 100}, consumes=lots(frame=100), produces=lots(bike=100), max_parts=2
    )
    run = planned(shop(frames(), job("B", assembly, labels=of(100), due=0), OTHER, materials=stocks()))
    short = run.revised(100, good("F", "1", 40))
    counted = short.revised(500, good("B", "1", 20, part=1, parts=2, machine="left"))
    assert (counted.shortages["B", "frame"], counted.lots("B")["bike"]) == (60, 40)

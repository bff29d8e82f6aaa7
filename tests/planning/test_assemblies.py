"""Assemblies through revisions and promises, whether `after` or materials tie them to their components."""

import pytest

from glowshop.v1.planning_pb2 import PromiseJobRequest
from glowshop_solver import InvalidInputError, promise
from glowshop_solver.formats import read_instance, write_instance
from glowshop_solver.planning.conversion import copied
from tests.planning.helpers import good, lots, of, planned, report, resized
from tests.support.calendars import DAY
from tests.support.instances import job, material, shop, step

ORIGIN = {"seconds": 1_800_000_000}
OTHER = job("other", {"press": 5}, release=100 * DAY, due=100 * DAY + 5)


@pytest.fixture(scope="module")
def tied():
    """Two gearboxes, each with its own frame, and one batch of bushes for both."""
    jobs = [job("bushes", {"lathe": 50}, labels=of(500, "bush")), OTHER]
    for name, due in (("G1", 0), ("G2", 1)):
        jobs.append(job(f"{name}-frame", {"saw": 10}, {"mill": 10}, labels=of(10, "frame")))
        jobs.append(
            job(name, {"bench": 10}, after=[f"{name}-frame", "bushes"], labels=of(10, "gearbox"), due=due)
        )
    return planned(shop(*jobs, origin=ORIGIN))


@pytest.fixture(scope="module")
def pegged():
    """A gearbox takes a frame of two plates, and four bushes from a batch that has 460 to spare."""
    jobs = [
        job("bushes", step({"lathe": 50}, produces=lots(bush=500)), labels=of(500, "bush")),
        job(
            "plates",
            step({"saw": 20}, consumes=lots(steel=20), produces=lots(plate=20)),
            labels=of(20, "plate"),
        ),
        job(
            "frames",
            step({"mill": 10}, consumes=lots(plate=20), produces=lots(frame=10)),
            labels=of(10, "frame"),
        ),
        job("G", step({"bench": 10}, consumes=lots(frame=10, bush=40)), labels=of(10, "gearbox"), due=0),
    ]
    materials = [material("steel", (0, 400)), *map(material, ("bush", "plate", "frame"))]
    return planned(shop(*jobs, OTHER, materials=materials, origin=ORIGIN))


def quantities(run):
    return {name: float(job.labels["quantity"]) for name, job in run.jobs.items() if name != "other"}


def promised(run, quantity, now=0, name="new", product="gearbox"):
    request = PromiseJobRequest(job=job(name), product=product, quantity=quantity, now=now)
    answer = promise(run.instance, run.schedule, request, seconds=0.02)
    accepted = run.revised(now, *answer.changes)
    assert accepted.instance.replan.accepted
    added = {
        job.labels["product"]: quantities(accepted)[name]
        for name, job in accepted.jobs.items()
        if name not in run.jobs
    }
    return accepted._replace(warnings=answer.warnings), added


def test_own_components_follow_a_new_quantity_and_shared_ones_are_named(tied):
    tripled = tied.revised(0, resized("G1", 30))
    assert quantities(tripled) == quantities(tied) | {"G1": 30, "G1-frame": 30}
    assert tripled.durations("G1-frame") == [30, 30]
    assert tripled.says("follow", "'G1-frame'")
    assert tripled.says("shares", "'bushes'")
    assert tripled.revised(0, export=tied.instance).jobs == tripled.jobs
    for changes in (
        [resized("G1-frame", 30), resized("G1", 30)],
        [resized("G1", 30), resized("G1-frame", 30)],
    ):
        assert quantities(tied.revised(0, *changes)) == quantities(tripled)


def test_a_component_that_is_under_way_cannot_grow_and_shows_as_short(tied):
    tripled = tied.revised(45, resized("G1", 30))
    assert tripled.shortages == {("G1-frame", ""): 20, ("G1", "G1-frame"): 20}
    mended = tripled.revised(45, {"rework": {"job": "G1"}})
    assert (mended.durations("G1-frame/rework"), mended.shortages) == ([20, 20], {})
    assert mended.places["G1", "1"][1] >= mended.places["G1-frame/rework", "2"][2]


def test_makers_follow_over_all_levels_and_a_shared_batch_leaves_the_rest_short(pegged):
    tripled = pegged.revised(0, resized("G", 30))
    assert quantities(tripled) == {"G": 30, "frames": 30, "plates": 60, "bushes": 500}
    assert (tripled.lots("plates"), tripled.shortages) == ({"steel": -60, "plate": 60}, {})
    assert tripled.revised(0, resized("G", 5)).says("480 of material 'bush' will be left over")

    huge = pegged.revised(0, resized("G", 150))
    assert huge.shortages == {("G", "bush"): 100}
    mended = huge.revised(0, {"rework": {"job": "G"}})
    assert (mended.lots("G/1"), mended.shortages) == ({"bush": 100}, {})


def test_a_finished_order_makes_no_more_for_a_new_quantity(pegged):
    raised = pegged.revised(35, resized("frames", 15))
    assert (raised.stock("frame"), raised.shortages) == (0, {("frames", ""): 5})
    assert pegged.revised(35, resized("G", 4)).stock("frame") == 6


def test_cancelling_an_assembly_takes_its_own_components_unless_they_have_started(tied, pegged):
    cancelled = tied.revised(0, {"cancel_job": "G1"}, {"cancel_job": "G1-frame"})
    assert tied.jobs.keys() - cancelled.jobs.keys() == {"G1", "G1-frame"}
    assert cancelled.says("shared", "'bushes'")
    assert cancelled.revised(0, export=tied.instance).jobs == cancelled.jobs

    late = pegged.revised(10, {"cancel_job": "G"})
    assert late.jobs.keys() == {"bushes", "plates", "other"}
    assert late.says("have started", "'plates'")
    assert late.says("20 of material 'plate' will be left over")


def test_the_last_assembly_can_be_cancelled_too():
    run = planned(shop(job("part", {"saw": 5}), job("A", {"bench": 5}, after=["part"])))
    assert run.revised(0, {"cancel_job": "A"}).says("surplus", "'part'")


def test_cancelling_a_component_names_its_assembly(tied, pegged):
    assert tied.revised(0, {"cancel_job": "G1-frame"}).says("without their cancelled component", "'G1'")
    cancelled = pegged.revised(0, {"cancel_job": "frames"})
    assert cancelled.jobs.keys() == {"bushes", "G", "other"}
    assert cancelled.shortages == cancelled.revised(5).revised(6).shortages == {("G", "frame"): 10}
    delivered = cancelled.revised(0, {"supply": {"material": "frame", "add": {"time": 70, "quantity": 10}}})
    assert (delivered.places["G", "1"][1], delivered.shortages) == (70, {})


@pytest.mark.parametrize("days", [0, 20])
def test_an_order_may_name_a_finished_component(tied, days):
    waiting = tied.revised(0, {"edit_job": {"job": "G2", "release": 50 * DAY}}).revised(100)
    now = 100 + days * DAY
    run = waiting.revised(now).revised(now)
    assert "bushes" not in run.jobs
    order = job("G3", {"bench": 10}, after=["bushes"])
    assert not run.revised(now, {"add_job": order}).jobs["G3"].after
    assert not run.revised(now, {"replace_job": tied.jobs["G2"]}).jobs["G2"].after
    assert not run.revised(now, export=shop(tied.jobs["G2"], order, OTHER, origin=ORIGIN)).jobs["G3"].after
    assert promise(run.instance, run.schedule, PromiseJobRequest(job=order, now=now), seconds=0.02).completion
    order.after[0] = "bushse"
    assert "unknown job 'bushse'" in run.refusal(now, {"add_job": order})[1]
    assert "unknown job 'bushse'" in run.refusal(now, export=shop(order, origin=ORIGIN))[1]


def test_output_stays_in_stock_once_whether_its_order_leaves_comes_back_or_expires(pegged):
    run = pegged
    for now in (25, 35, 55, 70, 71, 20 * DAY, 21 * DAY):
        run = run.revised(now)
        assert [run.stock(name) for name in ("steel", "plate", "frame", "bush")] == [380, 0, 0, 460]
    assert run.jobs.keys() == {"other"}
    back = pegged.revised(70).revised(70, report("bushes", "1", remaining=5))
    assert (back.stock("bush"), back.places["G", "1"][1]) == (460, 75)
    assert pegged.revised(70).revised(70, good("bushes", "1", 450)).stock("bush") == 410


@pytest.mark.parametrize("lists_maker", [False, True])
def test_an_export_s_stock_includes_the_output_before_its_origin(pegged, lists_maker):
    run = pegged.revised(0, {"edit_job": {"job": "G", "release": 500}}).revised(
        60, report("bushes", "1", end=50)
    )
    export = copied(pegged.instance)
    export.origin.FromSeconds(export.origin.seconds + 100 * 60)
    del export.jobs[lists_maker:3]
    export.materials[1].supplies.add(quantity=500)
    export.materials[3].supplies.add(quantity=10)
    revised = run.revised(100, export=export)
    for one in (revised, revised.revised(110), revised.revised(20 * DAY).revised(40 * DAY)):
        assert (one.stock("bush"), one.stock("frame"), one.shortages) == (460, 0, {})


def test_what_departed_work_took_of_an_open_order_s_output_is_gone():
    maker = job("maker", step({"saw": 10}, produces=lots(offcut=10)), {"mill": 500}, due=0)
    taker = job("taker", step({"bench": 20}, consumes=lots(offcut=6)), due=0)
    run = planned(shop(maker, taker, OTHER, materials=[material("offcut")]))
    for gone in (run.revised(40), run.revised(20, {"cancel_job": "taker"})):
        assert [one.stock("offcut") for one in (gone, gone.revised(50), gone.revised(600))] == [4, 4, 4]


def test_finished_output_can_be_recounted(pegged):
    run = pegged.revised(70)
    recount = {"material": "bush", "remove": {"time": 50}, "add": {"time": 50, "quantity": 450}}
    recounted = run.revised(70, {"supply": recount})
    assert recounted.stock("bush") == recounted.revised(20 * DAY).revised(21 * DAY).stock("bush") == 450


def test_a_promise_copies_own_components_and_names_the_shared_batch(tied):
    accepted, added = promised(tied, 20)
    assert added == {"gearbox": 20, "frame": 20}
    assert set(accepted.jobs["new"].after) == {"new/1", "bushes"}
    assert accepted.says("'bushes'", "not made larger")
    assert promised(tied.revised(55), 20, now=55)[1] == added


def test_a_promise_uses_what_is_free_and_orders_the_rest_over_all_levels(pegged):
    accepted, added = promised(pegged, 20)
    assert added == {"gearbox": 20, "frame": 20, "plate": 40}
    assert accepted.says("80 of 'bush'")
    assert [accepted.stock(name) for name in ("bush", "plate", "frame")] == [380, 0, 0]

    stocked = pegged.revised(0, {"supply": {"material": "frame", "add": {"quantity": 15}}})
    assert promised(stocked, 120)[1] == {"gearbox": 120, "frame": 105, "plate": 210, "bush": 20}
    with pytest.raises(InvalidInputError, match=r"'steel'.*At most 205 can be promised"):
        promised(stocked, 300)
    assert promised(pegged.revised(70), 20, now=70)[1] == added


def test_a_promise_neither_takes_from_nor_gives_to_other_customers(pegged):
    sold, _ = promised(pegged, 8, name="spares", product="frame")
    assert promised(sold, 5)[1]["frame"] == 5
    short = pegged.revised(30, good("frames", "1", 7))
    accepted, added = promised(short, 5, now=30)
    assert (added["frame"], accepted.shortages) == (5, short.shortages)


@pytest.fixture(scope="module")
def lending():
    """A promised order takes the frames in stock, and the frames that are made for it go to a later one."""
    sawing = step({"saw": 20}, produces=lots(plate=20))
    milling = step({"mill": 50}, consumes=lots(plate=20), produces=lots(frame=10))
    fitting = step({"bench": 20}, consumes=lots(frame=20))
    jobs = [job("plates", sawing, labels=of(20, "plate")), job("frames", milling, labels=of(10, "frame"))]
    jobs.append(job("G", fitting, labels=of(20, "gearbox"), release=900, due=920))
    run = planned(
        shop(*jobs, OTHER, materials=[material("plate"), material("frame", (0, 10))], origin=ORIGIN)
    )
    accepted, added = promised(run, 8)
    assert added == {"gearbox": 8, "frame": 8, "plate": 16}
    assert {peg.source_job for peg in accepted.schedule.pegs if peg.job == "new"} == {""}
    return accepted


def test_the_components_of_a_promise_follow_it_whoever_gets_their_pieces(lending):
    tripled = lending.revised(0, resized("new", 24))
    assert quantities(tripled) == quantities(lending) | {"new": 24, "new/1": 24, "new/2": 48}
    assert not tripled.shortages and not tripled.says("shares")
    for run in (lending, tripled):
        cancelled = run.revised(0, {"cancel_job": "new"})
        assert quantities(cancelled) == {"plates": 20, "frames": 10, "G": 20}
        assert not cancelled.shortages and cancelled.stock("frame") == cancelled.stock("plate") == 0


def test_the_components_of_a_promise_stay_with_it_when_the_order_that_gets_their_pieces_goes(lending):
    cancelled = lending.revised(0, {"cancel_job": "G"})
    assert {"new", "new/1", "new/2"} <= cancelled.jobs.keys() and not cancelled.shortages


def test_components_stay_to_replace_what_a_cancelled_order_has_used_up(lending):
    cancelled = lending.revised(1, report("new", "1", start=0), {"cancel_job": "new"}, followed_plan=False)
    assert "new/1" in cancelled.jobs and not cancelled.shortages


def test_cancelling_takes_the_components_of_rework_along(pegged):
    ended = pegged.places["G", "1"][2]
    mended = pegged.revised(ended, good("G", "1", 6), {"rework": {"job": "G"}})
    assert {"G/rework", "G/rework/1", "G/rework/2"} <= mended.jobs.keys()
    assert mended.revised(ended, {"cancel_job": "G"}).jobs.keys() == {"other"}


@pytest.mark.parametrize("later", [0, 5])
def test_a_run_s_own_workbook_counts_no_piece_twice_and_leaves_added_orders_added(lending, later):
    now = lending.places["new/2", "1"][2]
    run = lending.revised(now)
    assert "new/2" not in run.jobs
    workbook = read_instance(write_instance(run.instance), "plant.xlsx").instance
    again = run.revised(now + later).revised(now + later, export=workbook, followed_plan=True)
    assert (again.stock("plate"), again.stock("frame"), again.shortages) == (0, 0, {})
    assert "new/1" not in again.instance.replan.exported_jobs

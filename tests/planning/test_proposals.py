"""What a revision says has moved, when it starts from proposed places."""

import pytest

from glowshop.v1.planning_pb2 import PromiseJobRequest
from glowshop.v1.schedule_pb2 import MOVE_KIND_RESCHEDULED, MOVE_KIND_UNFROZEN
from glowshop_solver import check_schedule, compare, promise
from glowshop_solver.planning.conversion import copied
from tests.planning.helpers import Plan, down, planned
from tests.support.instances import job, plan, shop, step
from tests.support.replans import moves


def propose(*rows):
    return {"propose": {"operations": plan(*rows).operations}}


def run_of(instance, *rows):
    return Plan(instance, check_schedule(instance, plan(*rows)).schedule, [])


def left_places(run):
    return {move.job: (move.previous_start, move.previous_end) for move in run.schedule.replan.moves}


@pytest.fixture(scope="module")
def run():
    instance = shop(job("A", {"saw": 10}), job("B", {"saw": 10}))
    return run_of(instance, ("A", "1", "saw", 0, 10), ("B", "1", "saw", 10, 20))


SWAP = propose(("B", "1", "saw", 0, 10), ("A", "1", "saw", 10, 20))


def test_moves_count_from_the_run_that_was_revised(run):
    swapped = run.revised(0, SWAP)
    assert (left_places(swapped), swapped.schedule.replan.move_cost) == ({"A": (0, 10), "B": (10, 20)}, 0)
    assert len(compare(run.instance, run.schedule, swapped.instance, swapped.schedule).operations) == 2


def test_the_next_replan_counts_from_the_revision(run):
    swapped = run.revised(0, SWAP)
    assert left_places(swapped.revised(0)) == {}

    by_hand = copied(swapped.instance)
    by_hand.replan.previous.CopyFrom(swapped.schedule)
    assert left_places(planned(by_hand)) == {}


def test_work_that_comes_back_from_a_proposed_place_has_not_moved(run):
    revised = run.revised(0, propose(("B", "1", "saw", 500, 510)))
    assert (revised.places, left_places(revised)) == (run.places, {})


def test_a_new_order_has_no_place_to_move_from(run):
    changes = {"add_job": job("C", {"saw": 10})}, propose(("C", "1", "saw", 20, 30)), down("saw", 20, 25)
    assert "C" not in left_places(run.revised(0, *changes))


def test_frozen_work_that_a_proposal_moves_says_why(run):
    assert moves(run.revised(0, SWAP, frozen_horizon=5).schedule) == {
        ("A", "1"): (MOVE_KIND_UNFROZEN, "another place was proposed for it"),
        ("B", "1"): (MOVE_KIND_RESCHEDULED, ""),
    }


def test_a_proposed_colleague_is_a_move():
    people = [{"id": "ann"}, {"id": "bob"}]
    instance = shop(job("A", step({"saw": 10}, needs=[{"any_of": ["ann", "bob"]}])), resources=people)
    row = {"job": "A", "operation": "1", "machine": "saw", "end": 10}
    first = planned(instance)
    [before] = first.schedule.operations[0].resources
    other = "bob" if before == "ann" else "ann"

    [move] = first.revised(
        0, {"propose": {"operations": [row | {"resources": [other]}]}}
    ).schedule.replan.moves
    assert move.previous_resources == [before]


def test_an_accepted_rush_lists_the_work_that_gave_way(run):
    request = PromiseJobRequest(job=job("new", {"saw": 5}, due=5))
    rushed = run.revised(0, *promise(run.instance, run.schedule, request).rush.changes)
    moved = compare(run.instance, run.schedule, rushed.instance, rushed.schedule).operations
    assert left_places(rushed) == {one.base.job: (one.base.start, one.base.end) for one in moved} != {}

"""Which steps exist, what ties them, and what is refused."""

import pytest

from glowshop.v1.instance_pb2 import Replan
from glowshop_solver import validate
from glowshop_solver.model.layout import route
from glowshop_solver.model.parts import parts_reported
from tests.support.instances import job, machine, plan, shop, step


def test_follows_passes_over_the_steps_of_other_routings():
    order = job(
        "A",
        step({"saw": 1}),
        step({"lathe": 1}, routing="turned"),
        step({"mill": 1}, routing="milled", follows={}),
        step({"wash": 1}),
        step({"desk": 1}, follows={"operations": ["2", "1"]}),
    )

    assert route(order, "turned") == {0: [], 1: [0], 3: [1], 4: [1, 0]}
    assert route(order, "milled") == {0: [], 2: [], 3: [2], 4: [0]}


@pytest.mark.parametrize(
    ("actuals", "parts"),
    [
        ([{"machine": "b"}], [(2, 2)]),
        ([{"machine": "c"}, {"machine": "a"}], [(2, 2), (1, 2)]),
        ([{"machine": "a", "part": 2}], [(2, 2)]),
        ([{"machine": "a", "parts": 1}], [(0, 1)]),
    ],
)
def test_a_report_finds_its_part(actuals, parts):
    previous = plan(("A", "1", "a", 0, 5), ("A", "1", "b", 0, 5))
    replan = Replan(previous=previous, actuals=[{"job": "A", "operation": "1", **one} for one in actuals])

    assert [part[2:] for part in parts_reported(replan)] == parts


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ({"follows": {"operations": ["2"]}}, {}, "'1' follows '2', which must be listed before it"),
        ({}, {"follows": {"operations": ["9"]}}, "'2' follows '9', which is no step of its job"),
        (
            {"max_parts": 2, "transfer_batches": 2},
            {},
            "'1' cannot be split (max_parts), because it gives transfer",
        ),
        ({"transfer_batches": 2}, {"max_parts": 2}, "because it takes transfer batches from '1'"),
        ({"max_parts": -1}, {}, "'1' has at most -1 parts"),
        ({"scrap_share": 1}, {}, "the scrap share of job 'A' operation '1' is 1.0"),
        ({"produces": [{"material": "bush"}]}, {}, "'1' produces the unknown material 'bush'"),
    ],
)
def test_a_bad_step_is_named(first, second, words):
    [violation] = validate(shop(job("A", step({"saw": 2}, **first), step({"saw": 2}, **second))))

    assert words in violation.description


def test_work_for_an_oven_is_not_split():
    instance = shop(job("A", step({"oven": 2}, max_parts=2)), machines=[machine("oven", batch_capacity=2)])

    [violation] = validate(instance)

    assert violation.field == "jobs[0].operations[0].max_parts"
    assert "it can go into the oven 'oven'" in violation.description


def test_a_transport_names_places_that_exist():
    trips = [{"from_location": "hall", "to_location": "hal", "duration": 5}]

    [violation] = validate(
        shop(job("A", {"saw": 1}), machines=[machine("saw", location="hall")], transports=trips)
    )

    assert "names 'hal', which is no machine's location" in violation.description

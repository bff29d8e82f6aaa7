"""Promising an order."""

import random
from itertools import zip_longest

import pytest

from glowshop.v1.planning_pb2 import PromiseJobRequest
from glowshop_solver import InvalidInputError, NoScheduleFoundError, check_schedule, promise
from glowshop_solver.planning.conversion import copied
from tests.planning.helpers import Plan, planned, report
from tests.support.instances import job, plan, shop, step
from tests.support.random_instances import FEATURES, random_instance, some_features


def promised(run, order, now=0, seconds=0.5, **fields):
    """The answer, checked against all that a promise guarantees."""
    answer = promise(
        run.instance, run.schedule, PromiseJobRequest(job=order, now=now, **fields), seconds=seconds
    )
    for old, new in zip_longest(run.schedule.operations, answer.schedule.operations):
        if old and old.start < now:
            assert (new.job, new.machine, new.start, new.end) == (old.job, old.machine, old.start, old.end)
        else:
            assert new.start >= now
    for other, before, after in zip(run.instance.jobs, run.schedule.jobs, answer.schedule.jobs, strict=False):
        assert after.completion <= max(before.completion, other.due)
    assert answer.completion == answer.schedule.jobs[-1].completion
    if order.operations and not run.instance.HasField("replan"):
        with_order = copied(run.instance)
        with_order.jobs.append(order)
        checked = check_schedule(with_order, answer.schedule)
        assert (checked.violations, checked.schedule.objective) == ([], answer.schedule.objective)
    return answer


@pytest.fixture(scope="module")
def busy():
    """A has no slack, B can wait for 15, and C is late."""
    bracket = {"product": "bracket", "quantity": "100", "customer": "one"}
    jobs = (
        job("A", {"saw": 10}, due=10),
        job("B", {"saw": 10}, due=35, labels=bracket),
        job("C", {"saw": 10}, due=0),
    )
    jobs[1].operations[0].modes[0].fixed_duration = 4
    instance = shop(*jobs, objective={"earliness_cost": 0})
    rows = plan(("A", "1", "saw", 0, 10), ("B", "1", "saw", 10, 20), ("C", "1", "saw", 40, 50))
    return Plan(instance, check_schedule(instance, rows).schedule, [])


def test_other_work_gives_up_its_slack_and_no_more(busy):
    assert promised(busy, job("new", {"saw": 15})).completion == 25
    assert promised(busy, job("new", {"saw": 16})).completion == 36


def test_frozen_work_keeps_its_place(busy):
    assert promised(busy, job("new", {"saw": 15}), frozen_horizon=11).completion == 35


def test_a_product_is_scaled_to_the_quantity(busy):
    answer = promised(busy, job("new"), now=5, product="bracket", quantity=150)
    assert answer.completion == 10 + 4 + 9
    assert dict(answer.changes[0].add_job.labels) == {"product": "bracket", "quantity": "150"}


def test_an_assembly_is_promised_with_its_components_while_the_run_still_has_them():
    part = job("part", {"saw": 10}, labels={"quantity": "4"})
    whole = job("whole", {"bench": 10}, after=["part"], labels={"product": "pump", "quantity": "2"})
    run = planned(shop(part, whole))

    answer = promised(run, job("new"), product="pump", quantity=3)
    accepted = run.revised(0, *answer.changes)
    assert answer.completion == accepted.places["new", "1"][2] == 40
    assert (accepted.jobs["new"].after, accepted.jobs["new/1"].labels["quantity"]) == (["new/1"], "6")
    assert promised(run.revised(12), job("new"), 12, product="pump").completion == 32
    cut = run.revised(12, export=shop(job("whole", {"bench": 10}, labels=whole.labels)))
    with pytest.raises(InvalidInputError, match="too short"):
        promised(cut, job("new"), 12, product="pump")


def test_an_earlier_wish_names_the_orders_that_would_suffer(busy):
    answer = promised(busy, job("new", {"saw": 15}, due=15))
    assert (answer.completion, answer.rush.completion) == (25, 15)
    assert [(late.job, late.base_tardiness, late.tardiness) for late in answer.rush.delayed_jobs] == [
        ("A", 0, 15)
    ]
    assert busy.revised(0, *answer.rush.changes).places["new", "1"] == ("saw", 0, 15)
    assert not promised(busy, job("new", {"saw": 15}, due=25)).HasField("rush")


def test_a_rush_names_a_delayed_order_that_has_no_due_date():
    instance = shop(job("A", {"saw": 10}), job("B", {"saw": 10}, due=99, earliness_cost=0))
    rows = plan(("A", "1", "saw", 0, 10), ("B", "1", "saw", 10, 20))
    run = Plan(instance, check_schedule(instance, rows).schedule, [])

    delayed = promised(run, job("new", {"saw": 15}, due=15)).rush.delayed_jobs
    assert [(late.job, late.base_completion, late.completion) for late in delayed] == [("A", 10, 25)]


def test_an_accepted_order_keeps_its_date_even_where_breaking_it_would_pay(busy):
    answer = promised(busy, job("new", {"saw": 15}, tardiness_cost=0.01), now=5)
    accepted = busy.revised(5, *answer.changes)
    assert accepted.jobs["new"].due == accepted.places["new", "1"][2] == answer.completion


@pytest.mark.parametrize("now", [8, 15])
def test_work_that_was_reported_running_ends_as_the_run_has_it(busy, now):
    promised(busy.revised(8, report("A", "1", remaining=12)), job("new", {"saw": 5}), now)


@pytest.mark.parametrize("seed", range(16))
def test_every_promise_keeps_its_guarantees(seed):
    rng, features = random.Random(seed), some_features(seed) - {"materials"} if seed % 2 else FEATURES
    run = planned(random_instance(seed, features=features, jobs=6, steps=3, machines=3))
    order = job("new", *rng.choice(run.instance.jobs[:]).operations)
    for operation in order.operations:
        operation.ClearField("pinned")
    promised(run, order, rng.randint(0, run.schedule.makespan // 2), seconds=0.15)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"job": job("A", {"saw": 1})}, "job.id"),
        ({"job": job("new")}, "job.operations"),
        ({"job": job("new", {"mill": 1})}, "job.operations[0].modes[0].machine"),
        ({"job": job("new"), "product": "hinge"}, "product"),
        ({"job": job("new"), "product": "A", "quantity": 5}, "quantity"),
        ({"job": job("new"), "product": "bracket", "quantity": -5}, "quantity"),
        ({"job": job("new", {"saw": 1}), "now": -1}, "now"),
    ],
)
def test_a_bad_order_is_refused_by_its_field(busy, fields, field):
    with pytest.raises(InvalidInputError) as error:
        promise(busy.instance, busy.schedule, PromiseJobRequest(**fields))
    assert error.value.violations[0].field == field


def test_a_deadline_is_never_promised_away(busy):
    with pytest.raises(NoScheduleFoundError, match="'new'"):
        promised(busy, job("new", {"saw": 15}, deadline=20))


def test_stock_that_is_spoken_for_is_not_promised():
    sawing = step({"saw": 10}, consumes=[{"material": "steel", "quantity": 4}])
    steel = {"id": "steel", "supplies": [{"quantity": 6}, {"time": 200, "quantity": 6}]}
    run = planned(shop(job("A", sawing, due=100), materials=[steel]))
    assert promised(run, job("new", sawing)).completion == 210


def run_of(instance, *rows):
    return Plan(instance, check_schedule(instance, plan(*rows)).schedule, [])


def test_a_promise_allows_for_the_trip():
    trip = {"from_location": "saw", "to_location": "mill", "duration": 7}
    run = planned(shop(job("A", {"saw": 1}, {"mill": 1}, due=99), transports=[trip]))
    assert promised(run, job("new", {"saw": 5}, {"mill": 5})).completion == 17


def test_work_that_is_not_in_the_way_stays_where_it_is():
    others = [job(f"J{number}", {"mill": 5, "drill": 5}, due=500) for number in range(8)]
    instance = shop(job("A", {"saw": 10}, due=50), *others, objective={"earliness_cost": 0})
    rows = [(order.id, "1", "mill", 20 * number, 20 * number + 5) for number, order in enumerate(others)]
    answer = promised(run_of(instance, ("A", "1", "saw", 0, 10), *rows), job("new", {"saw": 15}))
    assert [(row.job, row.start) for row in answer.changes[-1].propose.operations] == [("A", 15), ("new", 0)]

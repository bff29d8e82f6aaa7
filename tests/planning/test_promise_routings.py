"""Promising among routings, parts, branches and made materials."""

import random

import pytest

from glowshop.v1.instance_pb2 import Job
from glowshop_solver import check_schedule
from glowshop_solver.model.parts import parts_in
from tests.planning.helpers import Plan
from tests.planning.test_promise import promised, run_of
from tests.support.instances import job, shop, step
from tests.support.random_instances import (
    FEATURES,
    ROUTINGS,
    WITH_ROUTINGS,
    random_instance,
    random_schedule,
    some_features,
)


def _routed(name, **fields):
    """Slow on the lathe, and quick on the centre."""
    return job(name, step({"lathe": 30}, routing="turned"), step({"centre": 10}, routing="milled"), **fields)


def test_the_new_order_takes_the_routing_that_ends_first_and_the_others_keep_theirs():
    instance = shop(_routed("A", due=30), job("B", {"centre": 90}, due=100), objective={"earliness_cost": 0})
    run = run_of(instance, ("A", "2", "centre", 0, 10), ("B", "1", "centre", 10, 100))
    answer = promised(run, _routed("new"))
    assert [result.routing for result in answer.schedule.jobs] == ["milled", "", "turned"]
    assert answer.completion == run.revised(0, *answer.changes).schedule.jobs[-1].completion == 30


def test_the_new_order_is_split_and_the_others_keep_their_parts():
    def order(name, **fields):
        return job(name, step({"left": 40, "right": 40}, max_parts=2), **fields)

    run = run_of(shop(order("A", due=200), objective={"earliness_cost": 0}), ("A", "1", "left", 0, 40))
    answer = promised(run, order("new"))
    assert [row.job for row in answer.schedule.operations] == ["A", "new", "new"]
    assert answer.completion == 20


def test_every_branch_of_another_order_keeps_the_orders_date():
    branched = job("A", {"saw": 20}, step({"mill": 5}, follows={"operations": []}), due=25)
    run = run_of(
        shop(branched, objective={"earliness_cost": 0}), ("A", "1", "saw", 0, 20), ("A", "2", "mill", 0, 5)
    )
    assert promised(run, job("new", {"saw": 5})).completion == 5
    assert promised(run, job("new", {"saw": 6})).completion == 26


@pytest.mark.parametrize("seed", range(12))
def test_every_promise_keeps_its_guarantees_among_routings(seed):
    features = some_features(seed, WITH_ROUTINGS) if seed % 2 else ROUTINGS | some_features(seed, FEATURES)
    rng = random.Random(seed)
    instance = random_instance(seed, features=features - {"materials"}, jobs=5, steps=3, machines=3)
    run = Plan(instance, check_schedule(instance, random_schedule(instance, seed)).schedule, [])
    order = Job(id="new", operations=rng.choice(run.instance.jobs[:]).operations)
    for operation in order.operations:
        operation.ClearField("pinned")
        operation.ClearField("consumes")
    now = rng.randint(0, run.schedule.makespan // 2)
    answer = promised(run, order, now, seconds=0.1)
    assert parts_in(answer.schedule.operations[: len(run.schedule.operations)]) == parts_in(
        run.schedule.operations
    )
    assert run.revised(now, *answer.changes).jobs["new"].promised == answer.completion

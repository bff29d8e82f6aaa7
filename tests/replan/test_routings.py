"""Replans of orders with branches, routings, parts, trips and made materials."""

import random

import pytest

from glowshop.v1.schedule_pb2 import (
    BREACH_KIND_DEADLINE,
    BREACH_KIND_MAX_LAG,
    MOVE_KIND_REROUTED,
    MOVE_KIND_RESCHEDULED,
    MOVE_KIND_UNFROZEN,
)
from glowshop_solver import check_schedule
from tests.support.instances import after, job, lot, machine, material, plan, shop, step
from tests.support.random_instances import (
    OBJECTIVES,
    ROUTINGS,
    WITH_ROUTINGS,
    random_instance,
    random_schedule,
    some_features,
)
from tests.support.random_schedules import rows_by_step
from tests.support.replans import actual, disturbed, moves, repaired, replanning, reported_until_now, times
from tests.support.solving import solved

TRIP = [{"from_location": "saw", "to_location": "mill", "duration": 7}]
BUSH = lot("bush")
SAW_THEN_MILL = plan(("A", "1", "saw", 0, 10), ("A", "2", "mill", 10, 20))


def in_parts(*rows):
    schedule = plan(*rows)
    for number, row in enumerate(schedule.operations, 1):
        row.part = number
    return schedule


def two_routings(**fields):
    steps = step({"saw": 10}, routing="a"), step({"mill": 10}, routing="a"), step({"centre": 30}, routing="b")
    return shop(job("A", *steps, due=0), **fields)


def replanned(instance, previous, **replan):
    # A target that is out of reach leaves the search the iterations to try other routings and parts.
    return solved(replanning(instance, previous, **replan), target=0)


@pytest.mark.parametrize("now", [12, 25], ids=["frozen", "unreported"])
def test_a_delay_is_passed_on_with_the_trip(now):
    instance = shop(job("A", {"saw": 10}, {"mill": 10}), transports=TRIP)
    previous = plan(("A", "1", "saw", 0, 10), ("A", "2", "mill", 17, 27))

    schedule = repaired(instance, previous, now=now, frozen_horizon=50, actuals=[actual("A", 0, 12)])

    assert times(schedule) == [(0, 12), (19, 29)]


def test_new_work_that_feeds_frozen_work_goes_to_the_machine_from_which_it_arrives_in_time():
    instance = shop(job("A", {"saw": 5, "shear": 8}, {"mill": 10}), transports=TRIP)

    schedule = repaired(instance, plan(("A", "2", "mill", 10, 20)), now=0, frozen_horizon=50)

    assert times(schedule) == [(0, 8), (10, 20)]


def test_running_work_waits_for_the_last_batch_of_its_slowest_feeder():
    feeders = [step({name: 20}, transfer_batches=4, follows=after()) for name in ("shear", "saw")]
    instance = shop(job("A", *feeders, step({"mill": 20}, follows=after(1, 2))), transports=TRIP)
    reports = [
        actual("A", 0, machine="shear", remaining=20),
        actual("A", 0, operation="2", remaining=20),
        actual("A", 12, machine="mill", operation="3"),
    ]

    assert times(replanned(instance, plan(), now=13, actuals=reports))[2] == (12, 33 + 7 + 5)


def test_a_report_implies_the_steps_that_it_follows_and_no_others():
    steps = {"saw": 10}, step({"shear": 10}, follows=after()), step({"mill": 10}, follows=after(1))
    instance = shop(job("A", *steps), machines=[machine(name, down=[(0, 30)]) for name in ("saw", "shear")])
    previous = plan(("A", "1", "saw", 0, 10), ("A", "2", "shear", 0, 10), ("A", "3", "mill", 10, 20))

    schedule = replanned(instance, previous, now=12, actuals=[actual("A", 10, machine="mill", operation="3")])

    assert times(schedule) == [(0, 10), (30, 40), (10, 20)]


def test_a_job_that_has_not_started_leaves_the_routing_that_is_blocked():
    schedule = replanned(two_routings(machines=[machine("mill", down=[(0, 900)])]), SAW_THEN_MILL, now=0)

    assert times(schedule) == [(0, 30)]
    assert moves(schedule) == {("A", n): (MOVE_KIND_REROUTED, "its job now takes routing 'b'") for n in "12"}


@pytest.mark.parametrize(
    "replan",
    [
        {"now": 5},
        {"now": 5, "followed_plan": False, "actuals": [actual("A", 0)]},
        {"now": 0, "frozen_horizon": 5},
    ],
    ids=["assumed", "reported", "frozen"],
)
def test_a_routing_that_has_started_or_is_frozen_is_kept(replan):
    request = replanning(two_routings(machines=[machine("mill", down=[(0, 900)])]), SAW_THEN_MILL, **replan)

    assert times(solved(request, target=0)) == [(0, 10), (900, 910)]
    (fault, *_) = check_schedule(request, plan(("A", "3", "centre", 5, 35))).violations
    assert "is of routing 'b', but its job takes routing 'a': started, frozen" in fault.description


@pytest.mark.parametrize("is_reported", [False, True])
def test_no_routing_is_taken_that_needs_a_step_before_one_that_has_started(is_reported):
    instance = shop(
        job("A", step({"shear": 1}, routing="a"), {"saw": 10}, step({"mill": 90}, routing="b"), due=0)
    )
    previous = plan() if is_reported else plan(("A", "2", "saw", 0, 10), ("A", "3", "mill", 10, 100))

    schedule = replanned(instance, previous, now=5, actuals=[actual("A", 0, operation="2")] * is_reported)

    assert times(schedule) == [(0, 10), (10, 100)]


def test_a_part_that_has_started_keeps_the_number_of_parts():
    order = job("A", step({"saw": 20, "mill": 20}, max_parts=2), due=0)
    instance = shop(order, machines=[machine("mill", down=[(0, 900)])])

    schedule = replanned(instance, in_parts(("A", "1", "saw", 0, 10), ("A", "1", "mill", 0, 10)), now=5)

    assert times(schedule) == [(0, 10), (10, 20)]
    assert [(move.part, move.kind) for move in schedule.replan.moves] == [(2, MOVE_KIND_RESCHEDULED)]


def test_another_number_of_parts_is_a_move():
    instance = shop(job("A", step({"saw": 900, "mill": 900}, max_parts=2), due=0))

    schedule = replanned(instance, plan(("A", "1", "saw", 0, 900)), now=0, machine_change_cost=1)

    assert moves(schedule) == {("A", "1"): (MOVE_KIND_REROUTED, "it now runs in 2 parts")}


def test_breaches_name_real_work_once():
    steps = step({"saw": 4}, max_lag=1), step({"mill": 40, "lathe": 40}, max_parts=2)
    instance = shop(job("A", *steps, step({"shear": 1}, follows=after()), deadline=25))

    schedule = replanned(instance, plan(), now=10, actuals=[actual("A", 0, 4)])

    assert sorted((one.operation, one.kind, one.excess) for one in schedule.replan.breaches) == [
        ("2", BREACH_KIND_DEADLINE, 5),
        ("2", BREACH_KIND_MAX_LAG, 5),
    ]


def bushes(*supplies, down=()):
    jobs = job("A", step({"saw": 10}, produces=BUSH)), job("B", step({"mill": 10}, consumes=BUSH))
    return shop(*jobs, machines=[machine("saw", down=down)], materials=[material("bush", *supplies)])


@pytest.mark.parametrize("now", [0, 12], ids=["frozen", "unreported"])
def test_work_waits_for_a_component_that_is_held_up(now):
    previous = plan(("A", "1", "saw", 0, 10), ("B", "1", "mill", 10, 20))

    schedule = repaired(bushes(down=[(0, 5)]), previous, now=now, frozen_horizon=50)

    assert times(schedule) == [(5, 15), (15, 25)]


def test_frozen_work_names_the_late_supply_of_a_made_material():
    previous = plan(("A", "1", "saw", 40, 50), ("B", "1", "mill", 0, 10))

    schedule = repaired(bushes((4, 1)), previous, now=0, frozen_horizon=20)

    assert moves(schedule) == {
        ("B", "1"): (MOVE_KIND_UNFROZEN, "material 'bush' is short at its planned start")
    }


@pytest.mark.parametrize("actuals", [[], [actual("B", 0, machine="mill")]], ids=["assumed", "reported"])
def test_work_that_began_without_its_component_is_a_fact_and_implies_nothing(actuals):
    previous = plan(("A", "1", "saw", 2, 12), ("B", "1", "mill", 0, 10))

    assert times(replanned(bushes(down=[(0, 30)]), previous, now=5, actuals=actuals)) == [(30, 40), (0, 10)]


def test_stock_goes_to_the_work_that_began_and_not_to_work_that_was_planned_before_it():
    instance = bushes((0, 1))
    instance.jobs.append(job("C", step({"drill": 1}, consumes=BUSH)))
    instance.machines.append(machine("drill", down=[(0, 8)]))
    previous = plan(("A", "1", "saw", 20, 30), ("B", "1", "mill", 2, 12), ("C", "1", "drill", 0, 1))

    assert times(repaired(instance, previous, now=5)) == [(20, 30), (2, 12), (30, 31)]


def test_a_report_leaves_earlier_work_its_stock():
    instance = bushes((0, 1), (6, 1))
    instance.jobs.append(job("C", step({"saw": 1}, consumes=BUSH)))
    previous = plan(("A", "1", "saw", 20, 30), ("B", "1", "mill", 0, 10), ("C", "1", "saw", 6, 7))

    assert times(repaired(instance, previous, now=8, actuals=[actual("C", 6, 7)]))[1] == (0, 10)


def mixed(seed, features=WITH_ROUTINGS):
    features = some_features(seed, features) | some_features(-seed, ROUTINGS)
    instance = random_instance(seed, OBJECTIVES[seed % 4], features, jobs=5, steps=3, machines=3)
    return instance, check_schedule(instance, random_schedule(instance, seed)).schedule


def rows(schedule):
    return {(r.job, r.operation, r.part): (r.machine, r.start, r.end) for r in schedule.operations}


@pytest.mark.parametrize("seed", range(12))
def test_an_unchanged_instance_keeps_its_past_and_its_frozen_work_and_never_comes_back_worse(seed):
    rng, (instance, previous) = random.Random(seed), mixed(seed)
    now, horizon = rng.randint(0, 25), rng.choice([0, 6, 1000])
    request = replanning(instance, previous, now=now, frozen_horizon=horizon, followed_plan=seed % 3 > 0)

    schedule = solved(reported_until_now(request, [1, 0.3, 0][seed % 3], seed), target=0)

    assert schedule.objective + schedule.replan.move_cost <= previous.objective + 1e-9
    assert list(schedule.replan.breaches) == []
    assert {key: row for key, row in rows(previous).items() if row[1] < now + horizon}.items() <= rows(
        schedule
    ).items()


# In the last, a setter is at work.
@pytest.mark.parametrize("seed", [*range(11), 28])
def test_an_accepted_offer_is_the_result(seed):
    instance, previous = mixed(seed)

    assert rows(replanned(instance, previous, now=seed, accepted=True)) == rows(previous)


@pytest.mark.parametrize("seed", range(12))
def test_a_breakdown_and_a_rush_order_get_a_plan_that_keeps_the_reports(seed):
    # A breakdown can make pins and maximum lags impossible, and spoil the last of a material.
    instance, previous = mixed(seed, WITH_ROUTINGS - {"pins", "max_lags"})
    for stock in instance.materials:
        stock.supplies.add(time=60, quantity=20)
    instance.duration_spread = 0.2 * (seed % 3 == 0)
    request = reported_until_now(disturbed(instance, previous, seed), seed % 2 / 2, seed)

    planned = rows(solved(request, target=0))

    for report in request.replan.actuals:
        place = planned[report.job, report.operation, report.part]
        assert not report.HasField("end") or place == (report.machine, report.start, report.end)


@pytest.mark.parametrize("seed", range(8))
def test_a_floor_that_took_other_routings_and_parts_than_planned_gets_a_plan(seed):
    instance, previous = mixed(seed, WITH_ROUTINGS - {"pins", "max_lags", "materials"})
    for stock in instance.materials:
        stock.supplies.add(quantity=20)
    worked = random_schedule(instance, seed + 1)
    request = reported_until_now(
        replanning(instance, worked, False, now=3 + seed % 20, frozen_horizon=seed % 3 * 5)
    )
    request.replan.previous.CopyFrom(previous)
    for report in request.replan.actuals:
        report.parts = len(rows_by_step(worked)[report.job, report.operation])

    schedule = solved(request, iteration_limit=4)

    past = {key: row for key, row in rows(worked).items() if row[1] < request.replan.now}
    assert past.items() <= rows(schedule).items()
    gone = rows(previous).keys() - rows(schedule).keys()
    assert gone <= {
        (m.job, m.operation, m.part) for m in schedule.replan.moves if m.kind == MOVE_KIND_REROUTED
    }

"""Planning for durations that vary."""

import math
from statistics import NormalDist

import pytest

from glowshop.v1.planning_pb2 import PromiseJobRequest
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import check_schedule, promise, solve, suggest_remedies
from tests.planning.helpers import planned
from tests.support.calendars import DAY, WEEKDAYS, calendar, on_calendar
from tests.support.instances import job, machine, need, plan, resource, shop, step
from tests.support.random_instances import random_instance, some_features
from tests.support.replans import disturbed, replanning
from tests.support.solving import solved

RATES = {"earliness_cost": 0.05, "tardiness_cost": 1}


def uncertain(*jobs, spread=0.25, **fields):
    return shop(*jobs, duration_spread=spread, objective=RATES, **fields)


def chance_within(share, spread=0.25):
    """That a lognormal duration is at most this share of its mean."""
    sigma = math.sqrt(math.log1p(spread**2))
    return NormalDist(-(sigma**2) / 2, sigma).cdf(math.log(share))


def results(instance, *rows):
    return check_schedule(instance, plan(*rows)).schedule.jobs


def test_without_a_spread_there_is_no_margin_and_no_chance():
    (result,) = solved(uncertain(job("A", {"saw": 100}, due=1000), spread=0)).jobs
    assert (result.completion, result.HasField("on_time_chance")) == (1000, False)


def test_a_dear_order_gets_a_wider_margin():
    orders = job("cheap", {"saw": 100}, due=1000), job("dear", {"mill": 100}, due=1000, tardiness_cost=100)
    schedule = solved(uncertain(*orders))
    cheap, dear = schedule.jobs
    assert dear.completion < cheap.completion < 1000
    assert [row.end - row.start for row in schedule.operations] == [100, 100]
    assert schedule.objective == pytest.approx(0.05 * (cheap.earliness + dear.earliness))
    assert dear.on_time_chance >= cheap.on_time_chance > 0.9


def test_a_margin_counts_in_working_time():
    order = job("A", step({"saw": 200}, pausable=True), due=7 * DAY + 360)
    instance = on_calendar(
        calendar((WEEKDAYS, "06:00", "14:00")), order, duration_spread=0.25, objective=RATES
    )
    (result,) = solved(instance).jobs
    assert result.completion < 4 * DAY + 840 - 50
    assert result.on_time_chance > 0.8


def test_a_machine_may_have_a_spread_of_its_own():
    orders = job("A", {"saw": 100}, due=1000), job("B", {"robot": 100}, due=1000)
    steady = solved(uncertain(*orders, machines=[machine("robot", duration_spread=0)])).jobs[1]
    assert (steady.completion, steady.on_time_chance) == (1000, 1)


@pytest.mark.parametrize("due", [800, 1000, 1300])
def test_the_chance_of_one_step_is_that_of_its_duration(due):
    (result,) = results(uncertain(job("A", {"saw": 1000}, due=due)), ("A", "1", "saw", 0, 1000))
    assert result.on_time_chance == pytest.approx(chance_within(due / 1000), abs=0.04)
    assert chance_within(result.safe_completion / 1000) == pytest.approx(0.9, abs=0.03)


@pytest.mark.parametrize("shared", ["machine", "person", "nothing"])
def test_risk_passes_on_through_what_orders_share(shared):
    needs = [need("ann")] * (shared == "person")
    second = "saw" if shared == "machine" else "mill"
    orders = job("A", step({"saw": 500}, needs=needs)), job("B", step({second: 5}, needs=needs), due=520)
    rows = plan(("A", "1", "saw", 0, 500), ("B", "1", second, 500, 505))
    for row in rows.operations:
        row.resources.extend(["ann"] * len(needs))
    first, result = check_schedule(uncertain(*orders, resources=[resource("ann")]), rows).schedule.jobs
    assert result.on_time_chance == pytest.approx(1 if shared == "nothing" else chance_within(1.03), abs=0.04)
    assert not first.HasField("on_time_chance")


@pytest.mark.parametrize("seed", range(24))
def test_a_plan_for_a_spread_keeps_every_rule_and_its_progress_adds_up(seed):
    instance = random_instance(seed, features=some_features(seed), jobs=5, steps=3, machines=3)
    if seed % 2:
        instance = disturbed(instance, solved(instance), seed)
        for order in instance.jobs:
            for operation in order.operations:
                operation.ClearField("pinned")
        for material in instance.materials:
            material.supplies.add(quantity=1000)
    instance.duration_spread, progress = 0.6, []
    options = SolveOptions(iteration_limit=3, threads=1, include_progress_schedules=True)
    schedule = solve(instance, options, on_progress=progress.append)

    checked = check_schedule(instance, schedule)
    assert (checked.violations, checked.schedule.objective) == ([], schedule.objective)
    assert checked.schedule.jobs == schedule.jobs
    total = schedule.objective + schedule.replan.move_cost + schedule.risk_cost
    assert progress[-1].objective == pytest.approx(total)
    for order, result in zip(instance.jobs, schedule.jobs, strict=True):
        assert result.HasField("on_time_chance") == order.HasField("due")
        assert result.safe_completion >= result.completion


def test_a_promise_quotes_a_date_that_holds_nine_times_in_ten():
    run = planned(uncertain(job("A", {"mill": 10}, due=10), machines=[machine("saw")]))
    answer = promise(run.instance, run.schedule, PromiseJobRequest(job=job("P", {"saw": 1000})), seconds=0.1)
    assert (answer.completion, chance_within(answer.safe_completion / 1000)) == (
        1000,
        pytest.approx(0.9, abs=0.03),
    )
    accepted = run.revised(0, *answer.changes)
    assert accepted.jobs["P"].promised == answer.safe_completion
    assert accepted.revised(0).schedule.jobs[-1].on_time_chance >= 0.85


def test_a_remedy_is_found_for_an_order_that_is_only_at_risk():
    order = job("A", step({"saw": 470}, pausable=True), due=1000)
    run = planned(
        on_calendar(calendar((WEEKDAYS, "06:00", "14:00")), order, duration_spread=0.25, objective=RATES)
    )
    found = suggest_remedies(run.instance, run.schedule, 0, seconds=0.4, threads=1)
    assert found.baseline.late_jobs == 0
    assert found.remedies[0].figures.expected_late_jobs < found.baseline.expected_late_jobs - 0.2
    assert found.remedies[0].cost_saved > 0


@pytest.mark.parametrize("has_people", [False, True])
def test_padding_does_not_throw_a_plan_away_for_a_promise_that_it_keeps(has_people):
    """The rule that starts a fresh plan would run the urgent orders the other way round."""
    needs = [need("ann")] * has_people
    orders = [
        job(name, step({"saw": 100}, pausable=True, needs=needs), due=due)
        for name, due in (("A", 900), ("B", 800))
    ]
    orders.append(job("P", step({"saw": 100}, needs=needs), due=300, promised=300))
    previous = plan(("A", "1", "saw", 0, 100), ("B", "1", "saw", 100, 200), ("P", "1", "saw", 200, 300))
    request = replanning(uncertain(*orders, resources=[resource("ann")]), previous, now=0, shift_cost=100)
    first, second, _ = solve(request, SolveOptions(time_limit={"nanos": 1}, threads=1)).jobs
    assert first.completion < second.completion


def _queued(due, **fields):
    """An order that is planned for day 20, on an idle machine."""
    order = job("A", {"saw": 100}, due=due, **fields)
    return results(uncertain(order), ("A", "1", "saw", 20 * DAY, 20 * DAY + 100))[0]


def test_a_replan_can_rescue_a_distant_order_unless_its_release_forbids():
    assert _queued(20 * DAY + 50).on_time_chance == 1
    assert _queued(20 * DAY + 50, release=20 * DAY).on_time_chance < 0.02


def test_a_distant_order_is_less_sure_where_late_orders_compete_for_its_machine():
    def chance(due_of_others):
        others = [job(f"J{day}", {"saw": 1000}, due=due_of_others) for day in range(20)]
        rows = [(f"J{day}", "1", "saw", day * DAY, day * DAY + 1000) for day in range(20)]
        instance = uncertain(*others, job("A", {"saw": 10}, release=20 * DAY, due=20 * DAY + 500))
        return results(instance, *rows, ("A", "1", "saw", 20 * DAY, 20 * DAY + 10))[-1].on_time_chance

    assert chance(99 * DAY) > 0.98
    assert 0.5 < chance(0) < 0.8


def test_until_the_next_replan_a_list_waits_for_late_work():
    instance = uncertain(job("A", {"saw": 1000}, {"mill": 10}), job("B", {"mill": 10}, due=1220))
    rows = ("A", "1", "saw", 0, 1000), ("A", "2", "mill", 1000, 1010), ("B", "1", "mill", 1010, 1020)
    assert results(instance, *rows)[1].on_time_chance == pytest.approx(chance_within(1.2), abs=0.04)

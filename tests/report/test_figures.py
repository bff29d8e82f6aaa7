import pytest

from glowshop.v1.schedule_pb2 import Lateness, Wait
from glowshop_solver.problem.compile import compile_instance
from glowshop_solver.report import build_schedule, check_schedule
from tests.support.instances import job, machine, plan, shop, step
from tests.support.random_instances import FEATURES, random_instance, random_schedule
from tests.support.replans import disturbed, replanning


def scored(instance, *rows):
    response = check_schedule(instance, plan(*rows))
    assert list(response.violations) == []
    return response.schedule


def test_costs_are_split_by_kind_and_by_job():
    instance = shop(
        job("A", step({"saw": 2}, due=0, tardiness_cost=2), {"saw": 2}, due=14),
        job("B", {"saw": 3}, due=5),
        objective={"makespan_cost": 10},
    )

    schedule = scored(instance, ("A", "1", "saw", 0, 2), ("A", "2", "saw", 2, 4), ("B", "1", "saw", 4, 7))

    costs = schedule.costs
    assert [costs.makespan, costs.earliness, costs.tardiness] == pytest.approx([70, 3, 5.4])
    assert schedule.objective == pytest.approx(78.4)
    assert [(row.completion, row.earliness, row.tardiness) for row in schedule.jobs] == [
        (4, 10, 0),
        (7, 0, 2),
    ]
    assert [row.cost for row in schedule.jobs] == pytest.approx([7, 1.4])
    assert [row.HasField("lateness") for row in schedule.jobs] == [False, True]


def test_a_setup_spans_a_downtime_and_counts_as_use():
    saw = machine("saw", down=[(4, 10)], setups=[("", "b", 3)])
    instance = shop(job("A", step({"saw": 3}, family="b")), machines=[saw, machine("spare")])

    schedule = scored(instance, ("A", "1", "saw", 11, 14))

    assert (schedule.operations[0].setup_start, schedule.operations[0].setup_duration) == (2, 3)
    uses = [(row.processing, row.setups, row.available, row.utilization) for row in schedule.machines]
    assert uses == [(3, 3, 8, 0.75), (0, 0, 14, 0)]


def test_an_origin_gives_timestamps():
    instance = shop(job("A", {"saw": 3}), time_unit={"seconds": 1, "nanos": 500_000_000})
    assert not scored(instance, ("A", "1", "saw", 2, 5)).operations[0].HasField("start_time")
    instance.origin.FromJsonString("2027-03-01T05:00:00Z")

    schedule = scored(instance, ("A", "1", "saw", 2, 5))

    assert schedule.operations[0].start_time.ToJsonString() == "2027-03-01T05:00:03Z"
    assert schedule.operations[0].end_time.ToJsonString() == "2027-03-01T05:00:07.500Z"
    assert schedule.jobs[0].completion_time == schedule.operations[0].end_time


def test_lateness_is_split_into_its_causes():
    instance = shop(
        job("part", step({"lathe": 4}, lag=1)),
        job("other", step({"saw": 8}, family="a")),
        job("late", step({"saw": 3}, family="b"), {"mill": 5}, after=["part"], release=1, due=26),
        machines=[machine("saw", setups=[("a", "b", 2)]), machine("mill", down=[(15, 20)])],
    )
    rows = ("part", "1", "lathe", 0, 4), ("other", "1", "saw", 0, 8), ("late", "1", "saw", 10, 13)

    schedule = scored(instance, *rows, ("late", "2", "mill", 22, 27))

    assert schedule.jobs[2].lateness == Lateness(
        component_waits=[Wait(id="part", duration=3)],
        lags=1,
        machine_waits=[Wait(id="saw", duration=3)],
        setups=2,
        processing=8,
        closed=7,  # with the 2 before the downtime that are too short for the work
        held=2,
        earliest_completion=13,
    )
    assert schedule.bottlenecks == ["saw"]


def test_a_job_that_an_empty_plant_could_not_save_is_flagged():
    instance = shop(job("A", {"saw": 5}, due=12), machines=[machine("saw", down=[(4, 10)])])

    lateness = scored(instance, ("A", "1", "saw", 10, 15)).jobs[0].lateness

    assert lateness == Lateness(processing=5, closed=10, earliest_completion=15, unavoidable=True)


def test_time_lost_before_a_replan_is_not_blamed_on_an_idle_machine():
    instance = replanning(shop(job("A", {"saw": 5}, due=5)), plan(), now=20)

    assert scored(instance, ("A", "1", "saw", 20, 25)).jobs[0].lateness.held == 20


def test_without_late_jobs_the_bottleneck_is_what_the_last_job_waits_for():
    instance = shop(job("A", {"saw": 5}), job("B", {"saw": 1}), job("C", {"mill": 2}), job("D", {"mill": 9}))
    rows = (
        ("A", "1", "saw", 0, 5),
        ("B", "1", "saw", 5, 6),
        ("C", "1", "mill", 0, 2),
        ("D", "1", "mill", 2, 11),
    )

    assert scored(instance, *rows).bottlenecks == ["mill"]


def test_the_parts_of_lateness_always_add_up():
    explained = 0
    for seed in range(120):
        instance = random_instance(
            seed, features=FEATURES - {"pins"} if seed % 2 else FEATURES, jobs=6, steps=3
        )
        schedule = check_schedule(instance, random_schedule(instance, seed)).schedule
        if seed % 2:
            compiled = compile_instance(instance := disturbed(instance, schedule, seed))
            schedule = build_schedule(compiled, compiled.repaired)

        for source, result in zip(instance.jobs, schedule.jobs, strict=True):
            if result.tardiness:
                why, explained = result.lateness, explained + 1
                waits = [wait.duration for wait in (*why.machine_waits, *why.component_waits)]
                parts = [why.processing, why.setups, why.closed, why.lags, why.held, *waits]
                assert sum(parts) == result.completion - source.release, seed
                assert min(parts) >= 0, seed
                assert why.earliest_completion <= result.completion, seed
    assert explained > 200


def test_components_share_the_time_in_which_they_are_missing_together():
    parts = [job(name, {name: time}) for name, time in (("early", 2), ("middle", 10), ("last", 15))]
    instance = shop(job("A", {"saw": 1}, after=[part.id for part in parts], release=3, due=0), *parts)
    rows = [(part.id, "1", part.id, 0, part.operations[0].modes[0].duration) for part in parts]

    lateness = scored(instance, ("A", "1", "saw", 15, 16), *rows).jobs[0].lateness

    assert list(lateness.component_waits) == [Wait(id="last", duration=9), Wait(id="middle", duration=3)]

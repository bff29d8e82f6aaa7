import pytest

from glowshop.v1.schedule_pb2 import BREACH_KIND_DEADLINE, BREACH_KIND_MAX_LAG, Breach, Costs
from glowshop_solver.report import capacity_profiles
from tests.report.helpers import need, scored, staffed
from tests.support.instances import job, machine, shop, step
from tests.support.replans import replanning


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
    assert (schedule.origin, schedule.time_unit) == (instance.origin, instance.time_unit)


def test_windows_late_jobs_modes_and_setups_have_their_costs():
    saw = machine("saw")
    saw.setups.add(to_family="a", cost=11)
    bought = job("bought", {"saw": 9, "outside": 4}, due_from=6, due=20)
    bought.operations[0].modes[1].cost = 50
    late = job("late", step({"saw": 3}, family="a"), due=2, late_cost=100)
    instance = shop(bought, late, machines=[saw], objective={"earliness_cost": 1, "tardiness_cost": 7})

    schedule = scored(instance, ("bought", "1", "outside", 0, 4), ("late", "1", "saw", 0, 3))

    assert schedule.costs == Costs(earliness=2, tardiness=7, late_jobs=100, modes=50, setups=11)
    assert schedule.objective == 170
    assert [(row.earliness, row.cost) for row in schedule.jobs] == [(2, 52), (0, 107)]
    assert [row.mode for row in schedule.operations] == [1, 0]


def test_resources_count_amounts_and_a_mounted_tool_its_pauses():
    crew = {"id": "crew", "capacity": 3, "capacities": [{"start": 8, "end": 99, "capacity": 2}]}
    work = step({"press": 6}, pausable=True, family="a", needs=[need("crew", amount=2), need("mould")])
    press = machine("press", down=[(4, 6)], setups=[("", "a", 2)], setup_needs=[need("crew")])
    instance = shop(
        job("A", work), machines=[press], resources=[crew, {"id": "mould", "held_while_paused": True}]
    )

    schedule = scored(instance, ("A", "1", "press", 2, 10, "crew mould", 0, "crew"))

    uses = [(row.processing, row.setups, row.available, row.utilization) for row in schedule.resources]
    assert uses == [(12, 2, 28, 0.5), (8, 0, 10, 0.8)]
    assert capacity_profiles(instance, 10) == [[(0, 8, 3), (8, 10, 2)], [(0, 10, 1)]]


def test_a_load_counts_once_and_a_place_as_its_share():
    jobs = [job(name, {"oven": 4}, {"bench": 4}) for name in "AB"]
    instance = shop(*jobs, machines=[machine("oven", batch_capacity=2), machine("bench", capacity=4)])
    rows = [row for name in "AB" for row in ((name, "1", "oven", 0, 4), (name, "2", "bench", 4, 8))]

    assert [row.utilization for row in scored(instance, *rows).machines] == [0.5, 0.25]


def test_a_swap_of_people_is_a_move():
    plant = shop(
        job("A", step({"bay": 5}, needs=[need("ann", "bob")])), resources=[{"id": "ann"}, {"id": "bob"}]
    )
    instance = replanning(plant, staffed(("A", "1", "bay", 10, 15, "ann")), now=2, resource_change_cost=7)

    replan = scored(instance, ("A", "1", "bay", 10, 15, "bob")).replan

    assert ([move.previous_resources for move in replan.moves], replan.move_cost) == ([["ann"]], 7)
    assert not scored(instance, ("A", "1", "bay", 10, 15, "ann")).replan.moves


def test_started_work_keeps_the_people_that_the_floor_reports():
    plant = shop(job("A", step({"bay": 5}, needs=[need("ann")])), resources=[{"id": "ann"}, {"id": "bob"}])
    actual = {"job": "A", "operation": "1", "machine": "bay", "start": 0, "end": 6, "resources": ["bob"]}
    instance = replanning(plant, staffed(), now=9, actuals=[actual])

    assert scored(instance, ("A", "1", "bay", 0, 6)).operations[0].resources == ["bob"]


def test_a_replan_lists_the_limits_that_it_breaks():
    plant = shop(job("A", step({"glue": 5}, max_lag=2), {"press": 5}, deadline=12))
    actual = {"job": "A", "operation": "1", "machine": "glue", "start": 0, "end": 5}
    instance = replanning(plant, staffed(), now=10, actuals=[actual])

    replan = scored(instance, ("A", "1", "glue", 0, 5), ("A", "2", "press", 10, 15)).replan

    assert list(replan.breaches) == [
        Breach(job="A", operation="2", kind=BREACH_KIND_DEADLINE, excess=3),
        Breach(job="A", operation="2", kind=BREACH_KIND_MAX_LAG, excess=3),
    ]


def test_a_replan_counts_use_from_now():
    jobs = job("A", step({"saw": 10}, needs=[need("ann")])), job("B", step({"saw": 10}, needs=[need("ann")]))
    rows = ("A", "1", "saw", 995, 1005, "ann"), ("B", "1", "saw", 1010, 1020, "ann")

    schedule = scored(replanning(shop(*jobs, resources=[{"id": "ann"}]), staffed(*rows), now=1000), *rows)

    for use in *schedule.machines, *schedule.resources:
        assert (use.processing, use.available, use.utilization) == (15, 20, 0.75)

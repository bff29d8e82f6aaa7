import numpy as np

from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.presolve.compile import compile_instance
from tests.support.calendars import DAY, WEEKDAYS, calendar, on_calendar
from tests.support.instances import job, machine, plan, shop, step
from tests.support.random_instances import random_instance

DAYS = calendar((WEEKDAYS, "06:00", "14:00"))


def test_routings_and_assemblies_become_arcs():
    instance = shop(
        job("A", {"saw": 1}, after=["B", "B"]), job("B", step({"saw": 1}, lag=2), step({"saw": 1}, lag=3))
    )

    problem = compile_instance(instance).problem

    assert problem.job_begin.tolist() == [0, 1, 3]
    assert problem.arcs[["before", "after", "lag"]].tolist() == [(2, 0, 3), (1, 2, 2)]
    assert problem.outgoing.tolist() == [1, 0]
    assert problem.operations[["incoming_begin", "incoming_end"]].tolist() == [(0, 1), (1, 1), (1, 2)]
    assert problem.operations[["outgoing_begin", "outgoing_end"]].tolist() == [(0, 0), (0, 1), (1, 2)]


def test_rates_fall_back_to_the_objective_and_then_to_the_defaults():
    dated = job("A", step({"saw": 1}, due=0), {"saw": 1}, due=-4, earliness_cost=0)

    problem = compile_instance(shop(dated, objective={"tardiness_cost": 2})).problem

    assert problem.dues[["time", "earliness_cost", "tardiness_cost"]].tolist() == [(0, 0.3, 2), (-4, 0, 2)]
    assert problem.makespan_cost == 0
    assert compile_instance(shop(job("A", {"saw": 1}))).problem.makespan_cost == 1


def test_downtimes_merge_into_windows():
    instance = shop(
        job("A", {"saw": 1}), machines=[machine("saw", down=[(20, 30), (0, 5), (25, 40), (40, 41), (9, 9)])]
    )

    problem = compile_instance(instance).problem

    assert problem.windows[["start", "end", "worked_before"]].tolist() == [(5, 20, 0), (41, FOREVER, 15)]
    assert (problem.has_downtimes, problem.horizon) == (True, FOREVER)


def test_machines_share_equal_windows_and_setups():
    machines = [machine(name, setups=[("a", "b", 3)]) for name in ("saw", "mill")]
    instance = on_calendar(DAYS, job("A", step({"saw": 1, "mill": 1}, family="a")), machines=machines)

    problem = compile_instance(instance, horizon=2 * DAY).problem

    assert problem.machines[0] == problem.machines[1]
    assert problem.modes[0]["setup_row"] == problem.modes[1]["setup_row"]
    assert problem.windows[["start", "end"]].tolist() == [(360, 840), (1800, 2280), (2 * DAY, FOREVER)]


def test_modes_that_can_never_be_used_are_left_out():
    pinned = step({"mill": 1, "saw": 2}, pinned={"machine": "saw", "start": 2000})

    problem = compile_instance(on_calendar(DAYS, job("A", {"mill": 481, "saw": 480}, pinned))).problem

    assert problem.modes[["machine", "duration"]].tolist() == [(1, 480), (1, 2)]
    assert problem.operations[["pinned", "release"]].tolist() == [(False, 0), (True, 2000)]


def test_the_setup_tables_say_what_the_instance_says():
    for seed in range(20):
        instance = random_instance(seed, jobs=5, machines=3)
        problem = compile_instance(instance).problem
        operations = [operation for one in instance.jobs for operation in one.operations]
        counts = problem.operations["modes_end"] - problem.operations["modes_begin"]
        families = np.repeat([operation.family for operation in operations], counts)

        for number, source in enumerate(instance.machines):
            stated = {(setup.from_family, setup.to_family): setup.duration for setup in source.setups}
            here = problem.modes["machine"] == number
            rows = dict(zip(families[here], problem.modes["setup_row"][here], strict=True))
            for before, row in [
                *rows.items(),
                (source.initial_family, problem.machines[number]["initial_setup_row"]),
            ]:
                found = problem.setups[row + problem.modes["setup_column"][here]]
                assert found.tolist() == [stated.get((before, after), 0) for after in families[here]], seed


def test_a_schedule_maps_to_modes():
    twice = step({"saw": 2})
    twice.modes.add(machine="saw", duration=7)
    compiled = compile_instance(shop(job("A", twice, {"saw": 1, "mill": 1}, {"saw": 1}, {"saw": 1})))
    rows = (
        ("A", "1", "saw", 0, 7),
        ("A", "2", "mill", 7, 8),
        ("A", "3", "mill", 8, 9),
        ("gone", "1", "saw", 9, 10),
    )

    placement = compiled.placement_of(plan(*rows))

    assert placement.mode.tolist() == [1, 3, NONE, NONE]
    assert placement.start.tolist() == [0, 7, 8, 0]

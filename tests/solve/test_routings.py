"""Parallel steps, other routings, split steps, transports and made materials, through a whole solve."""

import csv
import math
import threading
from pathlib import Path

import pytest
from google.protobuf import json_format

from glowshop.v1.instance_pb2 import Instance, Operation
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import ImpossibleError, check_schedule, solve
from glowshop_solver.presolve.compile import compile_instance
from glowshop_solver.search.context import Context
from glowshop_solver.search.representations import representation_of
from glowshop_solver.search.settings import with_defaults
from glowshop_solver.search.view import View
from tests.support.instances import (
    job,
    machine,
    material,
    need,
    places,
    plan,
    resource,
    shop,
    shop_with_defaults,
    step,
)
from tests.support.solving import ALGORITHMS, solved

FOLDER = Path(__file__).parent / "routings"
OPTIMA = {
    row["file"]: float(row["best_known"])
    for row in csv.DictReader((FOLDER / "best_known.csv").read_text().splitlines())
}
ONLY_LATENESS = {"earliness_cost": 0, "tardiness_cost": 1}


def case(name):
    return json_format.Parse((FOLDER / name).read_text(), Instance())


def lots(**quantities):
    return [{"material": name, "quantity": quantity} for name, quantity in quantities.items()]


def busy_plant():
    """Forty orders, which is enough for the rounds of a large plant."""
    jobs = [
        job(
            f"J{n}",
            step({f"lathe{n % 3}": 20 + n % 7, f"lathe{(n + 1) % 3}": 22}, max_parts=2, routing="two"),
            step({"mill": 4}, routing="two"),
            step({"centre": 30}, routing="one"),
            step({"bench": 3}, consumes=lots(bush=1)),
            due=5 * n,
        )
        for n in range(40)
    ]
    jobs += [job(f"bushes{n}", step({"press": 40}, produces=lots(bush=10))) for n in range(3)]
    return shop(*jobs, materials=[material("bush", (0, 10))])


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", OPTIMA)
def test_each_case_reaches_its_optimum(name, algorithm):
    schedule = solved(case(name), algorithm, target=OPTIMA[name])

    assert schedule.objective == pytest.approx(OPTIMA[name])
    assert schedule.lower_bound <= OPTIMA[name]


def test_the_result_names_the_routings_and_holds_only_their_steps():
    schedule = solved(case("one-order-takes-the-other-routing.json"), target=7)

    steps = {
        one.routing: [r.operation for r in schedule.operations if r.job == one.job] for one in schedule.jobs
    }
    assert steps == {"two machines": ["turn", "mill"], "one machine": ["all"]}


def test_a_split_step_has_a_numbered_row_for_each_part():
    schedule = solved(case("big-lot-runs-on-two-machines.json"), target=8)

    assert [(row.operation, row.part, row.end) for row in schedule.operations] == [
        ("turn", 1, 8),
        ("turn", 2, 8),
    ]
    assert {row.machine for row in schedule.operations} == {"m1", "m2"}


def test_the_result_shows_who_gets_which():
    schedule = solved(case("stock-serves-the-urgent-order.json"), target=7)

    pegs = [(peg.job, peg.source_job, peg.quantity, peg.available) for peg in schedule.pegs]
    assert pegs == [("urgent", "", 40, 0), ("other", "bushes", 40, 7)]


def test_a_component_inherits_the_urgency_of_what_waits_for_it():
    instance = shop(
        job("spares", step({"lathe": 10}), due=10, tardiness_cost=1),
        job("bushes", step({"lathe": 10}, produces=lots(bush=4)), due=1000),
        job("gearbox", step({"bench": 1}, consumes=lots(bush=4)), due=11, tardiness_cost=9),
        materials=[material("bush")],
        objective=ONLY_LATENESS,
    )

    assert places(solved(instance))["bushes", "1"] == ("lathe", 0, 10)


def test_stock_goes_first_to_the_work_that_brings_more():
    instance = shop(
        job("urgent", step({"bench": 1}, consumes=lots(dough=1)), due=0),
        job("starter", step({"vat": 5}, consumes=lots(dough=1), produces=lots(dough=3))),
        materials=[material("dough", (0, 1))],
        objective=ONLY_LATENESS,
    )

    assert places(solved(instance))["urgent", "1"] == ("bench", 5, 6)


def test_stock_goes_to_the_maker_that_keeps_the_others_going():
    instance = shop(
        job("dead end", step({"a": 3}, consumes=lots(x=1), produces=lots(y=3)), due=0),
        job("starter", step({"b": 0}, consumes=lots(x=1, y=1)), step({"b": 0}, produces=lots(x=6, y=6))),
        materials=[material("x", (0, 1)), material("y", (0, 1))],
    )

    assert solved(instance).makespan == 3


def test_what_the_floor_took_ahead_is_made_good_before_more_is_taken():
    previous = plan(("T1", "1", "a", 0, 10), ("M2", "1", "c", 20, 25), ("M1", "1", "b", 20, 30))
    done = {"job": "T1", "operation": "1", "machine": "a", "start": 0, "end": 10}
    instance = shop(
        job("T1", step({"a": 10}, consumes=lots(p=30))),
        job("M1", step({"b": 10}, produces=lots(p=30))),
        job("M2", step({"c": 5}, produces=lots(p=9)), due=900, earliness_cost=5),
        job("T2", step({"a": 10}, consumes=lots(p=30)), due=0),
        materials=[material("p", (0, 21))],
        replan={"now": 20, "previous": previous, "actuals": [done]},
    )

    found = places(solved(instance))

    assert found["M2", "1"][2] <= found["T2", "1"][1]


def test_an_order_is_early_by_its_latest_step():
    branches = step({"saw": 2}), step({"mill": 6}, follows={})
    instance = shop(
        job("valve", *branches, due=20, earliness_cost=1),
        machines=[machine("mill", down=[(6, 100)])],
    )

    schedule = solved(instance, target=0)

    assert places(schedule) == {("valve", "1"): ("saw", 18, 20), ("valve", "2"): ("mill", 0, 6)}


def test_the_due_date_of_a_split_step_is_charged_once():
    instance = shop(job("lot", step({"a": 10, "b": 10}, max_parts=2, due=3)), objective=ONLY_LATENESS)

    assert solved(instance, target=2).objective == 2


def test_a_step_is_split_if_only_its_parts_fit_a_shift():
    hours = machine("mill", down=[(5, 10), (15, 1_000_000)])
    instance = shop(job("lot", step({"mill": 10}, max_parts=2), deadline=15), machines=[hours])

    assert sorted(row.end for row in solved(instance, target=15).operations) == [5, 15]


def test_the_slow_routing_is_taken_when_the_quick_one_lacks_material():
    made, bought = step({"mill": 1}, routing="make", consumes=lots(bar=1)), step({"post": 9}, routing="buy")
    instance = shop(job("A", made, bought), job("B", made, bought), materials=[material("bar", (0, 1))])

    assert sorted(result.routing for result in solved(instance, target=9).jobs) == ["buy", "make"]


def test_the_first_routings_of_a_large_plant_have_their_materials():
    made, bought = step({"mill": 1}, routing="make", consumes=lots(bar=1)), step({"post": 900}, routing="buy")
    instance = shop(*(job(f"J{n}", made, bought) for n in range(300)), materials=[material("bar", (0, 100))])
    stop = threading.Event()
    stop.set()

    assert [result.routing for result in solve(instance, stop=stop).jobs].count("make") == 100


def test_a_round_whose_first_plan_is_dearer_than_the_previous_one_goes_on():
    steps = step({"a": 1}, routing="quick", needs=[need("ann")]), step({"b": 50}, routing="slow")
    instance = shop(
        job("A", *steps), resources=[resource("ann")], replan={"previous": plan(("A", "1", "a", 0, 1))}
    )
    first = View(compile_instance(instance))
    slow = View(first.compiled.following(plan(("A", "2", "b", 0, 50))))
    context = Context(slow.space, with_defaults(SolveOptions(threads=1)), 0, math.inf, threading.Event())
    context.objective_ceiling = 1

    representation_of(slow.searched, context).start(None, None)

    assert context.best is None


def test_a_pin_chooses_its_routing():
    pinned = step({"old": 9}, routing="old", pinned={"machine": "old", "start": 2})

    schedule = solved(shop(job("A", step({"new": 1}, routing="new"), pinned)))

    assert places(schedule) == {("A", "2"): ("old", 2, 11)}


def test_what_is_made_counts_towards_a_shortage():
    instance = shop(
        job("bushes", step({"lathe": 1}, produces=lots(bush=100))),
        job("gearbox", step({"bench": 1}, consumes=lots(bush=150))),
        materials=[material("bush", (0, 40))],
    )

    with pytest.raises(ImpossibleError, match=r"material 'bush'.* short by 10"):
        solve(instance)


def test_default_costs_split_a_late_lot():
    lot = Operation(modes=[{"machine": name, "duration": 1000} for name in "ab"], max_parts=2, pausable=True)

    schedule = solved(shop_with_defaults(job("lot", lot, step({"pack": 10}), due=600)), target=1e-3)

    assert (len(schedule.operations), schedule.jobs[0].tardiness) == (3, 0)


def test_default_costs_do_not_split_a_lot_for_nothing():
    lot = Operation(
        modes=[{"machine": "lathe", "duration": 565, "fixed_duration": 30}], max_parts=2, pausable=True
    )
    instance = shop_with_defaults(job("lot", lot, step({"mill": 400}), due=5000))

    assert len(solved(instance, target=0).operations) == 2


@pytest.mark.parametrize("threads", [1, 2])
def test_an_iteration_limit_makes_the_choices_repeatable(threads):
    options = SolveOptions(iteration_limit=8, threads=threads, seed=3)

    first, second = (solve(busy_plant(), options) for _ in range(2))

    assert first.operations == second.operations
    assert first.effort.iterations == 8
    assert list(check_schedule(busy_plant(), first).violations) == []


def test_a_search_goes_on_from_a_schedule_with_its_choices():
    best, stop = solved(case("big-lot-runs-on-two-machines.json"), target=8), threading.Event()
    stop.set()

    assert solve(case("big-lot-runs-on-two-machines.json"), start_from=best, stop=stop).objective == 8


def test_progress_shows_schedules_of_each_selection():
    seen = []

    final = solve(
        busy_plant(),
        SolveOptions(iteration_limit=8, include_progress_schedules=True),
        on_progress=seen.append,
    )

    assert seen[-1].objective == pytest.approx(final.objective)
    assert seen[0].schedule.objective == pytest.approx(seen[0].objective)

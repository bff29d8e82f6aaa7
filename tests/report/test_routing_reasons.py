"""Explanations for orders with parallel steps, parts, other routings, trips and made materials."""

import pytest

from glowshop.v1.instance_pb2 import Actual, Replan
from glowshop_solver.report import check_schedule
from tests.report.helpers import scored
from tests.report.test_lateness import delays, require_true
from tests.report.test_reasons import reasons
from tests.support.instances import job, machine, material, shop, step
from tests.support.random_instances import ROUTINGS, random_instance, random_schedule


def following(*names):
    return {"follows": {"operations": names}}


def lots(name, quantity):
    return [{"material": name, "quantity": quantity}]


def trip(origin, target, duration):
    return {"from_location": origin, "to_location": target, "duration": duration}


def test_the_branch_that_the_next_step_waited_for_counts():
    steps = {"saw": 10}, step({"mill": 10}, **following()), step({"bench": 5}, **following("1", "2"))
    instance = shop(job("A", *steps, due=0), job("B", {"saw": 40}), job("C", {"mill": 20}))
    others = ("B", "1", "saw", 0, 40), ("C", "1", "mill", 0, 20)
    own = ("A", "1", "saw", 40, 50), ("A", "2", "mill", 20, 30), ("A", "3", "bench", 50, 55)

    assert delays(instance, *others, *own) == {"machine_busy saw": 40}


def test_an_order_without_a_last_step_is_late_by_its_slowest_branch():
    instance = shop(job("A", {"saw": 10}, step({"mill": 10}, **following()), due=15), job("B", {"saw": 40}))

    schedule = scored(
        instance, ("B", "1", "saw", 0, 40), ("A", "1", "saw", 40, 50), ("A", "2", "mill", 0, 10)
    )

    assert reasons(schedule) == [("machine_busy saw", 40, 0)]
    assert (schedule.jobs[0].lateness.processing, schedule.bottlenecks) == (10, ["saw"])


def test_the_last_part_of_a_split_step_counts():
    lot = step({"saw": 100, "mill": 100}, max_parts=2)
    instance = shop(job("A", lot, {"bench": 5}, due=0), machines=[machine("saw", [(0, 30)])])
    rows = ("A", "1", "saw", 30, 80), ("A", "1", "mill", 0, 50), ("A", "2", "bench", 80, 85)

    assert delays(instance, *rows) == {"machine_down saw": 30}


def test_a_trip_is_named_by_where_it_goes():
    machines = [machine(name, location="east") for name in ("mill", "drill")]
    transports = trip("saw", "east", 20), trip("east", "saw", 7), trip("lathe", "saw", 4)
    order = job("A", step({"saw": 5}, lag=3), {"mill": 5}, {"saw": 5}, {"drill": 5}, after=["part"], due=0)
    instance = shop(order, job("part", {"lathe": 6}), machines=machines, transports=transports)
    rows = ("A", "1", "saw", 10, 15), ("A", "2", "mill", 38, 43), ("A", "3", "saw", 50, 55)

    schedule = scored(instance, ("part", "1", "lathe", 0, 6), *rows, ("A", "4", "drill", 75, 80))

    assert reasons(schedule) == [
        ("component part", 6, 0),
        ("transport east", 40, 0),
        ("transport saw", 11, 0),
        ("lag", 3, 0),
    ]
    assert schedule.jobs[0].lateness.lags == 54


def test_pegged_components_are_named_even_at_a_later_step():
    order = job("A", {"saw": 5}, step({"bench": 5}, consumes=lots("bush", 5) + lots("pin", 1)), due=0)
    makers = (
        job("bushes", step({"lathe": 45}, produces=lots("bush", 5))),
        job("pins", step({"mill": 25}, produces=lots("pin", 1))),
    )
    instance = shop(order, job("B", {"saw": 10}), *makers, materials=[material("bush"), material("pin")])
    others = ("B", "1", "saw", 0, 10), ("bushes", "1", "lathe", 0, 45), ("pins", "1", "mill", 0, 25)

    assert delays(instance, *others, ("A", "1", "saw", 10, 15), ("A", "2", "bench", 45, 50)) == {
        "component bushes": 30,
        "component pins": 10,
    }


def test_a_delivery_of_a_made_material_is_named_as_the_material():
    order = job("A", step({"bench": 5}, consumes=lots("bush", 5)), due=0)
    maker = job("bushes", step({"lathe": 90}, produces=lots("bush", 5)))
    instance = shop(order, maker, materials=[material("bush", (30, 5))])

    assert delays(instance, ("A", "1", "bench", 30, 35), ("bushes", "1", "lathe", 0, 90)) == {
        "material bush": 30
    }


def test_a_breakdown_reaches_an_order_through_the_step_that_makes_its_component():
    order = job("A", step({"bench": 10}, consumes=lots("bush", 5)), due=30)
    maker = job("bushes", step({"saw": 20}, produces=lots("bush", 5)), {"mill": 10})
    instance = shop(order, maker, materials=[material("bush")], machines=[machine("saw", [(0, 100)])])
    rows = ("bushes", "1", "saw", 100, 120), ("bushes", "2", "mill", 500, 510), ("A", "1", "bench", 120, 130)

    schedule = scored(instance, *rows)

    assert reasons(schedule) == [("machine_down saw", 100, 100), ("component bushes", 20, 0)]


def test_the_machine_that_holds_up_a_pegged_component_is_a_bottleneck():
    order = job("A", step({"bench": 10}, consumes=lots("bush", 5)), due=30)
    maker = job("bushes", step({"saw": 20}, produces=lots("bush", 5)))
    instance = shop(order, maker, job("B", {"saw": 50}), materials=[material("bush")])
    rows = ("B", "1", "saw", 0, 50), ("bushes", "1", "saw", 50, 70), ("A", "1", "bench", 70, 80)

    assert scored(instance, *rows).bottlenecks == ["saw"]


@pytest.mark.parametrize(("due", "is_unavoidable"), [(30, False), (29, True)])
def test_late_even_in_an_empty_plant_counts_the_quickest_routing_parts_and_source(due, is_unavoidable):
    steps = step({"saw": 100}, routing="slow"), step({"mill": 40, "lathe": 40}, routing="quick", max_parts=2)
    order = job("A", *steps, step({"bench": 10}, consumes=lots("bush", 5)), due=due)
    others = (
        job("B", step({"press": 1}, consumes=lots("bush", 5))),
        job("bushes", step({"drill": 200}, produces=lots("bush", 5))),
    )
    instance = shop(order, *others, materials=[material("bush", (0, 5))])
    rows = ("A", "1", "saw", 0, 100), ("A", "3", "bench", 200, 210)

    why = (
        scored(instance, *rows, ("B", "1", "press", 0, 1), ("bushes", "1", "drill", 0, 200)).jobs[0].lateness
    )

    assert (why.earliest_completion, why.unavoidable) == (30, is_unavoidable)


def test_no_choice_of_routings_parts_and_pegs_ends_a_job_before_its_earliest_completion():
    compared = 0
    for seed in range(25):
        instance = random_instance(seed, features=ROUTINGS, jobs=4, steps=3)
        checked = (check_schedule(instance, random_schedule(instance, seed + other)) for other in range(5))
        for results in zip(*(one.schedule.jobs for one in checked if not one.violations), strict=True):
            earliest = max(result.lateness.earliest_completion for result in results)
            assert earliest <= min(result.completion for result in results), seed
            compared += earliest > 0 and len(results) > 1
    assert compared > 20


def test_a_component_that_left_in_parts_on_another_routing_keeps_its_reasons_and_times():
    lot = step({"saw": 100}, routing="make", max_parts=5)
    spans = [(start, start + 22) for start in range(0, 110, 22)]
    record = {
        "job": "part",
        "finished": job("part", step({"supplier": 900}, routing="buy"), lot),
        "actuals": [Actual(job="part", operation="2", machine="saw", start=a, end=b) for a, b in spans],
        "assemblies": ["A"],
    }
    order = job("A", {"bench": 5}, step({"mill": 9}, **following()), due=0)
    instance = shop(order, machines=[machine("saw")], replan=Replan(now=110, ledger={"orders": [record]}))

    schedule = scored(instance, ("A", "1", "bench", 110, 115), ("A", "2", "mill", 110, 119))

    assert reasons(schedule) == [("component part", 110, 0)]
    assert (schedule.machines[0].observed.count, round(schedule.machines[0].observed.bias, 3)) == (5, 0.1)
    require_true(instance, schedule, 0)

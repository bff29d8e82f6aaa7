"""Proofs name what no routing, split or pegging can do, and never refuse what one of them can."""

import random

import pytest

from glowshop_solver.presolve.validation import validate_instance
from tests.support.exact import exact_optimum
from tests.support.instances import after, job, lot, machine, material, shop, step
from tests.support.random_instances import (
    ROUTINGS,
    random_instance,
    random_schedule,
    some_features,
    tightened,
    tiny_mix,
)
from tests.support.random_schedules import route_in, rows_by_step


def trips(**durations):
    return [{"from_location": "saw", "to_location": to, "duration": time} for to, time in durations.items()]


def cycle(*stock):
    return shop(
        job("A", step({"saw": 1}, consumes=lot("gear", 2)), step({"saw": 1}, produces=lot("shaft"))),
        job("B", step({"mill": 1}, consumes=lot("shaft"), produces=lot("gear", 2))),
        materials=[material("gear", *stock), material("shaft")],
    )


def routed(deadline, *down):
    """Ends at 30 at best, by routing a."""
    steps = (
        step({"mill": 10}, routing="a"),
        step({"drill": 10}, routing="a"),
        step({"centre": 25}, routing="b"),
    )
    return shop(
        job("A", {"saw": 5}, *steps, {"pack": 5}, deadline=deadline), machines=[machine("drill", down=down)]
    )


def split(deadline, *machines):
    return shop(job("A", step(dict.fromkeys(machines, 100), max_parts=4), deadline=deadline))


def either(first, second, **stock):
    steps = step({"saw": 1}, routing="a", consumes=first), step({"saw": 9}, routing="b", consumes=second)
    return shop(job("A", *steps), materials=[material(name, (0, there)) for name, there in stock.items()])


def needing_bushes(stock, **fields):
    maker = job("A", step({"saw": 20}, produces=lot("bush", 10)))
    taker = job("B", step({"mill": 5}, consumes=lot("bush", 8)), **fields)
    return shop(maker, taker, materials=[material("bush", (0, stock))])


def far(max_lag):
    order = job("A", step({"saw": 1}, max_lag=max_lag), step({"mill": 4, "drill": 4}, max_parts=2))
    return shop(order, transports=trips(mill=9, drill=6))


IMPOSSIBLE = {
    "a cycle of components": (
        cycle((0, 1)),
        "jobs[0].operations[0].consumes",
        "job 'A' operation '1' needs material 'gear' from job 'B' operation '1', and job 'B' operation '1' "
        "needs material 'shaft' from job 'A' operation '2'",
    ),
    "a component that is made after its assembly": (
        shop(
            job("A", step({"saw": 1}, consumes=lot("gear"))),
            job("B", step({"saw": 1}, produces=lot("gear")), after=["A"]),
            materials=[material("gear")],
        ),
        "jobs[0].operations[0].consumes",
        "job 'B' operation '1' comes after job 'A'",
    ),
    "a deadline before the quickest routing": (routed(29), "jobs[0].deadline", "cannot end before time 30"),
    "a deadline that each routing misses in its own way": (
        routed(34, (0, 50)),
        "jobs[0].deadline",
        "if job 'A' takes routing 'b', job 'A' cannot end before time 35",
    ),
    "a deadline before the shortest part": (split(24, *"abcd"), "jobs[0].deadline", "before time 25"),
    "more parts than machines": (split(49, *"ab"), "jobs[0].deadline", "2 time units more of machine 'a' or"),
    "a deadline before the slower branch": (
        shop(job("A", {"saw": 9}, step({"mill": 2}, follows=after()), deadline=8)),
        "jobs[0].deadline",
        "before time 9",
    ),
    "a deadline before the trip": (
        shop(job("A", {"saw": 1}, {"mill": 1}, deadline=8), transports=trips(mill=7)),
        "jobs[0].deadline",
        "before time 9",
    ),
    "a deadline before the component": (needing_bushes(7, deadline=24), "jobs[1].deadline", "before time 25"),
    "a shortage in every routing": (
        either(lot("steel", 5), lot("steel", 3), steel=2),
        "materials[0].supplies",
        "short by 1",
    ),
    "another shortage in each routing": (
        either(lot("steel", 5), lot("brass", 3), steel=2, brass=2),
        "materials[1].supplies",
        "if job 'A' takes routing 'b', the work needs 3 of material 'brass'",
    ),
    "a maximum lag below every trip": (
        far(5),
        "jobs[0].operations[0].max_lag",
        "the shortest trip to job 'A' operation '2' takes 6",
    ),
}
POSSIBLE = {
    "a cycle that stock starts": cycle((40, 2)),
    "a deadline that one routing keeps": routed(30),
    "a deadline that only the slower routing keeps": routed(35, (0, 50)),
    "a deadline that needs all parts": split(25, *"abcd"),
    "a deadline that needs both machines": split(50, *"ab"),
    "a deadline that stock keeps": needing_bushes(8, deadline=5),
    "stock for one routing": either(lot("steel", 5), lot("brass", 2), steel=2, brass=2),
    "a maximum lag that one trip keeps": far(6),
    "a setup that another routing bridges": shop(
        job("A", step({"saw": 5}, family="a", pinned={"machine": "saw", "start": 0})),
        job("B", step({"mill": 1}, routing="a"), step({"saw": 2}, family="b", routing="b")),
        job("C", step({"saw": 5}, family="c", pinned={"machine": "saw", "start": 7})),
        machines=[machine("saw", setups=[("a", "c", 10)])],
    ),
}


@pytest.mark.parametrize("case", IMPOSSIBLE)
def test_the_impossible_is_named(case):
    instance, field, words = IMPOSSIBLE[case]

    faults = validate_instance(instance)

    assert [fault.field for fault in faults if words in fault.description] == [field]


@pytest.mark.parametrize("case", POSSIBLE)
def test_what_one_choice_can_do_is_not_refused(case):
    assert validate_instance(POSSIBLE[case]) == []


@pytest.mark.parametrize("seed", range(100))
def test_limits_drawn_tight_around_a_real_schedule_are_never_refused(seed):
    rng, features = random.Random(seed), some_features(seed) | some_features(seed, ROUTINGS, 0.8)
    instance = random_instance(
        seed, features=features, jobs=2 + seed % 3, steps=2 + seed // 3 % 3, machines=3
    )
    rows, share = rows_by_step(random_schedule(instance, seed)), rng.choice([0, 0.3, 1])
    for order in instance.jobs:
        route = route_in(order, rows)
        order.deadline = max(row.end for operation, _ in route for row in rows[order.id, operation.id])
        for operation, _ in route:
            own = rows[order.id, operation.id]
            later = [
                row for one, befores in route if operation.id in befores for row in rows[order.id, one.id]
            ]
            if later:
                operation.max_lag = max(max(row.start for row in later) - min(row.end for row in own), 0)
            if len(own) == 1 and rng.random() < share * (0.2 if operation.routing else 1):
                operation.pinned.machine, operation.pinned.start = own[0].machine, own[0].start

    assert validate_instance(instance) == []


def squeezed(seed):
    rng, instance = random.Random(seed), tiny_mix(seed, "makespan")
    for order in instance.jobs:
        order.deadline = rng.randint(12, 40)
    for stock in instance.materials:
        del stock.supplies[rng.randint(0, 6) :]
    return tightened(instance, seed)


def test_the_exact_model_agrees_with_every_refusal():
    refused = [seed for seed in range(30) if validate_instance(squeezed(seed))]

    assert len(refused) >= 10
    assert [seed for seed in refused if exact_optimum(squeezed(seed)) is not None] == []

"""The verifier on people, tools and process rules."""

import random

import pytest

from glowshop_solver.report import check_schedule
from tests.report.helpers import need, scored, staffed
from tests.support.calendars import DAY, WEEKDAYS, calendar, on_calendar
from tests.support.instances import job, machine, shop, step
from tests.support.random_instances import random_instance, random_schedule, some_features
from tests.support.replans import replanning

STEEL = [{"material": "steel", "quantity": 2}]
PLANT = shop(
    job("weld", step({"bay": 4}, needs=[need("ann", "bob")])),
    job("mould", step({"press": 6}, family="a", pausable=True, needs=[need("tool")])),
    job("trim", step({"knife": 2}, needs=[need("tool")])),
    job("grind", step({"wheel": 3}, needs=[need("ann")], release=2)),
    job("lot", step({"saw": 8}, transfer_batches=4, max_lag=1), {"drill": 4}, deadline=15),
    job("cut", step({"shear": 1}, consumes=STEEL), step({"shear": 1}, consumes=STEEL)),
    job("bake", step({"oven": 5}, family="hot", size=2)),
    job("warm", step({"oven": 3}, family="hot")),
    job("more", step({"oven": 5}, family="hot")),
    job("cool", step({"oven": 5}, family="cold")),
    *(job(f"fit{number}", {"bench": 5}) for number in range(3)),
    machines=[
        machine("press", down=[(12, 16)], setups=[("", "a", 3)], setup_needs=[need("bob")]),
        machine("oven", batch_capacity=3),
        machine("bench", capacity=2),
    ],
    resources=[
        {"id": "ann"},
        {"id": "bob", "downtimes": [{"start": 7, "end": 9}]},
        {"id": "tool", "held_while_paused": True},
    ],
    materials=[{"id": "steel", "supplies": [{"quantity": 3}, {"time": 10, "quantity": 1}]}],
)
FEASIBLE = [
    ("weld", "1", "bay", 0, 4, "bob"),
    ("mould", "1", "press", 10, 20, "tool", 4, "bob"),
    ("trim", "1", "knife", 0, 2, "tool"),
    ("grind", "1", "wheel", 2, 5, "ann"),
    ("lot", "1", "saw", 0, 8),
    ("lot", "2", "drill", 5, 9),
    ("cut", "1", "shear", 0, 1),
    ("cut", "2", "shear", 10, 11),
    ("bake", "1", "oven", 0, 5),
    ("warm", "1", "oven", 0, 5),
    ("more", "1", "oven", 5, 10),
    ("cool", "1", "oven", 10, 15),
    ("fit0", "1", "bench", 0, 5),
    ("fit1", "1", "bench", 2, 7),
    ("fit2", "1", "bench", 5, 10),
]
FAULTS = [
    ([("weld", "1", "bay", 0, 4, "eve")], "uses the unknown resource 'eve'"),
    ([("weld", "1", "bay", 0, 4)], "on machine 'bay' needs 'ann' or 'bob', but has none"),
    ([("weld", "1", "bay", 0, 4, "tool")], "needs 'ann' or 'bob', but has 'tool'"),
    ([("fit0", "1", "bench", 0, 5, "ann")], "needs no resource, but has 'ann'"),
    ([("weld", "1", "bay", 0, 4, "bob", 0, "", 1)], "has no mode 1 on machine 'bay'"),
    ([("weld", "1", "bay", 0, 4, "ann")], "uses resource 'ann' at 2, when 2 of 1 are in use"),
    ([("weld", "1", "bay", 8, 12, "bob")], "gets 3 of working time on machine 'bay' with resource 'bob'"),
    ([("weld", "1", "bay", 7, 13, "bob")], "runs into a time without 1 of resource 'bob'"),
    ([("trim", "1", "knife", 13, 15, "tool")], "uses resource 'tool' at 13"),
    ([("mould", "1", "press", 10, 20, "tool", 4)], "for its setup of 3 on machine 'press' needs 'bob'"),
    ([("mould", "1", "press", 10, 20, "tool", 6, "bob")], "leaves 2 of working time for its setup"),
    ([("mould", "1", "press", 10, 20, "tool", 3, "bob")], "has a setup that uses resource 'bob' at 3"),
    ([("mould", "1", "press", 10, 20, "tool", -1, "bob")], "before the machine is free at 0"),
    ([("grind", "1", "wheel", 1, 4, "ann")], "before its release at 2"),
    ([("lot", "2", "drill", 1, 5)], "starts at 1, before job 'lot' operation '1' lets it at 2"),
    ([("lot", "2", "drill", 4, 8)], "starts its last transfer batch at 7"),
    ([("lot", "2", "drill", 10, 14)], "waits 2 after job 'lot' operation '1', whose maximum lag is 1"),
    ([("lot", "1", "saw", 7, 15), ("lot", "2", "drill", 12, 16)], "after its job's deadline at 15"),
    ([("cut", "2", "shear", 9, 10)], "takes 2 of material 'steel' at 9, when the stock is 1 short"),
    ([("more", "1", "oven", 0, 5)], "is in a load of size 4, but machine 'oven' holds 3"),
    ([("cool", "1", "oven", 5, 10)], "is of family 'cold', but shares a load"),
    ([("warm", "1", "oven", 20, 25)], "whose longest operation needs 3"),
    ([("warm", "1", "oven", 1, 4)], "overlaps job 'bake' operation '1' on machine 'oven'"),
    ([("fit2", "1", "bench", 4, 9)], "is one of 3 operations on machine 'bench' at 4, but it holds 2"),
]


def faults(instance, *rows):
    return [violation.description for violation in check_schedule(instance, staffed(*rows)).violations]


def test_a_schedule_that_keeps_every_rule_passes_and_keeps_its_people():
    mould = scored(PLANT, *FEASIBLE).operations[1]

    assert (mould.resources, mould.setup_resources, mould.setup_start) == (["tool"], ["bob"], 4)


@pytest.mark.parametrize(("changes", "words"), FAULTS, ids=[words for _, words in FAULTS])
def test_each_broken_rule_is_named_with_its_job(changes, words):
    found = faults(PLANT, *{row[:2]: row for row in (*FEASIBLE, *changes)}.values())

    assert any(words in fault and f"job '{changes[0][0]}'" in fault for fault in found), found


def test_a_head_count_follows_the_shifts():
    week = calendar((WEEKDAYS, "06:00", "14:00"), (WEEKDAYS, "14:00", "22:00"))
    week.shifts[1].capacity = 1
    jobs = [job(name, step({"saw": 60}, needs=[need("crew")])) for name in "AB"]
    instance = on_calendar(week, *jobs, zone="UTC")
    instance.machines[0].capacity = 2
    instance.resources.add(id="crew", capacity=2, calendar=week.id)

    def both_at(start):
        return faults(instance, *((name, "1", "saw", start, start + 60, "crew") for name in "AB"))

    assert not both_at(700 * DAY + 13 * 60)
    assert "when 2 of 1 are in use" in both_at(700 * DAY + 13 * 60 + 1)[0]


def test_running_work_holds_its_people_but_is_never_at_fault():
    jobs = [job(name, step({name: 10}, needs=[need("ann")])) for name in "ABC"]
    actuals = [{"job": name, "operation": "1", "machine": name, "resources": ["ann"]} for name in "AB"]
    instance = replanning(shop(*jobs, resources=[{"id": "ann"}]), staffed(), now=4, actuals=actuals)
    running = [(name, "1", name, 0, 10, "ann") for name in "AB"]

    [fault] = faults(instance, *running, ("C", "1", "C", 9, 19, "ann"))

    assert fault.startswith("job 'C' operation '1' uses resource 'ann' at 9")
    assert not faults(instance, *running, ("C", "1", "C", 10, 20, "ann"))


def test_a_caller_who_knows_nothing_of_modes_can_move_work_to_another_machine():
    schedule = scored(shop(job("A", {"saw": 2, "mill": 3})), ("A", "1", "mill", 0, 3, "", 0, "", 0))

    assert schedule.operations[0].mode == 1


def test_a_verified_schedule_verifies_again_in_any_order_of_rows():
    for seed in range(40):
        instance = random_instance(seed, features=some_features(seed, share=0.7), jobs=5, steps=3)
        schedule = check_schedule(instance, random_schedule(instance, seed)).schedule
        rows = random.Random(seed).sample(schedule.operations[:], len(schedule.operations))

        assert rows, seed
        assert check_schedule(instance, type(schedule)(operations=rows)).schedule == schedule, seed

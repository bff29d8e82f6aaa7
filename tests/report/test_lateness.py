import json
import re
from collections import Counter
from pathlib import Path

from google.protobuf import json_format

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import DelayKind, Lateness, Schedule, Wait
from glowshop_solver.presolve.compile import compile_instance
from glowshop_solver.report import build_schedule, check_schedule
from tests.report.helpers import need, scored
from tests.support.calendars import DAY, WEEKDAYS, calendar, on_calendar
from tests.support.instances import job, machine, plan, shop, step
from tests.support.random_instances import (
    FEATURES,
    ROUTINGS,
    WITH_ROUTINGS,
    random_instance,
    random_schedule,
    some_features,
)
from tests.support.replans import disturbed, replanning
from tests.support.solving import solved

CASES = Path(__file__).parent / "cases"


def named(delay):
    return f"{DelayKind.Name(delay.kind).removeprefix('DELAY_KIND_').lower()} {delay.id}".strip()


def delays(instance, *rows):
    """Those of the first job."""
    return {named(delay): delay.duration for delay in scored(instance, *rows).jobs[0].lateness.delays}


def test_lateness_is_split_into_its_causes():
    instance = shop(
        job("late", step({"saw": 3}, family="b"), {"mill": 5}, after=["part"], release=1, due=26),
        job("part", step({"lathe": 4}, lag=1)),
        job("other", step({"saw": 3}, family="a")),
        machines=[machine("saw", setups=[("a", "b", 2)]), machine("mill", down=[(15, 20)])],
    )
    rows = ("part", "1", "lathe", 0, 4), ("other", "1", "saw", 5, 8), ("late", "1", "saw", 10, 13)
    rows += (("late", "2", "mill", 22, 27),)

    lateness = scored(instance, *rows).jobs[0].lateness

    assert [(named(delay), delay.duration) for delay in lateness.delays] == [
        ("machine_down mill", 5),
        ("machine_busy saw", 3),
        ("component part", 3),
        ("setup saw", 2),
        ("short_gap mill", 2),
        ("held", 2),
        ("lag", 1),
    ]
    lateness.ClearField("delays")
    assert lateness == Lateness(
        component_waits=[Wait(id="part", duration=3)],
        lags=1,
        machine_waits=[Wait(id="saw", duration=3)],
        setups=2,
        processing=8,
        closed=7,  # with the 2 before the downtime that are too short for the work
        held=2,
        earliest_completion=13,
    )


def test_a_blocked_later_step_takes_the_blame_for_earlier_waits():
    instance = json_format.Parse((CASES / "idle-saw.json").read_text(), Instance())
    given = json_format.Parse((CASES / "idle-saw.schedule.json").read_text(), Schedule())

    schedule = check_schedule(instance, given).schedule

    [delay] = schedule.jobs[0].lateness.delays
    assert (named(delay), delay.duration, delay.at_earlier_steps) == ("machine_down mill", 190, 110)
    assert not schedule.jobs[0].lateness.machine_waits
    assert not schedule.ranked_bottlenecks


def test_a_later_step_answers_only_for_the_time_in_which_it_was_blocked():
    instance = shop(job("A", {"saw": 10}, {"mill": 10}, due=0), job("B", {"saw": 50}), job("C", {"mill": 25}))
    rows = ("B", "1", "saw", 0, 50), ("A", "1", "saw", 50, 60), ("C", "1", "mill", 40, 65)

    assert delays(instance, *rows, ("A", "2", "mill", 65, 75)) == {
        "machine_busy saw": 30,
        "machine_busy mill": 25,
    }


def test_a_job_does_not_wait_for_itself():
    welding = step({"bay": 10}, needs=[need("ann")])
    instance = shop(
        job("A", {"saw": 1}, welding, welding, due=0), job("B", {"saw": 50}), resources=[{"id": "ann"}]
    )
    rows = ("A", "2", "bay", 51, 61, "ann"), ("A", "3", "bay", 61, 71, "ann")

    assert delays(instance, ("B", "1", "saw", 0, 50), ("A", "1", "saw", 50, 51), *rows) == {
        "machine_busy saw": 50
    }


def test_time_in_which_a_machine_stands_idle_is_no_wait_for_it():
    instance = shop(job("A", {"saw": 10}, due=0), job("B", {"saw": 10}), job("C", {"saw": 10}))
    rows = ("B", "1", "saw", 100, 110), ("C", "1", "saw", 114, 124), ("A", "1", "saw", 124, 134)

    assert delays(instance, *rows) == {"held": 100, "machine_busy saw": 20, "short_gap saw": 4}


def test_a_queue_with_hundreds_of_gaps_is_split_as_truly():
    instance = shop(*(job(f"J{number}", {"saw": 5}, due=0) for number in range(300, -1, -1)))
    rows = [(f"J{number}", "1", "saw", 7 * number, 7 * number + 5) for number in range(301)]

    assert delays(instance, *rows) == {"machine_busy saw": 1500, "short_gap saw": 598, "held": 2}


def test_a_breakdown_is_told_from_closed_hours():
    order = job("A", step({"saw": 60}, pausable=True), due=0)
    instance = on_calendar(calendar((WEEKDAYS, "06:00", "14:00")), order, zone="UTC")
    instance.machines[0].downtimes.add(start=390, end=DAY + 400)

    assert delays(instance, ("A", "1", "saw", 360, DAY + 430)) == {
        "machine_closed saw": 360,
        "machine_down saw": 450 + 960 + 40,  # but for it, the work would have ended before the night
    }


def test_people_are_named_when_busy_and_when_away():
    instance = shop(
        job("A", step({"saw": 5}, needs=[need("ann")]), due=0),
        job("B", step({"mill": 7}, needs=[need("ann")])),
        resources=[{"id": "ann", "downtimes": [{"start": 0, "end": 20}]}],
    )
    rows = ("B", "1", "mill", 20, 27, "ann"), ("A", "1", "saw", 27, 32, "ann")

    assert delays(instance, *rows) == {"resource_absent ann": 20, "resource_busy ann": 7}


def test_the_wait_for_a_setter_is_named():
    presses = [machine(name, setups=[("", "a", 4)], setup_needs=[need("setter")]) for name in ("p1", "p2")]
    jobs = job("A", step({"p1": 5}, family="a"), due=0), job("B", step({"p2": 5}, family="a"))
    instance = shop(*jobs, machines=presses, resources=[{"id": "setter"}])
    rows = ("B", "1", "p2", 4, 9, "", 0, "setter"), ("A", "1", "p1", 8, 13, "", 4, "setter")

    assert delays(instance, *rows) == {"resource_busy setter": 4, "setup p1": 4}


def test_the_missing_material_is_named_even_at_a_later_step():
    steel = [{"material": "steel", "quantity": 3}]
    instance = shop(
        job("A", {"saw": 2}, step({"mill": 2}, consumes=steel), due=0),
        job("B", step({"saw": 9}, consumes=steel)),
        materials=[{"id": "steel", "supplies": [{"quantity": 4}, {"time": 50, "quantity": 2}]}],
    )
    rows = ("B", "1", "saw", 0, 9), ("A", "1", "saw", 9, 11), ("A", "2", "mill", 50, 52)

    assert delays(instance, *rows) == {"material steel": 48}


def test_an_oven_load_is_waited_for_and_runs_longer():
    jobs = job("A", {"oven": 10}, due=0), job("B", {"oven": 14}, release=6)
    instance = shop(*jobs, machines=[machine("oven", batch_capacity=2)])

    assert delays(instance, ("A", "1", "oven", 6, 20), ("B", "1", "oven", 6, 20)) == {"load oven": 10}


def test_a_shared_machine_is_waited_for_only_while_it_is_full():
    jobs = job("A", {"bench": 5}, due=0), job("B", {"bench": 9}), job("C", {"bench": 7})
    instance = shop(*jobs, machines=[machine("bench", capacity=2)])
    rows = ("B", "1", "bench", 0, 9), ("C", "1", "bench", 0, 7), ("A", "1", "bench", 8, 13)

    assert delays(instance, *rows) == {"machine_busy bench": 7, "held": 1}


def test_steps_that_overlap_count_once():
    instance = shop(job("A", step({"saw": 40}, transfer_batches=4, release=3), {"mill": 40}, due=0))

    lateness = scored(instance, ("A", "1", "saw", 3, 43), ("A", "2", "mill", 13, 53)).jobs[0].lateness

    assert (lateness.processing, [named(delay) for delay in lateness.delays]) == (50, ["release"])


def test_a_job_that_an_empty_plant_could_not_save_is_flagged():
    instance = shop(job("A", {"saw": 5}, due=12), machines=[machine("saw", down=[(4, 10)])])

    lateness = scored(instance, ("A", "1", "saw", 10, 15)).jobs[0].lateness

    assert (lateness.closed, lateness.earliest_completion, lateness.unavoidable) == (10, 15, True)


def test_time_lost_before_a_replan_is_not_blamed_on_an_idle_machine():
    instance = replanning(shop(job("A", {"saw": 5}, due=5)), plan(), now=20)

    assert delays(instance, ("A", "1", "saw", 20, 25)) == {"held": 20}


def test_components_share_the_time_in_which_they_are_missing_together():
    parts = [job(name, {name: time}) for name, time in (("early", 2), ("middle", 10), ("last", 15))]
    instance = shop(job("A", {"saw": 1}, after=[part.id for part in parts], release=3, due=0), *parts)
    rows = [(part.id, "1", part.id, 0, part.operations[0].modes[0].duration) for part in parts]

    lateness = scored(instance, ("A", "1", "saw", 15, 16), *rows).jobs[0].lateness

    assert list(lateness.component_waits) == [Wait(id="last", duration=9), Wait(id="middle", duration=3)]


def require_true(instance, schedule, seed):
    """The parts add up, and nothing is blamed beyond its busy or down time and closed hours."""
    busy, kinds = Counter(), set()
    for row in schedule.operations:
        for name in (row.machine, *row.resources, *row.setup_resources):
            busy[name] += row.end - row.setup_start
    for actual in (actual for record in instance.replan.ledger.orders for actual in record.actuals):
        for name in (actual.machine, *actual.resources):
            busy[name] += actual.end - actual.start
    down = {one.id: sum(stop.end - stop.start for stop in one.downtimes) for one in instance.machines}
    for source, result in zip(instance.jobs, schedule.jobs, strict=True):
        if not result.tardiness:
            continue
        why, flow_time = result.lateness, max(result.completion - source.release, 0)
        waits = [wait.duration for wait in (*why.machine_waits, *why.component_waits)]
        parts = [why.processing, why.setups, why.closed, why.lags, why.held, *waits]
        assert sum(parts) == why.processing + sum(delay.duration for delay in why.delays) == flow_time, seed
        assert min(parts) >= 0, seed
        assert why.earliest_completion <= result.completion, seed
        assert all(wait.duration <= busy[wait.id] for wait in why.machine_waits), seed
        for delay in why.delays:
            kinds.add(delay.kind)
            assert 0 <= delay.indirect <= delay.duration, seed
            assert 0 <= delay.at_earlier_steps <= delay.duration > 0, seed
            if delay.kind in (DelayKind.DELAY_KIND_MACHINE_BUSY, DelayKind.DELAY_KIND_RESOURCE_BUSY):
                assert delay.duration <= busy[delay.id] + why.closed, seed
            elif delay.kind == DelayKind.DELAY_KIND_MACHINE_DOWN:
                assert delay.duration - delay.indirect <= down[delay.id] + why.closed, seed
                assert down[delay.id], seed
    return kinds


def test_explanations_hold_for_every_feature():
    kinds = set()
    for seed in range(150):
        features = some_features(seed, WITH_ROUTINGS, share=0.6)
        instance = random_instance(seed, features=features, jobs=6, steps=3)
        kinds |= require_true(
            instance, check_schedule(instance, random_schedule(instance, seed)).schedule, seed
        )
    assert set(DelayKind.values()) - kinds == {
        DelayKind.DELAY_KIND_UNSPECIFIED,
        DelayKind.DELAY_KIND_MACHINE_CLOSED,
    }


def test_explanations_hold_in_replans():
    kinds = set()
    for seed in range(80):
        instance = random_instance(
            seed, features=(FEATURES | (ROUTINGS if seed % 2 else set())) - {"pins"}, jobs=6, steps=3
        )
        compiled = compile_instance(instance := disturbed(instance, random_schedule(instance, seed), seed))
        kinds |= require_true(instance, build_schedule(compiled, compiled.repaired), seed)
    assert len(kinds) > 5


def test_the_example_in_the_docs_is_late_for_its_reason():
    page = (Path(__file__).parents[2] / "docs" / "explanations.md").read_text(encoding="utf-8")
    plant, reasons = re.findall(r"```json\n(.*?)```", page, re.DOTALL)

    schedule = solved(json_format.Parse(plant, Instance()))

    assert [json_format.MessageToDict(delay) for delay in schedule.jobs[0].lateness.delays] == json.loads(
        reasons
    )

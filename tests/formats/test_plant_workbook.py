"""A plant is written as a workbook that reads back unchanged."""

import io
import re
from collections import Counter
from datetime import datetime

import openpyxl
import pytest

from glowshop.v1.instance_pb2 import DowntimeKind, Instance
from glowshop_solver import InvalidInputError, validate
from glowshop_solver.formats import example_names, read_example
from glowshop_solver.formats.plant_workbook.differences import differences
from glowshop_solver.formats.plant_workbook.writer import write_workbook
from tests.formats.helpers import CASES, errors, example, minutes, read, read_sheets, saved
from tests.support.random_instances import (
    ROUTINGS,
    WITH_ROUTINGS,
    random_instance,
    random_schedule,
    some_features,
)


def again(instance):
    content, losses = write_workbook(instance)
    assert not losses
    return read(content, "plant.xlsx")


def plant(**fields):
    step = {"id": "1", "modes": [{"machine": "m", "duration": 5}]}
    return Instance(
        **{"name": "plant", "machines": [{"id": "m"}], "jobs": [{"id": "A", "operations": [step]}]} | fields
    )


@pytest.mark.parametrize("name", example_names())
def test_the_examples(name):
    instance = example(name)
    imported = again(instance)
    assert (imported.instance.jobs, imported.instance.resources) == (instance.jobs, instance.resources)
    assert not imported.warnings


def test_random_plants_with_every_feature():
    plants = (random_instance(seed, features=some_features(seed, share=0.7)) for seed in range(30))
    valid = [instance for instance in plants if not validate(instance)]
    assert len(valid) > 10
    for instance in valid:
        assert not list(differences(instance, again(instance).instance))


def test_random_plants_with_routings_and_progress_by_part():
    reported_parts = 0
    for seed in range(24):
        instance = random_instance(seed, features=WITH_ROUTINGS if seed % 2 else ROUTINGS, steps=3)
        rows = random_schedule(instance, seed) if seed % 2 == 0 else None
        if rows:
            replan, counts = instance.replan, Counter((row.job, row.operation) for row in rows.operations)
            replan.previous.operations.extend(rows.operations)
            replan.now = max(row.end for row in rows.operations) // 2
            for row in (row for row in rows.operations if row.start < replan.now):
                end = row.end if row.end <= replan.now else None
                actual = replan.actuals.add(
                    job=row.job, operation=row.operation, machine=row.machine, start=row.start, end=end
                )
                actual.part, actual.parts = row.part, counts[row.job, row.operation] * (seed % 4 == 0)
                reported_parts += bool(row.part)
                if end is not None and seed % 3 == 0:
                    actual.quantity_done = 2
        for number, job in enumerate(instance.jobs):
            job.labels.update(quantity="7", product=f"made-{number}")
            job.operations[0].scrap_share = (0, 0.02125, 0.5)[number]
        imported = again(instance)
        assert not list(differences(instance, imported.instance))
        assert not [text for text in imported.warnings if not re.search("famil|values|time of 0", text)]
    assert reported_parts


def test_awkward_names_stay_text():
    names = ["=1+1", "007", "a, b", 'the "big" one', "x or y", "2 x 4", "none", "all", "<r>&</r>", "_x0041_"]
    steps = [
        {
            "id": name,
            "family": f"*{name}",
            "needs": [{"any_of": [name]}],
            "modes": [{"machine": name, "duration": 1}],
        }
        for name in names
    ]
    setups = [
        {"from_family": "", "to_family": "*007", "duration": 3},
        {"from_family": "other", "to_family": "*", "cost": 2},
    ]
    instance = plant(
        machines=[{"id": name, "setups": setups} for name in names],
        resources=[{"id": name} for name in names],
        jobs=[
            {
                "id": name,
                "operations": steps,
                "after": names[:place],
                "labels": {"quantity": "012", "lot": name},
            }
            for place, name in enumerate(names)
        ],
    )
    assert again(instance).instance == instance
    book = openpyxl.load_workbook(io.BytesIO(write_workbook(instance)[0]))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n"}


@pytest.mark.parametrize("unit", [{"seconds": 3600}, {"seconds": 7}, {"nanos": 60_000_000}])
@pytest.mark.parametrize("deadline", [5000, 10**9])
def test_any_time_unit_and_the_hour_that_repeats(unit, deadline):
    instance = plant(
        origin={"seconds": 1824937200}, time_zone="Europe/Berlin", time_unit=unit
    )  # 2027-10-31 01:00
    instance.machines[0].downtimes.add(start=1, end=2)
    instance.jobs[0].MergeFrom(type(instance.jobs[0])(due=24, due_from=-1, deadline=deadline))
    assert again(instance).instance == instance


def test_a_replan_keeps_the_state_of_the_floor():
    instance = example("classic.fjs")
    job = instance.jobs[0]
    names = {"job": job.id, "operation": job.operations[0].id, "machine": job.operations[0].modes[0].machine}
    replan = instance.replan
    replan.now, replan.frozen_horizon, replan.shift_cost = 2, 9, 0.5
    replan.actuals.add(**names, start=1, remaining=7)
    replan.previous.operations.add(**names, start=0, end=job.operations[0].modes[0].duration, mode=0)
    assert again(instance).instance == instance


def test_a_revisions_mount_becomes_the_initial_family():
    replan = {"now": 9, "exported_jobs": ["A"], "mounts": [{"machine": "m", "family": "red", "since": 4}]}
    assert again(plant(replan=replan)).instance.machines[0].initial_family == "red"


def test_what_a_workbook_cannot_hold_is_named():
    instance = plant()
    instance.jobs[0].id = "A "
    assert write_workbook(instance)[1] == ["jobs[0].id will not read back as it is."]
    assert list(differences(plant(), plant(time_zone="UTC"))) == ["time_zone"]


def test_an_invalid_plant_is_refused():
    with pytest.raises(InvalidInputError, match="unknown machine"):
        write_workbook(plant(machines=[{"id": "other"}]))


def opened(instance):
    return openpyxl.load_workbook(io.BytesIO(write_workbook(instance)[0]))


def column(sheet, title):
    [cells] = [cells for head, *cells in sheet.columns if head.value == title]
    return cells


def with_quantity(instance, quantity):
    book = opened(instance)
    column(book["Orders"], "Quantity")[0].value = quantity
    return saved(book)


def order_of_40(**fields):
    def modes(**durations):
        return [{"machine": m, "duration": time, "fixed_duration": 10} for m, time in durations.items()]

    steps = [
        {"id": "1", "modes": modes(m=50, n=17), "consumes": [{"material": "bar", "quantity": 6}]},
        {"id": "2", "modes": modes(m=30), "transfer_batches": 4},
        {"id": "3", "modes": [{"machine": "oven", "duration": 90}], "size": 8},
    ]
    return plant(
        machines=[{"id": "m"}, {"id": "n"}, {"id": "oven", "batch_capacity": 100}],
        materials=[{"id": "bar", "supplies": [{"quantity": 500}]}],
        jobs=[
            {"id": "A", "operations": steps, "labels": {"quantity": "40"}},
            {"id": "B", "operations": steps, "labels": {"quantity": "3"}},
            {"id": "C", "operations": steps},
        ],
        **fields,
    )


@pytest.mark.parametrize(
    ("quantity", "times", "bars", "batches", "size"),
    [(400, [410, 80, 210, 90], 60, 40, 80), (10, [20, 12, 15, 90], 1.5, 1, 2)],
)
def test_another_quantity_changes_times_materials_and_loads(quantity, times, bars, batches, size):
    instance = order_of_40()
    imported = read(with_quantity(instance, quantity), strict=True)
    order, *others = imported.instance.jobs
    first, second, third = order.operations
    assert [mode.duration for step in order.operations for mode in step.modes] == times
    assert (first.consumes[0].quantity, second.transfer_batches, third.size) == (bars, batches, size)
    assert (order.labels["quantity"], others) == (str(quantity), instance.jobs[1:])
    assert imported.notes == [f'Order "A" was scaled from a quantity of 40 to {quantity}.']
    assert again(imported.instance).instance == imported.instance


@pytest.mark.parametrize("name", ["erp.xlsx", "template.xlsx"])
def test_another_quantity_gives_the_times_that_the_routings_would(name):
    export = openpyxl.load_workbook(io.BytesIO(read_example(name)))
    quantity = export["Orders"]["C3"]
    quantity.value *= 10
    edited, exported = (
        read(data).instance for data in (with_quantity(example(name), quantity.value), saved(export))
    )
    assert minutes(edited) == pytest.approx(minutes(exported), rel=0.01)
    assert minutes(edited) != minutes(example(name))


def test_another_quantity_leaves_finished_work_and_lengthens_what_runs():
    actuals = [
        {"job": "A", "operation": "1", "machine": "m", "start": 0, "end": 50},
        {"job": "A", "operation": "2", "machine": "m", "start": 50, "remaining": 25},
    ]
    instance = order_of_40(replan={"now": 55, "actuals": actuals})
    edited = read(with_quantity(instance, 80)).instance
    assert edited.jobs[0].operations[0] == instance.jobs[0].operations[0]
    assert edited.replan.actuals[1].remaining == 45


@pytest.mark.parametrize("quantity", [None, 0, -4, "many", 1e300])
def test_a_quantity_that_nothing_can_be_scaled_to_is_refused(quantity):
    assert 'Order "A" needs a quantity' in errors(with_quantity(order_of_40(), quantity))[0]


def test_assumed_work_stays_assumed():
    actuals = [
        {"job": "A", "operation": "1", "machine": "m", "start": 0, "end": 50},
        {"job": "A", "operation": "2", "machine": "m", "start": 50, "end": 80, "assumed": True},
        {"job": "A", "operation": "3", "machine": "oven", "start": 80, "assumed": True},
    ]
    instance = order_of_40(replan={"now": 85, "actuals": actuals})
    assert again(instance).instance.replan.actuals == instance.replan.actuals


def test_people_are_counted_in_people():
    book = opened(example("template.xlsx"))
    people = book["People and tools"]
    counts = {
        name.value: count.value
        for name, count in zip(column(people, "Person or tool"), column(people, "Head count"), strict=True)
    }
    texts = {str(value) for sheet in book for row in sheet.values for value in row}
    assert counts["Machinists"] == 2
    assert {"Machinists", "0.5 x Machinists"} <= texts
    assert not [text for text in texts if text == "Shares" or "0 x " in text]


@pytest.mark.parametrize("shares", [2, 3, 7, 100])
@pytest.mark.parametrize("amount", [None, 1, 2, 100, 150])
def test_any_shares_read_back(shares, amount):
    instance = plant(
        origin={"seconds": 1824937200},
        calendars=[
            {"id": "days", "shifts": [{"days": [1], "start": "06:00", "end": "14:00", "capacity": 151}]}
        ],
        resources=[
            {
                "id": "crew",
                "shares": shares,
                "capacity": 250,
                "calendar": "days",
                "capacities": [{"start": 5, "end": 9, "capacity": 101}],
            }
        ],
    )
    instance.jobs[0].operations[0].needs.add(any_of=["crew"], amount=amount)
    assert again(instance).instance.resources == instance.resources


@pytest.mark.parametrize("name", ["plant", "replan"])
def test_the_workbooks_of_the_last_release_read_whole(name):
    stored = read((CASES / f"workbooks/released-{name}.xlsx").read_bytes(), strict=True).instance
    assert not list(
        differences(read((CASES / f"workbooks/released-{name}.json").read_bytes()).instance, stored)
    )


def test_leave_until_midnight_ends_with_its_last_day():
    assert column(opened(example("template.xlsx"))["Leave"], "End")[0].value == datetime(2027, 3, 5)


@pytest.mark.parametrize("clock", [{}, {"origin": {"seconds": 1803859200}, "time_unit": {"seconds": 60}}])
def test_promises_and_the_identity_of_downtimes_read_back(clock):
    stops = [
        {"start": 10 + kind, "end": 1440, "kind": kind, "id": "00" + str(kind)}
        for kind in DowntimeKind.values()
    ]
    instance = plant(
        machines=[{"id": "m", "downtimes": stops}], resources=[{"id": "ann", "downtimes": stops}], **clock
    )
    instance.jobs[0].promised = 2880
    imported = again(instance)
    assert (imported.instance, imported.warnings) == (instance, [])


def test_a_reason_in_a_planners_words_gives_the_kind():
    reasons = ["Unplanned maintenance", "Annual service", "Stocktaking", ""]
    rows = "".join(f"\nm|{10 + start}|99|{reason}" for start, reason in enumerate(reasons))
    imported = read_sheets(
        Plan="job|operation|machine|duration\nA|1|m|5", Downtimes=f"Machine|Start|End|Reason{rows}"
    )
    kinds = [
        DowntimeKind.Name(stop.kind).rpartition("_")[2] for stop in imported.instance.machines[0].downtimes
    ]
    assert (kinds, imported.warnings) == (["BREAKDOWN", "MAINTENANCE", "UNSPECIFIED", "UNSPECIFIED"], [])


def test_the_ledger_is_left_out_but_orders_that_are_only_assumed_finished_are_named():
    orders = [{"job": "B", "departure": "DEPARTURE_FINISHED"}, {"job": "C", "departure": "DEPARTURE_ASSUMED"}]
    instance = plant(replan={"now": 9, "accepted": True, "ledger": {"orders": orders}})
    assert write_workbook(instance)[1] == [
        'These orders are left out as finished, though nobody has reported that: "C".'
    ]

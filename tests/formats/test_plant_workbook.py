"""A plant is written as a workbook that reads back unchanged."""

import io

import openpyxl
import pytest

from glowshop.v1.instance_pb2 import Instance
from glowshop_solver import InvalidInputError, validate
from glowshop_solver.formats import example_names
from glowshop_solver.formats.plant_workbook.differences import differences
from glowshop_solver.formats.plant_workbook.writer import write_workbook
from tests.formats.helpers import example, read
from tests.support.random_instances import random_instance, some_features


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


def test_awkward_names_stay_text():
    names = ["=1+1", "007", "a, b", 'the "big" one', "x or y", "2 x 4", "none", "all"]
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

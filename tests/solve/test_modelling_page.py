"""The examples in docs/modelling.md and in the pages that build on it do what those say."""

import re
from pathlib import Path

import pytest
from google.protobuf import json_format

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import MOVE_KIND_UNFROZEN
from glowshop_solver import ImpossibleError
from tests.support.exact import exact_optimum
from tests.support.instances import places
from tests.support.solving import solved


def page(name):
    return (Path(__file__).parents[2] / "docs" / f"{name}.md").read_text(encoding="utf-8")


def block(name, language="json"):
    [text] = re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)
    return text


def example(name):
    return json_format.Parse(block(name), Instance())


def best_schedule(name):
    cost = float(re.search(r"The best schedule costs ([\d.]+\d)", page(name))[1])
    schedule = solved(example(name), target=cost)
    assert schedule.objective == pytest.approx(cost)
    return schedule


def test_the_pump_is_five_minutes_late():
    assert places(best_schedule("modelling"))["pump", "10"] == ("bench", 345, 405)


def test_the_replan_moves_the_shaft():
    factory = example("modelling")
    factory.machines[2].downtimes.add(start=100, end=340)
    json_format.Parse(block("replanning"), factory).replan.previous.CopyFrom(best_schedule("modelling"))

    schedule = solved(factory)

    assert places(schedule)["housing", "20"] == ("mill", 70, 300)
    assert ("shaft", "20", MOVE_KIND_UNFROZEN) in [
        (m.job, m.operation, m.kind) for m in schedule.replan.moves
    ]


def test_the_two_welders_work_side_by_side():
    rows = best_schedule("people-and-tools").operations

    assert [(row.end, list(row.setup_resources)) for row in rows[::2]] == [(110, ["setter"])] * 2
    assert sorted((row.start, *row.resources) for row in rows[1::2]) == [(110, "ann"), (110, "ben")]


def test_the_gears_share_a_load_and_the_shafts_are_sent_out():
    schedule = best_schedule("process-rules")

    assert (
        places(schedule)["gears", "harden"] == places(schedule)["shafts", "harden"] == ("furnace", 150, 390)
    )
    assert places(schedule)["gears", "wash"][2] == 490
    assert places(schedule)["shafts", "grind"][0] == "subcontractor"
    assert schedule.objective == exact_optimum(example("process-rules"))


def test_the_two_deadlines_are_refused_in_the_words_of_the_page():
    with pytest.raises(ImpossibleError) as caught:
        solved(example("validation"))

    assert str(caught.value).split() == block("validation", "text").split()

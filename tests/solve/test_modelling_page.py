"""The examples in docs/modelling.md do what the page says."""

import re
from pathlib import Path

import pytest
from google.protobuf import json_format

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import MOVE_KIND_UNFROZEN
from tests.support.instances import places
from tests.support.solving import solved

PAGE = (Path(__file__).parents[2] / "docs" / "modelling.md").read_text(encoding="utf-8")
FACTORY, _, REPLAN = re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL)
COST = float(re.search(r"The best schedule costs ([\d.]+\d)", PAGE)[1])


@pytest.fixture
def factory():
    return json_format.Parse(FACTORY, Instance())


def test_the_factory_costs_what_the_page_says(factory):
    schedule = solved(factory, target=COST)

    assert schedule.objective == pytest.approx(COST)


def test_the_replan_moves_the_shaft(factory):
    previous = solved(factory, target=COST)
    factory.machines[2].downtimes.add(start=100, end=340)
    json_format.Parse(REPLAN, factory).replan.previous.CopyFrom(previous)

    schedule = solved(factory)

    assert places(schedule)["housing", "20"] == ("mill", 70, 300)
    assert ("shaft", "20", MOVE_KIND_UNFROZEN) in [
        (m.job, m.operation, m.kind) for m in schedule.replan.moves
    ]

"""Tiny instances whose optima were confirmed by enumeration."""

import csv
from pathlib import Path

import pytest
from google.protobuf import json_format

from glowshop.v1.instance_pb2 import Instance
from tests.support.exact import exact_optimum
from tests.support.solving import ALGORITHMS, solved

FOLDER = Path(__file__).parent / "optima"
OPTIMA = {
    row["file"]: float(row["best_known"])
    for row in csv.DictReader((FOLDER / "best_known.csv").read_text().splitlines())
}


def load(name):
    return json_format.Parse((FOLDER / name).read_text(), Instance())


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", OPTIMA)
def test_the_optimum_is_reached(name, algorithm):
    schedule = solved(load(name), algorithm, target=OPTIMA[name])

    assert schedule.objective == pytest.approx(OPTIMA[name])
    assert schedule.lower_bound <= schedule.objective + 1e-9


@pytest.mark.parametrize("name", OPTIMA)
def test_the_exact_model_finds_the_same(name):
    assert exact_optimum(load(name)) == pytest.approx(OPTIMA[name])

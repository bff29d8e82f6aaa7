"""Tables in the shapes that ERP systems and planners give them; expected.csv says what each should give."""

import csv

import pytest

from glowshop.v1.files_pb2 import DURATION_UNIT_MINUTES
from tests.formats.helpers import CASES, errors, read, solved, warnings

FOLDER = CASES / "reading"
EXPECTED = {row["file"]: row for row in csv.DictReader((FOLDER / "expected.csv").read_text().splitlines())}
REFUSED = {
    "uncalculated-formula.xlsx": "row 2, column D (Duration): The formula has no saved result",
}
DOUBTED = {
    "capacity-in-pieces-a.xlsx": "(Capacity (pcs)): The column was read as the pieces that share one cycle",
    "order-parts-merged-a.csv": "(Item No.): An order with several of these was read as a job for each",
    "pin-before-start-a.xlsx": "row 2, column E (Pinned start): The step is pinned at 2027-02-26 08:00",
    "fixed-time-tick-a.xlsx": "(Fixed Time): The column holds only 0 and 1",
    "minutes-seconds-a.csv": "(Duration): Times with a colon were read as hours and minutes",
    "misspelt-family.xlsx": '"steel", "stele" look alike',
    "one-step-overridden.xlsx": 'whose steps "10", "30" were kept',
    "repeated-step-b.csv": '"Inspect" is also on row 2',
    "shared-sequence-a.csv": '"Sew sleeves", "Sew collar" have the same place',
}


def case(name, **options):
    return read((FOLDER / name).read_bytes(), name, **options)


@pytest.mark.parametrize(
    "name", [name for name in EXPECTED if name not in REFUSED and EXPECTED[name]["jobs"]]
)
def test_the_plan_is_the_right_one(name):
    options = {"duration_unit": DURATION_UNIT_MINUTES} if name == "minutes-seconds-a.csv" else {}
    instance, right = case(name, earliness_cost=0.3, **options).instance, EXPECTED[name]
    assert len(instance.jobs) == int(right["jobs"])
    assert sum(len(job.operations) for job in instance.jobs) == int(right["operations"])
    schedule = solved(instance)
    assert schedule.objective == pytest.approx(float(right["objective"]))


@pytest.mark.parametrize("name", [name for name in EXPECTED if name not in REFUSED])
def test_only_a_guess_raises_a_warning(name):
    imported = case(name)
    assert len(imported.warnings) == (name in DOUBTED)
    assert DOUBTED.get(name, "") in warnings(imported)
    assert not imported.warnings or EXPECTED[name]["may_ask"] == "yes"


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_cell(name):
    assert REFUSED[name] in errors((FOLDER / name).read_bytes(), name)[0]

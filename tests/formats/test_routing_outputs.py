"""What the outputs say of parts, routings, trips, pegs and changeovers by attribute."""

import csv
import io

import pytest

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import MOVE_KIND_REROUTED
from glowshop_service.cli.summary import print_summary
from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats import write_schedule
from glowshop_solver.report import check_schedule
from tests.formats.test_floor_outputs import FORMULA, MARKUP, sheets_in
from tests.formats.test_output import Page
from tests.report.helpers import need, scored, staffed
from tests.report.test_routing_reasons import lots, trip
from tests.support.instances import job, machine, material, shop, step
from tests.support.random_instances import WITH_ROUTINGS, random_instance, random_schedule, some_features

COLOURS = [{"attribute": "colour", "duration": 5}, {"attribute": "mould", "duration": 2}]
PLANT = shop(
    job(
        "bushes",
        step({"supplier": 500}, routing=MARKUP, produces=lots("bush", 95)),
        step({"lathe": 90, "mill": 90}, routing=FORMULA, max_parts=3, scrap_share=0.05, needs=[need("crew")]),
        step({"bench": 10}, routing=FORMULA, family="white", produces=lots("bush", 95)),
        labels={"quantity": "95"},
    ),
    job("frame", {"mill": 5}, labels={"product": "Frame"}),
    job(
        "A",
        step({"bench": 10}, family="black", consumes=lots("bush", 60)),
        after=["frame"],
        due=0,
        deadline=900,
    ),
    machines=[machine("lathe"), machine("bench", location="hall 2", attribute_setups=COLOURS)],
    families=[{"id": name, "attributes": {"colour": name, "mould": "M1"}} for name in ("white", "black")],
    transports=[trip("mill", "hall 2", 20)],
    resources=[{"id": "crew", "capacity": 2}],
    materials=[material("bush", (0, 40), (7, 5))],
)
ROWS = [
    ("bushes", "2", "lathe", 0, 30, "crew"),
    ("bushes", "2", "mill", 0, 30, "crew"),
    ("bushes", "2", "lathe", 30, 60, "crew"),
    ("bushes", "3", "bench", 60, 70),
    ("frame", "1", "mill", 30, 35),
    ("A", "1", "bench", 75, 85),
]


def cells(rows, *headers):
    return [tuple(row[header] for header in headers) for row in rows]


@pytest.fixture(scope="module")
def schedule():
    return scored(PLANT, *ROWS)


@pytest.fixture(scope="module")
def book(schedule):
    return sheets_in(write_schedule(PLANT, schedule, ".xlsx"))


def test_each_part_has_its_number_and_its_pieces_with_the_expected_scrap(schedule, book):
    assert [row.quantity if row.HasField("quantity") else None for row in schedule.operations[:4]] == [
        34,
        33,
        33,
        None,
    ]
    assert cells(book["lathe"], "Part", "Quantity") == [("1 of 3", "34"), ("3 of 3", "33")]
    assert cells(book["crew"], "Machine", "Part") == [
        ("lathe", "1 of 3"),
        ("mill", "2 of 3"),
        ("lathe", "3 of 3"),
    ]
    assert cells(book["Jobs"], "Job", "Quantity", "Routing")[1] == ("bushes", "95", FORMULA)


def test_a_quantity_that_is_no_number_is_not_repeated_for_each_part():
    plant = Instance()
    plant.CopyFrom(PLANT)
    plant.jobs[0].labels["quantity"] = "2 pallets"

    book = sheets_in(write_schedule(plant, scored(plant, *ROWS), ".xlsx"))

    assert cells(book["lathe"], "Quantity") == [("1/3 of 2 pallets",)] * 2


def test_pegging_says_who_gets_which_from_where(book):
    assert cells(
        book["Pegging"], "Component", "Quantity", "For job", "Source", "From job", "Available", "Needed"
    ) == [
        ("bush", 40, "A", "Stock", None, None, 75),
        ("bush", 5, "A", "Delivery", None, 7, 75),
        ("bush", 15, "A", "Order", "bushes", 70, 75),
        ("Frame", None, "A", "Order", "frame", 35, 75),
    ]


def test_trips_are_listed_for_the_parts_and_components_that_travel(book):
    assert cells(book["Trips"], "Job", "After operation", "From", "To", "Ready", "Needed", "For job") == [
        ("bushes", "2 (part 2 of 3)", "mill", "hall 2", 30, 60, None),
        ("frame", "1", "mill", "hall 2", 35, 75, "A"),
    ]


def test_a_setup_names_the_attributes_that_change(book):
    assert cells(book["bench"], "Setup", "Change") == [(None, None), (5, "colour: white → black")]


def test_csv_gains_columns_for_parts_and_routings(schedule):
    rows = list(csv.DictReader(io.StringIO(write_schedule(PLANT, schedule, ".csv").decode())))

    assert cells(rows, "operation", "part", "quantity", "routing")[:3] == [
        ("2", "1 of 3", "34", f"'{FORMULA}"),
        ("2", "3 of 3", "33", f"'{FORMULA}"),
        ("3", "", "95", f"'{FORMULA}"),
    ]


def test_the_report_shows_parts_shortages_and_the_steps_of_a_routing_that_was_left():
    plant, schedule = Instance(), scored(PLANT, *ROWS)
    plant.CopyFrom(PLANT)
    plant.replan.ledger.shortages.add(job="A", material="bush", quantity=20, description=MARKUP)
    schedule.replan.moves.add(
        job="bushes", operation="1", previous_machine="supplier", kind=MOVE_KIND_REROUTED
    )

    page = Page(write_schedule(plant, schedule, ".html"))

    assert {"Shortages", MARKUP, "Pegging", "Trips", "rerouted", "bushes · 2 (part 2 of 3)"} <= set(
        page.texts
    )
    assert "Jobs short" in page.texts and b"1 short" in write_schedule(plant, schedule, ".svg")
    assert any(text.startswith("bushes, operation 2 (part 3 of 3), on lathe") for text in page.texts)
    assert "img" not in page.tags


def test_steps_of_two_routings_are_refused():
    with pytest.raises(InvalidInputError, match="another routing"):
        write_schedule(PLANT, staffed(("bushes", "1", "supplier", 0, 500), *ROWS), ".csv")


def test_every_row_of_a_random_plant_is_listed_once_under_its_own_name():
    for seed in range(25):
        plant = random_instance(seed, features=some_features(seed, WITH_ROUTINGS, share=0.7), jobs=5, steps=3)
        schedule = check_schedule(plant, random_schedule(plant, seed)).schedule

        listed = sheets_in(write_schedule(plant, schedule, ".xlsx"))["Operations"]

        found = [
            (row["Job"], row["Operation"], int((row.get("Part") or "0").split()[0]), row["Machine"])
            for row in listed
        ]
        assert sorted(found) == sorted(
            (r.job, r.operation, r.part, r.machine) for r in schedule.operations
        ), seed
        if seed % 5 == 0:
            assert write_schedule(plant, schedule, ".svg").count(b"<title>") > 0


def test_the_command_line_sums_up_routings_and_splits(schedule, capsys):
    print_summary(PLANT, schedule)

    rows = {line[:12].strip(): line[12:] for line in capsys.readouterr().out.splitlines()}
    assert (rows["Routings"], rows["Split"]) == (f"{FORMULA} (1 job)", "bushes operation 2 in 3 parts")

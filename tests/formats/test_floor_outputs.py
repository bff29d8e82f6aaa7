"""What the outputs tell the floor: people, labels, loads, limits, and what is left to do."""

import csv
import io
from datetime import datetime
from xml.etree import ElementTree

import openpyxl
import pytest

from glowshop.v1.instance_pb2 import DOWNTIME_KIND_LEAVE
from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats import write_schedule
from glowshop_solver.formats.output.lanes import Lanes
from glowshop_solver.formats.output.reasons import why_late
from glowshop_solver.formats.output.view import PlanView
from tests.formats.test_output import Page
from tests.report.helpers import need, scored, staffed
from tests.support.instances import job, machine, shop, step
from tests.support.replans import replanning

FORMULA, MARKUP = "=1+1", "<img/src=x>"
PLANT = shop(
    job(
        "A",
        step(
            {"saw": 40}, family="a", transfer_batches=4, needs=[need(FORMULA)], labels={"description": "Cut"}
        ),
        step({"bench": 40}, pausable=True, needs=[need("crew", amount=2)]),
        {"oven": 30},
        labels={"product": MARKUP, "quantity": "007", "customer": FORMULA, "description": "Pump"},
        due=18 * 60,
        deadline=125,
    ),
    job("B", {"bench": 20}, {"oven": 30}, due=100, late_cost=9),
    machines=[
        machine("saw", setups=[("", "a", 10)], setup_needs=[need("setter")]),
        machine("bench", capacity=2),
        machine("oven", batch_capacity=2),
    ],
    resources=[
        {"id": FORMULA},
        {"id": "setter"},
        {"id": "crew", "capacity": 4, "downtimes": [{"start": 30, "end": 50}]},
    ],
    origin={"seconds": 1_805_778_000},  # 23 March 2027, 06:00 in Berlin
    time_zone="Europe/Berlin",
)
ROWS = [
    ("A", "1", "saw", 15, 55, FORMULA, 0, "setter"),
    ("A", "2", "bench", 25, 85, "crew"),
    ("A", "3", "oven", 90, 120),
    ("B", "1", "bench", 60, 80),
    ("B", "2", "oven", 90, 120),
]


def at(minutes):
    return datetime(2027, 3, 23, 6 + minutes // 60, minutes % 60)


def written(suffix, instance=PLANT):
    return write_schedule(instance, scored(instance, *ROWS), suffix)


def sheets(instance=PLANT):
    return sheets_in(written(".xlsx", instance))


def sheets_in(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    tables = {sheet.title: list(sheet.values) for sheet in book}
    return {name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for name, rows in tables.items()}


def test_each_person_has_a_work_list_with_labels_as_text():
    book = sheets()

    [setup], [sawing], [fitting] = book["setter"], book[FORMULA], book["crew"]
    assert (setup["Task"], setup["Machine"], setup["Start"], setup["End"]) == ("Setup", "saw", at(0), at(10))
    assert [sawing[name] for name in ("Product", "Quantity", "Customer", "Description")] == [
        MARKUP,
        "007",
        FORMULA,
        "Cut",
    ]
    assert (fitting["Amount"], fitting["Description"]) == (2, "Pump")
    assert [row["Resource"] for row in book["People and tools"]] == [FORMULA, "setter", "crew"]


def test_dispatch_lists_name_people_and_loads():
    book = sheets()

    assert (book["saw"][0]["Setup by"], book["saw"][0]["People and tools"]) == ("setter", FORMULA)
    assert [row["Load"] for row in book["oven"]] == [1, 1]


def test_costs_are_listed_by_kind():
    figures = {row["Figure"]: row["Value"] for row in sheets()["Summary"]}

    assert (figures["Tardiness cost"], figures["Cost of late jobs"]) == (14, 9)


def test_a_due_date_at_midnight_is_the_day_before():
    texts = Page(written(".html")).texts

    assert {"2027-03-23", "2027-03-23 07:40"} <= set(texts)
    assert not [text for text in texts if "2027-03-24" in text]
    assert [row["Due"] for row in sheets()["Jobs"]] == [at(100), datetime(2027, 3, 23)]


def test_lists_start_from_now_and_broken_limits_are_shown():
    instance = replanning(PLANT, scored(PLANT, *ROWS), now=82)
    instance.jobs[0].deadline = 110

    book = sheets(instance)

    assert [(row["Job"], row["Status"]) for row in book["bench"]] == [("A", "Running (assumed)")]
    assert (book["saw"], "setter" in book, len(book["Operations"])) == ([], False, 5)
    assert book["Limits not kept"] == [{"Job": "A", "Operation": "3", "Limit": "Deadline", "Late (min)": 10}]
    texts = Page(written(".html", instance)).texts
    assert {"Dispatch lists from 2027-03-23 07:22", "Limits not kept", "Now"} <= set(texts)


def test_only_reported_work_is_plainly_finished():
    instance = replanning(PLANT, scored(PLANT, *ROWS), now=82)
    instance.replan.actuals.add(job="A", operation="1", machine="saw", start=15, end=55)
    instance.replan.actuals.add(job="B", operation="1", machine="bench", start=60, end=80, assumed=True)

    states = [row["Status"] for row in sheets(instance)["Operations"]]

    assert states == ["Finished", "Running (assumed)", "Finished (assumed)", None, None]


def test_work_that_was_reported_running_stays_on_its_list_when_its_time_is_up():
    instance = replanning(PLANT, scored(PLANT, *ROWS), now=55)
    instance.replan.actuals.add(job="A", operation="1", machine="saw", start=15, remaining=0)

    assert [(row["Job"], row["Status"]) for row in sheets(instance)["saw"]] == [("A", "Running")]


def test_people_are_counted_in_people_whatever_their_shares():
    instance = type(PLANT)()
    instance.CopyFrom(PLANT)
    for resource in instance.resources:
        resource.shares, resource.capacity = 100, 100 * (resource.capacity or 1)
    sawing, fitting, _ = instance.jobs[0].operations
    sawing.needs[0].amount, fitting.needs[0].amount, instance.machines[0].setup_needs[0].amount = 50, 200, 100

    book, chart = sheets(instance), ElementTree.fromstring(written(".svg", instance))

    assert [book[name][0].get("Amount") for name in (FORMULA, "crew", "setter")] == [0.5, 2, None]
    assert {FORMULA, "crew (4)", "setter"} <= {node.text for node in chart.iterfind(".//{*}text")}


def test_promises_and_kinds_of_downtime_are_named():
    instance = type(PLANT)()
    instance.CopyFrom(PLANT)
    schedule = scored(PLANT, *ROWS)
    instance.jobs[1].promised = 110
    schedule.replan.breaches.add(job="B", operation="2", kind="BREACH_KIND_PROMISE", excess=10)
    instance.machines[2].downtimes.add(start=5, end=25, kind="DOWNTIME_KIND_MAINTENANCE")
    instance.resources[2].downtimes[0].kind = DOWNTIME_KIND_LEAVE

    book = openpyxl.load_workbook(io.BytesIO(write_schedule(instance, schedule, ".xlsx")))
    chart = ElementTree.fromstring(write_schedule(instance, schedule, ".svg"))

    assert list(book["Limits not kept"].values)[1] == ("B", "2", "Promise", 10)
    assert dict(zip(*list(book["Jobs"].values)[:2], strict=True))["Promised"] == at(110)
    assert list(book["Downtimes"].values)[1:] == [
        ("oven", "Maintenance", at(5), at(25)),
        ("crew", "Leave", at(30), at(50)),
    ]
    assert {"Maintenance", "Leave", "Deadline or promise"} <= {
        node.text for node in chart.iterfind(".//{*}text")
    }


def test_csv_has_columns_for_people_only_where_there_are_any():
    [row, *_] = csv.DictReader(io.StringIO(written(".csv").decode()))
    plain = write_schedule(shop(job("A", {"saw": 1})), staffed(("A", "1", "saw", 0, 1)), ".csv")

    assert (row["resources"], row["setup_resources"]) == ("'=1+1", "setter")
    assert plain.startswith(b"job,operation,machine,start,end,setup\r\n")


def test_labels_stay_text_in_the_report_and_the_chart():
    page, chart = Page(written(".html")), ElementTree.fromstring(written(".svg"))

    assert MARKUP in page.texts
    assert "img" not in page.tags
    assert any(f"Product: {MARKUP}" in node.text for node in chart.iterfind(".//{*}title"))
    texts = {node.text for node in chart.iterfind(".//{*}text")}
    assert {"Oven load", "First transfer batch", "Deadline", "In use", "crew (4)", "setter"} <= texts


def test_the_chart_stacks_what_shares_a_machine_and_breaks_bars_where_people_are_away():
    lanes = Lanes(PlanView(PLANT, scored(PLANT, *ROWS)))

    places, [load] = (
        dict(zip([row[:2] for row in ROWS], map(lanes.places.get, range(5)), strict=True)),
        lanes.loads,
    )
    assert places["A", "2"].bottom == pytest.approx(places["B", "1"].top)
    assert (load.top, load.bottom) == (places["A", "3"].top, places["B", "2"].bottom)
    [fitting] = [bar for bar in lanes.bars if bar.task.entry.resources == ["crew"]]
    assert [box[:2] for box in fitting.boxes] == [box[:2] for box in lanes.crew_uses] == [(25, 30), (50, 85)]


def test_reasons_keep_their_order_and_say_what_came_through_other_work():
    jobs = job("A", {"saw": 5}, due=110), job("B", {"saw": 5}, release=100)
    instance = shop(
        *jobs, job("C", {"saw": 5}, release=112, due=120), machines=[machine("saw", down=[(100, 112)])]
    )
    schedule = scored(
        instance, ("B", "1", "saw", 112, 117), ("C", "1", "saw", 117, 122), ("A", "1", "saw", 122, 127)
    )

    first, _, last = (why_late(PlanView(instance, schedule), result.lateness) for result in schedule.jobs)

    assert first == "12 saw down, 10 waiting for saw, 100 held back, 5 processing"
    assert last == "5 saw down (through other work), 5 processing"


def test_a_schedule_with_strangers_is_refused():
    with pytest.raises(InvalidInputError, match='no resource "eve"'):
        write_schedule(PLANT, staffed(("A", "1", "saw", 0, 40, "eve")), ".svg")

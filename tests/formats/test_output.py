import csv
import io
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from google.protobuf import json_format

from glowshop.v1.instance_pb2 import Instance, Job, Machine, Mode, Operation
from glowshop.v1.schedule_pb2 import MOVE_KIND_UNFROZEN, Schedule
from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats import SCHEDULE_SUFFIXES, write_schedule
from glowshop_solver.formats.output.ticks import date_ticks
from glowshop_solver.formats.output.view import PlanView
from tests.formats.helpers import HEADER, example, first_come_schedule, read

ROOT = Path(__file__).parents[2]
NAMES = [
    "=1+1",
    "@SUM(A1)",
    "<img src=x onerror=f()>",
    "<r><t>x</t></r>",
    "$a^$ & \\b",
    "锯床",
    "007",
    "</a>'[:]",
]


@pytest.fixture(scope="module")
def hostile():
    jobs = [
        Job(id=name, due=1, operations=[Operation(id=name, modes=[Mode(machine=name, duration=9)])])
        for name in NAMES
    ]
    return Instance(
        name="</title><script>f()</script>\x07", machines=[Machine(id=name) for name in NAMES], jobs=jobs
    )


def written(instance, suffix):
    return write_schedule(instance, first_come_schedule(instance), suffix)


def csv_rows(instance):
    return list(csv.DictReader(io.StringIO(written(instance, ".csv").decode("utf-8-sig"))))


def svg_texts(instance, tag="text"):
    return [
        node.text for node in ElementTree.fromstring(written(instance, ".svg")).iterfind(f".//{{*}}{tag}")
    ]


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.links, self.texts = set(), [], []
        self.feed(data.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name.endswith(("src", "href"))]

    def handle_data(self, data):
        self.texts.append(data)


def test_json_spells_out_zeros_and_reads_back():
    instance = example("cell.json")
    schedule = first_come_schedule(instance)
    data = write_schedule(instance, schedule, ".JSON")
    assert json.loads(data)["operations"][0]["start"] == 0
    assert json_format.Parse(data, Schedule()) == schedule


def test_csv_lists_each_machine_in_running_order_with_local_times():
    rows = csv_rows(example("erp.xlsx"))
    assert list(rows[0].values()) == [
        "004101",
        "10",
        "Saw",
        "0",
        "70",
        "0",
        "2027-03-01 06:00",
        "2027-03-01 07:10",
    ]
    starts = [int(row["start"]) for row in rows if row["machine"] == "Lathe 1"]
    assert len(starts) > 1
    assert starts == sorted(starts)


def test_fractions_come_back_in_minutes():
    assert csv_rows(read(f"{HEADER}\nA,1,m,2.5").instance)[0]["end (min)"] == "2.5"


def test_no_csv_cell_turns_into_a_formula(hostile):
    assert [row["job"] for row in csv_rows(hostile)] == ["'=1+1", "'@SUM(A1)", *NAMES[2:]]
    assert written(hostile, ".csv").startswith(b"\xef\xbb\xbf")


def test_no_workbook_cell_turns_into_a_formula(hostile):
    book = openpyxl.load_workbook(io.BytesIO(written(hostile, ".xlsx")))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert [row[0] for row in book["Operations"].values][1:] == NAMES


def test_the_workbook_has_a_dispatch_list_for_each_machine():
    instance = example("erp.xlsx")
    book = openpyxl.load_workbook(io.BytesIO(written(instance, ".xlsx")))
    assert book.sheetnames == [
        "Summary",
        "Jobs",
        "Machines",
        "Operations",
        "Pegging",
        *(m.id for m in instance.machines),
    ]
    headers, first, *_ = book["Saw"].values
    row = dict(zip(headers, first, strict=True))
    assert (row["Job"], row["Start"]) == ("004101", datetime(2027, 3, 1, 6))


def test_sheet_names_stay_distinct():
    names = ["jobs", "a/b", "a:b", "x" * 40, "x" * 41]
    instance = read(HEADER + "".join(f"\nA,{step},{name},1" for step, name in enumerate(names))).instance
    book = openpyxl.load_workbook(io.BytesIO(written(instance, ".xlsx")))
    assert book.sheetnames[4:] == [
        "jobs (2)",
        "a_b",
        "a_b (2)",
        "x" * 15 + "…" + "x" * 15,
        "x" * 13 + "…" + "x" * 13 + " (2)",
    ]


def with_machines(names):
    jobs = [Job(id="A", operations=[Operation(id="1", modes=[Mode(machine=names[0], duration=9)])])]
    return Instance(machines=[Machine(id=name) for name in names], jobs=jobs)


@pytest.mark.parametrize(
    "pattern",
    [
        "Vertical machining centre in the north hall, line {}",
        "Vertical machining centre no. {} in the north hall, beside the tool store",
        "Hochleistungsbearbeitungszentrum Fertigungslinie {} neben dem Werkzeugvoreinstellraum",
        "{} vertical machining centre in the north hall",
        "第一车间北区五轴联动立式加工中心高速精密生产线{}号机床带自动换刀装置和托盘交换系统及在线测量",
        "🔥" * 25 + " furnace {}",
    ],
)
@pytest.mark.filterwarnings("ignore:Glyph")
def test_long_names_keep_what_tells_them_apart(pattern):
    marks = ["71", "72", "171"]
    instance = with_machines([pattern.format(mark) for mark in marks])
    tabs = openpyxl.load_workbook(io.BytesIO(written(instance, ".xlsx"))).sheetnames[4:]
    lanes = [text for text in svg_texts(instance) if "…" in text]
    for names in tabs, lanes:
        assert [re.findall(r"\d+", name) for name in names] == [[mark] for mark in marks]
    assert max(len(tab.encode("utf-16-le")) for tab in tabs) <= 62


def test_names_that_differ_in_two_places_keep_both():
    names = [f"Vertical machining centre {a} in the north hall, line {b}" for a in "AB" for b in "12"]
    tabs = openpyxl.load_workbook(io.BytesIO(written(with_machines(names), ".xlsx"))).sheetnames[4:]
    assert tabs == [f"Vertical…centre {a}…line {b}" for a in "AB" for b in "12"]


def test_a_printed_sheet_bears_its_whole_name():
    name = "Vertical machining centre in the north hall, line 2"
    sheet = openpyxl.load_workbook(io.BytesIO(written(with_machines([name]), ".xlsx"))).worksheets[-1]
    assert sheet.oddHeader.left.text.endswith(name)


@pytest.mark.parametrize(
    ("count", "late", "percent"), [(12, 1, 91), (300, 1, 99), (100, 71, 29), (3, 0, 100)]
)
def test_the_share_on_time_is_rounded_down(count, late, percent):
    rows = "".join(f"\nJ{job},1,m,1,{0 if job < late else 999}" for job in range(count))
    instance = read(f"{HEADER},due{rows}").instance
    texts = Page(written(instance, ".html")).texts
    summary = dict(openpyxl.load_workbook(io.BytesIO(written(instance, ".xlsx")))["Summary"].values)
    assert (texts[texts.index("On time") + 1], summary["On time"]) == (f"{percent}%", percent / 100)


def test_a_job_is_late_if_one_of_its_steps_is():
    instance = read(f"{HEADER},due,step due\nA,1,m,5,99,2\nA,2,m,5,99,\nB,1,m,5,99,").instance
    book = openpyxl.load_workbook(io.BytesIO(written(instance, ".xlsx")))
    first = dict(zip(*list(book["Jobs"].values)[:2], strict=True))
    assert dict(book["Summary"].values)["On time"] == 0.5
    assert (first["Job"], first["Late"], first["Why late"]) == ("A", 3, "A step misses its own due date")


def test_every_format_has_the_same_bytes_in_each_process():
    script = """
import hashlib
from glowshop_solver.formats import SCHEDULE_SUFFIXES, write_instance
from glowshop_solver.formats.plant_workbook.writer import write_workbook
from tests.formats.helpers import example
from tests.formats.test_floor_outputs import PLANT, written

files = [written(suffix) for suffix in SCHEDULE_SUFFIXES]
for plant in PLANT, example("template.xlsx"):
    files += write_instance(plant), write_workbook(plant)[0]
print(*(hashlib.sha256(file).hexdigest() for file in files))
"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}, cwd=ROOT
        ).split()
        for seed in "12"
    )
    assert len(first) == len(SCHEDULE_SUFFIXES) + 4
    assert first == second


def test_names_stay_text_in_the_chart(hostile):
    assert set(NAMES) <= set(svg_texts(hostile))
    assert "锯床, operation 锯床, on 锯床\n0 to 9" in svg_texts(hostile, "title")


def test_the_chart_shows_dates_setups_and_closed_hours():
    assert {"Setup", "Closed", "Tue 2 Mar"} <= set(svg_texts(example("erp.xlsx")))


def test_ticks_stay_on_round_hours_when_the_clocks_change():
    instance = read(f"{HEADER}\nA,1,m,5", origin="2027-03-28", time_zone="Europe/Berlin").instance
    ticks = date_ticks(PlanView(instance, Schedule()), 0, 1380, most=4)
    assert ticks == {
        0: "00:00\nSun 28 Mar",
        300: "06:00",
        660: "12:00",
        1020: "18:00",
        1380: "00:00\nMon 29 Mar",
    }


def test_charts_drawn_at_once_are_the_same(hostile):
    with ThreadPoolExecutor(3) as pool:
        (picture,) = set(pool.map(written, [hostile] * 3, [".png"] * 3))
    assert picture.startswith(b"\x89PNG")


def test_the_report_is_self_contained_and_names_stay_text(hostile):
    page = Page(written(hostile, ".html"))
    assert "svg" in page.tags
    assert not page.tags & {"script", "img", "link", "r"}
    assert all(link.startswith(("#", "data:")) for link in page.links)
    assert set(NAMES) <= set(page.texts)


def test_the_report_says_why_jobs_are_late_and_what_moved():
    instance = read(f"{HEADER},due\nA,1,saw,5,5\nB,1,saw,3,2").instance
    schedule = first_come_schedule(instance)
    schedule.replan.moves.add(job="B", operation="1", kind=MOVE_KIND_UNFROZEN, reason="saw is down")
    texts = Page(write_schedule(instance, schedule, ".html")).texts
    assert {"50%", "saw is down", "Late even in an empty plant. 5 waiting for saw, 3 processing"} <= set(
        texts
    )


@pytest.mark.parametrize("suffix", SCHEDULE_SUFFIXES)
def test_a_bare_schedule_of_no_length_is_written(suffix):
    schedule = Schedule()
    schedule.operations.add(job="A", operation="1", machine="m")
    assert write_schedule(read(f"{HEADER}\nA,1,m,0", origin="2027-03-01").instance, schedule, suffix)


def test_unknown_suffixes_and_foreign_schedules_are_refused():
    schedule = first_come_schedule(example("cell.json"))
    with pytest.raises(InvalidInputError, match=r"Choose from \.json"):
        write_schedule(example("cell.json"), schedule, ".pdf")
    with pytest.raises(InvalidInputError, match='no operation "10" of job "part-1"'):
        write_schedule(example("classic.fjs"), schedule, ".csv")

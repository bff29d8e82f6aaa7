"""Warnings, the mapping that settles them, and the solver's refusals in the planner's terms."""

import pytest

from glowshop.v1.files_pb2 import ImportOptions
from glowshop.v1.scheduler_service_pb2 import InputFile
from glowshop_solver import InvalidInputError, validate
from glowshop_solver.formats import example_names, read_example, read_files
from glowshop_solver.formats.reading import FileReader
from tests.formats.helpers import HEADER, errors, minutes, read, read_several, read_sheets, routes, warnings

PLAN = "Job|Step|Machine|Time\nA|1|saw|5"


def mapping(role="", sheet="", **columns):
    listed = [{"header": header, "role": column} for header, column in columns.items()]
    return {"sheets": [{"sheet": sheet, "role": role, "columns": listed}]}


@pytest.mark.parametrize("name", example_names())
def test_the_examples_raise_no_warning(name):
    assert not read(read_example(name), name).warnings


@pytest.mark.parametrize(
    ("title", "cells", "look"),
    [
        ("Teardown", "5 7", "times"),
        ("Stygnięcie", "1:30 0:45", "times"),
        ("Na kiedy", "2027-03-04 2027-03-05", "dates"),
        ("Scrap", "3 0", "quantities"),
        ("Priority", "high low", "an order of work"),
        ("Etap", "done open", "a status"),
        ("OEE", "0.8 0.9", "a capacity"),
        ("Alternative", "mill lathe", "machines"),
        ("Operator", "Ann Bo", "people or tools"),
        ("Przezbrojenie", "15 20", "numbers that may be times"),
        ("Remark", "5 7", ""),
        ("Unit price", "5 7", ""),
        ("Drawing no", "4711 4712", ""),
        ("Created on", "2027-03-04 2027-03-05", ""),
        ("Colour", "red blue", ""),
        ("Teardown", "0 0", ""),
    ],
)
def test_an_unused_column_raises_a_warning_if_it_looks_as_if_it_mattered(title, cells, look):
    first, second = cells.split()
    imported = read(f"{HEADER},{title}\nA,1,m,5,{first}\nB,1,m,5,{second}")
    if look:
        assert warnings(imported).startswith(
            f"column E ({title}): The column was not used, but looks like {look}"
        )
    else:
        assert (imported.warnings, imported.notes) == ([], [f'Columns not used: "{title}".'])


def test_an_unused_sheet_raises_a_warning_if_it_looks_as_if_it_mattered():
    imported = read_sheets(Plan=PLAN, Święta="Dzień\n2027-03-04", Contacts="Name|Phone\nAnn|5551234")
    assert warnings(imported).startswith(
        'sheet "Święta": The sheet was not used, but its column "Dzień" looks like'
    )
    assert (len(imported.warnings), imported.notes) == (1, ['Sheets not used: "Contacts".'])


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        (f"{HEADER}\nA,1,Grinder,5\nB,1,Grindre,5", '"Grinder", "Grindre" look alike'),
        (f"{HEADER}\nA,1,Saw 1,5\nB,1,Saw-01,5", '"Saw 1", "Saw-01" look alike'),
        (f"{HEADER}\nA,1,M1/M2,5", '"M1/M2" was read as one machine'),
        (f"{HEADER}\nWO-7,1,m,5\nwo 7,2,m,5", "read as different jobs"),
        (f"{HEADER}\nA,1,m,5\nAlso do the rush order", "row 3: The row was skipped"),
        (f"B,1,m,5\n{HEADER}\nA,1,m,5", "row 1: The row stands above the header"),
        (f"{HEADER}\nA,1,Lathe 1,5\nB,1,Lathe 2,5\nC,1,Press A,5\nD,1,Press B,5", ""),
        (
            f"{HEADER}\nA,1,Milling,5\nB,1,Filling,5",
            "",
        ),
        (f"{HEADER}\nA,1,m,5\nTotal,,,5\nPrinted on 1 March", ""),
    ],
)
def test_names_and_rows(rows, doubt):
    imported = read(rows)
    assert doubt in warnings(imported)
    assert bool(imported.warnings) == bool(doubt)


def test_strict_options_refuse_a_warning_and_a_mapping_settles_it():
    text = f"{HEADER},Priority\nA,1,m,5,1"
    assert errors(text, strict=True)[0].startswith("column E (Priority): The column was not used")
    assert read(text, strict=True, mapping=mapping(Priority="unused")).instance.jobs
    weighted = read(f"{text}", strict=True, mapping=mapping(Priority="tardiness cost")).instance
    assert weighted.jobs[0].tardiness_cost == 1


POLISH = mapping("operations", "Luty", Zlecenie="job", Krok="operation", Maszyna="machine", Czas="duration")


@pytest.mark.parametrize(
    "text",
    [
        "Zlecenie;Krok;Maszyna;Czas\nA;1;piła;2,5",
        "Plan na marzec\n\nCZAS,Uwagi,Maszyna,Krok,Zlecenie\n2.5,pilne,piła,1,A",
    ],
)
def test_a_mapping_fits_any_export_with_its_headers(text):
    imported = read(text, mapping=POLISH)
    assert (minutes(imported.instance), [*routes(imported.instance)], imported.warnings) == ([2.5], ["A"], [])


def test_a_mapping_goes_by_letters_where_there_is_no_header():
    columns = {"#A": "job", "#B": "operation", "#C": "machine", "#D": "duration"}
    assert minutes(read("A,1,m,5\nA,2,m,6", mapping=mapping("operations", **columns)).instance) == [5, 6]


def test_a_mapping_tells_columns_with_one_header_apart():
    told = mapping(**{"Time": "fixed time", "Time #2": "duration"})
    assert minutes(read("Job,Step,Machine,Time,Time\nA,1,m,5,6", mapping=told).instance) == [11]


def test_what_a_mapping_names_in_vain_is_never_passed_over():
    text = f"{HEADER}\nA,1,m,5"
    assert "No sheet has the name or the headers" in warnings(read(text, mapping=POLISH))
    assert 'a column "Termin", which is missing' in warnings(
        read(text, mapping=mapping(job="job", Termin="due"))
    )
    assert 'Did you mean "due"?' in errors(text, mapping=mapping(job="", duration="dues"))[0]
    assert "is none of the roles" in errors(text, mapping=mapping("steps"))[0]


def test_the_preview_of_a_refused_file_shows_what_was_understood():
    reader = FileReader(ImportOptions())
    with pytest.raises(InvalidInputError):
        reader.read([InputFile(name="plan.csv", content=b"Title\nJob,Krok,Maszyna,Time (h)\nA,1,m,5")])
    (sheet,) = reader.preview().sheets
    assert sheet.mapping.role == "operations"
    assert [column.role for column in sheet.mapping.columns] == ["job", "", "", "duration"]
    assert [(row.number, row.cells) for row in sheet.rows] == [(3, ["A", "1", "m", "5"])]


@pytest.mark.parametrize("name", ["erp.xlsx", "template.xlsx", "orders.csv"])
def test_the_preview_is_a_mapping_that_changes_nothing(name):
    files, reader = [InputFile(name=name, content=read_example(name))], FileReader(ImportOptions())
    instance = reader.read(files).instance
    told = {"sheets": [sheet.mapping for sheet in reader.preview().sheets]}
    assert read_files(files, ImportOptions(mapping=told, strict=True)).instance == instance


def refusals(**files):
    imported = read_several({"origin": "2027-03-01", "time_zone": "Asia/Tokyo"}, **files)
    return [(found.field, found.description) for found in imported.locate(validate(imported.instance))]


def test_the_solvers_refusals_name_rows_and_local_dates():
    pins = f"{HEADER},Pinned start\ntime 5,1,m,60,2027-03-02 08:00\nB,1,m,60,2027-03-02 08:30"
    ((place, description),) = refusals(plan=pins)
    assert place == "row 3, column E (Pinned start)"
    assert "2027-03-02 08:30" in description
    assert "'time 5'" in description


def test_a_refusal_of_a_routings_step_names_its_row():
    ((place, description),) = refusals(
        orders="Order,Product\nA,pin",
        routings="Product,Step,Machine,Time (h)\npin,1,m,1\npin,2,m,9",
        shifts="Days,Start,End\nMon-Fri,6,14",
    )
    assert place == 'file "routings.csv", row 3, column B (Step)'
    assert "9 h" in description


@pytest.mark.parametrize("error", [ValueError, KeyError, OverflowError])
def test_a_fault_of_the_reader_is_not_blamed_on_the_file(monkeypatch, error):
    def fail(*_):
        raise error("ours")

    monkeypatch.setattr("glowshop_solver.formats.tables.vocabulary.numbers.parse_number", fail)
    with pytest.raises(error) as raised:
        read(f"{HEADER}\nA,1,m,5")
    assert not isinstance(raised.value, InvalidInputError)


def test_a_column_of_nothing_but_errors_is_harmless():
    assert not read(f"{HEADER},Colour\nA,1,m,5,#N/A\nB,1,m,5,").warnings


@pytest.mark.parametrize(("name", "doubts"), [("Orign", 1), ("Exported", 0)])
def test_an_unknown_setting_that_holds_a_date(name, doubts):
    imported = read_several(plan=f"{HEADER}\nA,1,m,5", settings=f"Setting,Value\n{name},2027-03-01 06:00")
    assert len(imported.warnings) == doubts

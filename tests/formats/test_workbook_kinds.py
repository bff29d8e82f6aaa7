"""What a workbook's cells mean, in each kind of workbook."""

import io
import struct
import zipfile
from datetime import datetime

import pytest
import xlsxwriter

from tests.formats.helpers import CASES, HEADER, durations, errors, read, routes, warnings

COLUMNS = HEADER.split(",")


def written(fill, **options):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        sheet = book.add_worksheet("Plan")
        sheet.write_row(0, 0, [*COLUMNS, "due"])
        sheet.write_row(1, 0, ["A", 1, "m", 5])
        fill(book, sheet)
    return file.getvalue()


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def edited(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return zipped({name: archive.read(name).replace(old, new) for name in archive.namelist()})


@pytest.mark.parametrize(
    ("day", "time"), [(27, 32), (31, 33), (57, 34), (58, 55), ('yyyy"年"m"月"d"日"', 'h"时"mm"分"')]
)
def test_east_asian_formats_are_dates_and_times(day, time):
    def fill(book, sheet):
        sheet.write_number("D2", 1.5 / 24, book.add_format({"num_format": time}))
        sheet.write_number("E2", 46450, book.add_format({"num_format": day}))

    instance = read(written(fill), origin="2027-03-04").instance
    assert (durations(instance), instance.jobs[0].due) == ([90], 1440)


@pytest.mark.parametrize("date_1904", [False, True])
def test_a_shift_may_end_at_24_00(date_1904):
    def fill(book, sheet):
        sheet.write_datetime(
            "E2", datetime(2027, 3, 4, 12), book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        )
        shifts = book.add_worksheet("Shifts")
        shifts.write_row(0, 0, ["Days", "Start", "End"])
        shifts.write_row(1, 0, ["Mon-Fri", 16 / 24, 1], book.add_format({"num_format": "h:mm"}))

    instance = read(written(fill, date_1904=date_1904), origin="2027-03-04").instance
    assert (instance.calendars[0].shifts[0].end, instance.jobs[0].due) == ("24:00", 720)


def test_a_formula_counts_only_if_it_was_calculated():
    idle = written(lambda _, sheet: sheet.write_formula("E2", "=D2*2"))
    unasked = edited(idle, b' fullCalcOnLoad="1"', b"")
    for data in idle, unasked:
        assert "column E (due): The formula has no saved result" in errors(data)[0]
    assert read(edited(unasked, b"Microsoft Excel", b"LibreOffice")).instance.jobs[0].HasField("due")
    assert (
        read(written(lambda _, sheet: sheet.write_formula("E2", "=D2*2", value=10))).instance.jobs[0].due
        == 10
    )


def test_an_error_is_not_a_blank():
    assert (
        "holds the error #N/A"
        in errors(written(lambda _, sheet: sheet.write_formula("E2", "=NA()", value="#N/A")))[0]
    )


def test_text_in_runs_and_cells_without_references():
    def fill(book, sheet):
        sheet.write_rich_string("C2", "big ", book.add_format({"bold": True}), "saw")

    for options in {}, {"constant_memory": True}:
        data = written(fill, **options)
        for column in "ABCD":
            data = edited(data, f' r="{column}2"'.encode(), b"")
        assert routes(read(data).instance) == {"A": [("1", {"big saw": 5})]}


def xlsb(rows, extra=b""):
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    cells = b""
    for number, row in enumerate(rows):
        cells += record(0, struct.pack("<I", number) + bytes(13))
        for column, value in enumerate(row):
            kind, body = (6, text(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
            cells += record(kind, struct.pack("<II", column, 0) + body)
    size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    entry = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Plan"))
    relation = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    return zipped(
        {
            "_rels/.rels": relation.format(f"{kinds}officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131) + record(143) + entry + record(144) + record(157) + record(132),
            "xl/_rels/workbook.bin.rels": relation.format(f"{kinds}worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": record(129)
            + size
            + record(145)
            + cells
            + extra
            + record(146)
            + record(130),
        }
    )


def test_a_binary_workbook():
    rows = [[*COLUMNS, "due"], ["A", 10, "Säge", 30]]
    imported = read(xlsb(rows), "plan.xlsb")
    assert (routes(imported.instance), imported.warnings) == ({"A": [("10", {"Säge": 30})]}, [])
    error = bytes([3, 9]) + struct.pack("<IIB", 4, 0, 0x2A)
    assert "cells with errors" in warnings(read(xlsb(rows, error), "plan.xlsb"))


def test_an_old_workbook_under_any_name():
    data = (CASES / "reading/old-excel.xls").read_bytes()
    assert durations(read(data, "export.csv").instance) == [30, 50, 20, 10]
    assert "not a readable workbook" in errors(data[:2000], "plan.xls")[0]


def test_an_open_document_with_dates_times_and_endless_blank_rows():
    def cell(kind, value):
        return f'<table:table-cell office:value-type="{kind}" office:{kind}-value="{value}"/>'

    def row(*cells):
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    def document(*rows):
        content = (
            '<office:document-content><office:body><office:spreadsheet><table:table table:name="Plan">'
            f"{''.join(rows)}</table:table></office:spreadsheet></office:body></office:document-content>"
        )
        with zipfile.ZipFile(CASES / "reading/libreoffice.ods") as archive:
            return zipped(
                {name: archive.read(name) for name in archive.namelist()} | {"content.xml": content}
            )

    header = row(*(cell("string", title) for title in (*COLUMNS, "due")))
    step = row(
        *(cell("string", text) for text in "A1m"), cell("time", "PT01H30M00S"), cell("date", "2027-03-04")
    )
    blank = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    instance = read(document(header, step, blank), "plan.ods", origin="2027-03-04").instance
    assert (durations(instance), instance.jobs[0].due) == ([90], 1440)

"""The short cut through a sheet's XML reads what the XML parser would."""

import io
import random
import zipfile

import pytest

from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats.findings import Findings
from glowshop_solver.formats.tables.grids import plain_rows
from glowshop_solver.formats.tables.grids.workbook import read_workbook
from tests.formats.helpers import workbook

ROW = '<row r="1"><c r="A1"><v>7</v></c></row>'
PLAIN_CELLS = [
    "><v>1.5E3</v></c>",
    ' s="0" t="n"><v>-4</v></c>',
    ' t="b"><v>1</v></c>',
    ' t="e"><v>#DIV/0!</v></c>',
    ' t="d"><v>2027-03-01T06:00:00</v></c>',
    ' t="str"><v>a="b"/c ]]</v></c>',
    ' t="inlineStr"><is><t>Fräse_x0041_ 车</t></is></c>',
    ' t="inlineStr"><is><t xml:space="preserve"> two\r\nlines </t></is></c>',
    ' t="inlineStr"><is><t></t></is></c>',
    "><v></v></c>",
    ' s="0"/>',
    " />",
]
OTHER_CELLS = [
    "><f>1+1</f><v>2</v></c>",
    ' t="n" s="0"><v>3</v></c>',
    ' t="str"><v>R&amp;D</v></c>',
    ' t="inlineStr"><is><r><t>ri</t></r><r><t>ch</t></r></is></c>',
]


def rows_in(body, encoding="utf-8"):
    sheet = f'<?xml version="1.0" encoding="{encoding}"?><worksheet>{body}</worksheet>'.encode(encoding)
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(Plan=[]))) as blank, zipfile.ZipFile(file, "w") as book:
        for name in blank.namelist():
            book.writestr(name, sheet if name.endswith("sheet1.xml") else blank.read(name))
    return read_workbook(file.getvalue(), "", lambda _: None, Findings())[0].rows


def random_rows(count, cells):
    chance = random.Random(0)
    for number in range(1, 2 * count, 2):
        columns = [column for column in ("A", "B", "C", "D", "AB") if chance.random() < 0.7]
        own = "".join(f'<c r="{column}{number}"{chance.choice(cells)}' for column in columns)
        yield f'<row r="{number}" spans="1:5" x14ac:dyDescent="0.25">{own}</row>'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_rows_of_every_form_read_the_same_without_the_short_cut(encoding, monkeypatch):
    body = f"<sheetData>{''.join(random_rows(2000, PLAIN_CELLS + OTHER_CELLS))}</sheetData>"
    rows = rows_in(body, encoding)
    monkeypatch.setattr(plain_rows, "with_runs_as_text", bytes)
    assert len(rows) > 1500
    assert rows == rows_in(body, encoding)


def test_plain_rows_make_one_run():
    body = "".join(random_rows(100, PLAIN_CELLS)).encode()
    assert plain_rows.with_runs_as_text(body) == b"<plain-rows><![CDATA[%b]]></plain-rows>" % body


def test_a_row_without_a_number_follows_a_plain_one():
    assert rows_in(f"<sheetData>{ROW}<row><c><v>8</v></c></row></sheetData>") == {1: [7], 2: [8]}


@pytest.mark.parametrize(
    "body",
    [
        f"<sheetData><!--{ROW}--></sheetData>",
        f"<sheetData><?note {ROW}?></sheetData>",
        f"<sheetData/><extLst>{ROW}</extLst>",
    ],
)
def test_what_only_looks_like_a_row_is_none(body):
    assert rows_in(body) == {}


@pytest.mark.parametrize("padding", [0, 70_000])
def test_quoted_xml_stays_text(padding):
    cell = f'<c r="A1" t="str"><v><![CDATA[{" " * padding}{ROW}]]></v></c>'
    assert rows_in(f'<sheetData><row r="1">{cell}</row></sheetData>') == {1: [ROW]}


def test_a_sheet_that_breaks_off_after_plain_rows_is_refused():
    with pytest.raises(InvalidInputError, match="not a readable workbook"):
        rows_in(f"<sheetData>{ROW}")

"""Grids of cells, from delimited text or from a workbook."""

import csv
import io
import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date, time, timedelta

from glowshop_solver.formats.findings import quote, refusal
from glowshop_solver.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds something, but no value."""

    reason: str


Cell = str | int | float | date | time | timedelta | Unreadable | None
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
# The two ways in which exports keep a spreadsheet from converting text: ="007" and '007.
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([\d=+@-].*)""")
_EXCEL_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"}
_DELIMITERS = ",;\t|"


@dataclass
class Sheet:
    """The rows that are not blank, by their numbers. A text file is one sheet without a name."""

    name: str = ""
    rows: dict[int, list[Cell]] = field(default_factory=dict)
    # How many cells each row had, blank ones included.
    widths: dict[int, int] = field(default_factory=dict)
    delimiter: str = ""
    hidden: bool = False

    def add(self, number: int, cells: list[Cell]) -> None:
        width = len(cells)
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            self.rows[number], self.widths[number] = cells, width

    def place(self, row: int | None = None, column: int | None = None) -> str:
        parts = [f"sheet {quote(self.name)}"] if self.name else []
        if row is not None:
            parts.append(f"row {row}")
        if column is not None:
            parts.append(f"column {column_letters(column)}")
        return ", ".join(parts) or "file"


def put(cells: list[Cell], index: int, cell: Cell) -> None:
    cells += [None] * (index + 1 - len(cells))
    cells[index] = cell


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def clean(text: str) -> Cell:
    """A text cell without what people cannot see or did not mean."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ")
    text = text.strip()
    if text in _EXCEL_ERRORS:
        return Unreadable(f"The cell holds the error {text}.")
    if text.startswith(("=", "'")) and (kept := _KEPT_AS_TEXT.fullmatch(text)):
        text = kept[1] or kept[2] or ""
    return text or None


def check_size(rows: int, columns: int, cells: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or cells > MAX_CELLS:
        raise refusal(
            f"The file is too large: the limits are {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns "
            f"on a sheet, and {MAX_CELLS:,} cells in all."
        )


def sample_sheets(text: str) -> list[Sheet]:
    """The top of the text, split by each delimiter that it may use."""
    declared = re.match(r'"?sep=(.)', text, re.IGNORECASE)
    samples = [Sheet(delimiter=delimiter) for delimiter in (declared[1] if declared else _DELIMITERS)]
    for sheet in samples:
        for number, line in enumerate(text[:50_000].splitlines()[:100], 1):
            sheet.add(number, [clean(cell) for cell in line.replace('"', "").split(sheet.delimiter)])
    return [sheet for sheet in samples if sheet.delimiter not in '"\r']


def read_delimited(text: str, delimiter: str) -> Sheet:
    check_size(max(text.count("\n"), text.count("\r")), 0, text.count(delimiter))
    sheet = Sheet(delimiter=delimiter)
    # Strict, because an unclosed quote would otherwise swallow the rows after it.
    records = csv.reader(
        io.StringIO(re.sub(r"\r\r\n", "\n", text), newline=None),
        delimiter=delimiter,
        skipinitialspace=delimiter != " ",
        strict=True,
    )
    number = 0
    try:
        for number, record in enumerate(records, 1):
            check_size(number, len(record), 0)
            sheet.add(number, [clean(cell) for cell in record])
    except csv.Error:
        raise refusal(
            "A quoted cell is not closed, has text after its closing quote, or is far too long.",
            sheet.place(number + 1),
        ) from None
    return sheet

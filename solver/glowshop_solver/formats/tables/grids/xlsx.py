"""Sheets from an .xlsx file.

openpyxl finds the parts and the formats. The cells are read here, because openpyxl is slow at that, and
calamine takes a cell that holds an error for a blank one.
"""

import io
import re
import warnings
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import lru_cache
from itertools import accumulate
from typing import Any
from xml.etree.ElementTree import Element

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple
from openpyxl.utils.escape import unescape
from openpyxl.xml.constants import SHARED_STRINGS

from glowshop_solver.formats.tables.grids import plain_rows
from glowshop_solver.formats.tables.grids.archive import GuardedArchive, StreamedPart
from glowshop_solver.formats.tables.grids.cell_formats import built_in_format, formatted
from glowshop_solver.formats.tables.grids.sheets import (
    ROWS_BETWEEN_WATCHES,
    Cell,
    Sheet,
    Unreadable,
    Watch,
    cell_at,
    check_size,
    clean,
    put,
)

_UNCALCULATED = Unreadable(
    "The formula has no saved result. Open the workbook in a spreadsheet program and save it."
)
_FIRST_CUSTOM_FORMAT = 164
_ASKS_TO_CALCULATE = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")

# The library warns of every style and extension that it drops; only values matter here.
warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")


class XlsxReader:
    def __init__(self, data: bytes, archive: GuardedArchive) -> None:
        self._archive = archive
        self._package: Any = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
        self._package.archive = archive
        self._package.read_manifest()
        self._package.read_workbook()
        apply_stylesheet(archive, self._package.wb)
        self._strings = list(self._shared_strings())
        self._value = lru_cache(2**16)(self._parse)
        self._plain_value = lru_cache(2**16)(self._parse_plain)
        self._cell_count = 0
        # Programs that write formulas without calculating them store 0 or nothing as the result.
        self._idle_formulas: list[tuple[Sheet, int, int]] = []
        self._has_results = False

    def sheets(self, file: str, watch: Watch) -> list[Sheet]:
        sheets = []
        for entry, relation in self._package.parser.find_sheets():
            if relation.Type.endswith("/worksheet"):
                sheets.append(Sheet(entry.name, file, hidden=entry.state != "visible"))
                self._fill(sheets[-1], StreamedPart(self._archive, relation.target), watch)
        if self._idle_formulas and not self._was_calculated():
            for sheet, number, index in self._idle_formulas:
                put(sheet.rows.setdefault(number, []), index, _UNCALCULATED)
        for sheet in sheets:
            sheet.rows = dict(sorted(sheet.rows.items()))
        return sheets

    def _shared_strings(self) -> Iterator[Cell]:
        if entry := self._package.package.find(SHARED_STRINGS):
            part = StreamedPart(self._archive, entry.PartName[1:])
            yield from (clean(_text(item)) for item in part.records("sst"))

    def _fill(self, sheet: Sheet, part: StreamedPart, watch: Watch) -> None:
        for count, (number, cells) in enumerate(self._rows(sheet, part), 1):
            self._count(number, len(cells), len(cells))
            sheet.add(number, cells)
            if count % ROWS_BETWEEN_WATCHES == 0:
                watch(sheet)
        for merged in part.rest.iter(part.prefix + "mergeCell"):
            self._spread(sheet, merged.attrib["ref"])

    def _rows(self, sheet: Sheet, part: StreamedPart) -> Iterator[tuple[int, list[Cell]]]:
        number = 0
        for record in part.records("sheetData", plain_rows.with_runs_as_text):
            if record.tag != plain_rows.RUN_TAG:
                number = int(float(record.get("r") or number + 1))
                yield number, self._cells(record, sheet, number)
                continue
            for number, columns, cells in plain_rows.rows_of(record.text or ""):
                values = list(map(self._plain_value, cells))
                if columns and column_index_from_string(columns[-1]) != len(columns):
                    values = _placed([column_index_from_string(column) - 1 for column in columns], values)
                yield number, values

    def _cells(self, row: Element, sheet: Sheet, number: int) -> list[Cell]:
        prefix, value = row.tag.removesuffix("row"), self._value
        value_tag = prefix + "v"
        values = [value(cell.get("t"), cell.get("s"), cell.findtext(value_tag)) for cell in row]
        if next(row.iter(prefix + "is"), None) is not None:
            for position, cell in enumerate(row):
                if (inline := cell.find(prefix + "is")) is not None:
                    values[position] = value("str", None, _text(inline))
        has_gaps = bool(values) and _index(row[-1], -1) != len(values) - 1
        indexes = (
            list(accumulate(row, lambda last, cell: _index(cell, last + 1), initial=-1))[1:]
            if has_gaps
            else range(len(values))
        )
        if next(row.iter(prefix + "f"), None) is not None:
            for position, cell in enumerate(row):
                if cell.find(prefix + "f") is not None and not self._has_result(
                    cell, value_tag, (sheet, number, indexes[position])
                ):
                    values[position] = _UNCALCULATED
        return _placed(indexes, values) if has_gaps else values

    def _has_result(self, formula: Element, value_tag: str, place: tuple[Sheet, int, int]) -> bool:
        text = formula.findtext(value_tag)
        if not text and formula.get("t") != "str":  # A result of empty text has that type.
            return False
        if text in (None, "", "0", "0.0"):
            self._idle_formulas.append(place)
        else:
            self._has_results = True
        return True

    def _parse_plain(self, cell: str) -> Cell:
        style, kind, text, inline = plain_rows.parts_of(cell)
        if inline is None:
            return self._parse(kind, style, text)
        return self._parse("str", None, _unescaped(inline))

    def _parse(self, kind: str | None, style: str | None, text: str | None) -> Cell:
        if not text:
            return None
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return "TRUE" if text in ("1", "true") else "FALSE"
        if kind == "e":
            return Unreadable(f"The cell holds the error {text[:20]}.")
        if kind == "d":
            return datetime.fromisoformat(text).replace(tzinfo=None) if "-" in text and "T" in text else text
        if kind in ("str", "inlineStr"):
            return clean(text)
        return formatted(float(text), self._format(int(style or 0)), self._package.wb.epoch)

    def _format(self, style: int) -> str:
        book = self._package.wb
        number = book._cell_styles[style].numFmtId if style < len(book._cell_styles) else 0
        if number < _FIRST_CUSTOM_FORMAT:
            return built_in_format(number)
        return str(book._number_formats[number - _FIRST_CUSTOM_FORMAT])

    def _spread(self, sheet: Sheet, merged_range: str) -> None:
        """A merged cell holds for all its rows, where it would otherwise read as blank."""
        corners = merged_range.split(":")
        (top, column), (bottom, _) = coordinate_to_tuple(corners[0]), coordinate_to_tuple(corners[-1])
        if (cell := cell_at(sheet.rows.get(top, []), column - 1)) is not None:
            for number in range(top + 1, bottom + 1):
                cells = sheet.rows.setdefault(number, [])
                self._count(number, column, column - len(cells))
                put(cells, column - 1, cell)

    def _count(self, number: int, width: int, new_cells: int) -> None:
        self._cell_count += max(new_cells, 1)
        check_size(number, width, self._cell_count)

    def _was_calculated(self) -> bool:
        names = self._archive.namelist()
        if _ASKS_TO_CALCULATE.search(self._archive.read(self._package.parser.workbook_part_name)):
            return False
        # Excel lists the formulas that it has calculated. LibreOffice does not, but signs its files.
        return (
            self._has_results
            or "xl/calcChain.xml" in names
            or ("docProps/app.xml" in names and b"LibreOffice" in self._archive.read("docProps/app.xml"))
        )


def _placed(indexes: Iterable[int], values: list[Cell]) -> list[Cell]:
    cells: list[Cell] = []
    for index, value in zip(indexes, values, strict=True):
        if value is not None:
            put(cells, index, value)
    return cells


def _index(cell: Element, default: int) -> int:
    """A cell need not say where it stands."""
    reference = cell.get("r")
    return column_index_from_string(reference.rstrip("0123456789")) - 1 if reference else default


def _text(item: Element) -> str:
    """A string's runs of text, without the hints at how to pronounce them."""
    if len(item) == 1 and not len(item[0]):
        text = item[0].text or ""
    else:
        runs = (run for run in item if not run.tag.endswith("rPh"))
        text = "".join(part.text or "" for run in runs for part in run.iter() if part.tag[-2:] in ("t", ":t"))
    return _unescaped(text)


def _unescaped(text: str) -> str:
    return unescape(text) if "_x" in text else text

"""Sheets from an .xlsx file."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import coordinate_to_tuple

from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats.findings import refusal
from glowshop_solver.formats.tables.archive import GuardedArchive, Survey
from glowshop_solver.formats.tables.sheets import Cell, Sheet, Unreadable, check_size, clean, put

_UNCALCULATED = Unreadable(
    "The formula has no saved result. Open the workbook in a spreadsheet program and save it."
)

# The library warns of every style and extension that it drops; only values matter here.
warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        with GuardedArchive.of(data) as archive:
            reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            reader.archive = archive
            reader.read()
            return _read_sheets(reader.wb.worksheets, archive)
    except Exception as error:  # A damaged archive surfaces as nearly any exception of zipfile, zlib or XML.
        # The library wraps the archive's own refusals.
        for cause in (error, error.__cause__):
            if isinstance(cause, InvalidInputError):
                raise cause from None
        raise refusal("This is not a readable .xlsx workbook. Save it as .xlsx or CSV again.") from error


def _read_sheets(worksheets: list[Any], archive: GuardedArchive) -> list[Sheet]:
    sheets, cell_count = [], 0
    for worksheet in worksheets:
        worksheet.reset_dimensions()  # Many programs state them wrongly.
        sheet = Sheet(worksheet.title, hidden=worksheet.sheet_state != "visible")
        for number, row in enumerate(worksheet.iter_rows(), 1):
            cell_count += len(row) or 1
            check_size(number, len(row), cell_count)
            sheet.add(number, [_value(cell) for cell in row])
        for number, column, cell in _implied_cells(sheet, archive.surveys[worksheet._worksheet_path]):
            cells = sheet.rows.setdefault(number, [])
            cell_count += max(column - len(cells), 1)
            check_size(number, column, cell_count)
            put(cells, column - 1, cell)
        sheet.rows = dict(sorted(sheet.rows.items()))
        sheets.append(sheet)
    return sheets


def _implied_cells(sheet: Sheet, survey: Survey) -> Iterator[tuple[int, int, Cell]]:
    """Cells that read as blank but are not, which would silently drop a due date; by row and column."""
    for coordinate in survey.formulas_without_result:
        yield *coordinate_to_tuple(coordinate), _UNCALCULATED
    for merged in survey.merged_ranges:
        corners = merged.split(":")
        (top, column), (bottom, _) = coordinate_to_tuple(corners[0]), coordinate_to_tuple(corners[-1])
        cells = sheet.rows.get(top, [])
        if column <= len(cells) and cells[column - 1] is not None:
            yield from ((number, column, cells[column - 1]) for number in range(top + 1, bottom + 1))


def _value(cell: Any) -> Cell:
    """The cell as its format shows it, where the format carries meaning."""
    value: Cell = cell.value
    if isinstance(value, str):
        return clean(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime):
        shows_time = "h" in re.sub(r'\[.*?]|".*?"', "", cell.number_format).lower()
        return value if shows_time or value.time() != datetime.min.time() else value.date()
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if isinstance(value, int) and cell.has_style and re.fullmatch("0{2,30}", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    return value

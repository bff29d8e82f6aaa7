"""Sheets from an .xlsx file."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime
from typing import Any

import openpyxl

from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats import limits
from glowshop_solver.formats.findings import refusal
from glowshop_solver.formats.tables.sheets import Cell, Sheet, Unreadable, check_size, clean

_CHUNK_BYTES = 2**18
_UNCALCULATED = Unreadable(
    "The formula has no saved result. Open the workbook in a spreadsheet program and save it."
)
_FORMULA_WITHOUT_RESULT = re.compile(rb"(?:</f>|<f [^<>]*/>)(?:<v ?/>|<v></v>|</c>)")

# The library warns of every style and extension that it drops; only values matter here.
warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        _check_archive(data)
        sheets = _read_values(data)
        if any(_FORMULA_WITHOUT_RESULT.search(chunk) for chunk in _chunks(data)):
            _mark_uncalculated(data, sheets)
    except (InvalidInputError, MemoryError):
        raise
    except Exception as error:  # A damaged archive surfaces as nearly any exception of zipfile, zlib or XML.
        raise refusal("This is not a readable .xlsx workbook. Save it as .xlsx or CSV again.") from error
    return sheets


def _check_archive(data: bytes) -> None:
    """Refuses an archive that would unpack into too much, holding only a chunk of it at a time."""
    too_large = refusal(
        f"The workbook unpacks into too much data (the limit is {limits.MAX_UNPACKED_BYTES // 2**20} MiB, "
        "of which nearly all must be rows). Copy the tables' values into a new workbook."
    )
    if data.count(b"PK\x01\x02") > limits.MAX_WORKBOOK_PARTS:
        raise too_large
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
    # Declared sizes can be trusted: zipfile stops inflating a part there.
    unpacked = sum(part.file_size for part in parts)
    if unpacked > min(limits.MAX_UNPACKED_BYTES, 2**22 + limits.MAX_COMPRESSION_RATIO * len(data)):
        raise too_large
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise zipfile.BadZipFile
    streamed = held = 0
    for chunk in _chunks(data):
        if b"row>" in chunk or b"<row " in chunk or b"si>" in chunk:
            streamed += chunk.count(b"<")
        else:
            held += chunk.count(b"<")
        if streamed > limits.MAX_STREAMED_TAGS or held > limits.MAX_HELD_TAGS:
            raise too_large


def _chunks(data: bytes) -> Iterator[bytes]:
    """The content of every part, in pieces that overlap a little so that no short pattern is cut."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for part in archive.infolist():
            with archive.open(part) as stream:
                tail = b""
                while chunk := stream.read(_CHUNK_BYTES):
                    yield tail + chunk
                    tail = chunk[-100:]


def _worksheets(data: bytes, *, results: bool) -> Iterator[Any]:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)
    with closing(book):
        worksheet: Any
        for worksheet in book.worksheets:
            worksheet.reset_dimensions()  # Many programs state them wrongly.
            yield worksheet


def _read_values(data: bytes) -> list[Sheet]:
    sheets, cell_count = [], 0
    for worksheet in _worksheets(data, results=True):
        sheet = Sheet(worksheet.title, hidden=worksheet.sheet_state != "visible")
        for number, row in enumerate(worksheet.iter_rows(), 1):
            cell_count += len(row)
            check_size(number, len(row), cell_count)
            sheet.add(number, [_value(cell) for cell in row])
        sheets.append(sheet)
    return sheets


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
    if isinstance(value, int) and re.fullmatch("0{2,30}", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    return value


def _mark_uncalculated(data: bytes, sheets: list[Sheet]) -> None:
    """A formula that was never calculated reads as blank, which would silently drop a due date."""
    both = zip(sheets, _worksheets(data, results=False), _worksheets(data, results=True), strict=True)
    for sheet, formulas, results in both:
        for formula_row, result_row in zip(formulas.iter_rows(), results.iter_rows(), strict=True):
            for formula, result in zip(formula_row, result_row, strict=True):
                if formula.data_type == "f" and result.value is None and result.data_type == "n":
                    cells = sheet.rows.setdefault(formula.row, [])
                    cells += [None] * (formula.column - len(cells))
                    cells[formula.column - 1] = _UNCALCULATED
        sheet.rows = dict(sorted(sheet.rows.items()))

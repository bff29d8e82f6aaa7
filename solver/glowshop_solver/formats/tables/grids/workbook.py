"""Sheets from an .xlsx, .xls, .xlsb or .ods file: calamine's values, corrected where it cannot tell."""

import io
import zipfile
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any

from glowshop_solver.formats import limits
from glowshop_solver.formats.tables.grids.processes import damaged, run_apart, too_large
from glowshop_solver.formats.tables.grids.sheets import (
    Cell,
    Percent,
    Sheet,
    Unreadable,
    Watch,
    cell_at,
    check_size,
    clean,
    put,
    whole,
)

_Place = tuple[int, int]
_DIRECTORY_ENTRY = b"PK\x01\x02"
# Small files compress unusually well, and are harmless.
_ALWAYS_UNPACKED_BYTES = 2**22
# How 24:00 comes out, in a workbook that counts from 1900 or from 1904.
_FIRST_DAYS = (date(1900, 1, 1), date(1904, 1, 2))
_HALF_A_MILLISECOND = timedelta(microseconds=500)


def read_workbook(data: bytes, file: str, watch: Watch) -> list[Sheet]:
    kind = _kind_of_archive(data) if data.startswith(b"PK") else "xls"
    remarks = dict(enumerate(run_apart("markup_process.py", data, kind))) if kind in ("xlsx", "ods") else {}
    records, filler, sheets = run_apart("calamine_process.py", data, kind), _Filler(), []
    for position, name, is_hidden, merged in records:
        sheets.append(sheet := Sheet(name, file, hidden=is_hidden))
        while (rows := next(records)) is not None:
            filler.add(sheet, rows)
            watch(sheet)
        corrections, more_merged = remarks.pop(position, ({}, []))
        filler.correct(sheet, corrections)
        filler.spread(sheet, [*merged, *more_merged])
        sheet.rows = dict(sorted(sheet.rows.items()))
    return sheets


def _kind_of_archive(data: bytes) -> str:
    """Refuses one that would unpack into too much."""
    if data.count(_DIRECTORY_ENTRY) > limits.MAX_WORKBOOK_PARTS:
        raise too_large()
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise damaged() from None
    most = min(limits.MAX_UNPACKED_BYTES, _ALWAYS_UNPACKED_BYTES + limits.MAX_COMPRESSION_RATIO * len(data))
    if sum(part.file_size for part in parts) > most:
        raise too_large()
    for part in parts:
        is_encrypted, is_placed = part.flag_bits & 1, 0 <= part.header_offset < len(data)
        if (
            is_encrypted
            or not is_placed
            or part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        ):
            raise damaged()
    names = {part.filename for part in parts}
    return "ods" if "content.xml" in names else "xlsb" if "xl/workbook.bin" in names else "xlsx"


class _Filler:
    """Fills the sheets of one workbook, within the limits on their size."""

    def __init__(self) -> None:
        self._cell = lru_cache(2**16, typed=True)(_cell)
        self._cell_count = 0

    def add(self, sheet: Sheet, rows: Iterable[tuple[int, list[Any]]]) -> None:
        for number, values in rows:
            sheet.add(number, cells := list(map(self._cell, values)))
            self._count(number, len(cells), len(cells))

    def correct(self, sheet: Sheet, corrections: dict[_Place, Any]) -> None:
        for (row, column), value in corrections.items():
            if row >= 0 and column >= 0:
                self._put(sheet, row + 1, column, self._cell(value))

    def spread(self, sheet: Sheet, merged: Iterable[tuple[_Place, _Place]]) -> None:
        """A merged cell holds for all its rows, where it would otherwise read as blank."""
        for (top, column), (bottom, _) in merged:
            if (cell := cell_at(sheet.rows.get(top + 1, []), column)) is not None:
                for row in range(top + 1, bottom + 1):
                    self._count(0, 0, 1)
                    self._put(sheet, row + 1, column, cell)

    def _put(self, sheet: Sheet, number: int, column: int, cell: Cell) -> None:
        cells = sheet.rows.setdefault(number, [])
        self._count(number, column + 1, max(column + 1 - len(cells), 0))
        put(cells, column, cell)

    def _count(self, number: int, width: int, new_cells: int) -> None:
        self._cell_count += new_cells
        check_size(number, width, self._cell_count)


def _cell(value: Cell | tuple[str] | Decimal) -> Cell:
    if isinstance(value, str):
        return clean(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return whole(value)
    if isinstance(value, Decimal):
        return Percent(value) if value % 1 else int(value)
    if isinstance(value, tuple):
        return Unreadable(*value)
    if isinstance(value, time):
        moment = _rounded(datetime.combine(date.min, value))
        return moment.time() if moment.date() == date.min else timedelta(days=1)
    if isinstance(value, date) and (day := date(value.year, value.month, value.day)) in _FIRST_DAYS:
        since_midnight = value - datetime.combine(day, time()) if isinstance(value, datetime) else timedelta()
        return timedelta(days=1) + since_midnight
    return _rounded(value) if isinstance(value, datetime) else value


def _rounded(moment: datetime) -> datetime:
    """To the millisecond, since Strict Open XML writes 06:00 as 05:59:59.99999999999997."""
    moment = min(moment, datetime.max - _HALF_A_MILLISECOND) + _HALF_A_MILLISECOND
    return moment.replace(microsecond=moment.microsecond // 1000 * 1000)

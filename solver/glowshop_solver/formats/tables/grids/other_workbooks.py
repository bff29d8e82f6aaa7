"""Sheets from .xls, .xlsb and .ods files."""

import pickle
import re
import subprocess
import sys
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from pathlib import Path

from glowshop_solver.formats.findings import Findings
from glowshop_solver.formats.tables.grids.archive import GuardedArchive
from glowshop_solver.formats.tables.grids.sheets import Cell, Sheet, Watch, check_size, clean, whole

_SCRIPT = Path(__file__).with_name("calamine_process.py")
_LONGEST_SECONDS = 120
# How 24:00 comes out, in a workbook that counts from 1900 or from 1904.
_FIRST_DAYS = (date(1900, 1, 1), date(1904, 1, 2))

_ERROR_CODE = rb"[\x00\x07\x0f\x17\x1d\x24\x2a]"
# The records of a cell that holds an error: as a constant, and as the result of a formula.
_XLS_ERROR = re.compile(
    rb"(?s)\x05\x02\x08\x00.{6}%b\x01|\x06\x00.[\x00-\x07].{6}\x02\x00%b\0{3}\xff\xff"
    % (_ERROR_CODE, _ERROR_CODE)
)
_XLSB_ERRORS = (3, 11)
_XLSB_MERGED = 176
_ODS_ERROR = re.compile(rb'value-type="error"|<table:table-cell(?![^>]*value-type)[^>]*table:formula=')
_ODS_MERGED = re.compile(rb'number-rows-spanned="(?!1")')
_ERRORS = "cells with errors such as #N/A, or formulas without a result"
_MERGED = "cells that are merged across rows"


def read_other_workbook(
    data: bytes, archive: GuardedArchive | None, file: str, watch: Watch, findings: Findings
) -> list[Sheet]:
    output = subprocess.run(
        [sys.executable, "-P", _SCRIPT], input=data, capture_output=True, check=True, timeout=_LONGEST_SECONDS
    ).stdout
    sheets, cell_count = [], 0
    value = lru_cache(2**16, typed=True)(_value)
    for name, is_hidden, rows, merged in pickle.loads(output):
        width = len(rows[0]) if rows else 0
        cell_count += len(rows) * width
        check_size(len(rows), width, cell_count)
        for (top, column), (bottom, _) in merged:
            for row in rows[top + 1 : bottom + 1] if column < width else ():
                cell_count += 1
                check_size(0, 0, cell_count)
                row[column] = rows[top][column]
        sheets.append(sheet := Sheet(name, file, hidden=is_hidden))
        for number, row in enumerate(rows, 1):
            sheet.add(number, list(map(value, row)))
        watch(sheet)
    for what in sorted(set(_read_as_blank(data, archive))):
        findings.warn(
            Sheet(file=file).place(),
            f"The workbook has {what}. "
            "In this format they read as blank; save it as .xlsx to have them read.",
        )
    return sheets


def _value(value: Cell) -> Cell:
    if isinstance(value, str):
        return clean(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, date) and (day := date(value.year, value.month, value.day)) in _FIRST_DAYS:
        since_midnight = value - datetime.combine(day, time()) if isinstance(value, datetime) else timedelta()
        return timedelta(days=1) + since_midnight
    return whole(value) if isinstance(value, float) else value


def _read_as_blank(data: bytes, archive: GuardedArchive | None) -> Iterator[str]:
    """What the workbook holds that calamine does not tell."""
    if archive is None:
        if _XLS_ERROR.search(data):
            yield _ERRORS
        return
    for name in archive.namelist():
        if name == "content.xml":
            content = archive.open(name).read()
            yield from (
                what for what, mark in ((_ERRORS, _ODS_ERROR), (_MERGED, _ODS_MERGED)) if mark.search(content)
            )
        elif re.fullmatch(r"xl/worksheets/[^/]+\.bin", name):
            for kind, body in _xlsb_records(archive.open(name).read()):
                if kind in _XLSB_ERRORS:
                    yield _ERRORS
                elif kind == _XLSB_MERGED and body[:4] != body[4:8]:  # Its first and last rows.
                    yield _MERGED


def _xlsb_records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record begins with its kind and its size, in seven bits to the byte."""
    position = 0
    while position < len(content):
        kind, position = _variable_number(content, position)
        size, position = _variable_number(content, position)
        yield kind, content[position : position + size]
        position += size


def _variable_number(content: bytes, position: int) -> tuple[int, int]:
    number = 0
    for shift, byte in enumerate(content[position : position + 4]):
        number |= (byte & 0x7F) << 7 * shift
        if byte < 0x80:
            return number, position + shift + 1
    return number, len(content)

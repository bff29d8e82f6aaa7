"""Cells that may stand on one row of a job or a step, or on all of them."""

from collections.abc import Callable
from typing import TypeVar

from glowshop_solver.formats.findings import quote
from glowshop_solver.formats.tables.rows import Row

_T = TypeVar("_T")


def agreed(rows: list[Row], field: str, read: Callable[[Row, str], _T | None]) -> tuple[_T | None, Row]:
    """The value, and the row on which it first stands."""
    found, source, first_cell = None, rows[0], None
    for row in rows:
        if (cell := row[field]) is None or (found is not None and cell == first_cell):
            continue
        value = read(row, field)
        if found is None:
            found, source, first_cell = value, row, cell
        elif value is not None and value != found:
            row.error(field, f"{quote(cell)} contradicts {quote(first_cell)} at {source.place(field)}.")
    return found, source


def common_label(rows: list[Row], field: str) -> str:
    """The text that the rows agree on. A label is no reason to refuse a file."""
    texts = {row.label(field) for row in rows if field in row.columns} - {""}
    return texts.pop() if len(texts) == 1 else ""

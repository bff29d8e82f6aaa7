"""A sheet from delimited text."""

import csv
import io
import re
from collections.abc import Iterator
from functools import lru_cache

from glowshop_solver.formats.findings import refusal
from glowshop_solver.formats.tables.grids.sheets import ROWS_BETWEEN_WATCHES, Sheet, Watch, check_size, clean

_DELIMITERS = ",;\t|"
_PIECE = 2**20


def sample_sheets(text: str) -> list[Sheet]:
    """The top of the text, split by each delimiter that it may use."""
    declared = re.match(r'"?sep=(.)', text, re.IGNORECASE)
    samples = [Sheet(delimiter=delimiter) for delimiter in (declared[1] if declared else _DELIMITERS)]
    for sheet in samples:
        for number, line in enumerate(text[:50_000].splitlines()[:100], 1):
            sheet.add(number, [clean(cell) for cell in line.replace('"', "").split(sheet.delimiter)])
    return [sheet for sheet in samples if sheet.delimiter not in '"\r']


def read_delimited(text: str, sheet: Sheet, watch: Watch) -> None:
    """Fills the sheet, by its delimiter."""
    check_size(max(text.count("\n"), text.count("\r")), 0, text.count(sheet.delimiter))
    # Strict, because an unclosed quote would otherwise swallow the rows after it.
    records = csv.reader(
        _lines(text), delimiter=sheet.delimiter, skipinitialspace=sheet.delimiter != " ", strict=True
    )
    shared = lru_cache(2**16)(clean)  # Most cells repeat another, and then take no memory of their own.
    number = 0
    try:
        for number, record in enumerate(records, 1):
            check_size(number, len(record), 0)
            sheet.add(number, list(map(shared, record)))
            if number % ROWS_BETWEEN_WATCHES == 0:
                watch(sheet)
    except csv.Error:
        raise refusal(
            "A quoted cell is not closed, has text after its closing quote, or is far too long.",
            sheet.place(number + 1),
        ) from None


def _lines(text: str) -> Iterator[str]:
    """Piece by piece, since a stream of the whole text would take four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield from io.StringIO(text[start:end].replace("\r\r\n", "\n"), newline=None)
        start = end

"""A grid of cells, whichever kind of file it came from."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, time, timedelta

from glowshop_solver.formats.findings import quote, refusal
from glowshop_solver.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from glowshop_solver.stopping import end_if_stopped


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds something, but no value."""

    reason: str


class Percent(float):
    """A number that its cell shows in percent."""


Cell = str | int | float | date | time | timedelta | Unreadable | None
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
# The two ways in which exports keep a spreadsheet from converting text: ="007" and '007.
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([\d=+@-].*)""")
_EXCEL_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"}
# A header stands among the first rows that are not blank.
TOP_ROWS = 30
ROWS_BETWEEN_WATCHES = 10_000


@dataclass(eq=False)
class Sheet:
    """The rows that are not blank, by their numbers. A text file on its own is one sheet without a name."""

    name: str = ""
    # The file's name, where several make one plant.
    file: str = ""
    rows: dict[int, list[Cell]] = field(default_factory=dict)
    # How many cells each of the top rows had, blank ones included.
    widths: dict[int, int] = field(default_factory=dict)
    delimiter: str = ""
    hidden: bool = False

    def add(self, number: int, cells: list[Cell]) -> None:
        end_if_stopped()
        width = len(cells)
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            self.rows[number] = cells
            if len(self.widths) < TOP_ROWS:
                self.widths[number] = width

    def place(self, row: int | None = None, column: int | None = None) -> str:
        parts = [f"file {quote(self.file)}"] if self.file else []
        if self.name and not self.delimiter:
            parts.append(f"sheet {quote(self.name)}")
        if row is not None:
            parts.append(f"row {row}")
        if column is not None:
            parts.append(f"column {column_letters(column)}")
        return ", ".join(parts) or "file"


# Is shown a long sheet now and then while it is read, and may refuse it.
Watch = Callable[[Sheet], None]


def cell_at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else None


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


def whole(number: float) -> int | float:
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def check_size(rows: int, columns: int, cells: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or cells > MAX_CELLS:
        raise refusal(
            f"The file is too large: the limits are {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns "
            f"on a sheet, and {MAX_CELLS:,} cells in all."
        )

"""Tables and their rows, with cells by field and a way to point at them."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from dataclasses import field as default
from datetime import datetime
from typing import TypeVar

from glowshop_solver.formats.findings import MAPPING, Findings, Meanings, quote, quote_all
from glowshop_solver.formats.tables.grids.sheets import Cell, Sheet, Unreadable, cell_at
from glowshop_solver.formats.tables.vocabulary.kinds import STEP_KINDS, TIME_MATRIX, Kind
from glowshop_solver.formats.tables.vocabulary.numbers import CellError, Exact
from glowshop_solver.formats.tables.vocabulary.ticks import parse_tick
from glowshop_solver.formats.tables.vocabulary.units import NO_UNIT, Unit
from glowshop_solver.stopping import end_if_stopped

_T = TypeVar("_T")
_NAME_FIELDS = {"job", "operation", "machine", "product", "setting", "resource", "material"}
PLACEHOLDERS = {"-", "--", "\N{EN DASH}", "\N{EM DASH}", "n/a", "null", "none", "无"}
SEPARATORS = ",;|\n、\uff0c\uff1b"
# Quotes keep a name with a separator in one piece.
QUOTED = r'"(?:[^"]|"")*"'
_LISTED = re.compile(rf"\s*({QUOTED}(?=\s*(?:[{SEPARATORS}]|$))|[^{SEPARATORS}]+)")


@dataclass(frozen=True, slots=True)
class Column:
    index: int
    title: str
    # As the header or the mapping names it.
    unit: Unit = NO_UNIT
    # Whether the user has said what it holds, which settles all doubt of that.
    is_mapped: bool = False
    # Where a cell that was added to the row really stands, as a machine's name does in a header.
    shown_index: int | None = None
    # The key of the column that gives each row's unit for this one, if any does.
    unit_key: str = ""


@dataclass(slots=True, eq=False)
class Row:
    sheet: Sheet
    number: int
    cells: list[Cell]
    columns: dict[str, Column]
    findings: Findings

    def __getitem__(self, field: str) -> Cell:
        """The field's cell, or None if it is blank or the table has no such column."""
        column = self.columns.get(field)
        if column is None or column.index >= len(self.cells):
            return None
        cell = self.cells[column.index]
        if type(cell) is str:
            return None if field not in _NAME_FIELDS and cell.lower() in PLACEHOLDERS else cell
        if type(cell) is Unreadable:
            self.error(field, cell.reason)
            return None
        return cell

    def raw(self, field: str) -> Cell:
        """The cell as it stands, be it a placeholder or an error."""
        column = self.columns.get(field)
        return self.cells[column.index] if column and column.index < len(self.cells) else None

    def text(self, field: str) -> str:
        end_if_stopped()
        cell = self[field]
        return cell if type(cell) is str else str(cell) if type(cell) is int else as_text(cell)

    def label(self, field: str) -> str:
        """Text that never affects the plan, so that an error in its cell is no fault."""
        return "" if isinstance(self.raw(field), Unreadable) else self.text(field)

    def read(self, field: str, parse: Callable[[Cell], _T]) -> _T | None:
        """None for a blank cell, and for a bad one after reporting it."""
        end_if_stopped()
        if (cell := self[field]) is None:
            return None
        try:
            return parse(cell)
        except CellError as error:
            self.refuse(field, error)
            return None

    def flag(self, field: str) -> bool | None:
        return self.read(field, _parse_flag)

    def not_negative(self, field: str, value: Exact | None) -> Exact | None:
        if value is not None and value < 0:
            self.error(field, f"{quote(self[field])} is negative.")
            return None
        return value

    def names(self, field: str) -> list[str]:
        """The names in a cell that lists several."""
        return split_names(self.text(field))

    def repeated(self, field: str) -> list[str]:
        """The keys of the columns of a field that may have several."""
        return [key for key in self.columns if key.startswith(f"{field}:")]

    def added(self, field: str) -> list[str]:
        """The keys of the columns that add up to a field."""
        return [field, *self.repeated(field)] if field in self.columns else []

    def first_filled(self, *fields: str) -> str:
        """The first of these fields with a value; failing that, the first that has a column."""
        first = ""
        for field in fields:
            if field in self.columns:
                if self[field] is not None:
                    return field
                first = first or field
        return first or fields[0]

    def has(self, *fields: str) -> bool:
        """Whether all these cells are filled. Each blank one is an error."""
        is_whole = True
        for field in fields:
            if self[field] is not None:
                continue
            is_whole, name = False, field.replace("_", " ")
            if field not in self.columns:
                advice = f"If it has one under another name, say so in {MAPPING}."
                self.findings.error(self.sheet.place(), f"The table needs a column {quote(name)}. {advice}")
            elif not isinstance(self.raw(field), Unreadable):
                self.error(field, f"The {name} is missing.")
        return is_whole

    def place(self, field: str) -> str:
        if column := self.columns.get(field):
            return _column_place(self.sheet, column, self.number)
        return self.sheet.place(self.number)

    def error(self, field: str, description: str) -> None:
        index = self.columns[field].index if field in self.columns else 0
        self.findings.error(self.place(field), description, (self.sheet.name, self.number, index))

    def refuse(self, field: str, error: CellError) -> None:
        self.error(field, str(error))
        # A word may well come again tomorrow, unlike a mistyped number or date.
        if error.examples or not any(map(str.isdigit, self.text(field))):
            self.ask(field, Meanings(error.examples))

    def warn(self, field: str, description: str, topic: str) -> None:
        self.findings.warn(self.place(field), description, topic)

    def warn_of_likeness(self, field: str, names: list[str], what: str) -> None:
        sentence = f"{quote_all(names)} look alike, but were read as different {what}."
        self.warn(field, sentence, "names that look alike")

    def warn_of_column(self, field: str, description: str) -> None:
        self.findings.warn(_column_place(self.sheet, self.columns[field]), description)

    def guess(self, field: str, description: str) -> None:
        """A doubt of how a column was read, unless the user has said what it holds."""
        if not self.columns[field].is_mapped:
            self.findings.guess(_column_place(self.sheet, self.columns[field]), description)

    def ask(self, field: str, meanings: Meanings) -> None:
        self.findings.ask(self.sheet.place(column=self.columns[field].index), self.label(field), meanings)

    def put(self, index: int, cell: Cell) -> None:
        """The sheet keeps its own cells, for the preview."""
        self.cells = [
            *self.cells[:index],
            *[None] * (index - len(self.cells)),
            cell,
            *self.cells[index + 1 :],
        ]


@dataclass(eq=False)
class Table:
    """One sheet's data. Its rows share `columns`, until they are unfolded."""

    kind: Kind
    sheet: Sheet
    # The header's row, or 0 if there is none.
    header: int
    columns: dict[str, Column] = default(default_factory=dict)
    rows: list[Row] = default(default_factory=list)
    # The rows that were left out as deleted or by the mapping, and those of shifts that mark closed hours.
    skipped: list[Row] = default(default_factory=list)
    closures: list[Row] = default(default_factory=list)
    # The columns that need no warning though they are in no field, and those that the user wants unused.
    settled: set[int] = default(default_factory=set)
    ignored: set[int] = default(default_factory=set)
    # Further columns of jobs or products, such as a sales order's. They matter only if they part rows.
    namesakes: set[int] = default(default_factory=set)
    # The keys of the columns that hold what changeovers go by, and what a whole table of changeovers is for.
    attributes: dict[str, str] = default(default_factory=dict)
    attribute: str = ""
    is_mapped: bool = False
    lacks_columns: bool = False

    def title(self, index: int) -> str:
        return as_text(cell_at(self.sheet.rows.get(self.header, []), index))

    def column(self, index: int) -> Column:
        return Column(index, self.title(index))

    def shapes(self) -> list[dict[str, Column]]:
        """The table's columns, and those of its unfolded rows."""
        return list(
            ({id(self.columns): self.columns} | {id(row.columns): row.columns for row in self.rows}).values()
        )

    def claim(self, key: str, index: int) -> None:
        for columns in self.shapes():
            columns[key] = self.column(index)

    def cells(self, index: int) -> Iterator[Cell]:
        """What a column holds, without blanks and placeholders."""
        cells = (cell_at(row.cells, index) for row in self.rows)
        return (cell for cell in cells if not is_blank(cell))

    def free_indexes(self) -> list[int]:
        """The columns that nothing has claimed yet."""
        width = max(map(len, self.sheet.rows.values()))
        taken = {column.index for column in self.columns.values()} | self.settled | self.ignored
        taken |= self.namesakes
        return [index for index in range(width) if index not in taken]

    def place(self, column: Column) -> str:
        return _column_place(self.sheet, column)


class Tables:
    """The tables of one plant."""

    def __init__(self, tables: Iterable[Table]) -> None:
        self.all = list(tables)

    @property
    def are_incomplete(self) -> bool:
        """Whether a table lacks a required column, or there is none of steps."""
        return any(table.lacks_columns for table in self.all) or not self.of(*STEP_KINDS, TIME_MATRIX)

    def of(self, *kinds: Kind) -> list[Table]:
        return [table for table in self.all if table.kind in kinds]

    def rows(self, *kinds: Kind) -> list[Row]:
        return [row for table in self.of(*kinds) for row in table.rows]

    def has(self, field: str, *kinds: Kind) -> bool:
        return any(field in table.columns for table in self.of(*kinds))


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and cell.lower() in PLACEHOLDERS)


def as_text(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(" ")
    return "" if cell is None or isinstance(cell, Unreadable) else str(cell)


def without_point(name: str) -> str:
    """Data frames write the numbers of a column that has blanks as 10.0 and 20.0."""
    return name[:-2] if name.endswith(".0") and name[:-2].isdecimal() else name


def split_names(text: str) -> list[str]:
    return [name for part in _LISTED.findall(text) if (name := unquoted(part.strip()))]


def unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if re.fullmatch(QUOTED, name) else name


def _parse_flag(cell: Cell) -> bool:
    if (tick := parse_tick(str(cell))) is None:
        raise CellError(f'{quote(cell)} is neither "yes" nor "no".', "yes", "no")
    return tick


def _column_place(sheet: Sheet, column: Column, number: int | None = None) -> str:
    place = sheet.place(number, column.index if column.shown_index is None else column.shown_index)
    return f"{place} ({quote(column.title)[1:-1]})" if column.title else place

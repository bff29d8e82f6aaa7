"""A table's rows, with their cells by field and a way to point at them."""

import re
from dataclasses import dataclass
from datetime import datetime

from glowshop_solver.formats.findings import Findings, quote
from glowshop_solver.formats.tables.sheets import Cell, Sheet, Unreadable

_NAME_FIELDS = {"job", "operation", "machine", "product", "setting"}
_PLACEHOLDERS = {"-", "--", "\N{EN DASH}", "\N{EM DASH}", "n/a", "null", "none", "无"}


@dataclass(frozen=True, slots=True)
class Column:
    index: int
    title: str
    # Seconds in the unit that the header names, if it names one.
    unit: int | None = None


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
        if isinstance(cell, Unreadable):
            self.error(field, cell.reason)
            return None
        if isinstance(cell, str) and field not in _NAME_FIELDS and cell.lower() in _PLACEHOLDERS:
            return None
        return cell

    def text(self, field: str) -> str:
        cell = self[field]
        if isinstance(cell, datetime):
            return cell.isoformat(" ")
        return "" if cell is None else str(cell)

    def names(self, field: str) -> list[str]:
        """The names in a cell that lists several."""
        names = (name.strip() for name in re.split("[,;|\n、\uff0c\uff1b]", self.text(field)))
        return [name for name in names if name]

    def first_filled(self, *fields: str) -> str:
        """The first of these fields with a value; failing that, the first that has a column."""
        present = [field for field in fields if field in self.columns] or fields
        if len(present) == 1:
            return present[0]
        return next((field for field in present if self[field] is not None), present[0])

    def has(self, *fields: str) -> bool:
        """Whether all these cells are filled. Each blank one is an error."""
        blank = [field for field in fields if self[field] is None]
        for field in blank:
            name, column = field.replace("_", " "), self.columns.get(field)
            if column is None:
                self.findings.error(self.sheet.place(), f"The table needs a column {quote(name)}.")
            elif column.index >= len(self.cells) or not isinstance(self.cells[column.index], Unreadable):
                self.error(field, f"The {name} is missing.")
        return not blank

    def place(self, field: str) -> str:
        if column := self.columns.get(field):
            return f"{self.sheet.place(self.number, column.index)} ({quote(column.title)[1:-1]})"
        return self.sheet.place(self.number)

    def error(self, field: str, description: str) -> None:
        index = self.columns[field].index if field in self.columns else 0
        self.findings.error(self.place(field), description, (self.sheet.name, self.number, index))

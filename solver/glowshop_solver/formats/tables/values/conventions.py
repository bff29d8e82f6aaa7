"""How a file writes its dates and numbers, as all its cells together show."""

from functools import cache

from glowshop.v1.files_pb2 import ImportOptions
from glowshop_solver.formats.tables.grids.sheets import Cell
from glowshop_solver.formats.tables.rows import Tables
from glowshop_solver.formats.tables.settings import RATES
from glowshop_solver.formats.tables.vocabulary import dates, kinds, numbers
from glowshop_solver.formats.tables.vocabulary.numbers import exact

_POINT_FIELDS = (
    *("release", "due", "due_from", "hard_deadline", "operation_release", "operation_due"),
    *("operation_due_from", "pinned_start", "actual_start", "actual_end", "binding_promise"),
)
_NUMBER_FIELDS = (
    *(*kinds.SPAN_FIELDS, *_POINT_FIELDS, *RATES, "quantity", "base_quantity", "batch_size", "quantity_done"),
    *("quantity_left", "order_quantity", "efficiency", "late_fee", "step_price", "piece_price", "value"),
    *("duration_spread", "scrap", "yield", "made_quantity"),
)
_DATE_FIELDS = (*_POINT_FIELDS, "date", "start", "end", "value")


class Conventions:
    """An option comes first. What the file itself shows counts for more than what earlier files did."""

    def __init__(self, tables: Tables, options: ImportOptions) -> None:
        cells_of = cache(lambda field: _distinct_cells(tables, field))
        self.date_order = (
            options.date_order
            or dates.detect_date_order(cell for field in _DATE_FIELDS for cell in cells_of(field))
            or options.mapping.date_order
        )
        amounts = {cell for field in _NUMBER_FIELDS for cell in cells_of(field)}
        self.decimal_mark = (
            options.decimal_mark or numbers.detect_decimal_mark(amounts) or options.mapping.decimal_mark
        )
        mark = numbers.MARKS.get(self.decimal_mark) or _mark_by_delimiter(tables, amounts)
        self.parse_number = cache(lambda cell: exact(numbers.parse_number(cell, mark)))
        self.has_dates = any(
            dates.is_date(cell) for field in (*_POINT_FIELDS, "start", "end") for cell in cells_of(field)
        )


def _distinct_cells(tables: Tables, field: str) -> set[Cell]:
    return {
        row.raw(key)
        for table in tables.all
        for key in (table.rows[0].columns if table.rows else ())
        if key.partition(":")[0] == field
        for row in (*table.rows, *table.closures)
    }


def _mark_by_delimiter(tables: Tables, cells: set[Cell]) -> str:
    """Programs that separate cells with commas write decimal points."""
    comma_separated = all(table.sheet.delimiter == "," for table in tables.all)
    return "." if comma_separated and not any("," in str(cell) for cell in cells) else ""

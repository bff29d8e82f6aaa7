"""What cells say of their rows: that these are deleted, or are hours without work."""

from itertools import pairwise

from glowshop_solver.formats.findings import Meanings, quote, row_numbers
from glowshop_solver.formats.tables.grids.sheets import cell_at, clean
from glowshop_solver.formats.tables.layout.mapping import KEEP_ROW, SKIP_ROW, Names, Told
from glowshop_solver.formats.tables.layout.names import folded
from glowshop_solver.formats.tables.rows import Row, Table, as_text, without_point
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.ticks import is_break, parse_tick, parse_worked

_WORKED = Meanings(("working", "closed"), is_free_text=False)


def apply_meanings(table: Table, told: Told) -> None:
    skipped = _translate(table, told)
    for field in table.columns.keys() & {"alternative", "version"}:
        _spell_alike(table, field)
    for field in ("active", "working"):
        _fill_unticked(table, field)
    for field, leaves_out in (("deleted", True), ("active", False)):
        if field in table.columns:
            skipped.update(row for row in table.rows if row.flag(field) is leaves_out)
    if skipped:
        _hand_down(table, skipped)
        table.skipped = [row for row in table.rows if row in skipped]
        table.rows = [row for row in table.rows if row not in skipped]
        where = f" of {table.sheet.place()}" if table.sheet.name else ""
        numbers = row_numbers([row.number for row in table.skipped])
        table.skipped[0].findings.note(f"Left out as deleted, or as the mapping says: {numbers}{where}.")
    if table.kind in kinds.SHIFT_KINDS:
        is_closed = {row: _is_closed(row) for row in table.rows}
        table.closures = [row for row in table.rows if is_closed[row]]
        table.rows = [row for row in table.rows if not is_closed[row]]


def _translate(table: Table, told: Told) -> set[Row]:
    """Puts meanings in place of cells, and returns the rows that are to be skipped."""
    skipped = set()
    used = {column.index for column in table.columns.values()}
    for index, column in told.columns.items():
        meanings = Names((value.cell, value.meaning) for value in column.values)
        for row in table.rows if column.values else ():
            meaning = meanings.get(as_text(cell_at(row.cells, index)))
            if meaning == SKIP_ROW:
                skipped.add(row)
            elif meaning == KEEP_ROW:
                row.put(index, cell_at(row.cells, index) if index in used else None)
            elif meaning is not None:
                row.put(index, clean(meaning))
    return skipped


def _spell_alike(table: Table, field: str) -> None:
    """Else "Main" and "MAIN" would be two routings, each with some of the steps."""
    spellings: dict[str, str] = {}
    for row in table.rows:
        name = without_point(text := row.label(field))
        if table.kind in kinds.STEP_KINDS:
            name = spellings.setdefault(folded(name), name)
        if name != text:
            row.put(table.columns[field].index, name)


def _fill_unticked(table: Table, field: str) -> None:
    """In a column that only ever says yes, a blank says no. Without a mapping, such a column is unused."""
    column = table.columns.get(field)
    ticks = {parse_tick(row.label(field)) for row in table.rows if row[field] is not None} if column else ()
    if column and column.is_mapped and ticks == {True}:
        for row in table.rows:
            if row[field] is None:
                row.put(column.index, "no")


def _hand_down(table: Table, skipped: set[Row]) -> None:
    """What is said of a job or a product only on its first row must outlive that row."""
    if table.kind not in kinds.STEP_KINDS:
        return
    owner = next(field for field in table.kind.required[0] if field in table.columns)
    fields = [key for key in table.columns if key.partition(":")[0] in (owner, *kinds.JOB_FIELDS)]
    for above, row in pairwise(table.rows):
        if above in skipped and row.raw(owner) in (None, above.raw(owner)):
            is_same_step = row.raw("operation") is None and "operation" in table.columns
            for field in [*fields, *["operation"] * is_same_step]:
                if row.raw(field) is None:
                    row.put(table.columns[field].index, above.raw(field))


def _is_closed(row: Row) -> bool:
    worked = parse_worked(word := row.text("working"))
    if worked is None and word:
        row.error(
            "working", f"{quote(word)} says neither that these hours are worked, nor that they are not."
        )
        row.ask("working", _WORKED)
    if worked is False or row.flag("closed"):
        return True
    return not worked and (is_break(row.label("shift")) or is_break(row.label("start")))

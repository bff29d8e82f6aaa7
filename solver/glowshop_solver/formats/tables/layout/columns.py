"""Gives each field its column, where headers leave a choice that the cells can settle."""

from collections import defaultdict
from dataclasses import replace

from glowshop_solver.formats.findings import MAPPING, Findings, quote
from glowshop_solver.formats.tables.grids.sheets import Cell, cell_at, column_letters
from glowshop_solver.formats.tables.layout.mapping import UNUSED
from glowshop_solver.formats.tables.layout.matching import MAPPED, STEP, Match
from glowshop_solver.formats.tables.layout.routing_columns import settle_routing_columns
from glowshop_solver.formats.tables.layout.time_columns import settle_times
from glowshop_solver.formats.tables.layout.unit_columns import attach_units, holds_units
from glowshop_solver.formats.tables.rows import Column, Table, as_text
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.headers import unit_in_header
from glowshop_solver.formats.tables.vocabulary.numbers import is_number
from glowshop_solver.formats.tables.vocabulary.synonyms import PLANNED_FINISH
from glowshop_solver.formats.tables.vocabulary.ticks import parse_tick, parse_worked
from glowshop_solver.formats.tables.vocabulary.units import NO_UNIT

# A second column with one of these names refuses the file. For other fields it is only left unused.
_VITAL = (
    "job",
    "operation",
    "sequence",
    *kinds.MACHINE_FIELDS,
    *kinds.TIME_FIELDS,
    "quantity",
    "release",
    "due",
)
_FLAGS = (*kinds.ROW_FLAGS, "working", "closed", "outside")
_MOST_LIKELY_STATIONS = 20


def table_of(match: Match, findings: Findings) -> Table:
    """The table with its columns, but without rows yet."""
    ignored = {index for index, field in match.told.fields.items() if field == UNUSED}
    table = Table(match.kind, match.sheet, match.number, ignored=ignored, is_mapped=bool(match.told.kind))
    _release_misfits(match)
    if match.kind in (*kinds.STEP_KINDS, kinds.PROGRESS):
        _tell_steps_apart(match)
    settle_routing_columns(match, findings)
    _claim(match, table, findings)
    if match.kind in kinds.STEP_KINDS:
        settle_times(match, table, findings)
    attach_units(match, table, findings)
    if match.kind is kinds.MACHINES:
        _doubt_capacity(match, table, findings)
    if "quantity_left" in table.columns and match.kind is not kinds.PROGRESS:
        table.columns.setdefault("quantity", table.columns["quantity_left"])
    if (due := table.columns.get("due")) and match.headers[due.index].name in PLANNED_FINISH:
        findings.note(f"There is no column of due dates, so {quote(due.title)} serves as that.")
        table.columns["planned_finish"] = due
    return table


def _claim(match: Match, table: Table, findings: Findings) -> None:
    # Several columns of machines with as many of times are pairs, if the layout or the user says so.
    told = [
        [i for i in sorted(match.indexes(f)) if match.headers[i].rank < 0] for f in ("machine", "duration")
    ]
    paired = told[0] + told[1] if len(told[0]) == len(told[1]) > 1 else []
    names: set[str] = set()
    for index, header in sorted(match.headers.items(), key=lambda item: (item[1].rank, item[0])):
        title = table.title(index)
        unit = header.unit if header.name or header.unit != NO_UNIT else unit_in_header(title)
        if header.field == "machine_time":  # Its brackets may be part of the machine's name.
            unit = replace(unit, unread="")
        if said := match.told.units.get(index):
            unit = said if match.told.columns[index].unit_text else said.over(unit)
        column = Column(index, title, unit, header.rank == MAPPED)
        # Two columns of one name state one time twice. Only waiting times add up without being told.
        adds_up = header.field in kinds.ADDED_FIELDS and header.field in table.columns
        adds_up &= column.is_mapped or (header.field == "lag" and header.name not in names)
        names.add(header.name)
        is_repeated = header.field in kinds.REPEATED_FIELDS or index in paired or adds_up
        taken = table.columns.setdefault(f"{header.field}:{index}" if is_repeated else header.field, column)
        if taken is column:
            continue
        is_vital = header.rank == MAPPED or (header.field in _VITAL and not header.is_reworded)
        if match.headers[taken.index].rank == header.rank and is_vital:
            findings.error(
                match.sheet.place(match.number, index),
                f"{quote(title)} repeats column {column_letters(taken.index)}. "
                f"Remove one, or say which is unused in {MAPPING}.",
            )
        elif header.field in ("job", "product"):
            table.namesakes.add(index)


def _release_misfits(match: Match) -> None:
    """A column whose cells belie its header is left unused, and so raises a warning if it may matter."""
    for index, header in list(match.headers.items()):
        if header.rank == MAPPED or header.field not in (*_FLAGS, "sequence") or index in match.told.columns:
            continue
        cells = match.cells(index)
        texts = set(map(as_text, cells))
        if header.field == "sequence":
            # SAP numbers the main route 0, and its steps in another column.
            is_only_step = not match.indexes("operation") and not all(
                text.strip("0.") == "" for text in texts
            )
            fits = len(texts) > 1 or len(cells) < 2 or is_only_step
            if not fits and match.kind in kinds.STEP_KINDS:
                match.waived += (STEP,)
        else:
            read = set(map(parse_worked if header.field == "working" else parse_tick, texts))
            # Beside "yes" alone, a blank may mean "no" as well as "as above".
            is_unclear = header.field in ("active", "working") and False not in read
            fits = None not in read and not (is_unclear and 0 < len(cells) < len(match.sample()))
        if not fits:
            del match.headers[index]


def _tell_steps_apart(match: Match) -> None:
    """Of several columns about a step, one is its id, one may give its place and one may describe it."""

    def assign(index: int, field: str) -> None:
        if match.headers[index].rank != MAPPED and field in match.kind.fields and not match.indexes(field):
            match.headers[index] = replace(match.headers[index], field=field)

    names = match.indexes("operation")
    is_task = names and match.headers[names[0]].name.startswith(("task", "activity"))
    if match.indexes("sequence") and is_task and not all(map(is_number, match.cells(names[0]))):
        assign(names[0], "step_name")
    for index in match.indexes("operation")[1:]:
        cells = match.cells(index)
        is_work_order = match.headers[index].name.startswith("wo")
        if cells and not is_work_order and match.headers[index].rank != match.headers[names[0]].rank:
            assign(index, "sequence" if all(map(is_number, cells)) else "step_name")
        elif is_work_order:
            assign(index, "step_name")
    if not match.indexes("operation"):
        for index in match.indexes("sequence")[:1]:
            match.headers[index] = replace(match.headers[index], field="operation")
    for index in match.indexes("description")[:1]:
        if _varies_within_jobs(match, index):
            assign(index, "step_name")


def _varies_within_jobs(match: Match, index: int) -> bool:
    seen: dict[Cell, set[Cell]] = defaultdict(set)
    job = None
    for cells in match.sample():
        job = next((cell_at(cells, column) for column in match.indexes("job")), None) or job
        seen[job].add(cell_at(cells, index))
    return any(len(texts - {None}) > 1 for texts in seen.values())


def _doubt_capacity(match: Match, table: Table, findings: Findings) -> None:
    """A capacity may also be in hours or pieces. Unless it says pieces, it is then left unused."""
    column = table.columns.get("stations")
    if column and not column.is_mapped and match.headers[column.index].name != "stations":
        counts = [as_text(cell).removesuffix(".0").removesuffix(".00") for cell in match.cells(column.index)]
        are_few = all(count.isdecimal() and 0 < int(count[:9]) <= _MOST_LIKELY_STATIONS for count in counts)
        if not are_few or any(holds_units(match, index) for index in table.free_indexes()[:100]):
            del table.columns["stations"]
    if (column := table.columns.get("pieces_per_cycle")) and column.unit.pieces and not column.is_mapped:
        findings.guess(table.place(column), "The column was read as the pieces that share one cycle.")

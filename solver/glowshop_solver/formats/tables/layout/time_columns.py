"""Which columns make a step's time, where their headers leave that open."""

from dataclasses import replace

from glowshop_solver.formats.findings import MAPPING, Findings, quote
from glowshop_solver.formats.tables.layout import looks
from glowshop_solver.formats.tables.layout.matching import Match
from glowshop_solver.formats.tables.numbers import is_number
from glowshop_solver.formats.tables.rows import Table, as_text
from glowshop_solver.formats.tables.vocabulary.headers import UNITS, unit_in_header
from glowshop_solver.formats.tables.vocabulary.kinds import TIME_FIELDS
from glowshop_solver.formats.tables.vocabulary.synonyms import WHOLE_ORDER_TIME, simplify
from glowshop_solver.formats.tables.vocabulary.ticks import parse_tick


def settle_times(match: Match, table: Table, findings: Findings) -> None:
    _choose_times(match, table, findings)
    _guess_main_time(match, table, findings)
    _find_tick_of_fixed_time(match, table)
    _find_units(match, table, findings)


def _choose_times(match: Match, table: Table, findings: Findings) -> None:
    """An expected or total time stands in for its parts, and never adds to them."""
    columns = table.columns
    if not (total := columns.get("total_time")):
        return
    parts = [field for field in ("duration", "piece_time", "run_time") if field in columns]
    is_expected = match.headers[total.index].name == "expectedduration"
    for field in parts:
        # Beside an expected duration, Odoo's "Duration" and "Duration per unit" are measured ones.
        is_measured = is_expected and match.headers[columns[field].index].name == "duration"
        is_empty = all(cell in (0, "0", "0.0", "0.00", "00:00") for cell in match.cells(columns[field].index))
        if not columns[field].is_mapped and (total.is_mapped or is_measured or is_empty):
            column = columns.pop(field)
            if is_measured and field == "duration":
                columns.setdefault("time_done", column)
            elif is_measured:
                table.settled.add(column.index)
    if any(field in columns for field in parts) and not total.is_mapped:
        del columns["total_time"]
    elif "fixed_time" in columns and simplify(total.title).startswith(("total", "总")):
        findings.note(f"{quote(total.title)} was taken to include {quote(columns['fixed_time'].title)}.")
        table.settled.add(columns.pop("fixed_time").index)
    elif not total.is_mapped and match.headers[total.index].name not in WHOLE_ORDER_TIME:
        columns["duration"] = columns.pop("total_time")


def _guess_main_time(match: Match, table: Table, findings: Findings) -> None:
    """A step hardly takes only its setup time. In SAP, the rest stands under "Machine"."""
    columns = table.columns
    if [field for field in TIME_FIELDS if field in columns] != ["fixed_time"] or columns[
        "fixed_time"
    ].is_mapped:
        return
    fitting = [
        i for i in table.free_indexes()[:100] if looks.look(table.title(i), match.cells(i)) == looks.TIMES
    ]
    machine = columns.get("machine")
    is_sap = (
        machine
        and "work_centre" in columns
        and simplify(machine.title) == "machine"
        and not machine.is_mapped
    )
    if machine and is_sap and all(map(is_number, match.cells(machine.index))):
        fitting = [columns.pop("machine").index]
    if len(fitting) == 1:
        column = table.column(fitting[0])
        columns["duration"] = replace(column, unit=unit_in_header(column.title))
        sentence = f"The column was taken for the duration, by a guess. Confirm or correct that in {MAPPING}."
        findings.warn(table.place(column), sentence)


def _find_tick_of_fixed_time(match: Match, table: Table) -> None:
    """In ERPNext, "Fixed Time" is a tick: the time is for the whole order, and otherwise for a piece."""
    column = table.columns.get("fixed_time")
    if (
        not column
        or column.is_mapped
        or column.unit
        or not match.headers[column.index].name.startswith("fixed")
    ):
        return
    cells = match.cells(column.index)
    if "duration" in table.columns and cells and all(parse_tick(as_text(cell)) is not None for cell in cells):
        table.columns["whole_order"] = table.columns.pop("fixed_time")


def _find_units(match: Match, table: Table, findings: Findings) -> None:
    """A column such as "Unit" gives the unit of the row's times if it holds nothing else."""
    fitting = [
        index
        for index in table.free_indexes()[:100]
        if (words := {as_text(cell).lower() for cell in match.cells(index)}) - {"m", "s", "d"}
        and words <= UNITS.keys()
    ]
    if len(fitting) == 1 and "duration_unit" not in table.columns:
        table.columns["duration_unit"] = table.column(fitting[0])
        findings.note(f"{quote(table.title(fitting[0]))} was read as the unit of each row's times.")
    elif len(fitting) > 1:
        for index in fitting:
            findings.warn(
                table.place(table.column(index)),
                f"These units of time were not used. Give each column its unit in {MAPPING}.",
            )

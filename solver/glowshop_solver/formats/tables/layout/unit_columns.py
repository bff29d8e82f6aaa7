"""Columns that give each row's unit, and the times that they are for."""

from collections.abc import Container
from dataclasses import replace

from glowshop_solver.formats.findings import MAPPING, Findings, quote, quote_all
from glowshop_solver.formats.tables.layout.looks import is_title_of_units
from glowshop_solver.formats.tables.layout.matching import Match
from glowshop_solver.formats.tables.rows import Column, Table, as_text
from glowshop_solver.formats.tables.vocabulary.headers import without_unit, words_of
from glowshop_solver.formats.tables.vocabulary.kinds import SPAN_FIELDS, TIME_FIELDS
from glowshop_solver.formats.tables.vocabulary.units import Unit, parse_unit

_ROLE = "duration_unit"
_TIMES = (*SPAN_FIELDS, "machine_time")
_MOST_COLUMNS = 100


def attach_units(match: Match, table: Table, findings: Findings) -> None:
    """Such a column is for the one that it is named after; else for that on its left, or alone for all."""
    if _ROLE not in match.kind.fields:
        return
    times = {c.index: key for key, c in table.columns.items() if key.partition(":")[0] in _TIMES}
    for index in table.free_indexes()[:_MOST_COLUMNS]:
        if _holds_units_of_time(
            match, index, is_likely=index - 1 in times and is_title_of_units(table.title(index))
        ):
            table.columns[f"{_ROLE}:{index}"] = table.column(index)
    givers = {key: column for key, column in table.columns.items() if key.startswith(f"{_ROLE}:")}
    idle = []
    for key, giver in givers.items():
        owner = _named_after(table, giver, {column.index for column in givers.values()}, times)
        if owner is None and len(givers) > 1:
            owner = giver.index - 1
        units = _units(match, giver.index)
        if owner is not None and owner not in times:
            # The unit of an unused column needs no warning beside that column's own.
            idle += [giver] * (owner not in (*table.free_indexes(), *table.ignored, *table.settled))
            continue
        takers = _all_times(table, units, findings) if owner is None else [times[owner]]
        for taker in takers:
            table.columns[taker] = replace(table.columns[taker], unit_key=key)
        titles = quote_all([table.columns[taker].title for taker in takers])
        findings.note(f"{quote(giver.title)} was read as each row's unit for {titles}.")
        if len({unit.has_basis for unit in units}) > 1 and not giver.is_mapped:
            sentence = "Only some units say what the time is for; elsewhere the header decides."
            findings.guess(table.place(giver), sentence)
    if not all(table.columns[key].unit.seconds or table.columns[key].unit_key for key in times.values()):
        for giver in idle:
            findings.warn(
                table.place(giver), f"These units were not used. Give each column its unit in {MAPPING}."
            )


def holds_units(match: Match, index: int) -> bool:
    texts = set(map(as_text, match.cells(index)))
    return bool(texts) and 2 * len(list(filter(parse_unit, texts))) >= len(texts)


def _holds_units_of_time(match: Match, index: int, *, is_likely: bool) -> bool:
    """Letters such as "M" and "S" may as well be sizes, and "Fixed" may be said of anything."""
    units = {text: parse_unit(text) for text in {as_text(cell).lower() for cell in match.cells(index)}}
    known = {text: unit for text, unit in units.items() if unit and not text[0].isdigit()}
    times = {text for text, unit in known.items() if unit.seconds}
    is_basis = len(known) == len(units) and any(unit.is_per_piece for unit in known.values())
    return is_basis or (
        bool(times if is_likely else times - {"m", "s", "d"}) and 2 * len(times) >= len(units)
    )


def _units(match: Match, index: int) -> set[Unit]:
    return {unit for text in set(map(as_text, match.cells(index))) if (unit := parse_unit(text))}


def _named_after(table: Table, giver: Column, givers: set[int], times: Container[int]) -> int | None:
    """The longest title that is part of this one, as "Setup time" is of "Setup time unit"."""
    words, stems = set(words_of(giver.title)), {}
    for index in range(min(len(table.sheet.rows.get(table.header, [])), 3 * _MOST_COLUMNS)):
        own = words_of(without_unit(table.title(index)))
        # "Setup unit" will do for "Setup time", but "Time unit" is for all times.
        stem = set(own) - {"time"}
        if index not in givers and stem and (stem <= words or giver.title.startswith("".join(own))):
            stems[index] = len("".join(stem)), index in times
    return max(stems, key=stems.__getitem__, default=None)


def _all_times(table: Table, units: set[Unit], findings: Findings) -> list[str]:
    """Those that name no unit of their own. A unit such as "pcs/h" can only be that of the main time."""
    columns = table.columns
    times = [key for key in columns if key.partition(":")[0] in _TIMES]
    main = [
        key
        for key in times
        if key.partition(":")[0] in (*TIME_FIELDS, "machine_time", "changeover", "transport")
    ]
    main = [key for key in main if not key.startswith("fixed_time")] or main
    bare = [key for key in times if not columns[key].unit.seconds]
    if not any(unit.has_basis for unit in units):
        return bare or main
    for key in bare:
        if key not in main and any(unit.seconds for unit in units):
            findings.warn(
                table.place(columns[key]),
                f"The rows' units cannot be for this column. Give its own in the header or in {MAPPING}.",
            )
    return main

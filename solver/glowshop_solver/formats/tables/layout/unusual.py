"""Tables of steps that lack a required column, because their layout says what the column would."""

import re
from collections import Counter
from dataclasses import replace

from glowshop_solver.formats.findings import MAPPING, Findings, quote, quote_all
from glowshop_solver.formats.tables.grids.sheets import Cell, Sheet, cell_at
from glowshop_solver.formats.tables.layout import looks
from glowshop_solver.formats.tables.layout.mapping import WIDEST_HEADER, Told, guess_header
from glowshop_solver.formats.tables.layout.matching import MACHINE, STEP, TIME, Match, is_named, match
from glowshop_solver.formats.tables.numbers import is_number
from glowshop_solver.formats.tables.rows import as_text
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.headers import LONGEST_HEADER, Header, parse_header, words_of

PAIRED = -2
CANNOT = {"x", "/", "no", "inf", "∞", "\N{MULTIPLICATION SIGN}"}
_NUMBER_IN_TITLE = re.compile(r"(?:(?:op|operation|step|alt|工序)[ _.]*)?(\d+)", re.IGNORECASE)
_MACHINE_NAME = re.compile(
    r"(m|mc|mach|machine|maschine|wc|station|line|机器|设备|机床)[ _#-]*(\d+|(?<=[ _-])[a-z])\b.*", re.I
)
JOB_NAME = re.compile(r"(j|job|order|工件|作业)[ _#-]*\d+", re.IGNORECASE)
_NO_MACHINES = {"total", "sum", "合计"}
_GUESSES = {
    STEP: (looks.ORDER, "operation"),
    MACHINE: (looks.MACHINES, "machine"),
    TIME: (looks.TIMES, "duration"),
}


def match_unusual(
    sheet: Sheet, told: Told, machines: set[str], is_alone: bool, findings: Findings
) -> Match | None:
    """`machines` are those that other sheets list. If `is_alone`, no other sheet might hold the steps."""
    found = min((match(sheet, kind, told) for kind in kinds.STEP_KINDS), key=lambda one: len(one.missing))
    if told.kind or is_named(sheet, kinds.ROUTINGS):
        found = match(sheet, told.kind or kinds.ROUTINGS, told)
    if len(found.missing) == 1 and (guessed := _guess_column(found, findings)):
        return guessed
    if found.missing == [STEP]:
        return replace(found, waived=(STEP,))
    if sum(bool(JOB_NAME.fullmatch(title)) for title in _unknown(found).values()) > 1:
        found = replace(found, headers={})  # The rows are machines, whatever their header.
    if MACHINE not in found.missing or TIME not in found.missing:
        return None
    if found.number > (guess_header(sheet) or found.number):
        found = match(sheet, found.kind, replace(told, header=guess_header(sheet)))
    return _numbered_pairs(found) or _machine_columns(found, machines, is_alone, findings)


def _unknown(found: Match) -> dict[int, str]:
    titles = enumerate(found.titles[:WIDEST_HEADER])
    return {
        index: as_text(title)[:LONGEST_HEADER]
        for index, title in titles
        if title is not None and index not in found.headers and index not in found.told.fields
    }


def _guess_column(found: Match, findings: Findings) -> Match | None:
    """Takes the only column that looks like the missing one."""
    look, field = _GUESSES.get(found.missing[0], ("?", ""))
    fitting = [
        (index, title)
        for index, title in _unknown(found).items()
        if looks.look(title, found.cells(index)) == look
        and (field != "operation" or {"step", "op", "operation", "seq", "sequence"} & set(words_of(title)))
    ]
    if len(fitting) != 1:
        return None
    index, title = fitting[0]
    findings.warn(
        found.sheet.place(column=index),
        f"{quote(title)} was taken for the {field}, by a guess. Confirm or correct that in {MAPPING}.",
    )
    return replace(found, headers=found.headers | {index: Header(field)})


def _numbered_pairs(found: Match) -> Match | None:
    """Columns such as "Machine 1", "Time 1", "Machine 2" and "Time 2"."""
    vocabulary = found.kind.vocabulary(is_named=False)
    pairs: dict[int, Header] = {}
    numbers: dict[bool, list[str]] = {True: [], False: []}
    for index, title in _unknown(found).items():
        number, header = (
            _NUMBER_IN_TITLE.search(title),
            parse_header(_NUMBER_IN_TITLE.sub(" ", title), vocabulary),
        )
        if number and header and header.field in (*MACHINE, "duration"):
            numbers[header.field in MACHINE].append(number[1])
            pairs[index] = Header("machine" if header.field in MACHINE else "duration", PAIRED, header.unit)
    paired = replace(found, headers=found.headers | pairs, waived=(STEP,))
    return paired if len(pairs) > 2 and numbers[True] == numbers[False] and not paired.missing else None


def _machine_columns(found: Match, machines: set[str], is_alone: bool, findings: Findings) -> Match | None:
    """A column of times for each machine."""
    unknown, headers = _unknown(found), dict(found.headers)
    owner = found.kind.required[0]
    first = next((index for index in range(len(found.titles)) if found.cells(index)), 0)
    is_owner_known = owner not in found.missing or cell_at(found.titles, first) is None
    if owner in found.missing:
        headers[first] = Header(owner[0])
        unknown.pop(first, None)
    unknown = {index: title for index, title in unknown.items() if not looks.is_remark(title)}
    timed = {
        index: title
        for index, title in unknown.items()
        if all(map(_is_time, found.cells(index))) and title.lower() not in _NO_MACHINES
    }
    sure = {
        index: title
        for index, title in unknown.items()
        if _is_machine(title, machines) or JOB_NAME.fullmatch(title)
    }
    likely = {index: title for index, title in timed.items() if not looks.look_of_title(title)}
    stems = Counter(re.sub(r"\d+", "", title) for title in likely.values())
    chosen = (
        sure | likely
        if len(sure) < 2
        else sure | {i: t for i, t in likely.items() if stems[re.sub(r"\d+", "", t)] > 1}
    )
    if len(chosen) < 2 or (
        not sure.keys() & timed.keys() and not (is_alone and is_owner_known and len(timed) + 1 > len(unknown))
    ):
        return None
    if len(chosen) > len(sure):
        findings.warn(
            found.sheet.place(found.number),
            f"The columns {quote_all(list(chosen.values()))} were taken for machines, by a guess. "
            f"Confirm or correct that in {MAPPING}.",
        )
    headers |= {index: Header("machine_time") for index in sorted(chosen)}
    return replace(found, headers=headers, waived=(STEP, MACHINE, TIME))


def is_machine_name(title: str) -> bool:
    return bool(_MACHINE_NAME.fullmatch(title))


def _is_machine(title: str, machines: set[str]) -> bool:
    return title in machines or is_machine_name(title)


def _is_time(cell: Cell) -> bool:
    return is_number(cell) or str(cell).lower() in CANNOT or looks.look("", [cell]) == looks.TIMES

"""Turns rows that hold several steps or machines, or name no step, into a row for each machine of a step."""

import re
from collections import Counter
from dataclasses import replace
from itertools import groupby, pairwise

from glowshop_solver.formats.findings import MAPPING, Findings, refusal
from glowshop_solver.formats.limits import MAX_EXPANDED_ITEMS
from glowshop_solver.formats.tables.grids.sheets import Cell, put
from glowshop_solver.formats.tables.layout.unusual import CANNOT, JOB_NAME, is_machine_name
from glowshop_solver.formats.tables.rows import Column, Row, Table, is_blank
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.headers import without_unit
from glowshop_solver.formats.tables.vocabulary.statuses import Status, parse_status
from glowshop_solver.formats.tables.vocabulary.synonyms import simplify

_ZEROS = (0, "0", "0.0")
# What tables in the literature write for a machine that cannot do the step.
_ENDLESS = (9999, 99999, "9999", "99999")


def unfold(table: Table, findings: Findings) -> None:
    owners = [field for field in table.kind.required[0] if field in table.columns]
    if table.kind is kinds.ROUTINGS and "version" in table.columns:
        _fill_versions(table.rows, owners[0])
    for key in ((owners[0],), (owners[0], "operation")):
        if key[-1] in table.columns:
            _fill_down(table.rows, key)
    for field in (field for field in kinds.ROUTING_FIELDS if field in table.columns and field != owners[0]):
        for _, own in groupby(table.rows, lambda row: row.raw(owners[0])):
            _fill_routings(list(own), field)
    if "status" in table.columns:
        _spread_statuses_of_jobs(table)
    width = max(map(len, table.sheet.rows.values()))
    times = [
        column for key, column in table.columns.items() if key.startswith(("machine_time:", "duration:"))
    ]
    is_turned = bool(times) and _is_turned(table, times)
    has_steps = "operation" in table.columns or (not is_turned and _number_steps(table, width, findings))
    if not times:
        return
    if sum(len(row.cells) - row.cells.count(None) for row in table.rows) > 2 * MAX_EXPANDED_ITEMS:
        raise refusal(f"The table holds over {MAX_EXPANDED_ITEMS:,} machine choices.", table.sheet.place())
    if not has_steps and not is_turned:
        findings.note("Each row is a job whose steps are the columns, from left to right.")
        warn_if_out_of_order(
            [time.title for time in times], table.sheet.place(table.header or None), findings
        )
    # Each row is followed by its step's number, then by a name and a place for each column.
    tail: list[Cell] = [
        cell for place, time in enumerate(times, 1) for cell in (without_unit(time.title), place)
    ]
    shapes = [_shape(table, times, place, width + 1 + 2 * place, has_steps) for place in range(len(times))]
    if is_turned:
        shapes = [_turned(shape, table, width) for shape in shapes]
    rows = []
    for row in table.rows:
        cells = [*row.cells, *[None] * (width + 1 - len(row.cells)), *tail]
        if is_turned:
            cells[width] = row.number
        choices = [Row(row.sheet, row.number, cells, shape, findings) for shape in shapes]
        rows += _possible(choices, are_alternatives=has_steps)
    table.rows = rows


def warn_if_out_of_order(titles: list[str], place: str, findings: Findings) -> None:
    numbers = [int(found[0]) for title in titles if (found := re.search(r"\d{1,9}", title))]
    if len({re.sub(r"\d+", "", title) for title in titles}) == 1 and numbers != sorted(numbers):
        findings.warn(place, "The steps run from left to right, though their headers count otherwise.")


def _fill_down(rows: list[Row], key: tuple[str, ...]) -> None:
    """Where each job or step is named only once, as in a pivot table, a blank continues the row above."""
    *outer, field = key
    if all(row.raw(field) is not None for row in rows):
        return
    named = [tuple(row[part] for part in key) for row in rows if row[field] is not None]
    if len(set(named)) < len(named):
        return
    for above, row in pairwise(rows):
        if (
            row.raw(field) is None
            and field in row.columns
            and all(row[part] == above[part] for part in outer)
        ):
            if field == "operation" and row["sequence"] not in (None, above["sequence"]):
                continue
            put(row.cells, row.columns[field].index, above[field])
            row.findings.note(f"A blank {field} cell was taken to continue the row above.")


def _fill_versions(rows: list[Row], owner: str) -> None:
    """A product may be named once for each of its routings, on that routing's first row."""
    heads = [(row.raw(owner), row.raw("version")) for row in rows if row.raw(owner) is not None]
    is_plain = len(set(heads)) == len(heads) > len(dict(heads))
    if is_plain and all(row.raw("version") is None for row in rows if row.raw(owner) is None):
        for above, row in pairwise(rows):
            for field in (owner, "version") if row.raw(owner) is None else ():
                put(row.cells, row.columns[field].index, above.raw(field))
                row.findings.note(f"A blank {field} cell was taken to continue the row above.")


def _fill_routings(rows: list[Row], field: str) -> None:
    """A blank is a shared step, unless each routing is named on its first row alone."""
    places = [place for place, row in enumerate(rows) if row.raw(field) is not None]
    if places[:1] != [0] or len({rows[place].raw(field) for place in places}) < len(places):
        return
    steps = [row.raw("operation") for row in rows]
    has_gaps = len(places) <= places[-1]
    if len(places) == len(rows) or (not has_gaps and (len(places) > 1 or steps.count(steps[0]) > 1)):
        return
    if has_gaps or field == "alternative":
        rows[0].warn(field, "A blank was taken to continue the routing above it.", "blank routings")
    for above, row in pairwise(rows):
        if row.raw(field) is None:
            put(row.cells, row.columns[field].index, above.raw(field))


def _spread_statuses_of_jobs(table: Table) -> None:
    """A status that is the whole job's may stand on its first row alone."""
    column, firsts = table.columns["status"], dict[Cell, Row]()
    later = [row for row in table.rows if firsts.setdefault(row.raw("job"), row) is not row]
    is_said = simplify(column.title) in ("orderstatus", "jobstatus", "工单状态", "订单状态")
    is_shown = all(row.raw("status") for row in firsts.values()) and not any(
        row.raw("status") for row in later
    )
    for row in later if is_said or is_shown else ():
        if row.raw("status") is None and (status := firsts[row.raw("job")].raw("status")):
            put(row.cells, column.index, status)
            if not is_said and parse_status(str(status)) is not Status.OPEN:
                row.warn_of_column(
                    "status", "Only each job's first row has a status, so it was taken for the whole job's."
                )


def _owner(table: Table) -> str:
    return next(field for field in table.kind.required[0] if field in table.columns)


def _number_steps(table: Table, width: int, findings: Findings) -> bool:
    """Gives each row a step of its own. Says whether any job then has more than one."""
    owner, counts = _owner(table), Counter[Cell]()
    table.columns["operation"] = replace(
        table.columns[owner], index=width, shown_index=table.columns[owner].index
    )
    for row in table.rows:
        counts[name := row.raw(owner)] += 1
        put(row.cells, width, counts[name])
    if has_steps := len(counts) < len(table.rows):
        findings.warn(
            table.sheet.place(table.header or None),
            f"There is no column of steps, so the rows of each {owner} were read as its steps, from top to "
            f"bottom. If they are alternatives, add such a column; if there is one, say so in {MAPPING}.",
        )
    return has_steps


def _shape(
    table: Table, times: list[Column], place: int, name_index: int, has_steps: bool
) -> dict[str, Column]:
    """The columns of a row as one machine of one step."""
    time = times[place]
    name = Column(name_index, time.title, shown_index=time.index)
    machines = [column for key, column in table.columns.items() if key.startswith("machine:")]
    shape = table.columns | {"duration": time, "machine": machines[place] if machines else name}
    if not has_steps:
        number = replace(name, index=name_index + 1)
        shape |= {"operation": number if machines else name, "sequence": number}
    return shape


def _is_turned(table: Table, times: list[Column]) -> bool:
    """Whether the rows are machines and the columns jobs."""
    return "operation" not in table.columns and (
        all(JOB_NAME.fullmatch(time.title) for time in times)
        or (
            all(is_machine_name(row.label(_owner(table))) for row in table.rows)
            and not any(is_machine_name(time.title) for time in times)
        )
    )


def _turned(shape: dict[str, Column], table: Table, width: int) -> dict[str, Column]:
    machine = table.columns[_owner(table)]
    place = replace(machine, index=width, shown_index=machine.index)
    return shape | {
        _owner(table): shape["machine"],
        "machine": machine,
        "operation": machine,
        "sequence": place,
    }


def _possible(choices: list[Row], *, are_alternatives: bool) -> list[Row]:
    is_paired = bool(choices[0].repeated("machine"))

    def is_filled(row: Row) -> bool:
        time = row.raw("duration")
        is_named = is_paired and not is_blank(row.raw("machine"))
        return is_named or not (is_blank(time) or str(time).lower() in CANNOT)

    possible = list(filter(is_filled, choices))
    real = [row for row in possible if row.raw("duration") not in (*_ZEROS, *_ENDLESS)]
    if are_alternatives and 0 < len(real) < len(possible):
        doubtful = next(row for row in possible if row not in real)
        doubtful.findings.warn(
            doubtful.sheet.place(),
            f"A time of {doubtful.raw('duration')} under a machine was taken to mean that it cannot "
            "do the step. "
            'Write "-" to say so.',
        )
        return real
    if (
        not are_alternatives
        and not is_paired
        and (blank := [row for row in choices if row.raw("duration") is None])
    ):
        blank[0].warn(
            "duration",
            'The cell is blank, so the job skips this machine. Write "-" to say so.',
            "blank times",
        )
    if not possible:
        choices[0].error("", "The row has no time under any machine.")
    return possible

"""Columns of other routings, predecessors, splits and scrap, whose headers also mean other things."""

from collections import defaultdict
from dataclasses import replace
from itertools import groupby

from glowshop_solver.formats.findings import Findings, quote
from glowshop_solver.formats.tables.grids.sheets import cell_at
from glowshop_solver.formats.tables.layout.mapping import WIDEST_HEADER
from glowshop_solver.formats.tables.layout.matching import MAPPED, STEP, Match
from glowshop_solver.formats.tables.rows import as_text, is_blank, split_names
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.headers import Header
from glowshop_solver.formats.tables.vocabulary.synonyms import (
    MAKE_OR_BUY,
    METHODS,
    PIECES_OR_SHARES,
    VAGUE_ALTERNATIVES,
    names,
    simplify,
)
from glowshop_solver.model.limits import MAX_PARTS

_ROUTES = names("routing, route, process plan, 工艺路线, arbeitsplan")
# For each job or product, its rows' steps with what they hold in one column.
_Groups = dict[tuple[str, ...], list[tuple[str, str]]]


def settle_routing_columns(match: Match, findings: Findings) -> None:
    """A column that is given up is left unused, and so raises a warning if it may matter."""
    _find_methods(match)
    for index, header in list(match.headers.items()):
        field = header.field
        if header.rank == MAPPED:
            continue
        if field in ("scrap", "yield", "max_parts"):
            field *= _holds_numbers(match, index)
        elif match.kind not in kinds.STEP_KINDS:
            continue
        elif field in ("follows", "blocked_by", "after"):
            field = _role_of_predecessors(_groups(match, index), field)
        elif header.name in MAKE_OR_BUY:
            field *= any(len(set(rows)) > len(dict(rows)) for rows in _groups(match, index).values())
        elif header.name in (*VAGUE_ALTERNATIVES, *METHODS) and field == "alternative":
            field *= _holds_routings(match, index, findings)
        elif header.name in _ROUTES and match.kind is kinds.OPERATIONS and not match.indexes("alternative"):
            field = "alternative" if _holds_routings(match, index, findings) else field
        if field:
            match.headers[index] = replace(header, field=field)
        else:
            del match.headers[index]


def _find_methods(match: Match) -> None:
    """Columns that are in no field of this kind of table, yet may name its routings."""
    if match.kind not in kinds.STEP_KINDS or match.indexes("version", "alternative"):
        return
    for index, title in enumerate(match.titles[:WIDEST_HEADER]):
        if index in match.headers or index in match.told.fields:
            continue
        name = simplify(str(title))
        if match.kind is kinds.OPERATIONS and name in METHODS and _varies(match, index):
            match.headers[index] = Header("alternative", METHODS.index(name), name=name)
        elif match.kind is kinds.ROUTINGS and name == "reference" and _heads_lists(match, index):
            match.headers[index] = Header("version", name=name)


def _varies(match: Match, index: int) -> bool:
    groups = _groups(match, index).values()
    return any(len({name for _, name in rows}) > 1 and any(name for _, name in rows[1:]) for rows in groups)


def _heads_lists(match: Match, index: int) -> bool:
    """Odoo names the product and the reference of each bill of materials on its first row alone."""
    products = match.indexes("product")[:1]
    filled = {
        tuple(not is_blank(cell_at(cells, at)) for at in (*products, index)) for cells in match.sample()
    }
    return {(True, True), (False, False)} <= filled and (False, True) not in filled


def _holds_numbers(match: Match, index: int) -> bool:
    """These headers may also count pieces, as a bare "Scrap" does beside an order's progress."""
    header, cells = match.headers[index], match.cells(index)
    if header.name not in PIECES_OR_SHARES and header.field != "max_parts":
        return True
    texts = [as_text(cell).replace(",", ".") for cell in cells if not as_text(cell).endswith("%")]
    numbers = [float(text) if text.replace(".", "", 1).isdecimal() else -1 for text in texts]
    if header.field == "max_parts":
        return all(0 <= number <= MAX_PARTS for number in numbers)
    if all(0 <= number < 1 if header.field == "scrap" else 0 < number <= 1 for number in numbers):
        return True
    low, high = (0, 50) if header.field == "scrap" else (50, 100)
    return match.kind is not kinds.OPERATIONS and all(low <= number <= high for number in numbers)


def _groups(match: Match, index: int) -> _Groups:
    """A blank job, product or step continues the row above."""
    owners = [*match.indexes("job")[:1], *match.indexes("product")[:1]] or match.indexes("routing")[:1]
    steps = (match.indexes("operation") or match.indexes(*STEP))[:1]
    groups: _Groups = defaultdict(list)
    owner, step = [""] * len(owners), ""
    for number, cells in match.sheet.rows.items():
        if number > match.number and len(cells) > 1 and cells != match.titles:
            owner = [as_text(cell_at(cells, at)) or above for at, above in zip(owners, owner, strict=True)]
            step = as_text(cell_at(cells, steps[0])) or step if steps else str(number)
            groups[tuple(owner)].append((step, "" if is_blank(cell := cell_at(cells, index)) else str(cell)))
    return groups


def _role_of_predecessors(groups: _Groups, field: str) -> str:
    """They may be orders or steps, and "Blocked by" may give a reason."""
    jobs = {owner[0] for owner in groups if owner}
    for owner, rows in groups.items():
        steps, texts = {step.lstrip("0") for step, _ in rows}, {text for _, text in rows} - {""}
        named = {name for text in texts for name in (text, *split_names(text))}
        others = jobs if field == "after" and len(texts) == 1 and named.isdisjoint(owner[:1]) else ()
        if any(name.lstrip("0") in steps and name not in others for name in named):
            return "blocked_by" if field == "after" else field
    is_empty = not any(text for rows in groups.values() for _, text in rows)
    return field if field in ("after", "follows") or is_empty else ""


def _holds_routings(match: Match, index: int, findings: Findings) -> bool:
    """Such a column may also number the machines of each step, or describe the steps."""
    groups = [rows for rows in _groups(match, index).values() if len({name for _, name in rows}) > 1]
    if all(len(rows) == len(dict(rows)) == len({name for _, name in rows} - {""}) for rows in groups):
        return False
    may_count_machines = all(
        dict(rows).keys() == {step for step, name in rows if name == first}
        for rows in groups
        for first in [min(name for _, name in rows)]
    ) and (
        all(_stand_together([step for step, _ in rows]) for rows in groups)
        or not all(_stand_together([name for _, name in rows]) for rows in groups)
    )
    if may_count_machines and any(step < index for step in match.indexes(*STEP)):
        return False
    if may_count_machines or not match.headers[index].name.startswith("alt"):
        sentence = f"{quote(match.titles[index])} was taken to name routings, of which an order takes one."
        findings.guess(match.sheet.place(column=index), sentence)
    return True


def _stand_together(texts: list[str]) -> bool:
    return len(list(groupby(texts))) == len(set(texts))

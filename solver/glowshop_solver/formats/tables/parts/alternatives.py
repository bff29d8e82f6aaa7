"""The routings of one job or product, of which an order takes one. Steps without a name are shared."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from glowshop_solver.formats.findings import MAPPING, quote, quote_all
from glowshop_solver.formats.tables.parts.agreement import agreed
from glowshop_solver.formats.tables.parts.precedence import steps_with_predecessors
from glowshop_solver.formats.tables.parts.sequences import SEQUENCE_FIELDS, STANDARD, ways_through
from glowshop_solver.formats.tables.parts.steps import Step, told_apart
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.vocabulary.likeness import doubtful_groups

_USUAL = re.compile(rf"0*[01]|{STANDARD}|main|primary|default|make", re.IGNORECASE)
_REVISION = re.compile(r"\brev|^version|routing version|版本", re.IGNORECASE)


def routed_steps(rows: list[Row], fields: Sequence[str], *, is_scattered: bool) -> list[Step]:
    """`fields` may name routings.

    A step's id, such as "B/10", follows from its own row, so that it is the same in tomorrow's export.
    """
    has_sequences = not rows[0].columns.keys().isdisjoint(SEQUENCE_FIELDS)
    if not has_sequences and (not fields or "in_routing" in rows[0].columns):
        steps = steps_with_predecessors(rows, is_scattered=is_scattered)
        for step in steps if "in_routing" in rows[0].columns else ():
            step.routing = agreed(step.rows, "in_routing", Row.text)[0] or ""
        return steps
    if varying := [field for field in fields if len({row.text(field) for row in rows}) > 1]:
        routings, is_scattered = _by_routing(rows, varying), False
    else:
        name = rows[0].text("alternative")
        routings = {"" if _USUAL.fullmatch(name) else name: rows}
    ways: dict[str, list[Step]] = {}
    names: dict[str, str] = {}
    for name, own in routings.items():
        if has_sequences:
            found = ways_through(own, is_scattered=is_scattered)
        else:
            found = {STANDARD: steps_with_predecessors(own, is_scattered=is_scattered)}
        for way, steps in found.items():
            routing = f"{name} {way}".strip() if len(found) > 1 else name
            ways[routing], names[routing] = steps, name
    steps = _merged(ways)
    usual = min(filter(_USUAL.fullmatch, routings), default="")
    for step in steps:
        if (name := names.get(step.routing, "") if varying else next(iter(routings))) not in ("", usual):
            step.qualify(name)
    return told_apart(steps)


def rows_named(rows: list[Row], field: str, name: str) -> list[Row] | None:
    """The rows of the routing that an order names, if there is one. None if the order leaves that open."""
    names = {row: row.text(field) for row in rows}
    if not any(names.values()):
        return None
    is_own = _is_blank_a_routing(names)
    if not name:
        return [row for row in rows if not names[row]] if is_own else None
    if name not in names.values():
        return []
    if is_own and not _repeat_a_step(names):
        _warn_of_blanks(names, field)
    return [row for row in rows if names[row] == name or not (names[row] or is_own)]


def _by_routing(rows: list[Row], fields: list[str]) -> dict[str, list[Row]]:
    names, field = {row: " ".join(filter(None, map(row.text, fields))) for row in rows}, fields[-1]
    for row in rows if len(fields) > 1 else ():
        if names[row] and not all(map(row.text, fields)):
            titles = quote_all([row.columns[one].title for one in fields])
            row.error(
                field, f"{titles} each tell routings apart. Fill all of them, or none for a shared step."
            )
    if _is_blank_a_routing(names):
        _warn_of_blanks(names, field)
        names = {row: name or STANDARD for row, name in names.items()}
    own = [name for name in dict.fromkeys(names.values()) if name]
    for group in doubtful_groups(own):
        next(row for row in rows if names[row] == group[-1]).warn_of_likeness(field, group, "routings")
    is_plain = "" in names.values() or _repeat_a_step(names)
    if field != "alternative" and (_REVISION.search(rows[0].columns[field].title) or not is_plain):
        rows[0].warn(
            field,
            f"An order that names none of {quote_all(own)} may take any one of them. If not, give the orders "
            f'this column, or skip rows in {MAPPING}; if so, give it the role "alternative" there.',
            "open routings",
        )
    return {name: [row for row in rows if names[row] in ("", name)] for name in own}


def _merged(routings: dict[str, list[Step]]) -> list[Step]:
    """One list, in which each routing's own steps stand before the shared step that comes next."""
    firsts = [{step.rows[0] for step in steps} for steps in routings.values()]
    shared = set.intersection(*firsts) if len(firsts) > 1 else set()
    common: dict[Row, Step] = {}
    ahead: dict[Row | None, list[Step]] = defaultdict(list)
    for name, steps in routings.items():
        own: list[Step] = []
        for step in steps:
            if step.rows[0] in shared:
                first = common.setdefault(step.rows[0], step)
                if step.named:
                    first.named = [*dict.fromkeys([*(first.named or ()), *step.named])]
                ahead[step.rows[0]] += own
                own = []
            else:
                step.routing = name
                own.append(step)
        ahead[None] += own
    return [*(one for row, step in common.items() for one in (*ahead[row], step)), *ahead[None]]


def _is_blank_a_routing(names: dict[Row, str]) -> bool:
    """Shared steps would leave no choice, or would give a routing one step twice."""
    blank = set(_places(row for row in names if not names[row]))
    named = _places(row for row in names if names[row])
    return bool(blank) and (len(set(names.values())) == 2 or not blank.isdisjoint(named))


def _repeat_a_step(names: dict[Row, str]) -> bool:
    return len(set(zip(_places(names), names.values(), strict=True))) > len(set(_places(names)))


def _places(rows: Iterable[Row]) -> list[tuple[str, str]]:
    return [(row.text("operation"), row.text("sequence")) for row in rows]


def _warn_of_blanks(names: dict[Row, str], field: str) -> None:
    next(row for row in names if not names[row]).warn(
        field,
        f"The blank rows were read as a routing of their own, not as steps of {quote(max(names.values()))} "
        "too. Name every routing, and leave only shared steps blank.",
        "routings without a name",
    )

"""Whether an unused column names routings, whose steps were then joined into a route that does not exist."""

import re
from collections import defaultdict
from itertools import groupby, pairwise

from glowshop_solver.formats.findings import quote, quote_all
from glowshop_solver.formats.tables.grids.sheets import cell_at
from glowshop_solver.formats.tables.layout import looks
from glowshop_solver.formats.tables.rows import Row, Table, as_text, is_blank
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.headers import words_of

_ROUTING_TITLE = re.compile(
    r"(prod(uction)?|mfg|manufacturing|process|alt(ernat(e|ive))?|rout(ing|e)|bom|method|ver(sion)?|variant|"
    r"rev(ision)?|option|path|recipe|plan|id|no|nr|num(ber)?|code|name|desc(ription)?|type|ref(erence)?|of)+"
)
_ROUTING_WORD = re.compile("alt|rout|bom|method|ver|variant|option|path|recipe|plan")
# What the steps of one routing are often grouped by.
_GROUPINGS = frozenset(
    words_of(
        "phase stage section department dept area hall building shop line cell zone location site plant "
        "floor cost control key drawing program instruction inspection link level class colour color "
        "abteilung halle bereich werk kostenstelle steuerschlüssel 车间 部门 阶段"
    )
)
# Such as "A", "02" or "Way 2".
_COUNTED = re.compile(r"(\D*?)0*(\d)|(.*[\W_]|)([a-z])", re.IGNORECASE)
_Run = tuple[str, list[Row]]


def joined_routings(table: Table, index: int) -> str:
    """Names the routings of one order or product that the column seems to tell apart, if it does."""
    if table.kind not in kinds.STEP_KINDS or not table.rows or "operation" not in table.rows[0].columns:
        return ""
    title, words = table.title(index), words_of(table.title(index))
    is_said = bool(_ROUTING_TITLE.fullmatch("".join(words)) and any(map(_ROUTING_WORD.match, words)))
    if not is_said and (looks.is_remark(title) or not _GROUPINGS.isdisjoint(words)):
        return ""
    parted = {owner: runs for owner, runs in _runs(table, index).items() if _are_several(runs)}
    if not is_said and not all(len(dict(runs)) == len(runs) for runs in parted.values()):
        return ""
    for owner, runs in parted.items():
        names = [*dict(runs)]
        steps = {(name, row.label("operation")) for name, rows in runs for row in rows}
        is_long, is_counted = len(steps) > len(names), _are_counted(names)
        if (is_long or is_counted) if is_said else is_long and (is_counted or _start_anew(runs)):
            return (
                f"parts the steps of {quote(owner[0])} into {quote_all(names, most=4)}, which were all "
                'planned as one route. If these are routings, give it the role "alternative"'
            )
    return ""


def _runs(table: Table, index: int) -> dict[tuple[str, ...], list[_Run]]:
    """For each route as it was read, the stretches of rows with one text in the column."""
    fields = [field for field in (table.kind.key[0], *kinds.ROUTING_FIELDS) if field in table.columns]
    routes: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    # Unfolded rows share their cells, and count once.
    for row in {row.number: row for row in table.rows}.values():
        routes[tuple(map(row.label, fields))].append(row)

    def text(row: Row) -> str:
        return "" if is_blank(cell := cell_at(row.cells, index)) else as_text(cell)

    return {owner: [(name, list(run)) for name, run in groupby(rows, text)] for owner, rows in routes.items()}


def _are_several(runs: list[_Run]) -> bool:
    """What holds for a whole route may stand on its first row alone."""
    is_said_once = len(runs) == 2 and len(runs[0][1]) == 1 and not runs[1][0]
    return len(runs) > 1 and not is_said_once


def _are_counted(names: list[str]) -> bool:
    """Whether they differ only in a count from the start, as 1, 2 or "Way A", "Way B" do."""
    found = [match for name in names if name and (match := _COUNTED.fullmatch(name))]
    counts = "".join(sorted((match[2] or match[4]).lower() for match in found))
    return (
        len(found) == len([*filter(None, names)]) > 1
        and len({match[1] or match[3] or "" for match in found}) == 1
        and any(series.startswith(counts) for series in ("0123456789", "123456789", "abcdefghij"))
    )


def _start_anew(runs: list[_Run]) -> bool:
    """Whether each stretch is numbered on its own, as 10, 20 and then 15 or 110 are."""
    texts = [dict.fromkeys(row.label("operation") for row in rows) for _, rows in runs]
    if not all(text.isdecimal() and len(text) < 10 for own in texts for text in own):
        return False
    numbers = [[*map(int, own)] for own in texts]
    stride = max((second - first for own in numbers for first, second in pairwise(own)), default=0)
    return all(not 0 < second[0] - first[-1] <= 3 * stride for first, second in pairwise(numbers))

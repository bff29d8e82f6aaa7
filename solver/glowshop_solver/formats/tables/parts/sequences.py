"""SAP's sequences. A side one runs beside the standard steps from branch to return, or in their place."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

from glowshop_solver.formats.findings import quote
from glowshop_solver.formats.tables.grids.sheets import Cell
from glowshop_solver.formats.tables.parts.agreement import agreed
from glowshop_solver.formats.tables.parts.steps import Step, step_key, steps_of
from glowshop_solver.formats.tables.rows import Row, without_point
from glowshop_solver.formats.tables.vocabulary.numbers import CellError

SEQUENCE_FIELDS = ("branch_step", "return_step", "sequence_category")
STANDARD, _PARALLEL, _ALTERNATIVE = "standard", "parallel", "alternative"
_CATEGORIES = {
    STANDARD: r"0+(\.0+)?$|0\W+[^\W\d]|s$|standard|std|main|stamm|标准",
    _PARALLEL: r"0*1(\.0+)?$|1\W+[^\W\d]|p$|par|并行|平行",
    _ALTERNATIVE: r"0*2(\.0+)?$|2\W+[^\W\d]|a$|alt|替代|备选",
}
_MOST_WAYS = 16


@dataclass
class _Side:
    name: str
    is_alternative: bool
    steps: list[Step]
    # The places of its branch and return steps in the standard sequence.
    first: int
    last: int


def ways_through(rows: list[Row], *, is_scattered: bool) -> dict[str, list[Step]]:
    """The steps for the standard sequence and for each choice of alternatives, with the parallel ones."""
    sequences = _side_rows(rows)
    aside = {row for own in sequences.values() for row in own}
    if not aside or len(aside) == len(rows):
        if len(sequences) > 1:
            rows[0].error(rows[0].first_filled(*SEQUENCE_FIELDS), "The standard sequence is missing.")
        return {STANDARD: steps_of(rows, is_scattered=is_scattered)}
    main = steps_of([row for row in rows if row not in aside], is_scattered=False)
    sides = [_side(name, own, main) for name, own in sequences.items()]
    parallel = [side for side in sides if not side.is_alternative]
    ways = {
        f"alt {'+'.join(side.name for side in chosen)}" if chosen else STANDARD: _way(main, chosen, parallel)
        for chosen in _choices([side for side in sides if side.is_alternative])
    }
    # A step belongs to one routing or to all, so that of several is copied under another id.
    counts, seen = Counter(step.rows[0] for steps in ways.values() for step in steps), set[Row]()
    for name, steps in ways.items():
        for step in steps:
            if step.rows[0] in seen and counts[step.rows[0]] < len(ways):
                step.qualify(name)
            seen.add(step.rows[0])
    return ways


def _parse_category(cell: Cell) -> str:
    for category, pattern in _CATEGORIES.items():
        if re.match(pattern, str(cell), re.IGNORECASE):
            return category
    raise CellError(f"{quote(cell)} is not 0 (standard), 1 (parallel) or 2 (alternative).", *_CATEGORIES)


def _category(row: Row, field: str = "sequence_category") -> str | None:
    return row.read(field, _parse_category)


def _side_rows(rows: list[Row]) -> dict[str, list[Row]]:
    """By the sequence's name. Where the column of sequences orders the steps, their branch step serves."""
    is_place = len({row.text("sequence") for row in rows if _category(row) == STANDARD} - {""}) > 1
    fields = SEQUENCE_FIELDS if is_place else ("sequence", *SEQUENCE_FIELDS)
    sequences: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        name = "" if is_place and _category(row) == STANDARD else row.text(row.first_filled(*fields))
        sequences[without_point(name).lstrip("0") or name[:1]].append(row)
    sides = {}
    for name, own in sequences.items():
        category = agreed(own, "sequence_category", _category)[0]
        branches = name != "0" and any(row["branch_step"] or row["return_step"] for row in own)
        if category != STANDARD and (category or branches):
            sides[name] = own
    return sides


def _side(name: str, rows: list[Row], main: list[Step]) -> _Side:
    category, places = agreed(rows, "sequence_category", _category)[0], [step_key(step.id) for step in main]
    if not category:
        rows[0].warn(
            rows[0].first_filled("branch_step", "return_step"),
            f"Sequence {quote(name)} was taken to run in parallel, so its steps were planned as well as the "
            'standard ones. If it replaces those, give it 2 in a column "Sequence category"; if not, 1.',
            "sequences without a category",
        )
    ends = []
    for field, end, default in (("branch_step", "first", 0), ("return_step", "last", len(main) - 1)):
        text, row = agreed(rows, field, Row.text)
        key, title = step_key(text or ""), field.replace("_step", " operation").capitalize()
        if text and key not in places:
            sentence = f"The standard sequence has no step {quote(text)}, so its {end} was taken."
            row.warn(field, sentence, "unknown predecessors")
        elif field not in row.columns and category:
            sentence = (
                f"Without a column {quote(title)}, the standard sequence's {end} step was taken as that."
            )
            row.warn_of_column("sequence_category", sentence)
        ends.append(places.index(key) if key in places else default)
    if ends[0] > ends[1]:
        row.error("return_step", "The return operation comes before the branch operation.")
    steps = [replace(step, side=name) for step in steps_of(rows, is_scattered=False)]
    for step in steps:
        step.qualify(name)
    return _Side(name, category == _ALTERNATIVE, steps, min(ends), max(ends))


def _choices(alternatives: list[_Side]) -> list[list[_Side]]:
    """Those that replace different steps may be taken together. The fewest come first."""
    choices: list[list[_Side]] = [[]]
    for side in sorted(alternatives, key=lambda side: side.first):
        choices += [[*chosen, side] for chosen in choices if not chosen or chosen[-1].last < side.first]
        if len(choices) > max(_MOST_WAYS, len(alternatives) + 1):
            side.steps[0].rows[0].warn(
                "sequence_category",
                f"These alternatives combine in over {_MOST_WAYS} ways, so an order takes at most one.",
                "routings with many alternative sequences",
            )
            return [[], *([side] for side in alternatives)]
    return sorted(choices, key=len)


def _way(main: list[Step], chosen: list[_Side], parallel: list[_Side]) -> list[Step]:
    """A parallel sequence may start with its branch step, and ends by the end of its return step."""
    line: list[Step] = []
    # For each standard step, the stretch of the line that it has become.
    spans: list[tuple[int, int]] = []
    replacing = {side.first: side for side in chosen}
    while (place := len(spans)) < len(main):
        side = replacing.get(place)
        steps = side.steps if side else [main[place]]
        spans += [(len(line), len(line) + len(steps))] * (side.last - place + 1 if side else 1)
        line += map(replace, steps)
    if not parallel:
        return line
    # What the step at each place of the line waits for.
    waits: list[list[str | Row]] = [[step.rows[0]] for step in line]
    waits.insert(0, [])
    for step, named in zip(line, waits, strict=False):
        step.named = named
    for side in parallel:
        steps = [*map(replace, side.steps)]
        steps[0].named = waits[spans[side.first][0]]
        for previous, step in pairwise(steps):
            step.named = [previous.rows[0]]
        waits[spans[side.last][1]].append(steps[-1].rows[0])
        line += steps
    return line

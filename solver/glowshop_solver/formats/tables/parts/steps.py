"""Which rows are one step, and in which order the steps run.

Rows are alternatives only when nothing says that they are different steps.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise

from glowshop_solver.formats.findings import quote, quote_all
from glowshop_solver.formats.tables.rows import Row, without_point
from glowshop_solver.formats.tables.vocabulary.headers import words_of
from glowshop_solver.formats.tables.vocabulary.kinds import ROUTING_FIELDS
from glowshop_solver.formats.tables.vocabulary.likeness import lookalikes

_NUMBER = re.compile(r"[0-9]{1,15}([.,][0-9]{1,15})?([eE][+-]?[0-9]{1,2})?")
# Such as "OP20" or "20 Milling".
_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})|()([0-9]{1,9})[ .:)_-]+\D.*")


@dataclass(slots=True)
class Step:
    id: str
    rows: list[Row]
    routing: str = ""
    # What the id has in front of the name in the table.
    prefix: str = ""
    # The name of its sequence, unless that is the standard one.
    side: str = ""
    # The steps that it is said to follow, by their names or first rows; and the ids of all that it does.
    named: list[str | Row] | None = None
    before: list[str] | None = None

    @property
    def name(self) -> str:
        return self.id[len(self.prefix) :]

    @property
    def is_verbatim(self) -> bool:
        """Whether its id, routing and predecessors are as in an instance, so that nothing is inferred."""
        return "in_routing" in self.rows[0].columns

    def qualify(self, name: str) -> None:
        self.id, self.prefix = f"{name}/{self.id}", f"{name}/{self.prefix}"

    def is_in(self, routing: str) -> bool:
        return routing == self.routing or routing in map(self.rows[0].text, ROUTING_FIELDS)


def routes_of(steps: list[Step]) -> list[list[Step]]:
    names = [name for name in dict.fromkeys(step.routing for step in steps) if name]
    return [[step for step in steps if step.routing in ("", name)] for name in names] or [steps]


def steps_of(rows: list[Row], *, is_scattered: bool) -> list[Step]:
    """The steps of one job or product. `is_scattered` says that other rows stand between these."""
    ids = [row.text("operation") for row in rows]
    if all(without_point(name) != name for name in ids):
        ids = [*map(without_point, ids)]
    steps = _by_sequence(rows, ids) or _by_number(rows, ids) or _by_position(rows, ids, is_scattered)
    if "step_name" in rows[0].columns:
        steps = [part for step in steps for part in _split_by_name(step)]
    return told_apart(steps)


def told_apart(steps: list[Step]) -> list[Step]:
    while len({step.id for step in steps}) < len(steps):
        taken = Counter[str]()
        for step in steps:
            taken[step.id] += 1
            if taken[step.id] > 1:
                step.id = f"{step.id} ({taken[step.id]})"
    return steps


def step_key(name: str) -> float | str:
    """The same for "0010" and "10"."""
    number = step_number(name)
    return name if number is None else number


@lru_cache(maxsize=4096)
def step_number(text: str) -> float | None:
    text = unicodedata.normalize("NFKC", text)
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _grouped(rows: list[Row], ids: list[str], keys: list[Hashable]) -> dict[Hashable, Step]:
    steps: dict[Hashable, Step] = {}
    for row, name, key in zip(rows, ids, keys, strict=True):
        if key in steps:
            steps[key].rows.append(row)
        else:
            steps[key] = Step(name, [row])
    return steps


def _by_sequence(rows: list[Row], ids: list[str]) -> list[Step]:
    if "sequence" not in rows[0].columns:
        return []
    places: list[float | None] = []
    for position, row in enumerate(rows):
        continues = position and row["sequence"] is None and ids[position] == ids[position - 1]
        places.append(places[-1] if continues else step_number(row.text("sequence")))
    if None in places:
        if len(set(ids)) > 1:
            sentence = "The sequence is not a number, so it was not used for these steps."
            rows[places.index(None)].warn("sequence", sentence, "sequences that are not numbers")
        return []
    keys = list(dict.fromkeys(zip(places, ids, strict=True)))
    numbers = {name: step_number(name) for name in ids}
    are_numbers = None not in numbers.values()
    if are_numbers and len(set(places)) < len(keys) > len(numbers):
        rows[0].warn_of_column(
            "sequence",
            "The column was not used, since it tells no steps apart. "
            "Rows with one step number are alternatives.",
        )
        return []
    if are_numbers and len(set(places)) > 1 and sum(place == 0 for place, _ in keys) > 1:
        next(row for row, place in zip(rows, places, strict=True) if place).warn(
            "sequence",
            "The steps of this sequence were planned after those of sequence 0. If they run beside or in "
            'place of some, add "Sequence category", "Branch operation" and "Return operation".',
            "sequences without a category",
        )
    keys.sort(key=lambda key: (key[0], numbers[key[1]] if are_numbers else 0))
    steps = _grouped(rows, ids, list(zip(places, ids, strict=True)))
    is_code = not {"id", "code"}.isdisjoint(words_of(rows[0].columns["operation"].title))
    may_disagree = are_numbers and not is_code
    for first, second in pairwise(keys):
        row = steps[second].rows[0]
        if first[0] == second[0] and (is_code or not are_numbers):
            _warn_of_parallel(row, "sequence", [first[1], second[1]])
        elif may_disagree and (numbers[first[1]] or 0) >= (numbers[second[1]] or 0):
            row.guess("sequence", "The steps' own numbers give another order; this column's was taken.")
    return [steps[key] for key in keys]


def _are_rising_numbers(ids: list[str]) -> bool:
    numbers = [number for number in map(step_number, ids) if number is not None]
    return len(numbers) == len(ids) and numbers == sorted(set(numbers))


def _by_number(rows: list[Row], ids: list[str]) -> list[Step]:
    if _are_rising_numbers(ids):
        return [Step(name, [row]) for name, row in zip(ids, rows, strict=True)]
    numbers = {name: step_number(name) for name in ids}
    is_plain = None not in numbers.values()
    if not is_plain:
        matches = [_NUMBERED.fullmatch(name) for name in numbers]
        if len({match and (match[1] or "").lower() for match in matches}) > 1 or not matches[0]:
            return []
        numbers = {match[0]: float(match[2] or match[4]) for match in matches if match}
    steps = _grouped(rows, ids, list(ids))
    order = sorted(numbers, key=lambda name: numbers[name] or 0)
    for first, second in pairwise(order):
        if numbers[first] == numbers[second] and is_plain:
            steps[second].rows[0].error(
                "operation", f"Steps {quote(first)} and {quote(second)} have the same number."
            )
        elif numbers[first] == numbers[second]:
            return []
    if not is_plain and order != list(numbers):
        sentence = (
            f"The steps run in the order of their numbers, not of their rows: {quote_all(order, most=5)}."
        )
        rows[0].warn("operation", sentence, "steps that were reordered")
    return [steps[name] for name in order]


def _by_position(rows: list[Row], ids: list[str], is_scattered: bool) -> list[Step]:
    steps = [
        Step(name, [row for row, _ in run])
        for name, run in groupby(zip(rows, ids, strict=True), lambda pair: pair[1])
    ]
    seen: dict[str, Row] = {}
    for step in steps:
        if (first := seen.setdefault(step.id, step.rows[0])) is not step.rows[0]:
            step.rows[0].warn(
                "operation",
                f"{quote(step.id)} is also on row {first.number}. Another step stands between them, "
                "so it was "
                'read as a repeated step, not as an alternative. A column "Sequence" would settle that.',
                "repeated steps",
            )
    for group in lookalikes(seen) if len(seen) > 1 else ():
        seen[group[-1]].warn_of_likeness("operation", group, "steps")
    if is_scattered and len(steps) > 1:
        rows[0].warn_of_column(
            "operation",
            "The steps have no numbers and the table is sorted by something else, yet they were taken to run "
            'in the order of their rows. A column "Sequence" would settle that.',
        )
    return steps


def _split_by_name(step: Step) -> list[Step]:
    if len(step.rows) == 1:
        return [step]
    parts: dict[str, list[Row]] = defaultdict(list)
    name = next(filter(None, (row.label("step_name") for row in step.rows)), "")
    for row in step.rows:
        name = row.label("step_name") or name
        parts[name.casefold()].append(row)
    steps = [Step(step.id, rows) for rows in parts.values()]
    if len(steps) > 1:
        _warn_of_parallel(steps[1].rows[0], "step_name", [part.rows[0].label("step_name") for part in steps])
    return steps


def _warn_of_parallel(row: Row, field: str, names: list[str]) -> None:
    row.warn(
        field,
        f"{quote_all(names)} have the same place in the sequence, and were read as steps that run one after "
        "another. If they are alternatives, give them one name.",
        "steps that share a place",
    )

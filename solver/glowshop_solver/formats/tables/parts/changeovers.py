"""Changeovers between families or by their attributes, with wildcards."""

from collections import defaultdict
from collections.abc import Iterator
from fnmatch import fnmatchcase
from itertools import islice, permutations, product
from typing import NamedTuple

from glowshop.v1.instance_pb2 import AttributeSetup, Setup
from glowshop_solver.formats.findings import quote, quote_all
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.parts.families import FAMILY, NO_VALUE, Families
from glowshop_solver.formats.tables.parts.plant import EVERY, Plant
from glowshop_solver.formats.tables.rows import Row, is_blank, unquoted
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.likeness import doubtful_groups
from glowshop_solver.formats.tables.vocabulary.numbers import Exact

_ENDS = ("from_family", "to_family")
NO_FAMILY = "(no family)"
_MOST_PAIRS_SEARCHED = 10_000


def is_wildcard(name: str) -> bool:
    return name.lower() in EVERY or "*" in name


class _Rule(NamedTuple):
    """The narrowest rule wins: first by its machines, then by its wildcards."""

    breadth: tuple[int, int]
    duration: Exact
    row: Row


def add_changeovers(context: TableContext, plant: Plant, families: Families) -> None:
    by_attribute: dict[str, list[Row]] = defaultdict(list)
    for table in context.tables.of(kinds.CHANGEOVERS):
        for row in table.rows:
            name = row.text("attribute_name") or table.attribute
            by_attribute[name or FAMILY * families.are_made].append(row)
    changing: dict[str, list[str]] = defaultdict(list)
    for name, rows in by_attribute.items():
        for changed in {one for row in (rows if name else ()) for one in _machines(row, plant)}:
            changing[changed].append(name)
    if families.are_made:
        families.make(changing)
    families.write()
    for name, rows in by_attribute.items():
        _Reader(context, plant, families, name).add(rows)
    for name, machine in plant.machines.items():
        own = plant.rows[name].flag("adds_changeovers") if name in plant.rows else None
        usual = name in changing and context.settings["adds_changeovers"].flag("adds_changeovers")
        machine.adds_attribute_setups = bool(usual if own is None else own)
        if len(changing.get(name, ())) > 1 and own is None and usual is None:
            context.findings.note(
                'Where several attributes change, the longest counts, unless "Changeovers add up".'
            )


def _machines(row: Row, plant: Plant) -> list[str]:
    return plant.own_machines if plant.is_for_all(row) else plant.resolve(row)


class _Reader:
    """The changeovers between families, or between the values of one attribute.

    Of the latter, a wildcard stays one, as an empty name.
    """

    def __init__(self, context: TableContext, plant: Plant, families: Families, attribute: str) -> None:
        self._context, self._plant, self._attribute = context, plant, attribute
        self._are_made, self._attributes = families.are_made, families.attributes
        self._rules: dict[tuple[str, str, str], _Rule] = {}
        # The families, or values, that can come onto each machine.
        self._families: dict[str, dict[str, None]] = defaultdict(dict)
        for job in context.instance.jobs:
            for operation in job.operations:
                for mode in operation.modes if (family := self._value(operation.family)) else ():
                    self._families[mode.machine][family] = None
        self._used = {family for families in self._families.values() for family in families}
        # Where each family that the changeovers name first stands.
        self._named: dict[str, tuple[Row, str]] = {}
        self._has_wildcards = False

    def add(self, rows: list[Row]) -> None:
        context, attribute = self._context, self._attribute
        for row in rows:
            duration = context.values.span(row, "changeover")
            if row.has("changeover") and duration is not None:
                self._add_rules(row, duration)
        if self._are_made:
            self._settle_wildcards()
        # The solver refuses an attribute that nothing has.
        is_known = any(attribute in values for values in self._attributes.values())
        setup: Setup | AttributeSetup
        for (name, earlier, later), (_, duration, row) in self._rules.items():
            machine = self._plant.machines[name]
            if attribute and is_known:
                setup = machine.attribute_setups.add(attribute=attribute, from_value=earlier, to_value=later)
            elif not attribute and (
                duration or self._attributes or context.values.number(row, "changeover_price")
            ):
                setup = machine.setups.add(from_family=earlier, to_family=later)
            else:
                continue
            context.timeline.set_time(setup, "duration", duration, row, "changeover")
            context.set_price(setup, "cost", row, "changeover_price")
            context.mark(setup, row, "changeover")
        self._doubt_names(rows)

    def _value(self, family: str) -> str:
        return self._attributes.get(family, {}).get(self._attribute, "") if self._attribute else family

    def _settle_wildcards(self) -> None:
        """For the solver the entry wins that names the most; here the narrowest row, then the longest."""
        rules = self._rules
        for (machine, earlier, later), rule in list(rules.items()):
            covering = (rules.get((machine, *pair)) for pair in ((earlier, ""), ("", later), ("", "")))
            if any(other and other.breadth[0] < rule.breadth[0] for other in covering):
                del rules[machine, earlier, later]
        leaving = [key for key in rules if key[1] and not key[2]]
        for machine, earlier, _ in leaving:
            rule = rules[machine, earlier, ""]
            self._plant.count(len(self._families[machine]) // 8)
            for later in sorted(self._families[machine].keys() - {earlier}):
                other = rules.get((machine, "", later))
                if other and (rule.breadth, -rule.duration) < (other.breadth, -other.duration):
                    rules.setdefault((machine, earlier, later), rule)

    def _add_rules(self, row: Row, duration: Exact) -> None:
        is_general, machines = self._plant.is_for_all(row), _machines(row, self._plant)
        patterns = [self._pattern(row, field) for field in _ENDS]
        rule = _Rule((len(machines) + is_general, sum(bool(p) + (p == "*") for p in patterns)), duration, row)
        for machine in machines:
            for pair in self._pairs(row, patterns, machine):
                other = self._rules.setdefault((machine, *pair), rule)
                is_rival = rule.breadth == other.breadth and duration != other.duration
                if is_rival and not any(patterns):
                    row.error("changeover", f"Row {other.row.number} gives this changeover another time.")
                elif is_rival:
                    row.warn(
                        "changeover",
                        f"This row and row {other.row.number} both fit some changeovers; the longer "
                        "time was taken.",
                        "rival changeovers",
                    )
                if rule.breadth < other.breadth or (is_rival and duration > other.duration):
                    self._rules[machine, *pair] = rule

    def _pattern(self, row: Row, field: str) -> str:
        """The wildcard that a cell holds, or nothing if it names a family."""
        name = self._text(row, field)
        if not name:
            row.warn_of_column(field, 'A blank family was taken to mean any family. Write "*" to say so.')
        elif name in self._used or name != unquoted(name) or not is_wildcard(name):
            if family := self._family(row, field):
                self._named.setdefault(family, (row, field))
            return ""
        self._has_wildcards = True
        return "*" if not name or name.lower() in EVERY else name.replace(".*", "*").replace("[", "[[]")

    def _family(self, row: Row, field: str) -> str:
        name = self._text(row, field)
        return (
            name if name in self._used else NO_VALUE * self._are_made if name == NO_FAMILY else unquoted(name)
        )

    def _text(self, row: Row, field: str) -> str:
        """Of an attribute, "none" and "-" are a value."""
        is_none = self._attribute and row.raw(field) is not None and is_blank(row.raw(field))
        return (NO_VALUE if self._are_made else str(row.raw(field))) if is_none else row.text(field)

    def _pairs(self, row: Row, patterns: list[str], machine: str) -> Iterator[tuple[str, str]]:
        """A wildcard stands for other families only: it never asks for a change from one to itself."""
        known = (
            [*self._families[machine], *{self._value(self._plant.machines[machine].initial_family)} - {""}]
            if set(patterns) - {"", "*" if self._attribute else ""}
            else []
        )
        earlier, later = (
            [""]
            if self._attribute and pattern == "*"
            else [family for family in known if fnmatchcase(family, pattern)]
            if pattern
            else [self._family(row, field)]
            for field, pattern in zip(_ENDS, patterns, strict=True)
        )
        self._plant.count(len(earlier) * len(later) + len(known))
        return ((a, b) for a in earlier for b in later if a != b or not a or not any(patterns))

    def _doubt_names(self, rows: list[Row]) -> None:
        """A misspelt family would otherwise lose its changeovers unnoticed."""
        findings, place = self._context.findings, rows[0].sheet.place()
        what = f"{quote(self._attribute)} values" if self._attribute else "families"
        if not self._used - {NO_VALUE * self._are_made}:
            column = self._attribute or FAMILY
            findings.warn(
                place,
                f"No step has a {column.lower()}, so no changeover applies. Add a column {quote(column)}.",
            )
            return
        initial = {self._value(machine.initial_family) for machine in self._plant.machines.values()} - {""}
        names = [*sorted(self._used), *sorted(initial), *self._named]
        doubted: set[str] = set()
        for group in doubtful_groups(names):
            # Two names that both stand in both places were surely meant to be two.
            if not all(name in self._named and name in self._used for name in group) and self._used & {
                *group
            }:
                doubted.update(group)
                row, field = next(
                    (self._named[n] for n in reversed(group) if n in self._named), (rows[0], "")
                )
                row.warn(
                    field, f"The {what} {quote_all(group)} look alike, but were read as different.", "names"
                )
        idle = sorted(self._named.keys() - self._used - initial - doubted)
        if idle and (gap := self._gap()):
            row, field = self._named[idle[0]]
            row.warn(field, f"No step has the {what} {quote_all(idle)}, while {gap} takes no time.", "names")
        elif idle:
            findings.note(f"No order has these {what} of the changeovers: {quote_all(idle)}.")
        changing = {machine for machine, _, _ in self._rules}
        running = {family for machine in changing for family in self._families[machine]}
        if all(
            self._families[one].keys() <= {NO_VALUE} or NO_VALUE not in self._families[one]
            for one in changing
        ):
            running.discard(NO_VALUE * self._are_made)
        if not self._has_wildcards and (unnamed := sorted(running - self._named.keys() - doubted)):
            findings.warn(place, f"No row names the {what} {quote_all(unnamed)}, so they need no changeover.")

    def _gap(self) -> str:
        """A changeover that can occur on a machine that has some, and that no row gives."""
        machines = dict.fromkeys(machine for machine, _, _ in self._rules)
        pairs = (
            (machine, *pair) for machine in machines for pair in permutations(self._families[machine], 2)
        )
        gaps = (
            (machine, earlier, later)
            for machine, earlier, later in islice(pairs, _MOST_PAIRS_SEARCHED)
            if self._rules.keys().isdisjoint(product([machine], (earlier, ""), (later, "")))
        )
        gap = next(gaps, None)
        return f"the change from {quote(gap[1])} to {quote(gap[2])}" if gap else ""

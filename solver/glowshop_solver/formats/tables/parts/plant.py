"""Machines, with their work centres, and subcontractors."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable

from glowshop.v1.instance_pb2 import Machine
from glowshop_solver.formats.findings import quote, refusal, suggestion
from glowshop_solver.formats.limits import MAX_EXPANDED_ITEMS
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.rows import SEPARATORS, Row
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.kinds import MACHINE_FIELDS
from glowshop_solver.formats.tables.vocabulary.numbers import Exact
from glowshop_solver.model.limits import MAX_MACHINES

EVERY = {
    "*",
    ".*",
    "any",
    "all",
    "other",
    "others",
    "default",
    "(any)",
    "(all)",
    "任意",
    "所有",
    "全部",
    "其他",
    "默认",
}
_BRACKETED = re.compile(r"[\[{(](.+)[\]})]", re.DOTALL)
# In a list that spaces part, "Lathe 2" is one name.
_LISTED = re.compile(r"""'([^']+)'|"([^"]+)"|([^\s\d]+ \d+\b|\S+)""")


class Plant:
    """The instance's machines: those of the machines sheet or, without one, those that the steps name."""

    def __init__(self, context: TableContext) -> None:
        self._context = context
        self._items = 0
        self.machines: dict[str, Machine] = {}
        # The rows of the machines sheet, and for all machines the cell that first names them.
        self.rows: dict[str, Row] = {}
        self.cells: dict[str, tuple[Row, str]] = {}
        self.efficiencies: dict[str, Exact] = {}
        # The pieces that share one cycle.
        self.cycles: dict[str, Exact] = {}
        # Subcontractors. They take any number of steps at once, and the plant's shifts are not theirs.
        self.outside: set[str] = set()
        steps = context.tables.of(*kinds.STEP_KINDS)
        self._has_outside_steps = any(table.columns.keys() & {"outside", "subcontractor"} for table in steps)
        self._inside = {
            row.text(row.first_filled(*MACHINE_FIELDS))
            for table in (steps if self._has_outside_steps else ())
            for row in table.rows
            if not row["subcontractor"] and not row.flag("outside")
        }
        self._centres: dict[str, list[str]] = defaultdict(list)
        self._stations: dict[str, list[str]] = {}
        self._changing = {
            name
            for row in context.tables.rows(kinds.CHANGEOVERS)
            for name in row.names(row.first_filled(*MACHINE_FIELDS)) or [""]
        }
        for row in context.tables.rows(kinds.MACHINES):
            if row.has(field := row.first_filled(*MACHINE_FIELDS)):
                self._list_machine(row, field)

    def of_step(self, row: Row) -> list[str]:
        """Like `resolve`, but a step may bring a machine with it."""
        field = row.first_filled(*MACHINE_FIELDS)
        if self._has_outside_steps and (row["subcontractor"] or row.flag("outside")):
            return [self._subcontractor(row, field)]
        if not self.rows and (name := row.text(field)) and name not in self.machines:
            for part in _bracketed(row, field, self._knows) or [name]:
                if part not in self.machines:
                    self._add(part, row, field)
        return self.resolve(row)

    def resolve(self, row: Row) -> list[str]:
        """The machines that a row names, directly or through a work centre."""
        field = row.first_filled(*MACHINE_FIELDS)
        name = row.text(field)
        if name in self.machines and name not in self._centres:
            return [name]
        found = []
        for part in [name] if self._knows(name) else _bracketed(row, field, self._knows) or row.names(field):
            if self._knows(part):
                found += self.named(part, field)
            else:
                hint = suggestion(part, [*self.machines, *self._centres])
                row.error(field, f"There is no machine or work centre {quote(part)}.{hint}")
        self.count(max(len(found) - 1, 0))
        return list(dict.fromkeys(found))

    def named(self, name: str, field: str = "machine") -> list[str]:
        """The machines of a work centre, the stations of a machine, or nothing."""
        if name in self._centres and (field == "work_centre" or name not in self._stations):
            return self._centres[name]
        return self._stations.get(name, [name] * (name in self.machines))

    @property
    def own_machines(self) -> list[str]:
        """Those that a row for all machines is for."""
        return [name for name in self.machines if name not in self.outside]

    def size_subcontractors(self) -> None:
        steps = (step for job in self._context.instance.jobs for step in job.operations)
        counts = Counter(mode.machine for step in (steps if self.outside else ()) for mode in step.modes)
        for name in self.outside:
            # A subcontractor's "1" is an ERP's default, not a limit.
            if self.machines[name].capacity <= 1 and not self.machines[name].batch_capacity:
                self.machines[name].capacity = max(counts[name], 1)

    def is_for_all(self, row: Row) -> bool:
        name = row.text(row.first_filled(*MACHINE_FIELDS))
        return not name or (name.lower() in EVERY and not self._knows(name))

    def count(self, items: int) -> None:
        """Keeps the instance within bounds while rows are multiplied by machines and by orders."""
        self._items += items
        if self._items > MAX_EXPANDED_ITEMS:
            raise refusal(
                f"The tables expand to over {MAX_EXPANDED_ITEMS:,} machine choices, changeovers and dates."
            )

    def _subcontractor(self, row: Row, field: str) -> str:
        name = row.text(field) or row.text("subcontractor") or "Outside"
        is_own = name in self._inside or any(part in self._inside for part in self._centres.get(name, ()))
        if name not in self.outside and (is_own or self._centres.get(name, [name]) != [name]):
            name = f"{name} (outside)"
        if name not in self.machines:
            self._add(name, row, field)
        if name not in self.outside:
            self.outside.add(name)
            row.findings.note_case(
                "subcontractors", f"{quote(name)} is outside, so steps do not queue there."
            )
        return name

    def _knows(self, name: str) -> bool:
        return name in self.machines or name in self._centres or name in self._stations

    def _add(self, name: str, row: Row, field: str) -> Machine:
        if len(self.machines) == MAX_MACHINES:
            raise refusal(f"A plant may have at most {MAX_MACHINES:,} machines.", row.place(field))
        machine = self.machines[name] = self._context.instance.machines.add(id=name)
        self.cells[name] = row, field
        self._context.mark(machine, row, field)
        return machine

    def _list_machine(self, row: Row, field: str) -> None:
        name = row.text(field)
        if name not in self._stations:
            self._stations[name] = self._add_stations(row, field)
        first = self.rows[self._stations[name][0]]
        for own in kinds.OWN_MACHINE_FIELDS:
            if row.text(own) not in ("", first.text(own)):
                row.error(own, f"Row {first.number} lists machine {quote(name)} differently.")
        for centre in row.names("work_centre"):
            self._centres[centre] += self._stations[name]

    def _add_stations(self, row: Row, field: str) -> list[str]:
        """Like stations are one machine with a capacity, unless each has a setup or a load of its own."""
        values, name = self._context.values, row.text(field)
        count, load = values.count(row, "stations"), values.count(row, "load_capacity")
        efficiency = values.factor(row, "efficiency")
        for own, number in (("stations", count), ("efficiency", efficiency)):
            if number == 0:
                row.error(own, f"The {own} must be above 0.")
        is_changing = not self._changing.isdisjoint({"", *EVERY, name, *row.names("work_centre")})
        is_split = (count or 1) > 1 and (is_changing or bool(load))
        names = [f"{name} #{number + 1}" for number in range(count or 0)] if is_split else [name]
        for station in names:
            machine = self._add(station, row, field)
            machine.initial_family, machine.batch_capacity = row.text("initial_family"), load or 0
            machine.location = row.text("location")
            self._context.set_spread(machine, row)
            if count and not is_split:
                machine.capacity = count
            if efficiency and efficiency != 1:
                self.efficiencies[station] = efficiency
            if cycle := values.positive(row, "pieces_per_cycle"):
                self.cycles[station] = cycle
            if row.flag("outside"):
                self.outside.add(station)
            self.rows[station] = row
        if is_split:
            row.findings.note_case("stations", f"{quote(name)} was read as {count} like machines.")
        return names


def _bracketed(row: Row, field: str, is_known: Callable[[str], bool]) -> list[str]:
    """The names in a list as programs print it: [M1 M2], ['Saw', 'Mill'] or {1,2}."""
    if not (match := _BRACKETED.fullmatch(row.text(field))) or re.search(r"[\])}].*[\[({]", match[1]):
        return []
    if re.search(f"[{SEPARATORS}]", match[1]) or is_known(match[1]):
        return list(
            filter(None, (part.strip().strip("'\"") for part in re.split(f"[{SEPARATORS}]", match[1])))
        )
    parts = _LISTED.findall(match[1])
    if len(parts) > 1 and not all(
        is_known(bare) or any(map(str.isdigit, bare)) for *_, bare in parts if bare
    ):
        row.guess(field, "Words in brackets were read as a machine each.")
    return ["".join(part) for part in parts]

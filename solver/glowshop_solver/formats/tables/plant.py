"""Machines, with their work centres, changeovers and downtimes."""

from collections import defaultdict
from fractions import Fraction

from glowshop.v1.instance_pb2 import Instance, Machine
from glowshop_solver.formats.findings import Findings, quote, quote_all, refusal, suggestion
from glowshop_solver.formats.limits import MAX_EXPANDED_ITEMS
from glowshop_solver.formats.tables.headers import MACHINE_FIELDS
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.timeline import Timeline
from glowshop_solver.formats.tables.values import Values


class Plant:
    """The instance's machines: those of the machines sheet or, without one, those that the steps name."""

    def __init__(self, instance: Instance, rows: list[Row]) -> None:
        self._instance = instance
        self._is_listed = bool(rows)
        self._items = 0
        self.machines: dict[str, Machine] = {}
        self.rows: dict[str, Row] = {}
        self._centres: dict[str, list[str]] = defaultdict(list)
        for row in rows:
            field = row.first_filled(*MACHINE_FIELDS)
            if row.has(field):
                self._list_machine(row.text(field), row)

    def resolve(self, row: Row, *, may_add: bool = False) -> list[str]:
        """The machines that a row names, directly or through a work centre."""
        field = row.first_filled(*MACHINE_FIELDS)
        name = row.text(field)
        is_new = may_add and not self._is_listed
        if is_new and name and name not in self.machines:
            self.machines[name] = self._instance.machines.add(id=name)
            if len(row.names(field)) > 1:
                row.findings.note_case(
                    "machines whose names look like lists",
                    f"{quote(name)} was read as one machine. Alternatives need a row each.",
                )
        found = []
        for part in [name] if name in self.machines or name in self._centres else row.names(field):
            if part in self._centres and (field == "work_centre" or part not in self.machines):
                found += self._centres[part]
            elif part in self.machines:
                found.append(part)
            else:
                hint = suggestion(part, [*self.machines, *self._centres])
                row.error(field, f"There is no machine or work centre {quote(part)}.{hint}")
        self.count(max(len(found) - 1, 0))
        return list(dict.fromkeys(found))

    def count(self, items: int) -> None:
        """Keeps the instance within bounds while rows are multiplied by machines and by orders."""
        self._items += items
        if self._items > MAX_EXPANDED_ITEMS:
            raise refusal(
                f"The tables expand to over {MAX_EXPANDED_ITEMS:,} machine choices, changeovers and dates."
            )

    def add_changeovers(self, rows: list[Row], values: Values, timeline: Timeline) -> None:
        """A row for one machine overrides a row for its work centre, which overrides a row for all."""
        chosen: dict[tuple[str, str, str], tuple[int, Fraction, Row]] = {}
        for row in rows:
            duration = values.span(row, "changeover")
            if not row.has("from_family", "to_family", "changeover") or duration is None:
                continue
            is_general = row[row.first_filled(*MACHINE_FIELDS)] is None
            machines = list(self.machines) if is_general else self.resolve(row)
            self.count(len(machines))
            breadth = len(machines) + is_general
            for machine in machines:
                key = machine, row.text("from_family"), row.text("to_family")
                other_breadth, other_duration, other = chosen.setdefault(key, (breadth, duration, row))
                if breadth < other_breadth:
                    chosen[key] = breadth, duration, row
                elif breadth == other_breadth and duration != other_duration:
                    row.error("changeover", f"Row {other.number} gives this changeover another time.")
        for (machine, earlier, later), (_, duration, row) in chosen.items():
            if duration:
                setup = self.machines[machine].setups.add(from_family=earlier, to_family=later)
                timeline.set_time(setup, "duration", duration, row, "changeover")

    def add_downtimes(self, rows: list[Row], values: Values, timeline: Timeline) -> None:
        for row in rows:
            start, end = values.point(row, "start"), values.point(row, "end", end_of_day=True)
            if not row.has(row.first_filled(*MACHINE_FIELDS), "start", "end") or start is None or end is None:
                continue
            if type(start) is type(end) and end <= start:  # type: ignore[operator]
                row.error("end", "The downtime must end after it starts.")
            for machine in self.resolve(row):
                downtime = self.machines[machine].downtimes.add()
                timeline.set_time(downtime, "start", start, row, "start")
                timeline.set_time(downtime, "end", end, row, "end")

    def drop_past_downtimes(self) -> None:
        for machine in self.machines.values():
            for index in reversed(range(len(machine.downtimes))):
                if machine.downtimes[index].end == 0:
                    del machine.downtimes[index]

    def note_unused_families(self, findings: Findings) -> None:
        """A misspelt family would otherwise lose its changeovers unnoticed."""
        used = {operation.family for job in self._instance.jobs for operation in job.operations}
        named = {setup.to_family for machine in self.machines.values() for setup in machine.setups}
        if named - used:
            findings.note(
                f"No order has these families of the changeovers: {quote_all(sorted(named - used))}."
            )

    def _list_machine(self, name: str, row: Row) -> None:
        if name not in self.machines:
            self.machines[name] = self._instance.machines.add(
                id=name, initial_family=row.text("initial_family")
            )
            self.rows[name] = row
        for field in ("calendar", "shift", "initial_family"):
            if row.text(field) not in ("", self.rows[name].text(field)):
                row.error(field, f"Row {self.rows[name].number} lists machine {quote(name)} differently.")
        for centre in row.names("work_centre"):
            self._centres[centre].append(name)

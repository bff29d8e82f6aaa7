"""Jobs from orders and their steps, which come from a table of operations or from a product's routing."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import TypeVar

from glowshop.v1.instance_pb2 import Instance, Job, Operation
from glowshop_solver.formats.findings import Findings, quote, quote_all, suggestion
from glowshop_solver.formats.tables import headers
from glowshop_solver.formats.tables.layout import Tables
from glowshop_solver.formats.tables.plant import Plant
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.sheets import put
from glowshop_solver.formats.tables.timeline import Timeline
from glowshop_solver.formats.tables.values import Values

_T = TypeVar("_T")
_STEP_NUMBER = re.compile(r"[0-9]{1,15}(\.[0-9]{1,9})?")


@dataclass(frozen=True, slots=True)
class _Choice:
    """One row's machines and times, in seconds."""

    row: Row
    machines: list[str]
    fixed: Fraction
    per_piece: Fraction


# The steps in running order, by id.
_Route = dict[str, list[_Choice]]


class JobReader:
    def __init__(
        self, tables: Tables, plant: Plant, values: Values, timeline: Timeline, findings: Findings
    ) -> None:
        self._tables = tables
        self._plant = plant
        self._values = values
        self._timeline = timeline
        self._findings = findings
        self._orders = tables.get(headers.ORDERS, [])
        self._operations = tables.get(headers.OPERATIONS, [])
        self._has_quantities = any(
            "quantity" in row.columns for row in self._orders[:1] + self._operations[:1]
        )
        self._due = partial(values.point, end_of_day=True)

    def add_jobs(self, instance: Instance) -> None:
        jobs: dict[str, list[Row]] = defaultdict(list)
        for row in self._orders:
            if row.has("job"):
                if earlier := jobs[row.text("job")]:
                    row.error("job", f"Order {quote(row.text('job'))} is already on row {earlier[0].number}.")
                else:
                    earlier.append(row)
        own_rows = self._group(self._operations, "job")
        own_routes = {name: self._route(rows) for name, rows in own_rows.items()}
        routings = self._group(self._tables.get(headers.ROUTINGS, []), "product")
        product_routes = {product: self._route(rows) for product, rows in routings.items()}
        for name, rows in own_rows.items():
            if self._orders and name not in jobs:
                self._findings.note_case(
                    "jobs without orders",
                    f"Job {quote(name)} has operations but is not among the orders; it was kept.",
                )
            jobs[name] += rows
        for name, rows in jobs.items():
            product, row = rows[0].text("product"), rows[0]
            if route := own_routes.get(name) or product_routes.get(product):
                self._add_job(instance.jobs.add(id=name), rows, route, jobs)
            elif not product_routes:
                row.error("job", f"Order {quote(name)} has no operations.")
            elif row.has("product"):
                row.error(
                    "product",
                    f"Product {quote(product)} has no routing.{suggestion(product, product_routes)}",
                )
        self._note_lookalikes("jobs", list(jobs))
        self._note_lookalikes("machines", list(self._plant.machines))

    def _group(self, rows: list[Row], field: str) -> dict[str, list[Row]]:
        """Rows by job or by product."""
        self._fill_down(rows, (field,))
        self._fill_down(rows, (field, "operation"))
        groups: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            if row.has(field, "operation"):
                groups[row.text(field)].append(row)
            else:
                self._choice(row)  # for its other errors
        return groups

    def _fill_down(self, rows: list[Row], key: tuple[str, ...]) -> None:
        """Where each job or step is named only once, as in a pivot table, a blank continues the row above."""
        *outer, field = key
        if all(row[field] is not None for row in rows):
            return
        named = [tuple(row[part] for part in key) for row in rows if row[field] is not None]
        if len(set(named)) < len(named):
            return
        for above, row in pairwise(rows):
            if row[field] is None and all(row[part] == above[part] for part in outer):
                put(row.cells, row.columns[field].index, above[field])
                self._findings.note(f"A blank {field} cell was taken to continue the row above.")

    def _route(self, rows: list[Row]) -> _Route:
        route: _Route = defaultdict(list)
        # Data frames write the steps 10 and 20 as 10.0 and 20.0.
        ending = ".0" if all(re.fullmatch(r"\d+\.0", row.text("operation")) for row in rows) else ""
        for row in rows:
            route[row.text("operation").removesuffix(ending)].append(self._choice(row))
        numbers = {step: float(step) for step in route if _STEP_NUMBER.fullmatch(step)}
        if len(numbers) < len(route):
            return route
        first_spelling: dict[float, str] = {}
        for step, number in numbers.items():
            if (other := first_spelling.setdefault(number, step)) != step:
                route[step][0].row.error(
                    "operation", f"Steps {quote(other)} and {quote(step)} have the same number."
                )
        return {step: route[step] for step in sorted(route, key=numbers.__getitem__)}

    def _choice(self, row: Row) -> _Choice:
        row.has(row.first_filled(*headers.MACHINE_FIELDS), row.first_filled(*headers.TIME_FIELDS))
        times = {
            field: self._values.span(row, field) for field in headers.TIME_FIELDS if field in row.columns
        }
        piece_fields = ("piece_time", "run_time") if self._has_quantities else ("piece_time",)
        fixed = per_piece = Fraction(0)
        for field, seconds in times.items():
            if seconds and field in piece_fields:
                per_piece += seconds
            elif seconds:
                fixed = fixed + seconds if fixed else seconds
        if (base := self._values.number(row, "base_quantity")) == 0:
            row.error("base_quantity", "The base quantity must be above 0.")
        if len(times) > 1 or self._has_quantities:
            terms = [
                ("quantity times " if f in piece_fields else "") + quote(row.columns[f].title) for f in times
            ]
            tail = "." if any(field in piece_fields for field in times) else ", whatever the quantity."
            self._findings.note(f"A step takes {' plus '.join(terms)}{tail}")
        machines = self._plant.resolve(row, may_add=True)
        if any(seconds is None and row[field] is not None for field, seconds in times.items()):
            machines = []  # Already reported; comparing its time with other rows would only add errors.
        return _Choice(row, machines, fixed, per_piece / base if base else per_piece)

    def _add_job(self, job: Job, rows: list[Row], route: _Route, jobs: dict[str, list[Row]]) -> None:
        values, timeline = self._values, self._timeline
        timeline.set_time(job, "release", *_agreed(rows, "release", values.point), "release")
        timeline.set_time(job, "due", *_agreed(rows, "due", self._due), "due")
        for rate in ("earliness_cost", "tardiness_cost"):
            timeline.set_rate(job, rate, _agreed(rows, rate, values.rate)[0])
        components, row = _agreed(rows, "after", Row.text)
        for name in [components] if components and components in jobs else row.names("after"):
            if name not in jobs:
                row.error("after", f"There is no job {quote(name)}.{suggestion(name, jobs)}")
            job.after.append(name)
        quantity = None
        if any(choice.per_piece for choices in route.values() for choice in choices):
            quantity, row = _agreed(rows, "quantity", values.number)
            row.has("quantity")
        family = rows[0].text("family") if self._orders and rows[0].sheet is self._orders[0].sheet else ""
        if not family and headers.CHANGEOVERS in self._tables:
            family = _agreed(rows, "product", Row.text)[0] or ""
        for step, choices in route.items():
            operation = job.operations.add(id=step)
            self._add_modes(operation, choices, quantity or Fraction(0))
            self._add_details(operation, choices, family)

    def _add_modes(self, operation: Operation, choices: list[_Choice], quantity: Fraction) -> None:
        """A row for one machine overrides a row for its whole work centre."""
        chosen: dict[str, _Choice] = {}
        for choice in choices:
            self._plant.count(len(choice.machines) or 1)
            for machine in choice.machines:
                other = chosen.setdefault(machine, choice)
                if len(choice.machines) < len(other.machines):
                    chosen[machine] = choice
                elif other is not choice and len(choice.machines) == len(other.machines):
                    self._report_repeat(choice, other, machine)
        for machine, choice in chosen.items():
            seconds = choice.fixed + quantity * choice.per_piece if choice.per_piece else choice.fixed
            field = choice.row.first_filled(*headers.TIME_FIELDS)
            self._timeline.set_time(
                operation.modes.add(machine=machine), "duration", seconds, choice.row, field
            )

    def _report_repeat(self, choice: _Choice, other: _Choice, machine: str) -> None:
        row = choice.row
        if (choice.fixed, choice.per_piece) == (other.fixed, other.per_piece):
            self._findings.note_case(
                "repeated rows",
                f"Skipped {row.sheet.place(row.number)}, which repeats row {other.row.number}.",
            )
        else:
            row.error(
                row.first_filled(*headers.TIME_FIELDS),
                f"Row {other.row.number} gives step {quote(row.text('operation'))} another time on "
                f"{quote(machine)}.",
            )

    def _add_details(self, operation: Operation, choices: list[_Choice], family: str) -> None:
        values, timeline = self._values, self._timeline
        rows = [choice.row for choice in choices]
        operation.family = _agreed(rows, "family", Row.text)[0] or family
        operation.pausable = bool(_agreed(rows, "pausable", values.flag)[0])
        timeline.set_time(operation, "lag", *_agreed(rows, "lag", values.span), "lag")
        timeline.set_time(operation, "due", *_agreed(rows, "operation_due", self._due), "operation_due")
        for choice in choices:
            if (start := values.point(choice.row, "pinned_start")) is None:
                continue
            if operation.HasField("pinned") or len(choice.machines) > 1:
                choice.row.error(
                    "pinned_start", "Pin a step on one row only, and let that row name one machine."
                )
            elif choice.machines:
                operation.pinned.machine = choice.machines[0]
                timeline.set_time(operation.pinned, "start", start, choice.row, "pinned_start")

    def _note_lookalikes(self, what: str, names: list[str]) -> None:
        spellings: dict[str, list[str]] = defaultdict(list)
        for name in names:
            spellings["".join(name.casefold().split()).lstrip("0")].append(name)
        for group in spellings.values():
            if len(group) > 1:
                self._findings.note_case(
                    "names that look alike",
                    f"{quote_all(group)} look alike, but were read as different {what}.",
                )


def _agreed(rows: list[Row], field: str, read: Callable[[Row, str], _T | None]) -> tuple[_T | None, Row]:
    """A value that may stand on one of the rows or on all of them, and the row on which it first stands."""
    agreed, source = None, rows[0]
    for row in rows:
        if field not in row.columns or row[field] is None:
            continue
        if agreed is not None and row[field] == source[field]:
            continue
        value = read(row, field)
        if agreed is None:
            agreed, source = value, row
        elif value is not None and value != agreed:
            row.error(
                field, f"{quote(row[field])} contradicts {quote(source[field])} at {source.place(field)}."
            )
    return agreed, source

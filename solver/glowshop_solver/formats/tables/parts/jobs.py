"""Jobs from orders and their steps."""

import re
from collections import defaultdict
from collections.abc import Container
from fractions import Fraction

from glowshop.v1.instance_pb2 import Job
from glowshop_solver.formats.findings import MAPPING, quote, quote_all, suggestion, too_many_operations
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.parts.agreement import agreed, common_label
from glowshop_solver.formats.tables.parts.details import BY_THE_PIECE, Details
from glowshop_solver.formats.tables.parts.families import Families
from glowshop_solver.formats.tables.parts.materials import Materials
from glowshop_solver.formats.tables.parts.modes import Modes
from glowshop_solver.formats.tables.parts.needs import NeedReader
from glowshop_solver.formats.tables.parts.operations import Operations, Order
from glowshop_solver.formats.tables.parts.plant import Plant
from glowshop_solver.formats.tables.parts.progress import Progress
from glowshop_solver.formats.tables.parts.rescaling import Rescaling
from glowshop_solver.formats.tables.parts.routes import Routes
from glowshop_solver.formats.tables.parts.scrap import Scrap
from glowshop_solver.formats.tables.parts.steps import Step
from glowshop_solver.formats.tables.parts.times import TimeReader
from glowshop_solver.formats.tables.parts.work_left import status_of
from glowshop_solver.formats.tables.rows import SEPARATORS, Row
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.likeness import lookalikes, misspellings
from glowshop_solver.formats.tables.vocabulary.numbers import Exact, exact, is_number
from glowshop_solver.formats.tables.vocabulary.statuses import CLOSED, Status
from glowshop_solver.formats.tables.vocabulary.ticks import is_outside


class Jobs:
    def __init__(
        self,
        context: TableContext,
        plant: Plant,
        needs: NeedReader,
        progress: Progress,
        families: Families,
        most_operations: int,
    ) -> None:
        self._context, self._plant, self._most = context, plant, most_operations
        self._counted = 0
        scrap = Scrap(context)
        self._details, self._materials = Details(context, plant), Materials(context, scrap)
        self.rescaling = Rescaling(context)
        self._operations = Operations(
            context,
            TimeReader(context, plant),
            Modes(context, plant, needs),
            self._details,
            self._materials,
            progress,
            self.rescaling,
            scrap,
            families,
        )
        self._orders: dict[str, Row] = {}
        # The jobs that were left out, and why.
        self.closed: dict[str, Status] = {}
        self._instant_jobs: list[tuple[str, Row]] = []
        self._by_the_piece = [f for f in BY_THE_PIECE if context.tables.has(f, *kinds.STEP_KINDS)]
        default_family = context.settings["default_family"]
        has_pairs = any(
            not table.attribute
            and (not families.are_made or any(not row["attribute_name"] for row in table.rows))
            for table in context.tables.of(kinds.CHANGEOVERS)
        )
        self._is_product_family = has_pairs and (
            default_family.raw("default_family") is None
            or default_family.text("default_family").lower() == "product"
        )

    def add(self) -> None:
        self._list_orders()
        routes = Routes(self._context, self._read_row, self._count)
        jobs: dict[str, list[Row]] = defaultdict(list, {name: [row] for name, row in self._orders.items()})
        for name, rows in routes.own_rows.items():
            if self._orders and name not in jobs and name not in self.closed:
                hint = suggestion(name, self._orders) if len(jobs) < len(self._orders) + 20 else ""
                sentence = f"Job {quote(name)} has operations but is not among the orders; it was kept.{hint}"
                rows[0].warn("job", sentence, "jobs without orders")
            jobs[name] += rows
        self._counted = 0
        for name in self._skipped(kinds.OPERATIONS) - routes.own_rows.keys():
            if not self._context.tables.of(kinds.ROUTINGS):
                self.closed[name] = Status.CANCELLED
        for name, rows in jobs.items():
            if name in self.closed:
                self._operations.leave_out(rows)
            elif steps := routes.of(name, rows[0]):
                self._add_job(name, rows, steps, routes.product_row(rows[0]))
        if self._context.tables.has("after", kinds.ORDERS, kinds.OPERATIONS):
            for job in self._context.instance.jobs:
                self._add_components(job, jobs)
        routes.report()
        self._operations.report()
        self._materials.finish({job.labels.get("product", "") for job in self._context.instance.jobs})
        self._doubt(jobs)

    def _list_orders(self) -> None:
        for row in self._context.tables.rows(kinds.ORDERS):
            if not row.has("job"):
                continue
            if (first := self._orders.setdefault(name := row.text("job"), row)) is not row:
                where = f"row {first.number}" if first.sheet is row.sheet else first.place("")
                row.error("job", f"Order {quote(name)} is already on {where}.")
            elif (status := status_of(row)) and status in CLOSED:
                self.closed[name] = status
        self.closed |= dict.fromkeys(self._skipped(kinds.ORDERS) - self._orders.keys(), Status.CANCELLED)

    def _skipped(self, kind: kinds.Kind) -> set[str]:
        return {row.label("job") for table in self._context.tables.of(kind) for row in table.skipped}

    def _read_row(self, row: Row) -> bool:
        return not (self.closed and row.text("job") in self.closed) and self._operations.read_row(row)

    def _count(self, operations: int) -> None:
        self._counted += operations
        if self._counted > self._most:
            raise too_many_operations(self._most)

    def _add_job(self, name: str, rows: list[Row], steps: list[Step], product_row: Row | None) -> None:
        jobs, order_row = self._context.instance.jobs, self._orders.get(name)
        family = (
            (order_row and order_row.text("family")) or (product_row and product_row.text("family")) or ""
        )
        if not family and self._is_product_family:
            family = agreed(rows, "product", Row.text)[0] or ""
        product = rows[0].label("product")
        bill, makes = self._materials.by_step(name, product, steps), self._materials.made.get(product, "")
        quantity = self._quantity(rows, steps, bill, is_counted=bool(makes))
        job = jobs.add(id=name)
        takes_time = self._operations.add(
            job, steps, Order(order_row, product_row, quantity, family, bill, makes)
        )
        self._count(len(job.operations))
        if not job.operations:
            del jobs[-1]
            is_cancelled = all(status_of(row) is Status.CANCELLED for step in steps for row in step.rows)
            self.closed[name] = Status.CANCELLED if is_cancelled else Status.FINISHED
            return
        self._context.mark(job, rows[0], "job")
        self._details.add_to_job(job, rows)
        if not takes_time:
            self._instant_jobs.append((name, steps[0].rows[0]))

    def _quantity(
        self, rows: list[Row], steps: list[Step], bill: dict[str, list[Row]], *, is_counted: bool
    ) -> Exact | None:
        """The cell may hold anything while nothing counts by the piece."""
        choices = self._operations.choices
        open_rows = [row for step in steps for row in step.rows if row in choices]
        if (
            (is_counted and open_rows)
            or any(choices[row].per_lot for row in open_rows)
            or any(row[field] for field in self._by_the_piece for row in open_rows)
            or any(row["quantity"] for taken in bill.values() for row in taken)
        ):
            quantity, row = agreed(rows, "quantity", self._context.values.number)
            row.has("quantity")
            return quantity
        text = (
            common_label(rows, "quantity")
            if "quantity" in rows[0].columns or "quantity" in rows[-1].columns
            else ""
        )
        plain = self._context.values.plain_number(text) if is_number(text) else ""
        return exact(Fraction(plain)) if plain.replace(".", "", 1).isdecimal() else None

    def _add_components(self, job: Job, jobs: dict[str, list[Row]]) -> None:
        components, row = agreed(jobs[job.id], "after", Row.text)
        for name in [components] if components and components in jobs else row.names("after"):
            if name not in jobs and name not in self.closed:
                sentence = (
                    f"There is no job {quote(name)}, so it was taken as finished.{suggestion(name, jobs)}"
                )
                row.warn("after", sentence, "unknown predecessors")
            elif name not in self.closed:
                job.after.append(name)
            elif self.closed[name] is Status.CANCELLED:
                row.warn(
                    "after", f"{quote(name)} is cancelled, so nothing waits for it.", "cancelled components"
                )
        self._context.mark(job, row, "after", "after")

    def _doubt(self, jobs: dict[str, list[Row]]) -> None:
        if self._instant_jobs:
            names, row = [name for name, _ in self._instant_jobs], self._instant_jobs[0][1]
            whose = "" if len(names) == len(self._context.instance.jobs) else f" of {quote_all(names)}"
            choice = self._operations.choices.get(row)
            row.warn(
                choice.field if choice else "",
                f"Every step{whose} takes a time of 0. If another column holds the times, "
                f"say so in {MAPPING}.",
                "jobs without time",
            )
        cells = self._plant.cells
        typed = [] if self._plant.rows else list(cells)
        for name in filter(lambda name: _lists_machines(name, cells), typed):
            row, field = cells[name]
            sentence = (
                f"{quote(name)} was read as one machine. Alternatives need a row each, "
                "or a sheet of machines."
            )
            row.warn(field, sentence, "machines whose names look like lists")
        for name in filter(is_outside, typed):
            if name not in self._plant.outside:
                row, field = cells[name]
                sentence = f'{quote(name)} takes one step at a time, unless a column "Subcontract" ticks it.'
                row.warn(field, sentence, "machines that sound like subcontractors")
        doubts = [("jobs", group, (jobs[group[-1]][0], "job")) for group in lookalikes(jobs)]
        doubts += [
            ("machines", group, cells[group[-1]]) for group in (*lookalikes(cells), *misspellings(typed))
        ]
        for what, group, (row, field) in doubts:
            row.warn_of_likeness(field, group, what)


def _lists_machines(name: str, machines: Container[str]) -> bool:
    """Such as "saw, mill" or "M1/M2", but not "Cut/bend cell"."""
    parts = re.split(r" ?[/+&] ?| or | ", name)
    are_alike = len({re.sub(r"\d+", "0", part) for part in parts}) == 1
    return bool(re.search(f"[{SEPARATORS}]", name)) or (
        len(parts) > 1 and (are_alike or all(part in machines for part in parts))
    )

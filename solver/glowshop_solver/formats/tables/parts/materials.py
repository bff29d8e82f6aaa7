"""Materials: their supplies, what steps take of them, and the orders that make them."""

import re
from collections import defaultdict
from fractions import Fraction

from glowshop.v1.instance_pb2 import Job, Material, Operation
from glowshop_solver.formats.findings import quote, quote_all
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.layout.links import made_materials
from glowshop_solver.formats.tables.parts.scrap import Scrap
from glowshop_solver.formats.tables.parts.steps import Step, routes_of, step_key, told_apart
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.likeness import doubtful_groups
from glowshop_solver.formats.tables.vocabulary.numbers import Exact

_AMOUNTS = ("quantity", "order_quantity", "made_quantity")
_BOUGHT = re.compile("buy|bought|purchased?|外购|采购|zukauf|kauf|fremdbezug", re.IGNORECASE)
_CLOSING_STEP = "Complete"


class Materials:
    def __init__(self, context: TableContext, scrap: Scrap) -> None:
        self._context, self._scrap = context, scrap
        self._materials: dict[str, Material] = {}
        for row in context.tables.rows(kinds.SUPPLIES):
            if row.has("material"):
                self._add_supply(row)
        # By product, the material that its orders make.
        self.made = made_materials(context.tables)
        self._may_run_out = {*self._materials, *self.made.values()}
        self._bills: dict[tuple[str, str], list[Row]] = defaultdict(list)
        for row in context.tables.rows(kinds.BILL_OF_MATERIALS):
            owner = row.first_filled("job", "product")
            if row.has(owner, "material", row.first_filled(*_AMOUNTS)):
                self._bills[owner, row.text(owner)].append(row)
            if row["made_quantity"] is not None:
                self._may_run_out.add(row.text("material"))
        self._ordered: set[tuple[str, str]] = set()
        self._taken: list[tuple[Operation, Row, Exact]] = []

    def by_step(self, job: str, product: str, steps: list[Step]) -> dict[str, list[Row]]:
        """The rows of the bill by the steps that take them."""
        rows: dict[str, list[Row]] = defaultdict(list)
        keys = {("job", job), ("product", product)} & self._bills.keys() if self._bills else set()
        self._ordered |= keys
        for row in (row for key in sorted(keys) for row in self._bills[key]):
            for step in _takers(row, job, steps):
                if row.text("material") in self._may_run_out:
                    rows[step.id].append(row)
        return rows

    def consume(self, operation: Operation, rows: list[Row], pieces: Exact, share: Exact) -> None:
        for row in rows:
            each, whole, made = (self._context.values.number(row, field) for field in _AMOUNTS)
            if made is not None:
                self._make(operation, row.text("material"), made * share, row, "made_quantity")
            if each is not None or whole is not None:
                amount = ((each or 0) * pieces + (whole or 0)) * share
                self._taken.append((operation, row, Fraction(amount, 1 - self._scrap.shares.get(row, 0))))

    def produce(self, job: Job, material: str, quantities: dict[str, Exact], row: Row) -> None:
        """An order's good pieces are there once all its work has ended. `quantities` are by step."""
        from glowshop_solver.model.layout import route, routings_of  # It loads NumPy, as few tables need.

        routes = [route(job, name) for name in routings_of(job) or [""]]
        ends = [steps.keys() - {place for before in steps.values() for place in before} for steps in routes]
        lasts = [job.operations[place] for place in sorted(set().union(*ends))]
        if any(len(own) > 1 for own in ends) or (len(lasts) > 1 and not all(last.routing for last in lasts)):
            name = told_apart([*(Step(one.id, []) for one in job.operations), Step(_CLOSING_STEP, [])])[-1].id
            quantities[name] = max(quantities[last.id] for last in lasts)
            machines = dict.fromkeys(mode.machine for last in lasts for mode in last.modes)
            lasts = [
                job.operations.add(
                    id=name,
                    follows={"operations": [last.id for last in lasts]},
                    modes=[{"machine": machine} for machine in machines],
                )
            ]
            self._context.findings.note(
                f"A step {quote(_CLOSING_STEP)} of no time joins the last steps of a component."
            )
        for last in lasts:
            self._make(last, material, quantities[last.id], row, "quantity")

    def finish(self, products: set[str]) -> None:
        """Only now is it known which materials an open order makes."""
        findings = self._context.findings
        for operation, row, amount in self._taken:
            if row.text("material") in self._materials:
                taken = operation.consumes.add(material=row.text("material"), quantity=float(amount))
                self._context.mark(taken, row, row.first_filled(*_AMOUNTS))
        unlimited = {
            row.text("material"): row
            for key in sorted(self._ordered)
            for row in self._bills[key]
            if row.text("material") not in self._materials
        }
        if unlimited:
            findings.note(
                f"These materials have no supplies, so they never run out: {quote_all([*unlimited])}."
            )
        idle = {key[1]: rows[0] for key, rows in self._bills.items() if key not in self._ordered}
        if idle:
            findings.note(f"No order has these products of the bill of materials: {quote_all([*idle])}.")
        for field, doubtful, known in (
            ("material", unlimited, [*self._materials, *sorted(products - {*unlimited, *self._materials})]),
            ("product", idle, sorted(products)),
        ):
            names = [*doubtful, *known] if doubtful else []
            for group in doubtful_groups(names):
                if group[0] in doubtful and not doubtful.keys() >= set(group):
                    doubtful[group[0]].warn_of_likeness(field, group, f"{field}s")

    def _list(self, name: str, row: Row, field: str) -> None:
        if name not in self._materials:
            self._materials[name] = self._context.instance.materials.add(id=name)
            self._context.mark(self._materials[name], row, field)

    def _make(self, operation: Operation, name: str, quantity: Exact, row: Row, field: str) -> None:
        self._list(name, row, field)
        self._context.mark(operation.produces.add(material=name, quantity=float(quantity)), row, field)

    def _add_supply(self, row: Row) -> None:
        context, name = self._context, row.text("material")
        self._list(name, row, "material")
        # A placeholder lists a material of which there is none.
        if row.raw("quantity") is None:
            row.has("quantity")
        elif (quantity := context.values.number(row, "quantity")) is not None:
            supply = self._materials[name].supplies.add(quantity=float(quantity))
            context.timeline.set_time(supply, "time", context.values.point(row, "date"), row, "date")
            context.mark(supply, row, "quantity")


def _takers(row: Row, job: str, steps: list[Step]) -> list[Step]:
    """Each routing that a row is for takes it once: at the step that it names, else at its first."""
    name, routing = row.text("operation"), row.text("alternative")
    fitting = [step for step in steps if step.id == name and (step.prefix or step.is_verbatim)]
    if fitting or not steps:
        return fitting
    fitting = [step for step in steps if step.name == name] or [
        step for step in steps if not name or step_key(step.name) == step_key(name)
    ]
    routes, is_named = (
        routes_of(steps),
        any(step.rows[0].text(f) for step in steps for f in kinds.ROUTING_FIELDS),
    )
    if routing and (is_named or len(routes) > 1):
        wanted = [route for route in routes if any(step.is_in(routing) for step in route)]
    else:
        wanted = [route for route in routes if not any(_BOUGHT.fullmatch(step.routing) for step in route)]
    if wanted and not fitting and not any(step.rows[0].text("alternative") for step in steps):
        row.error("operation", f"Order {quote(job)} has no step {quote(name)}.")
    if len(wanted) < len(routes):
        wanted = [[step for step in route if step.routing] for route in wanted]
    ids = {step.id for step in fitting}
    takers = [next((step for step in route if step.id in ids), route[0]) for route in wanted]
    shared = [step for step in takers if not step.routing][:1]
    if shared and any(step.routing for step in takers):
        sentence = f"Every routing takes this at step {quote(shared[0].id)}, which they share."
        row.warn("material", sentence, "materials of shared steps")
    return shared or takers

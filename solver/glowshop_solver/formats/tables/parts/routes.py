"""Each job's steps: its own rows of operations, its product's routing, or both."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from glowshop_solver.formats.findings import quote, quote_all, suggestion
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.parts.alternatives import routed_steps, rows_named
from glowshop_solver.formats.tables.parts.precedence import linked
from glowshop_solver.formats.tables.parts.steps import Step, routes_of, step_key, step_number
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.likeness import lookalikes

_Groups = dict[str, list[Row]]


class Routes:
    def __init__(
        self, context: TableContext, visit: Callable[[Row], bool], count: Callable[[int], None]
    ) -> None:
        """`visit` sees each row of a step once, job by job. `count` may refuse the number of steps so far."""
        self._findings, tables = context.findings, context.tables
        self._products = {row.text("product"): row for row in tables.rows(kinds.PRODUCTS)}
        links = [field for field in ("product", "routing") if tables.has(field, kinds.ROUTINGS)]
        askers = (kinds.ORDERS, kinds.OPERATIONS, kinds.PRODUCTS)
        self._askable = {field for table in tables.of(*askers) for field in table.columns}
        shared = [field for field in links if field in self._askable]
        self._link = (shared or links or ["product"])[0]
        self._fields = [f for f in kinds.ROUTING_FIELDS if f != self._link and tables.has(f, kinds.ROUTINGS)]
        own_fields = [field for field in kinds.ROUTING_FIELDS[1:] if tables.has(field, kinds.OPERATIONS)]
        self.own_rows, self._own_scattered = _group(
            tables.rows(kinds.OPERATIONS, kinds.TIME_MATRIX), "job", visit
        )
        self._own: dict[str, list[Step]] = {}
        for name, rows in self.own_rows.items():
            steps = self._own[name] = routed_steps(rows, own_fields, is_scattered=name in self._own_scattered)
            count(sum([visit(row) for row in rows]) and len(steps))
        self._routing_rows, self._scattered = _group(tables.rows(kinds.ROUTINGS), self._link, visit)
        for rows in self._routing_rows.values():
            for row in rows:
                visit(row)
        # By the product, and by what an order says of its routing.
        self._routings: dict[tuple[str, ...], list[Step]] = {}

    def product_row(self, row: Row) -> Row | None:
        return self._products.get(row.label("product")) if self._products else None

    def of(self, name: str, row: Row) -> list[Step]:
        """`row` is the job's order, else its first operation."""
        own = self._own.get(name, [])
        if not self._routing_rows:
            if not own:
                row.error("job", f"Order {quote(name)} has no operations.")
            return linked(_named(own, row))
        product = self.product_row(row)
        link, *wanted = (
            row.text(f) or (product.text(f) if product else "") for f in (self._link, *self._fields)
        )
        # Orders may call "Product" what the routings call "Routing", and the other way round.
        key = (link or row.text("product") or row.text("routing"), *wanted)
        if key not in self._routings:
            self._routings[key] = self._routing(key[0], wanted)
        routing = self._routings[key]
        if not own and not routing and row.has(field := row.first_filled(self._link, "product", "routing")):
            is_listed = key[0] in self._routing_rows
            what = f" {quote(' '.join(filter(None, wanted)))}." if is_listed else "."
            hint = "" if is_listed else suggestion(key[0], self._routing_rows)
            row.error(field, f"Product {quote(key[0])} has no routing{what}{hint}")
        return linked(_overridden(routing, own, name) if own and routing else _named(own, row) or routing)

    def report(self) -> None:
        ordered = {key[0] for key in self._routings}
        for group in lookalikes(self._routing_rows):
            if not ordered.issuperset(group):
                self._routing_rows[group[-1]][0].warn_of_likeness(self._link, group, "products")
        if idle := [name for name in self._routing_rows if name not in ordered]:
            self._findings.note(f"No order has these products of the routings: {quote_all(idle)}.")
        _doubt_merging(self._own, self._own_scattered)
        _doubt_merging({key[0]: steps for key, steps in self._routings.items()}, self._scattered)

    def _routing(self, name: str, wanted: list[str]) -> list[Step]:
        rows, fields = self._routing_rows.get(name, []), []
        is_scattered = name in self._scattered and not self._fields
        chosen = ""
        for field, text in zip(self._fields, wanted, strict=True):
            if field == "alternative":
                chosen = text if any(row.text(field) for row in rows) else ""
            elif field in self._askable and (named := rows_named(rows, field, text)) is not None:
                rows = named
                continue
            fields.append(field)
        # The steps of an alternative have the same ids, whether an order names it or not.
        steps = routed_steps(rows, fields, is_scattered=is_scattered) if rows else []
        return _taking(steps, chosen) if chosen else steps


def _taking(steps: list[Step], routing: str) -> list[Step]:
    """Nothing if there is no such routing."""
    own = [step for step in linked(steps) if not step.routing or step.is_in(routing)]
    return _settled(own) if any(step.is_in(routing) for step in own) else []


def _settled(steps: list[Step]) -> list[Step]:
    """Some of the steps that were linked, which then name no others."""
    ids = {step.id for step in steps}
    return [
        step if step.before is None else replace(step, named=[one for one in step.before if one in ids])
        for step in steps
    ]


def _named(own: list[Step], order: Row) -> list[Step]:
    if not own or "operation" in order.columns or not (routing := order.text("alternative")):
        return own
    if not (steps := _taking(own, routing)) and any(step.routing for step in own):
        order.error("alternative", f"The order's operations have no routing {quote(routing)}.")
    return steps or own


def _group(rows: list[Row], field: str, visit: Callable[[Row], bool]) -> tuple[_Groups, _Groups]:
    """The rows by their job or product, and those of them that come after the rows of another."""
    groups: _Groups = defaultdict(list)
    resuming: _Groups = defaultdict(list)
    last = None
    for row in rows:
        if not ((name := row.text(field)) and row["operation"] is not None):
            row.has(field, "operation")
            visit(row)  # for its other errors
            continue
        if name != last and name in groups:
            resuming[name].append(row)
        groups[name].append(row)
        last = name
    return groups, resuming


def _doubt_merging(lists: dict[str, list[Step]], resuming: _Groups) -> None:
    """Steps that start again look like a second routing, unless the table is in no such order."""
    doubts, disorderly = list[Row](), 0
    for name, steps in lists.items():
        starts = set(resuming.get(name, ()))
        if any(len(step.rows) > 1 for step in steps) and not any(step.routing for step in steps):
            places = {row: place for place, step in enumerate(steps) for row in step.rows}
            rows = sorted(places, key=lambda row: row.number)
            again = [row for above, row in pairwise(rows) if places[row] < places[above]]
            starts |= {rows[0], *again}
            doubts += again[:1] if starts <= {*steps[0].rows} else ()
        disorderly += bool(starts and steps and not starts <= {*steps[0].rows})
    for row in doubts if 10 * disorderly < len(lists) else ():
        row.warn(
            "operation",
            "The steps start again here, as those of another routing would, but were read as other machines "
            'for the steps above. If it is another routing, name each in a column "Alternative"; if not, '
            "sort the rows by step.",
            "merged routings",
        )


def _overridden(routing: list[Step], own: list[Step], job: str) -> list[Step]:
    """An order's own rows change the steps that they name in the routing that fits them best."""
    if any(step.routing for step in own) and len(routes_of(own)) > 1:
        return own
    places = {
        (_key(step), row.text(row.first_filled(*kinds.MACHINE_FIELDS))) for step in own for row in step.rows
    }
    changed = {_key(step): step for step in own}

    def fit(route: list[Step]) -> tuple[bool, int, int]:
        rows = ((_key(step), row) for step in route for row in step.rows)
        return (
            any(step.routing and step.is_in(own[0].rows[0].text("alternative")) for step in route),
            len(places & {(key, row.text(row.first_filled(*kinds.MACHINE_FIELDS))) for key, row in rows}),
            -len(changed.keys() ^ {_key(step) for step in route}),
        )

    if len(routes := routes_of(routing)) > 1:
        routing = _taking(routing, max(step.routing for step in max(routes, key=fit)))
    elif any(step.side for step in routing):
        routing = _settled(linked(routing))  # Its steps name rows, which the order's own will replace.
    others = [step for step in routing if _key(step) not in changed]
    is_within = len(others) + len(own) == len(routing)
    for step in routing:
        if new := changed.get(key := _key(step)):
            name, named = step.id if step.routing else new.id, step.named if new.named is None else new.named
            changed[key] = replace(new, id=name, prefix=step.prefix, routing=step.routing, named=named)
    if not others:
        return list(changed.values())
    names = quote_all([step.id for step in others])
    is_numbered = all(step_number(step.name) is not None for step in (*routing, *own))
    if not is_within and (not is_numbered or len(own) >= len(routing)):
        sentence = f"The operations of {quote(job)} replace its routing, whose steps {names} were left out."
        own[0].rows[0].warn("operation", sentence, "replaced routings")
        return own
    sentence = (
        f"The operations of {quote(job)} cover only part of its routing, whose steps {names} were kept."
    )
    own[0].rows[0].warn("operation", sentence, "changed routings")
    if is_within:
        return [changed.get(_key(step), step) for step in routing]
    return sorted([*others, *changed.values()], key=lambda step: (step.side, step_number(step.name) or 0))


def _key(step: Step) -> tuple[str, float | str]:
    return step.side, step_key(step.name)

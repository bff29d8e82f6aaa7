"""Columns and sheets whose meaning depends on the other tables."""

from collections import defaultdict

from glowshop_solver.formats.findings import Findings
from glowshop_solver.formats.tables.grids.sheets import Cell, cell_at
from glowshop_solver.formats.tables.layout.attributes import link_changeovers
from glowshop_solver.formats.tables.layout.names import folded
from glowshop_solver.formats.tables.rows import Table, Tables
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.synonyms import METHODS, simplify

_STAFF_KINDS = (kinds.RESOURCES, kinds.SKILLS, kinds.LEAVE)
_STAFF_FIELDS = ("people", "tool", "setter")
_MATERIAL_KINDS = (kinds.SUPPLIES, kinds.BILL_OF_MATERIALS)


def link_tables(tables: Tables, findings: Findings) -> Tables:
    """What lacks its other half is left unused, so that a warning names it."""
    _add_skill_columns(tables)
    _doubt_names_of_machines(tables)
    _link_versions(tables, findings)
    _link_alternatives(tables)
    users = tables.of(*kinds.STEP_KINDS, kinds.MACHINES)
    idle: list[kinds.Kind] = []
    if not tables.of(kinds.RESOURCES, kinds.SKILLS):
        for table in users:
            _drop(table, _STAFF_FIELDS)
    has_needs = any(field in table.columns for table in users for field in (*kinds.NEED_FIELDS, "setter"))
    if not has_needs and not _skills_name_machines(tables):
        idle += _STAFF_KINDS
    if idle or not tables.of(kinds.RESOURCES, kinds.SKILLS):
        for table in tables.of(*kinds.SHIFT_KINDS):
            _drop(table, ("resource", "head_count"))
    for table in users:
        if "people" not in table.columns:
            _drop(table, ("people_count",))
    if not tables.of(kinds.BILL_OF_MATERIALS) or not (tables.of(kinds.SUPPLIES) or made_materials(tables)):
        idle += _MATERIAL_KINDS
    if tables.of(kinds.CHANGEOVERS):
        link_changeovers(tables, findings)
    is_changing = tables.of(kinds.CHANGEOVERS) and tables.has("family", kinds.PRODUCTS)
    if not (
        is_changing or any(one.attributes or "routing" in one.columns for one in tables.of(kinds.PRODUCTS))
    ):
        idle.append(kinds.PRODUCTS)
    return Tables(
        table for table in tables.all if table.is_mapped or table.lacks_columns or table.kind not in idle
    )


def made_materials(tables: Tables) -> dict[str, str]:
    """By product, the material of the bill that its orders make, unless the bill itself says what is made."""
    bills, owners = tables.of(kinds.BILL_OF_MATERIALS), (kinds.ORDERS, kinds.OPERATIONS)
    # A plant's own workbook says so by leaving it out too.
    is_said = tables.has("made_quantity", kinds.BILL_OF_MATERIALS) or tables.has("timed_quantity", *owners)
    if not bills or is_said or not tables.has("quantity", *owners):
        return {}
    materials = dict.fromkeys(row.label("material") for table in bills for row in table.rows)
    spellings = {folded(name): name for name in materials}
    products = {row.label("product") for row in tables.rows(*owners)} - {""}
    return {
        name: name if name in materials else spellings[folded(name)]
        for name in products
        if folded(name) in spellings
    }


def _drop(table: Table, fields: tuple[str, ...]) -> None:
    for columns in table.shapes():
        for field in fields:
            if field in columns and not columns[field].is_mapped:
                del columns[field]


def _doubt_names_of_machines(tables: Tables) -> None:
    """Beside work centres that are listed once each, a name that no step uses only describes them."""
    for table in tables.of(kinds.MACHINES):
        column = table.columns.get("machine")
        is_vague = column and "work_centre" in table.columns and simplify(column.title) in kinds.OWN_NAME
        if is_vague and len({row.label("work_centre") for row in table.rows}) == len(table.rows):
            names = {row.label("machine") for row in table.rows}
            steps = tables.rows(*kinds.STEP_KINDS)
            if not any(row.label(field) in names for row in steps for field in kinds.MACHINE_FIELDS):
                _drop(table, ("machine",))


def _link_versions(tables: Tables, findings: Findings) -> None:
    """Versions matter where a product has several. A column that orders share may hold them."""
    routings, orders = tables.of(kinds.ROUTINGS), tables.of(kinds.ORDERS)
    for table in routings:
        _prefer_varying_version(table, orders)
    for table, other in ((table, other) for table in routings for other in orders):
        titles = {simplify(other.title(index)): index for index in other.free_indexes()[:100]}
        for index in table.free_indexes()[:100] if "version" not in table.columns else ():
            same = titles.get(simplify(table.title(index)) or "#")
            named = set(other.cells(same)) if same is not None else set()
            if same is not None and named and named <= set(table.cells(index)) and _varies(table, index):
                table.claim("version", index)
                other.claim("version", same)
                findings.guess(
                    table.place(table.column(index)), "The column was read as the routing's version."
                )
                break
    if not any("version" in one.columns and _varies(one, one.columns["version"].index) for one in routings):
        for table in (*routings, *orders):
            for columns in table.shapes():
                columns.pop("version", None)


def _prefer_varying_version(routings: Table, orders: list[Table]) -> None:
    """Of several such columns, as Epicor's revision and method, the one that tells routings apart counts."""
    column = routings.columns.get("version")
    if not column or column.is_mapped or _varies(routings, column.index):
        return
    for index in routings.free_indexes()[:100]:
        if (name := simplify(routings.title(index))) in METHODS and _varies(routings, index):
            routings.claim("version", index)
            for table in orders:
                same = [at for at in table.free_indexes()[:100] if simplify(table.title(at)) == name]
                if same:
                    table.claim("version", same[0])
                elif "version" in table.columns and simplify(table.columns["version"].title) not in METHODS:
                    _drop(table, ("version",))
            return


def _link_alternatives(tables: Tables) -> None:
    """Orders and materials may name a routing under another header, and under this one something else."""
    users = [table for table in tables.of(kinds.ORDERS, kinds.BILL_OF_MATERIALS) if table.rows]
    steps = tables.of(*kinds.STEP_KINDS) if users else []
    names = {
        field: {row.label(field) for table in steps if field in table.columns for row in table.rows} - {""}
        for field in (*kinds.ROUTING_FIELDS, "in_routing")
    }
    for table in users:
        known = names["alternative"] if table.kind is kinds.ORDERS else set().union(*names.values())
        is_foreign = known.isdisjoint(row.label("alternative") for row in table.rows)
        if not known or (is_foreign and table.kind is not kinds.ORDERS):
            _drop(table, ("alternative",))
        elif not names["routing"] and not known.isdisjoint(row.label("routing") for row in table.rows):
            table.columns.setdefault("alternative", table.columns["routing"])


def _varies(routings: Table, index: int) -> bool:
    """Whether a product has several values in this column. A blank is one, unless all but the first are."""
    seen: dict[tuple[Cell, Cell], list[Cell]] = defaultdict(list)
    for row in routings.rows:
        seen[row.raw("product"), row.raw("routing")].append(cell_at(row.cells, index))
    return any(len(set(cells)) > 1 and set(cells[1:]) != {None} for cells in seen.values())


def _add_skill_columns(tables: Tables) -> None:
    """In a skills matrix, every other column is a skill."""
    for table in tables.of(kinds.SKILLS):
        if "skills" not in table.columns:
            table.columns |= {f"skill:{i}": table.column(i) for i in table.free_indexes() if table.title(i)}


def _skills_name_machines(tables: Tables) -> bool:
    skills = {table.columns[key].title for table in tables.of(kinds.SKILLS) for key in table.columns}
    rows = tables.rows(*kinds.STEP_KINDS, kinds.MACHINES) if skills else []
    return any(row.label(field) in skills for row in rows for field in kinds.MACHINE_FIELDS)

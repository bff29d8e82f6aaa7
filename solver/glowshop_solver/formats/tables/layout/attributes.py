"""The columns that changeovers go by: one of families, or one for each attribute."""

from itertools import islice

from glowshop_solver.formats.findings import Findings, quote
from glowshop_solver.formats.tables.rows import Row, Table, Tables, as_text
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.headers import label_key
from glowshop_solver.formats.tables.vocabulary.synonyms import simplify

_OWNERS = (kinds.ORDERS, *kinds.STEP_KINDS, kinds.PRODUCTS)
_MAY_HOLD = ("job", "tool", "family", "attribute")
_SAMPLE = 2000


def link_changeovers(tables: Tables, findings: Findings) -> None:
    changeovers = tables.of(kinds.CHANGEOVERS)
    plain = [table for table in changeovers if "attribute_name" not in table.columns]
    fits = {table: _holder(tables, table.rows) for table in plain} if len(changeovers) > 1 else {}
    titles = {table: label_key(fit[0].title(fit[1])) for table, fit in fits.items() if fit}
    # Tables for different columns are each for an attribute.
    for table in titles if len(set(titles.values())) > 1 else ():
        table.attribute = titles[table]
        findings.note(f"The changeovers of {table.sheet.place()} go by {quote(table.attribute)}.")
    named = {
        row.label("attribute_name") or table.attribute: row for table in changeovers for row in table.rows
    }
    listed = {row.label("attribute_name") for row in tables.rows(kinds.FAMILIES)}
    for name in (name for name in named if name and name not in listed):
        if not [table for table in tables.of(*_OWNERS) if _claim_attribute(table, name)]:
            sentence = f"No table of orders, products or steps has a column {quote(name)}."
            named[name].error("attribute_name", sentence)
    if "" in named and not tables.has("family", *_OWNERS):
        rows = [row for table in changeovers if not table.attribute for row in table.rows]
        if fit := _holder(tables, [row for row in rows if not row.label("attribute_name")]):
            table, index, is_sure = fit
            table.claim("family", index)
            sentence = (
                f"{quote(table.title(index))} was read as the family, because it holds the names of the "
                "changeovers."
            )
            if is_sure:
                findings.note(sentence)
            else:
                findings.guess(table.place(table.column(index)), sentence)


def _claim_attribute(table: Table, name: str) -> bool:
    for index in range(len(table.sheet.rows.get(table.header, []))):
        if index not in table.ignored and _plain(label_key(table.title(index))) == _plain(name):
            table.attributes[name] = f"attribute:{index}"
            table.claim(f"attribute:{index}", index)
            return True
    return False


def _plain(name: str) -> str:
    return simplify(name).replace("color", "colour").replace("mold", "mould") or name


def _holder(tables: Tables, rows: list[Row]) -> tuple[Table, int, bool] | None:
    """The column that holds the names of these changeovers, unless they are products; and whether surely."""
    owners = tables.of(*_OWNERS)
    named = {row.label(field) for row in rows for field in ("from_family", "to_family")} - {""}
    if any(row.label("product") in named for table in owners for row in table.rows):
        return None
    fits = [
        (len(named & {as_text(cell) for cell in islice(table.cells(index), _SAMPLE)}), table, index)
        for table in owners
        for index in [
            *table.free_indexes()[:100],
            *(one.index for key, one in table.columns.items() if key.partition(":")[0] in _MAY_HOLD),
        ]
    ]
    count, table, index = max(fits, key=lambda fit: fit[0], default=(0, None, 0))
    if not table or count < 2:
        return None
    is_alone = sum(fit[0] == count for fit in fits if fit[1] is table) == 1
    return table, index, is_alone and not all(name.isdecimal() for name in named)

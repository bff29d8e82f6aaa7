"""The names by which rows refer to one another: spelt one way, and with one job to each."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from glowshop_solver.formats.findings import MAPPING, Findings, quote, quote_all
from glowshop_solver.formats.tables.rows import Row, Table, Tables, as_text
from glowshop_solver.formats.tables.vocabulary import kinds

# The fields that hold one sort of name, and the tables that may list those names, the likeliest first.
_SORTS = (
    (("job",), (kinds.ORDERS, kinds.OPERATIONS)),
    (("product", "routing"), (kinds.ROUTINGS, kinds.PRODUCTS)),
    (("version",), (kinds.ROUTINGS,)),
    (("alternative",), kinds.STEP_KINDS),
    (("location", "from_location", "to_location"), (kinds.MACHINES,)),
    (kinds.MACHINE_FIELDS, (kinds.MACHINES, *kinds.STEP_KINDS)),
    (("calendar", "shift"), (kinds.SHIFTS,)),
    (("resource", "people", "tool", "setter", "done_by"), (kinds.RESOURCES, kinds.SKILLS)),
    (("material",), (kinds.SUPPLIES,)),
)
_ITEM_FIELDS = ("product", "routing")


def unify_names(tables: Tables, findings: Findings) -> None:
    """A name that is not listed, but is one that is in another case or without its zeros, is that one."""
    for fields, kinds_that_list in _SORTS if len(tables.all) > 1 else ():
        lists = next(filter(None, map(tables.of, kinds_that_list)), [])
        others = [table for table in tables.all if table not in lists]
        unlisted = {as_text(row.raw(field)) for row, field in _cells(others, fields)}
        listed = {as_text(row.raw(field)) for row, field in _cells(lists, fields)} if unlisted else set()
        if not (unlisted := unlisted - listed):
            continue
        spellings: dict[str, list[str]] = defaultdict(list)
        for name in listed:
            spellings[folded(name)].append(name)
        meant = {name: fits[0] for name in unlisted if len(fits := spellings[folded(name)]) == 1}
        for row, field in _cells(others, fields) if meant else ():
            if (name := as_text(row.raw(field))) in meant:
                row.put(row.columns[field].index, meant[name])
                findings.note_case("spellings", f"{quote(name)} was read as {quote(meant[name])}.")


def _cells(tables: list[Table], fields: tuple[str, ...]) -> Iterator[tuple[Row, str]]:
    for table in tables:
        for field in fields if table.rows else ():
            if field in table.rows[0].columns:
                rows = (*table.rows, *table.skipped, *table.closures)
                yield from ((row, field) for row in rows if row.raw(field) is not None)


def folded(name: str) -> str:
    return re.sub(r"^0+(?=\d+$)", "", " ".join(unicodedata.normalize("NFKC", name).casefold().split()))


def part_orders(tables: Tables) -> None:
    """An order that makes several items is a job for each, or their steps would pass for alternatives."""
    parted: dict[str, list[str]] = {}
    for table in tables.of(kinds.OPERATIONS, kinds.ORDERS):
        fields = [field for field in _ITEM_FIELDS if field in table.columns]
        for job, rows in _by_job(table) if fields else ():
            items = _items(rows, fields)
            names = list(dict.fromkeys(items))
            if len(names) > 1 and _are_separate(rows, items, fields[0]):
                parted[job] = names
                for row, item in zip(rows, items, strict=True):
                    _rename(row, item)
                rows[0].guess(fields[0], "An order with several of these was read as a job for each.")
    # An order that is listed once holds for each of its items.
    for table in tables.of(kinds.ORDERS) if parted else ():
        table.rows = [
            _rename(replace(row), item) if item else row
            for row in table.rows
            for item in parted.get(row.label("job"), [""])
        ]


def _by_job(table: Table) -> Iterator[tuple[str, list[Row]]]:
    jobs: dict[str, list[Row]] = defaultdict(list)
    for row in table.rows:
        jobs[row.label("job")].append(row)
    return ((job, rows) for job, rows in jobs.items() if job and len(rows) > 1)


def _items(rows: list[Row], fields: list[str]) -> list[str]:
    """For each row, the first of these fields that varies. A blank continues the row above."""
    for field in fields:
        if len({row.raw(field) for row in rows} - {None}) > 1:
            items = [next(filter(None, (row.label(field) for row in rows)), "")]
            for row in rows:
                items.append(row.label(field) or items[-1])
            return items[1:]
    return []


def _are_separate(rows: list[Row], items: list[str], field: str) -> bool:
    """Whether the items repeat a step. Otherwise they may be the stages of one piece."""
    steps = [(row.raw("sequence"), row.raw("operation")) for row in rows]
    if len(set(zip(steps, items, strict=True))) > len(set(steps)):
        return True
    has_lists = len(set(steps)) >= 2 * len(set(items))
    if has_lists or (field == "routing" and len(set(steps)) > len(set(items))):
        names = quote_all(list(dict.fromkeys(items)), most=3)
        sentence = f"The steps of {names} were read as one job, and so run one after another."
        if field == "routing":
            sentence += f' If it takes only one of them, give the column the role "alternative" in {MAPPING}.'
        if not rows[0].columns[field].is_mapped:
            rows[0].warn(field, sentence, "orders with several items")
    return False


def _rename(row: Row, item: str) -> Row:
    row.put(row.columns["job"].index, f"{row.label('job')} ({item})")
    return row

"""Which kind of table a sheet holds, and where its header stands."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import islice

from glowshop_solver.formats.tables.grids.sheets import TOP_ROWS, Cell, Sheet, cell_at
from glowshop_solver.formats.tables.layout.mapping import UNUSED, WIDEST_HEADER, Told, guess_header
from glowshop_solver.formats.tables.rows import is_blank
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.headers import LONGEST_HEADER, Header, Vocabulary, parse_header
from glowshop_solver.formats.tables.vocabulary.kinds import Kind
from glowshop_solver.formats.tables.vocabulary.synonyms import WEEKDAYS, ids, simplify

STEP, MACHINE, TIME = kinds.OPERATIONS.required[1:]
MAPPED = -1
_SAMPLE_ROWS = 2000
_WORK_ORDER = ids("work order, wo")
_WHOLE_ORDER = Vocabulary(
    ["job"], {"job": ids("reference, production, manufacturing order reference, 制造单")}
)
_ABOVE_WORK_ORDERS = {
    *ids("manufacturing order, mfg order, mo, production order, prod order, 制造订单, 生产订单")
}


@dataclass
class Match:
    """The row of a sheet that looks most like the header of one kind of table."""

    sheet: Sheet
    kind: Kind
    number: int
    headers: dict[int, Header]
    told: Told
    # The required groups of fields that this table's layout does without.
    waived: tuple[tuple[str, ...], ...] = ()

    @property
    def fields(self) -> set[str]:
        return {header.field for header in self.headers.values()}

    @property
    def missing(self) -> list[tuple[str, ...]]:
        fields = self.fields
        return [
            group for group in self.kind.required if fields.isdisjoint(group) and group not in self.waived
        ]

    @property
    def titles(self) -> list[Cell]:
        return self.sheet.rows.get(self.number, [])

    def indexes(self, *fields: str) -> list[int]:
        """The columns of these fields, the best first."""
        found = [index for index, header in self.headers.items() if header.field in fields]
        return sorted(found, key=lambda index: self.headers[index].rank)

    def sample(self) -> list[list[Cell]]:
        rows = islice(self.sheet.rows.items(), _SAMPLE_ROWS)
        is_list = len(self.titles) == 1  # Otherwise a lone cell is a footer.
        return [cells for number, cells in rows if number > self.number and (is_list or len(cells) > 1)]

    def cells(self, index: int) -> list[Cell]:
        return [cell for cells in self.sample() if not is_blank(cell := cell_at(cells, index))]


def is_named(sheet: Sheet, kind: Kind) -> bool:
    return kind.is_in_name(sheet.name) if sheet.delimiter else kind.is_named(sheet.name)


def match(sheet: Sheet, kind: Kind, told: Told) -> Match:
    vocabulary = kind.vocabulary(is_named=told.kind is kind or is_named(sheet, kind))
    matches = []
    for number in islice(sheet.rows, TOP_ROWS) if told.header is None else [told.header]:
        found = _headers(sheet.rows.get(number, []), vocabulary, told)
        # A lone "Mon" is a cell of data, not the start of a column for each weekday.
        if found and sum(header.field in WEEKDAYS for header in found.values()) != 1:
            matches.append(Match(sheet, kind, number, found, told))
    if not matches:
        return Match(sheet, kind, guess_header(sheet) if told.header is None else told.header, {}, told)
    best = min(matches, key=lambda one: (len(one.missing), -len(one.fields), -len(one.titles)))
    if kind is kinds.OPERATIONS:
        _take_work_orders_as_steps(best)
    if "machine_time" in best.fields:
        best.waived = (STEP, MACHINE, TIME)
    elif told.kind in kinds.STEP_KINDS:
        best.waived = (STEP,)
    elif told.kind is kinds.PRODUCTS:  # Its other columns may be attributes.
        best.waived = kind.required[1:]
    return best


def classify(sheet: Sheet, told: Told) -> Match | None:
    """The mapping decides, then the headers; the sheet's name settles what they leave open."""
    if told.is_unused or told.kind:
        return match(sheet, told.kind, told) if told.kind else None
    matches = [match(sheet, kind, told) for kind in kinds.KINDS]
    named = [one for one in matches if is_named(sheet, one.kind)]
    has_steps = len(matches[0].missing) <= 1
    # A sheet of progress has the columns of operations, and would replace them.
    reports = next((one for one in named if one.kind is kinds.PROGRESS and not one.missing), None)
    if reports and (matches[0].missing or not reports.fields.isdisjoint(("actual_start", "actual_end"))):
        return reports
    for one in matches:
        if one.missing:
            continue
        if one.kind in kinds.STEP_KINDS or one in named:
            return one
        # Many a summary has a column of machines or jobs, so those kinds need more than that.
        is_telling = len(one.fields) >= 2 and not one.fields.isdisjoint(one.kind.telling) and not has_steps
        if is_telling and not any(other.kind.is_essential or not other.missing for other in named):
            return one
    return next((one for one in named if one.kind.is_essential or one.kind is kinds.TRANSPORTS), None)


def _headers(cells: list[Cell], vocabulary: Vocabulary, told: Told) -> dict[int, Header]:
    found = {
        index: header
        for index, cell in enumerate(cells[:WIDEST_HEADER])
        if isinstance(cell, str)
        and len(cell) <= LONGEST_HEADER
        and (header := parse_header(cell, vocabulary))
    }
    for index, field in told.fields.items():
        if field != UNUSED and field in vocabulary.fields:
            found[index] = Header(field, MAPPED)
        else:
            found.pop(index, None)
    return found


def _take_work_orders_as_steps(found: Match) -> None:
    """Odoo calls a job a manufacturing order, and each of its steps a work order."""
    work_orders = [index for index in found.indexes("job") if found.headers[index].name in _WORK_ORDER]
    if not work_orders or found.headers[found.indexes("job")[0]].rank == MAPPED:
        return
    orders = [
        index
        for index, title in enumerate(found.titles[:WIDEST_HEADER])
        if index not in found.told.fields
        and (header := parse_header(str(title)[:LONGEST_HEADER], _WHOLE_ORDER))
        and (
            header.name in _ABOVE_WORK_ORDERS or (simplify(str(title)) == header.name and header.is_reworded)
        )
    ]
    if not orders:
        return
    steps: dict[tuple[Cell, Cell], set[Cell]] = defaultdict(set)
    order = None
    for cells in found.sample():
        order = cell_at(cells, orders[0]) or order
        step = next((cell_at(cells, index) for index in found.indexes(*STEP)), None)
        steps[order, cell_at(cells, work_orders[0])].add(step)
    is_shared = len({work_order for _, work_order in steps}) < len(steps)
    # Elsewhere a work order is a job of several steps, and the order above it only groups such jobs.
    if all(len(names) == 1 for names in steps.values()) or (is_shared and found.indexes(*STEP)):
        found.headers[orders[0]] = Header("job")
        for index in work_orders:
            found.headers[index] = replace(
                found.headers[index], field="operation", rank=found.headers[index].rank + 5000
            )

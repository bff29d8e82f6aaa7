"""Names every sheet and column that was not used, with a warning if it looks as if it mattered."""

from itertools import islice

from glowshop_solver.formats.findings import MAPPING, Findings, quote, quote_all
from glowshop_solver.formats.tables.grids.sheets import Sheet, cell_at, column_letters
from glowshop_solver.formats.tables.layout import looks
from glowshop_solver.formats.tables.layout.evidence import Evidence
from glowshop_solver.formats.tables.layout.mapping import ROW_MEANINGS, WIDEST_HEADER, guess_header
from glowshop_solver.formats.tables.layout.matching import is_named
from glowshop_solver.formats.tables.layout.routing_names import joined_routings
from glowshop_solver.formats.tables.rows import Table, Tables, as_text, is_blank
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.synonyms import names, simplify

_PROSE = names("readme, cover, info, about, help, instructions, legend, notes, changelog, 说明")
_ADVICE = f"Say what it holds, or that it is unused, in {MAPPING}."
_SAMPLE_ROWS = 200
# What such a sheet lacks when it is left unused.
_OTHER_HALVES = {
    kinds.RESOURCES: 'Steps need people and tools through their columns "Operator" and "Tool".',
    kinds.SKILLS: 'Steps need a skill through their column "Skill".',
    kinds.SUPPLIES: "Supplies count only beside a bill of materials.",
    kinds.BILL_OF_MATERIALS: "It counts only beside a sheet of supplies, or orders that make its materials.",
}


def report_leftovers(
    sheets: list[Sheet], tables: Tables, passed_over: set[Sheet], findings: Findings
) -> None:
    """Sheets that are `passed_over` are unused by the user's choice."""
    for table in tables.all:
        if table.rows and table.kind.required:
            _report_columns(table, findings)
    used = {table.sheet for table in tables.all}
    harmless = []
    for sheet in (sheet for sheet in sheets if sheet not in used):
        if sheet in passed_over or not (look := _look_of_sheet(sheet)):
            harmless.append(sheet.name)
            continue
        lack = next((f" {text}" for kind, text in _OTHER_HALVES.items() if is_named(sheet, kind)), "")
        what = "file" if sheet.delimiter else "sheet"
        findings.warn(sheet.place(), f"The {what} was not used, but {look}.{lack} {_ADVICE}", "unused sheets")
    if harmless:
        findings.note(f"Sheets not used: {quote_all(harmless)}.")


def _report_columns(table: Table, findings: Findings) -> None:
    used = {column.index for column in table.columns.values()}
    free, harmless, evidence = set(table.free_indexes()), [], Evidence(table)
    unused = free | table.ignored | table.namesakes | (table.settled if table.columns else set())
    for index in sorted(unused - used)[:WIDEST_HEADER]:
        title, doubt = table.title(index), ""
        if index in free and table.kind is not kinds.SETTINGS:
            look = looks.look(title, table.cells(index))
            marks = evidence.marks(index)
            marking = f"marks rows that were used with {quote_all(marks, most=4)}" if marks else ""
            parting = evidence.parting(index) or joined_routings(table, index)
            doubt = parting or (f"looks like {look}" if look else marking)
            for text in marks or (filter(None, evidence.texts(index)) if parting else ()):
                findings.ask(table.sheet.place(column=index), text, ROW_MEANINGS)
        elif index in table.namesakes:
            doubt = evidence.parting(index)
        if doubt:
            findings.warn(
                table.place(table.column(index)), f"The column was not used, but {doubt}. {_ADVICE}"
            )
        elif title or next(table.cells(index), None) is not None:
            harmless.append(title or f"column {column_letters(index)}")
    # These may be mere labels, whose differences nothing else would notice.
    for field in ("quantity", "customer") if table.kind is kinds.OPERATIONS else ():
        if (column := table.columns.get(field)) and (doubt := evidence.parting(column.index)):
            findings.warn(table.place(column), f"The column {doubt} as alternatives for one step.")
    if harmless:
        where = f" on {table.sheet.place()}" if table.sheet.name else ""
        findings.note(f"Columns not used{where}: {quote_all(harmless, most=60)}.")


def _look_of_sheet(sheet: Sheet) -> str:
    """Why the sheet may matter, if it may."""
    if len(sheet.rows) < 2 or simplify(sheet.name) in _PROSE:
        return ""
    header = guess_header(sheet)
    body = [cells for number, cells in islice(sheet.rows.items(), _SAMPLE_ROWS) if number > header]
    for index in range(min(max(map(len, body), default=0), WIDEST_HEADER)):
        title = as_text(cell_at(sheet.rows.get(header, []), index))
        if len(title.split()) > 5:  # A sentence, not a header.
            continue
        if look := looks.look(title, (cell for cells in body if not is_blank(cell := cell_at(cells, index)))):
            return f"its column {quote(title) if title else column_letters(index)} looks like {look}"
    kind = next((kind for kind in kinds.KINDS if is_named(sheet, kind) and kind is not kinds.PRODUCTS), None)
    return f"its name says that it holds {kind.name}" if kind and body else ""

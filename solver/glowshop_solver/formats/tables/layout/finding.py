"""Finds the tables among the sheets."""

from collections import defaultdict
from dataclasses import replace

from glowshop.v1.files_pb2 import ImportOptions
from glowshop_solver.formats.findings import MAPPING, Findings, option, quote, quote_all, refusal
from glowshop_solver.formats.tables.grids.sheets import Sheet
from glowshop_solver.formats.tables.layout.body import add_rows
from glowshop_solver.formats.tables.layout.columns import table_of
from glowshop_solver.formats.tables.layout.leftovers import report_leftovers
from glowshop_solver.formats.tables.layout.links import link_tables
from glowshop_solver.formats.tables.layout.mapping import Told, role_of
from glowshop_solver.formats.tables.layout.matching import Match, classify, is_named, match
from glowshop_solver.formats.tables.layout.matrices import square_matrix
from glowshop_solver.formats.tables.layout.meanings import apply_meanings
from glowshop_solver.formats.tables.layout.names import part_orders, unify_names
from glowshop_solver.formats.tables.layout.step_sheets import find_steps
from glowshop_solver.formats.tables.layout.subtotals import drop_subtotals
from glowshop_solver.formats.tables.layout.unfolding import unfold
from glowshop_solver.formats.tables.rows import Table, Tables
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.synonyms import WEEKDAYS


def choose_delimiter(samples: list[Sheet]) -> str:
    """The one under which the header makes the most sense, else that which gives the most even rows."""

    def fit(sample: Sheet) -> tuple[int, int]:
        if not sample.rows:
            return 0, 0
        known = max(len(match(sample, kind, Told()).fields) for kind in kinds.KINDS)
        widths = sorted(sample.widths.values())
        usual = widths[len(widths) // 2]
        return known if usual > 1 or known > 1 else 0, (usual - 1) * widths.count(usual) ** 2

    return max(samples, key=fit, default=Sheet(delimiter=",")).delimiter


def find_tables(
    sheets: list[Sheet], said: dict[Sheet, Told], options: ImportOptions, findings: Findings
) -> Tables:
    """Tables that lack a column are among them, without rows, and their faults among the findings."""
    names = [sheet.name for sheet in sheets]
    if options.sheet and options.sheet not in names and any(names):
        raise refusal(
            f"There is no sheet {quote(options.sheet)}; the sheets are {quote_all(names)}.", "sheet"
        )
    told = defaultdict(Told, said)
    chosen_sheet = options.sheet or options.mapping.sheet
    matches = {sheet: found for sheet in sheets if (found := classify(sheet, told[sheet]))}
    tables = find_steps(sheets, matches, told, findings)
    if any(found.kind is kinds.CHANGEOVERS for found in matches.values()):
        matches |= _lists_of_products([sheet for sheet in sheets if sheet not in matches], matches, told)
    passed_over = {sheet for sheet in sheets if told[sheet].is_unused}
    for kind in kinds.KINDS:
        rivals = [found for found in matches.values() if found.kind is kind]
        chosen = _choose(rivals, chosen_sheet, findings)
        tables += filter(None, (_table(found, findings) for found in chosen))
        is_settled = any(found.sheet.name == chosen_sheet for found in chosen)
        passed_over |= {found.sheet for found in rivals if is_settled or found.sheet.hidden}
    linked = link_tables(Tables(tables), findings)
    unify_names(linked, findings)
    part_orders(linked)
    report_leftovers(sheets, linked, passed_over, findings)
    return linked


def _lists_of_products(
    sheets: list[Sheet], matches: dict[Sheet, Match], told: dict[Sheet, Told]
) -> dict[Sheet, Match]:
    """Without a column of families, such a list may still hold what changeovers go by."""
    kind = kinds.PRODUCTS
    named = (sheet for sheet in sheets if is_named(sheet, kind) and not told[sheet].is_unused)
    found = (replace(match(sheet, kind, told[sheet]), waived=kind.required[1:]) for sheet in named)
    is_known = any(one.kind is kind for one in matches.values())
    return {} if is_known else {one.sheet: one for one in [one for one in found if not one.missing][:1]}


def _choose(matches: list[Match], chosen_sheet: str, findings: Findings) -> list[Match]:
    """Sheets that the user maps, and sheets of different files, add up."""
    if mapped := [found for found in matches if found.told.kind]:
        return mapped
    by_file: dict[str, list[Match]] = defaultdict(list)
    for found in [found for found in matches if found.sheet.name == chosen_sheet != ""] or matches:
        by_file[found.sheet.file].append(found)
    chosen = []
    for rivals in by_file.values():
        kind = rivals[0].kind
        best = [found for found in rivals if not found.sheet.hidden] or rivals
        if len(best) > 1 and kind is not kinds.OPERATIONS:
            best = [found for found in best if is_named(found.sheet, kind)] or best
        if len(best) > 1 and not kind.adds_up:
            findings.error(
                Sheet(file=best[0].sheet.file).place(),
                f"The sheets {quote_all([found.sheet.name for found in best])} each hold {kind.name}. "
                f"Choose one with {option('sheet')}, or give all that count this role in {MAPPING}.",
            )
        chosen += best
    return chosen


def _table(found: Match, findings: Findings) -> Table | None:
    if found.missing and found.kind in (kinds.CHANGEOVERS, kinds.TRANSPORTS):
        matrix = square_matrix(found.sheet, found.kind, findings)
        if matrix or not (found.kind.is_essential or found.told.kind):
            return matrix
    table = table_of(found, findings)
    if found.missing:
        _report_missing(found, findings)
        table.lacks_columns = True
        return table
    add_rows(table, findings)
    apply_meanings(table, found.told)
    drop_subtotals(table)
    if table.kind in kinds.STEP_KINDS:
        unfold(table, findings)
    return table


def _report_missing(found: Match, findings: Findings) -> None:
    number = found.number or next(iter(found.sheet.rows))
    seen = quote_all([str(cell) for cell in found.sheet.rows[number] if cell is not None])
    groups = (
        [quote(role_of(field)) for field in group[:2] if field not in WEEKDAYS] for group in found.missing
    )
    wanted = ", and a column ".join(" or ".join(group) for group in groups)
    findings.error(
        found.sheet.place(number),
        f"The table of {found.kind.name} needs a column {wanted}. Its headers are {seen}. "
        f"If they hold that, or the sheet holds something else, say so in {MAPPING}.",
    )

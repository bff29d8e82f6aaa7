"""Looks for the steps where no sheet holds them in the usual way."""

from dataclasses import replace

from glowshop_solver.formats.findings import MAPPING, Findings, quote
from glowshop_solver.formats.tables.grids.sheets import Sheet
from glowshop_solver.formats.tables.layout.mapping import Told
from glowshop_solver.formats.tables.layout.matching import Match, match
from glowshop_solver.formats.tables.layout.matrices import matrix_pair
from glowshop_solver.formats.tables.layout.unusual import match_unusual
from glowshop_solver.formats.tables.rows import Table, as_text
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.headers import Header
from glowshop_solver.formats.tables.vocabulary.synonyms import simplify

_MATRICES = (kinds.TIME_MATRIX, kinds.MACHINE_MATRIX)
Matches = dict[Sheet, Match]


def find_steps(
    sheets: list[Sheet], matches: Matches, told: dict[Sheet, Told], findings: Findings
) -> list[Table]:
    """Returns the two matrices that hold the steps, or else sees to it that some match does."""
    has_steps = any(found.kind in kinds.STEP_KINDS and not found.missing for found in matches.values())
    are_matrices_told = any(told[sheet].kind in _MATRICES for sheet in sheets)
    free = [
        s for s in sheets if not told[s].is_unused and told[s].kind in (None, *kinds.STEP_KINDS, *_MATRICES)
    ]
    unknown = [sheet for sheet in free if sheet not in matches or matches[sheet].missing]
    if are_matrices_told or not has_steps:
        # A matrix of machines may pass for a list of them.
        others = [s for s in free if s in unknown or matches[s].kind in (kinds.MACHINES, *_MATRICES)]
        if pair := matrix_pair(others, told, findings):
            for table in pair:
                matches.pop(table.sheet, None)
            return pair
    if are_matrices_told:
        findings.error(
            "mapping", "The matrices of times and of machines must both be there, in the same shape."
        )
        return []
    _match_unusual(
        [s for s in unknown if not has_steps or _holds_steps(matches.get(s))],
        unknown,
        matches,
        told,
        findings,
    )
    if not any(map(_holds_steps, matches.values())):
        orders = [sheet for sheet in free if sheet in matches and matches[sheet].kind is kinds.ORDERS]
        _match_unusual(orders, unknown, matches, told, findings)
    if not any(map(_holds_steps, matches.values())):
        _take_nearest(unknown or free, matches, told, findings)
    elif len(sheets) == 1 and (only := matches[sheets[0]]).kind is kinds.ROUTINGS and not only.missing:
        matches[sheets[0]] = _routings_as_jobs(only, findings)
    return []


def _holds_steps(found: Match | None) -> bool:
    return found is not None and found.kind in kinds.STEP_KINDS


def _match_unusual(
    sheets: list[Sheet], unknown: list[Sheet], matches: Matches, told: dict[Sheet, Told], findings: Findings
) -> None:
    machines = {
        as_text(cell)
        for found in matches.values()
        if found.kind is kinds.MACHINES
        for index in found.indexes(*kinds.MACHINE_FIELDS)
        for cell in found.cells(index)
    }
    for sheet in sheets:
        if found := match_unusual(sheet, told[sheet], machines, unknown in ([], [sheet]), findings):
            matches[sheet] = found


def _take_nearest(sheets: list[Sheet], matches: Matches, told: dict[Sheet, Told], findings: Findings) -> None:
    """Its missing columns then refuse the file."""
    if nearest := [match(sheet, kind, told[sheet]) for kind in kinds.STEP_KINDS for sheet in sheets]:
        found = min(nearest, key=lambda one: (len(one.missing), -len(one.titles)))
        matches[found.sheet] = found
    else:
        findings.error("file", f"No sheet holds operations or routings. Say which does in {MAPPING}.")


def _routings_as_jobs(routings: Match, findings: Findings) -> Match:
    """A lone table names its jobs by an id that several rows share, as in ERPNext, else by products."""
    found = match(routings.sheet, kinds.OPERATIONS, routings.told)
    headers = found.headers | routings.headers
    shared_ids = [
        index
        for index, title in enumerate(routings.titles)
        if simplify(as_text(title)) in ("id", "reference") and index not in routings.told.fields
        if 0 < len(set(routings.cells(index))) < len(routings.sample())
    ]
    index = (shared_ids or routings.indexes("product") or routings.indexes("routing"))[0]
    each = quote(routings.titles[index]) if shared_ids else "product"
    findings.note(f"There is no column of jobs, so each {each} is one job.")
    headers[index] = replace(headers.get(index, Header("job")), field="job")
    return replace(found, headers=headers, waived=routings.waived)

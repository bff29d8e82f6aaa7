"""Finds the tables in a file: which sheet holds what, where its header stands, and which rows are data."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import islice

from glowshop_solver.formats.findings import Findings, option, quote, quote_all, refusal
from glowshop_solver.formats.tables import headers
from glowshop_solver.formats.tables.headers import Header, Kind, parse_header
from glowshop_solver.formats.tables.rows import Column, Row
from glowshop_solver.formats.tables.sheets import Cell, Sheet, column_letters, read_delimited, sample_sheets
from glowshop_solver.formats.tables.synonyms import WEEKDAYS, simplify

Tables = dict[Kind, list[Row]]
_HEADER_SEARCH_ROWS = 30
_HEADER_SEARCH_COLUMNS = 300
_LONGEST_HEADER = 80
_MEASURED = (*headers.TIME_FIELDS, "lag", "changeover", "release", "due", "quantity")
_COUNT_UNITS = ("pc", "pcs", "pieces", "ea", "件", "个")
_SENTENCE = re.compile(r"^#|: |\uff1a|\)$|( \S+){3}")
_TOTALS = {"total", "totals", "sum", "subtotal", "grandtotal", "summe", "gesamt", "合计", "总计", "小计"}


@dataclass
class _Match:
    """The row of a sheet that looks most like the header of one kind of table."""

    sheet: Sheet
    kind: Kind
    number: int
    headers: dict[int, Header]

    @property
    def fields(self) -> set[str]:
        return {header.field for header in self.headers.values()}

    @property
    def missing(self) -> list[tuple[str, ...]]:
        return [group for group in self.kind.required if self.fields.isdisjoint(group)]


def split_text(text: str) -> Sheet:
    """Splits delimited text by the delimiter under which its header makes the most sense."""

    def fit(sample: Sheet) -> tuple[int, int]:
        return len(_match(sample, headers.OPERATIONS).fields), sum(map(len, sample.rows.values()))

    return read_delimited(text, max(sample_sheets(text), key=fit, default=Sheet(delimiter=",")).delimiter)


def find_tables(sheets: list[Sheet], chosen_sheet: str, findings: Findings) -> Tables:
    """The data rows of each kind of table. There is always a table of operations or of routings."""
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise refusal("The file is empty.")
    names = [sheet.name for sheet in sheets]
    if chosen_sheet and chosen_sheet not in names and any(names):
        raise refusal(f"There is no sheet {quote(chosen_sheet)}; the sheets are {quote_all(names)}.", "sheet")
    matches = [match for sheet in sheets if (match := _classify(sheet))]
    if not any(match.kind in (headers.OPERATIONS, headers.ROUTINGS) for match in matches):
        nearest = [_match(sheet, kind) for kind in (headers.OPERATIONS, headers.ROUTINGS) for sheet in sheets]
        _report_missing(min(nearest, key=lambda match: len(match.missing)), findings)
        findings.raise_errors()
    if len(sheets) == 1 and matches[0].kind is headers.ROUTINGS and not matches[0].missing:
        matches = [_parts_as_jobs(matches[0])]
        findings.note("There is no column of jobs, so each product is one job.")
    tables, used = {}, set()
    for kind in headers.KINDS:
        if match := _choose([match for match in matches if match.kind is kind], chosen_sheet):
            used.add(match.sheet.name)
            if not match.missing:
                tables[kind] = _rows(match, findings)
            elif kind is headers.CHANGEOVERS and (rows := _matrix_rows(match.sheet, findings)):
                tables[kind] = rows
            else:
                _report_missing(match, findings)
    if any(match.missing and match.kind not in tables for match in matches):
        findings.raise_errors()
    if unused := [name for name in names if name not in used]:
        findings.note(f"Sheets not used: {quote_all(unused)}.")
    return tables


def _match(sheet: Sheet, kind: Kind) -> _Match:
    fields = tuple(kind.fields)
    matches = [_Match(sheet, kind, 0, {})]
    for number, cells in islice(sheet.rows.items(), _HEADER_SEARCH_ROWS):
        found = {
            index: header
            for index, cell in enumerate(cells[:_HEADER_SEARCH_COLUMNS])
            if isinstance(cell, str)
            and len(cell) <= _LONGEST_HEADER
            and (header := parse_header(cell, fields))
        }
        # A lone "Mon" is a cell of data, not the start of a column for each weekday.
        if sum(header.field in WEEKDAYS for header in found.values()) != 1:
            matches.append(_Match(sheet, kind, number, found))
    return min(matches, key=lambda match: (len(match.missing), -len(match.fields)))


def _classify(sheet: Sheet) -> _Match | None:
    """The headers decide; the sheet's name settles what they leave open."""
    matches = [_match(sheet, kind) for kind in headers.KINDS]
    named = next((match for match in matches if match.kind.is_named(sheet.name)), None)
    for match in matches:
        if match.missing or (match.kind.needs_name and match is not named):
            continue
        if match.kind in (headers.OPERATIONS, headers.ROUTINGS) or match is named:
            return match
        # Many a summary has a column of machines or jobs, so those kinds need more than that.
        is_telling = len(match.fields) >= 2 and not _has_steps(sheet)
        if match.kind is headers.SHIFTS:
            is_telling &= "days" in match.fields
        if named is None and is_telling:
            return match
    return None if named and named.kind is headers.SETTINGS else named


def _parts_as_jobs(routings: _Match) -> _Match:
    match = _match(routings.sheet, headers.OPERATIONS)
    for index, header in match.headers.items():
        if header.field == "product":
            match.headers[index] = Header("job", header.rank, None)
    return match


def _has_steps(sheet: Sheet) -> bool:
    return len(_match(sheet, headers.OPERATIONS).missing) <= 1


def _choose(matches: list[_Match], chosen_sheet: str) -> _Match | None:
    matches = (
        [match for match in matches if match.sheet.name == chosen_sheet]
        or [match for match in matches if not match.sheet.hidden]
        or matches
    )
    if len(matches) > 1 and matches[0].kind is not headers.OPERATIONS:
        matches = [match for match in matches if match.kind.is_named(match.sheet.name)] or matches
    if len(matches) > 1:
        names = quote_all([match.sheet.name for match in matches])
        raise refusal(
            f"The sheets {names} each hold {matches[0].kind.name}. Choose one with {option('sheet')}."
        )
    return matches[0] if matches else None


def _report_missing(match: _Match, findings: Findings) -> None:
    number = match.number or next(iter(match.sheet.rows))
    seen = quote_all([str(cell) for cell in match.sheet.rows[number] if cell is not None])
    for group in match.missing:
        wanted = " or ".join(quote(field.replace("_", " ")) for field in group[:2] if field not in WEEKDAYS)
        findings.error(
            match.sheet.place(number),
            f"The table of {match.kind.name} needs a column {wanted}. Its headers are {seen}. "
            "If one of them holds that, rename it.",
        )


def _columns(match: _Match, findings: Findings) -> dict[str, Column]:
    titles = match.sheet.rows[match.number]
    columns: dict[str, Column] = {}
    for index, header in sorted(match.headers.items(), key=lambda item: item[1].rank):
        taken = columns.setdefault(header.field, Column(index, str(titles[index]), header.unit))
        if taken.index != index and match.headers[taken.index].rank == header.rank:
            findings.error(
                match.sheet.place(match.number, index),
                f"{quote(titles[index])} repeats column {column_letters(taken.index)}. Remove or rename one.",
            )
    return columns


def _rows(match: _Match, findings: Findings) -> list[Row]:
    sheet, columns = match.sheet, _columns(match, findings)
    titles = sheet.rows[match.number]
    body = [
        Row(sheet, number, cells, columns, findings)
        for number, cells in sheet.rows.items()
        if number > match.number and cells != titles  # Printed lists repeat the header on each page.
    ]
    if body and _is_second_header(body[0], titles, match.kind):
        below = body.pop(0)
        for field, column in columns.items():
            unit = headers.unit_in_brackets(f"({below.text(field).strip('()[]')})")
            columns[field] = Column(column.index, column.title, column.unit or unit)
    rows = []
    for row in body:
        if _is_remark(row, match.kind):
            remark = next(cell for cell in row.cells if cell is not None)
            findings.note_case(
                "skipped rows", f"Skipped {sheet.place(row.number)}, which is not data: {quote(remark)}."
            )
        elif sheet.delimiter and len(row.cells) > sheet.widths[match.number]:
            findings.error(
                sheet.place(row.number, len(titles)),
                "The row has more cells than the header. Put quotes around a cell that holds a separator.",
                (sheet.name, row.number, len(titles)),
            )
        else:
            rows.append(row)
    for field in ("due", "operation_due"):
        _drop_idle_times(rows, field, findings)
    filled = {index for row in rows for index, cell in enumerate(row.cells) if cell is not None}
    named = {index: str(title) for index, title in enumerate(titles) if title is not None}
    unused = sorted((filled | named.keys()) - {column.index for column in columns.values()})
    if unused:
        where = f" on {sheet.place()}" if sheet.name else ""
        labels = [named.get(index, f"column {column_letters(index)}") for index in unused]
        findings.note(f"Columns not used{where}: {quote_all(labels, most=60)}.")
    return rows


def _drop_idle_times(rows: list[Row], field: str, findings: Findings) -> None:
    """Programs that write workbooks give bare dates a format with a time, which is then always 00:00."""
    moments = {row: cell for row in rows if isinstance(cell := row[field], date)}
    if moments and all(isinstance(cell, datetime) and cell.time() == time() for cell in moments.values()):
        column = rows[0].columns[field]
        for row, moment in moments.items():
            row.cells[column.index] = date(moment.year, moment.month, moment.day)
        findings.note(f"Every time under {quote(column.title)} is 00:00, so each was read as a bare date.")


def _is_second_header(row: Row, titles: list[Cell], kind: Kind) -> bool:
    """Whether the row gives the columns' units, or their names in another language."""
    cells = {field: cell for field in row.columns if (cell := row[field]) is not None}
    fields = tuple(kind.fields)
    return bool(cells) and all(
        isinstance(cell, str)
        and len(cell) <= _LONGEST_HEADER
        and (
            cell in titles
            or not simplify(cell)
            or cell[0] + cell[-1] in ("()", "[]")
            or (field in _MEASURED and (cell.lower() in headers.UNITS or cell.lower() in _COUNT_UNITS))
            or (len(cells) > 2 and parse_header(cell, fields) is not None)
        )
        for field, cell in cells.items()
    )


def _is_remark(row: Row, kind: Kind) -> bool:
    """Whether the row is a total, a comment, a rule or a footer such as "Printed on 1 March"."""
    filled: list[Cell] = [cell for cell in row.cells if cell is not None]
    first = filled[0]
    if not isinstance(first, str) or kind is headers.SETTINGS:
        return False
    if not first[0].isalnum() and not any(simplify(str(cell)) for cell in filled):
        return True
    if len(filled) == 1 and len(kind.required) > 1 and _SENTENCE.search(first):
        return True
    # A real job may be called "Total", but then it has a machine or a product.
    names = (row[field] for field in (*headers.MACHINE_FIELDS, "product"))
    return first.rstrip(":").replace(" ", "").lower() in _TOTALS and all(
        name in (None, first) for name in names
    )


def _matrix_rows(sheet: Sheet, findings: Findings) -> list[Row]:
    """Changeovers as a matrix, from the family of each row to the family of each column."""
    wide = [(number, cells) for number, cells in sheet.rows.items() if len(cells) - cells.count(None) > 1]
    if len(wide) < 2:
        return []
    (_, targets), *body = wide
    first = min(next(index for index, cell in enumerate(cells) if cell is not None) for _, cells in body)
    if not {cells[first] for _, cells in body} & set(targets[first + 1 :]):
        return []
    unit = headers.unit_in_brackets(str(targets[first]))
    rows = []
    for number, cells in body:
        padded = [*cells[: len(targets)], *[None] * (len(targets) - len(cells)), *targets]
        for index in range(first + 1, len(targets)):
            columns = {
                "from_family": Column(first, "from"),
                "to_family": Column(len(targets) + index, "to"),
                "changeover": Column(index, str(targets[index]), unit),
            }
            if (row := Row(sheet, number, padded, columns, findings))["changeover"] is not None:
                rows.append(row)
    return rows

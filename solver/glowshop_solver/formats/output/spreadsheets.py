"""Schedules as CSV and as a workbook, in which users' text never becomes a formula."""

import csv
import io
import re
import unicodedata
from datetime import date, datetime
from typing import Any

from glowshop.v1.schedule_pb2 import ScheduledOperation
from glowshop_solver.formats.output import listings, supplies, work_lists
from glowshop_solver.formats.output.books import new_workbook
from glowshop_solver.formats.output.listings import Listing, Value
from glowshop_solver.formats.output.shares import Share
from glowshop_solver.formats.output.short_names import cut, told_apart
from glowshop_solver.formats.output.view import LABELS, PlanView, date_text, printable
from glowshop_solver.stopping import end_if_stopped

# Beyond this, tabs are no help; the sheet of all operations has filters.
_MOST_LISTS = 250
_LONGEST_SHEET_NAME = 31
# A page's header holds 255 characters, of which an ampersand takes two.
_LONGEST_PAGE_TITLE = 110
_WIDEST_COLUMN = 90


def to_csv(plan: PlanView) -> bytes:
    """One row for each operation or part, machine by machine in running order."""
    times = ["start", "end", "setup"]
    if plan.unit_symbol and plan.unit_seconds != 60:
        times = [plan.with_unit(header) for header in times]
    dates = ["start_time", "end_time"] if plan.is_dated else []
    # Programs read this file, so a plant without people, chances or choices keeps its columns.
    people = ["resources", "setup_resources"] if plan.instance.resources else []
    chances = plan.outcomes.chances
    choices = ["part", "quantity"] * bool(plan.shop.steps["part"].any()) + ["routing"] * bool(plan.routings)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(
        [
            "job",
            "operation",
            "machine",
            *times,
            *dates,
            *people,
            *["on_time_chance"] * bool(chances),
            *choices,
        ]
    )
    for queue in plan.queues.values():
        for entry in queue:
            end_if_stopped()
            names = map(_defused, (entry.job, entry.operation, entry.machine))
            amounts = map(plan.amount, (entry.start, entry.end, entry.setup_duration))
            moments = map(plan.moment_text, (entry.start, entry.end) if dates else ())
            crews = map(", ".join, (entry.resources, entry.setup_resources) if people else ())
            chance = chances[entry.job].percent / 100 if entry.job in chances else ""
            chosen = _choices(plan, entry) if choices else {}
            extras = *map(_defused, crews), *[chance] * bool(chances), *(chosen[name] for name in choices)
            writer.writerow([*names, *amounts, *moments, *extras])
    # Excel needs the byte-order mark to show anything but ASCII.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _choices(plan: PlanView, entry: ScheduledOperation) -> dict[str, str]:
    quantity, routing = plan.labels_of(entry)[LABELS.index("quantity")], plan.routings.get(entry.job, "")
    return {"part": plan.part_text(entry), "quantity": _defused(quantity), "routing": _defused(routing)}


def _defused(text: str) -> str:
    """Puts an apostrophe wherever a formula could begin, also for a program that splits at semicolons."""
    return re.sub(r'(^|;)(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])', r"\1'", printable(text))


def to_xlsx(plan: PlanView) -> bytes:
    """A summary, the jobs, the machines, all operations, and a list for each machine and each person."""
    summary = {"Plan": plan.name, **listings.figures(plan), **listings.details(plan)}
    sheets = [
        Listing("Summary", ["Figure", "Value"], [[name, value] for name, value in summary.items()]),
        listings.jobs(plan),
        listings.machines(plan),
        work_lists.operations(plan),
    ]
    optional = (
        listings.reported_times(plan),
        listings.resources(plan),
        listings.downtimes(plan),
        listings.moves(plan),
        listings.breaches(plan),
        supplies.shortages(plan),
        supplies.pegging(plan),
        supplies.trips(plan),
    )
    sheets += [listing for listing in optional if listing.rows]
    if len(plan.queues) <= _MOST_LISTS:
        sheets += work_lists.dispatch_lists(plan)
    if len(plan.instance.resources) <= _MOST_LISTS:
        sheets += work_lists.work_lists(plan)
    workbook = _Workbook()
    titles = [re.sub(r"[\[\]:*?/\\']", "_", printable(listing.title)) for listing in sheets]
    # Excel keeps the first of these names for itself.
    for listing, name in zip(sheets, told_apart(["History", *titles], _LONGEST_SHEET_NAME)[1:], strict=True):
        workbook.add(listing, name)
    return workbook.close()


class _Workbook:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = new_workbook(self._file)
        self._header = self._book.add_format({"bold": True, "font_color": "#ffffff", "bg_color": "#27415c"})
        self._text = self._book.add_format({"num_format": "@"})
        self._share = self._book.add_format({"num_format": "0%"})
        self._day = self._book.add_format({"num_format": "yyyy-mm-dd"})
        self._minutes = self._book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        self._seconds = self._book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})

    def add(self, listing: Listing, name: str) -> None:
        sheet = self._book.add_worksheet(name)
        for column, header in enumerate(listing.headers):
            sheet.write_string(0, column, header, self._header)
            widest = max((_width(row[column]) for row in listing.rows[:1000]), default=0)
            sheet.set_column(column, column, min(max(widest, len(header) + 2) + 2, _WIDEST_COLUMN))
        for number, row in enumerate(listing.rows, 1):
            end_if_stopped()
            for column, value in enumerate(row):
                self._write(sheet, number, column, value)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(listing.rows), len(listing.headers) - 1)
        # Dispatch lists get printed.
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        title = cut(printable(listing.title), _LONGEST_PAGE_TITLE).replace("&", "&&")
        sheet.set_header(f"&L&B{title}&RPage &P of &N")

    def close(self) -> bytes:
        self._book.close()
        return self._file.getvalue()

    def _write(self, sheet: Any, row: int, column: int, value: Value) -> None:
        if isinstance(value, datetime):
            sheet.write_datetime(row, column, value, self._seconds if value.second else self._minutes)
        elif isinstance(value, date):
            sheet.write_datetime(row, column, value, self._day)
        elif isinstance(value, Share):
            sheet.write_number(row, column, value.percent / 100, self._share)
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value)
        elif value:
            sheet.write_string(row, column, printable(value), self._text)


def _width(value: Value) -> int:
    if isinstance(value, date):
        return len(date_text(value))
    if isinstance(value, str):
        return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in value)
    return 8

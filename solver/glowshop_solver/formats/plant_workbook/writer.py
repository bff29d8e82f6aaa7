"""Writes the workbook, and reads it again to see that nothing was lost."""

import io
from datetime import date, datetime
from itertools import islice
from typing import Any

from glowshop.v1.instance_pb2 import DEPARTURE_ASSUMED, Instance
from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats.findings import quote_all
from glowshop_solver.formats.output.books import new_workbook
from glowshop_solver.formats.plant_workbook.cells import TimeCells, Value
from glowshop_solver.formats.plant_workbook.differences import differences
from glowshop_solver.formats.plant_workbook.sheets import Sheets
from glowshop_solver.formats.reading import read_instance
from glowshop_solver.presolve.validation import validate_instance
from glowshop_solver.stopping import end_if_stopped

_MOST_WARNINGS = 10
_WIDEST_COLUMN = 40


def write_workbook(instance: Instance) -> tuple[bytes, list[str]]:
    """The .xlsx file, and warnings of what it cannot hold, such as an id that ends in a space."""
    if violations := validate_instance(instance):
        raise InvalidInputError(violations)
    warnings, instance = _absent_orders(instance), _without_bookkeeping(instance)
    try:
        sheets = Sheets(instance, TimeCells(instance, uses_dates=True)).all()
    except OverflowError:
        sheets = Sheets(instance, TimeCells(instance, uses_dates=False)).all()
    file = io.BytesIO()
    book = new_workbook(file)
    for name, rows in sheets.items():
        _add_sheet(book, name, rows)
    book.close()
    return file.getvalue(), warnings + _losses(instance, file.getvalue())


def _absent_orders(instance: Instance) -> list[str]:
    names = [order.job for order in instance.replan.ledger.orders if order.departure == DEPARTURE_ASSUMED]
    sentence = f"These orders are left out as finished, though nobody has reported that: {quote_all(names)}."
    return [sentence] if names else []


def _without_bookkeeping(original: Instance) -> Instance:
    """What only a revision reads is no part of the plant, and a mount is mostly an initial family."""
    if not original.HasField("replan"):
        return original
    instance = Instance()
    instance.CopyFrom(original)
    replan = instance.replan
    del replan.exported_jobs[:], replan.mounts[:]
    replan.ClearField("ledger")
    replan.accepted = False
    first_starts: dict[str, int] = {}
    for actual in replan.actuals:
        first_starts[actual.machine] = min(actual.start, first_starts.get(actual.machine, actual.start))
    machines = {machine.id: machine for machine in instance.machines}
    for mount in sorted(original.replan.mounts, key=lambda mount: mount.since):
        if mount.machine in machines and mount.since <= first_starts.get(mount.machine, mount.since):
            machines[mount.machine].initial_family = mount.family
        else:
            replan.mounts.append(mount)
    return instance


def _add_sheet(book: Any, name: str, rows: list[dict[str, Value]]) -> None:
    sheet = book.add_worksheet(name)
    heading, text = book.add_format({"bold": True, "bottom": 1}), book.add_format({"num_format": "@"})
    day, moment = (book.add_format({"num_format": shown}) for shown in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm"))
    used = {title for row in rows for title, value in row.items() if value is not None}
    titles = [title for title in dict.fromkeys(title for row in rows for title in row) if title in used]
    for column, title in enumerate(titles):
        sheet.write_string(0, column, title, heading)
        longest = max(len(str(row.get(title) or "")) for row in rows[:200])
        sheet.set_column(column, column, min(max(longest, len(title)) + 2, _WIDEST_COLUMN))
    for number, row in enumerate(rows, 1):
        end_if_stopped()
        for column, value in enumerate(map(row.get, titles)):
            if isinstance(value, date):
                sheet.write_datetime(number, column, value, moment if isinstance(value, datetime) else day)
            elif isinstance(value, int | float):
                sheet.write_number(number, column, value)
            elif value:  # As text, so that it never becomes a formula.
                sheet.write_string(number, column, value, text)
    sheet.freeze_panes(1, 0)


def _losses(instance: Instance, content: bytes) -> list[str]:
    try:
        paths = differences(instance, read_instance(content, "plant.xlsx").instance)
    except InvalidInputError as error:
        return [f"The workbook will be refused: {line}" for line in str(error).splitlines()[:_MOST_WARNINGS]]
    return [f"{path} will not read back as it is." for path in islice(paths, _MOST_WARNINGS)]

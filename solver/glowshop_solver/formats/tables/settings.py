"""The settings sheet, and how the caller's options override it."""

from zoneinfo import ZoneInfo

from glowshop.v1.files_pb2 import ImportOptions, Mapping
from glowshop_solver.formats.findings import Findings, quote
from glowshop_solver.formats.tables.grids.sheets import Cell, Sheet
from glowshop_solver.formats.tables.layout.looks import DATES, look, look_of_title
from glowshop_solver.formats.tables.rows import Column, Row
from glowshop_solver.formats.tables.vocabulary import headers
from glowshop_solver.formats.tables.vocabulary.ticks import parse_tick
from glowshop_solver.formats.tables.vocabulary.units import DURATION_UNITS, parse_unit, unit_name

RATES = ("makespan_cost", "earliness_cost", "tardiness_cost", "changeover_cost", "work_in_progress_cost")
_VOCABULARY = headers.Vocabulary(
    (
        *("name", "origin", "time_zone", "duration_unit", "time_step", *RATES, "late_fee", "whole_due_day"),
        *("default_family", "now", "frozen_horizon", "followed_plan", "machine_change_cost"),
        *("resource_change_cost", "shift_cost", "duration_spread", "adds_changeovers"),
    )
)


class _OptionRow(Row):
    """An option in the shape of a row, so that it is read like the setting that it replaces."""

    def place(self, field: str) -> str:
        return field


class Settings:
    """For each setting, a row whose only field it is. The row of an absent setting is blank."""

    def __init__(self, rows: list[Row], options: ImportOptions, findings: Findings) -> None:
        self._rows: dict[str, Row] = {}
        self._blank = Row(Sheet(), 0, [], {}, findings)
        for row in rows:
            header = headers.parse_header(row.text("setting")[: headers.LONGEST_HEADER], _VOCABULARY)
            if header is None and _may_matter(row.text("setting"), row.raw("value")):
                row.warn(
                    "setting", f"The setting {quote(row.text('setting'))} was not used.", "unused settings"
                )
            elif header is None:
                findings.note_case("unused settings", f"Setting not used: {quote(row.text('setting'))}.")
            elif header.field in self._rows:
                row.error("setting", f"This setting is already on row {self._rows[header.field].number}.")
            else:
                column = Column(row.columns["value"].index, row.text("setting"), header.unit)
                self._rows[header.field] = Row(
                    row.sheet, row.number, row.cells, {header.field: column}, findings
                )
        given = _as_settings(options) | {"origin": options.origin.strip()}
        for field, value in _as_settings(options.mapping).items():
            if not (own := self[field].text(field)):
                given.setdefault(field, value)
            elif field not in given and not _is_same(own, value):
                self[field].warn_of_column(
                    field, f"This setting was taken over the mapping's {quote(value)}."
                )
        for field, value in given.items():
            if value:
                self._rows[field] = _OptionRow(Sheet(), 0, [value], {field: Column(0, field)}, findings)

    def __getitem__(self, field: str) -> Row:
        return self._rows.get(field, self._blank)

    def time_zone(self) -> ZoneInfo | None:
        row = self["time_zone"]
        if name := row.text("time_zone"):
            try:
                return ZoneInfo(name)
            except (KeyError, ValueError, OSError, RecursionError):
                row.error("time_zone", f'{quote(name)} is not a time zone, such as "Europe/Berlin".')
        return None


def _may_matter(name: str, value: Cell) -> bool:
    return value is not None and (bool(look_of_title(name)) or look(name, [value]) == DATES)


def _as_settings(options: ImportOptions | Mapping) -> dict[str, str]:
    unit = DURATION_UNITS.get(options.duration_unit)
    given = {
        "time_zone": options.time_zone.strip(),
        "duration_unit": unit_name(unit) if unit else "",
        "whole_due_day": str(options.whole_due_day) if options.HasField("whole_due_day") else "",
    }
    return {field: value for field, value in given.items() if value}


def _is_same(first: str, second: str) -> bool:
    return first == second or any(
        parse(first) is not None and parse(first) == parse(second) for parse in (parse_unit, parse_tick)
    )

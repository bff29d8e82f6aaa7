"""The settings sheet, and how the caller's options override it."""

from zoneinfo import ZoneInfo

from glowshop.v1 import files_pb2
from glowshop.v1.files_pb2 import ImportOptions
from glowshop_solver.formats.findings import Findings, quote
from glowshop_solver.formats.tables import headers
from glowshop_solver.formats.tables.rows import Column, Row
from glowshop_solver.formats.tables.sheets import Cell, Sheet

RATES = ("makespan_cost", "earliness_cost", "tardiness_cost")
_FIELDS = ("name", "origin", "time_zone", "duration_unit", *RATES)
_UNIT_WORDS = {
    files_pb2.DURATION_UNIT_SECONDS: "seconds",
    files_pb2.DURATION_UNIT_MINUTES: "minutes",
    files_pb2.DURATION_UNIT_HOURS: "hours",
    files_pb2.DURATION_UNIT_DAYS: "days",
}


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
            header = headers.parse_header(row.text("setting")[:80], _FIELDS)
            if header is None:
                findings.note_case("unused settings", f"Setting not used: {quote(row.text('setting'))}.")
            elif header.field in self._rows:
                row.error("setting", f"This setting is already on row {self._rows[header.field].number}.")
            else:
                column = Column(row.columns["value"].index, row.text("setting"), header.unit)
                self._rows[header.field] = Row(
                    row.sheet, row.number, row.cells, {header.field: column}, findings
                )
        given: dict[str, Cell] = {
            "origin": options.origin.strip(),
            "time_zone": options.time_zone.strip(),
            "duration_unit": _UNIT_WORDS.get(options.duration_unit),
        }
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

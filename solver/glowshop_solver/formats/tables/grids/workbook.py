"""Sheets from a workbook of any kind."""

from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats.findings import Findings, refusal
from glowshop_solver.formats.tables.grids.archive import GuardedArchive
from glowshop_solver.formats.tables.grids.other_workbooks import read_other_workbook
from glowshop_solver.formats.tables.grids.sheets import Sheet, Watch
from glowshop_solver.formats.tables.grids.xlsx import XlsxReader


def read_workbook(data: bytes, file: str, watch: Watch, findings: Findings) -> list[Sheet]:
    try:
        if not data.startswith(b"PK"):
            return read_other_workbook(data, None, file, watch, findings)
        with GuardedArchive.of(data) as archive:
            if {"content.xml", "xl/workbook.bin"} & set(archive.namelist()):
                return read_other_workbook(data, archive, file, watch, findings)
            return XlsxReader(data, archive).sheets(file, watch)
    except Exception as error:  # A damaged archive surfaces as nearly any exception of zipfile, zlib or XML.
        # The library wraps the archive's own refusals.
        for cause in (error, error.__cause__):
            if isinstance(cause, InvalidInputError):
                raise cause from None
        raise refusal(
            "This is not a readable workbook: it is damaged, too large or has a password. "
            "Save it as a plain .xlsx or CSV file."
        ) from error

"""Run as a script: the bytes of a workbook in, its pickled sheets out.

calamine allocates the whole rectangle that a sheet's cells span, and aborts the process if that fails. So it
gets a process of its own, with a cap on its memory.
"""

import contextlib
import io
import pickle
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MOST_BYTES = 600 * 2**20


def main() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has such a cap.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = []
    for entry in book.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(entry.name)
            rows = sheet.to_python(skip_empty_area=False)
            is_hidden = entry.visible != SheetVisibleEnum.Visible
            sheets.append((entry.name, is_hidden, rows, sheet.merged_cell_ranges or []))
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main()

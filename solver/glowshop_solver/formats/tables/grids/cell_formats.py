"""A workbook's numbers as their formats show them, where the format carries meaning."""

import re
from datetime import datetime, time, timedelta

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel

from glowshop_solver.formats.tables.grids.sheets import Cell, Unreadable, whole

# A workbook does not spell these out. Each language of East Asia has its own, but all are dates or times;
# where they disagree on which, the value shows it.
_REGIONAL_FORMATS = {
    **dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 75), 81], "yyyy-mm-dd"),
    **dict.fromkeys([32, 33, 75, 76, 78, 80], "h:mm:ss"),
    77: "yyyy-mm-dd h:mm",
    79: "[h]:mm:ss",
}
_LITERALS = re.compile(r'\[.*?]|".*?"|\\.')
# No plant's dates lie this close to a workbook's day 0, so such a number is a time, as 24:00 is.
_LONGEST_TIME_DAYS = 2


def built_in_format(number: int) -> str:
    return _REGIONAL_FORMATS.get(number) or BUILTIN_FORMATS.get(number, "General")


def formatted(number: float, number_format: str, epoch: datetime) -> Cell:
    if not is_date_format(number_format):
        value = whole(number)
        is_padded = isinstance(value, int) and re.fullmatch("0{2,30}", number_format)
        return str(value).zfill(len(number_format)) if is_padded else value
    codes = _LITERALS.sub("", number_format).lower()
    try:
        if is_timedelta_format(number_format) or 1 <= number < _LONGEST_TIME_DAYS:
            return timedelta(milliseconds=round(number * 86_400_000))
        moment: Cell = from_excel(number, epoch)
    except (OverflowError, ValueError):
        return Unreadable("The cell is formatted as a date, but holds none.")
    if isinstance(moment, datetime) and "h" not in codes and moment.time() == time():
        return moment.date()
    return moment

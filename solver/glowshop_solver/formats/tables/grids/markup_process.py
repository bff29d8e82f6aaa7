"""Run by `processes` as a script: an .xlsx or .ods file in, and out what calamine cannot tell of it.

That is whether a formula was calculated, what a number's format adds to it, and the merged cells and errors
of an .ods file. Each sheet is one record of `_Remarks`, with rows and columns counted from 0.
"""

import contextlib
import gc
import io
import json
import pickle
import posixpath
import re
import sys
import zipfile
import zlib
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any
from xml.etree.ElementTree import Element, ParseError, iterparse

_Place = tuple[int, int]
# The cells whose values replace calamine's, and the corners of the merged ranges.
# A Decimal is a number that is shown in percent.
_Remarks = tuple[dict[_Place, Any], list[tuple[_Place, _Place]]]

_UNCALCULATED = ("The formula has no saved result. Open the workbook in a spreadsheet program and save it.",)
_NO_DATE = ("The cell is formatted as a date or a time, but holds none.",)
# Formats that a workbook gives by number alone. calamine lacks the Thai ones.
_CLOCK_FORMATS = {str(number) for number in (*range(18, 23), 32, 33, 45, 47, *range(75, 81))}
_THAI_FORMATS = {str(number) for number in range(71, 82)}
_LITERALS = re.compile(r'\[.*?]|".*?"|[\\_*].')
_ISO_LENGTH = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
# The last two are those of an unknown encoding.
_FAULTS_OF_A_PART = (
    ParseError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    LookupError,
    ValueError,
)


class _DamageError(Exception):
    pass


class _Package:
    """The XML parts of a workbook. Raises MemoryError where they pass the limits."""

    def __init__(self, data: bytes, limits: dict[str, int]) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self.parts = {part.filename.replace("\\", "/").lower(): part for part in self._archive.infolist()}
        self._bytes_left, self._most_held = limits["unpacked_bytes"], limits["held_elements"]

    def elements(self, name: str, *tags: str, is_long: bool = False) -> Iterator[Element]:
        """In any namespace, since Strict Open XML has its own. Those of a long part are then emptied."""
        if (part := self.parts.get(name.lower())) is None:
            return
        self._bytes_left -= part.file_size  # Many sheets may point at one part.
        if self._bytes_left < 0:
            raise MemoryError
        endings, held = tuple(f"}}{tag}" for tag in tags), 0
        try:
            with self._archive.open(part) as stream:
                for _, element in iterparse(stream):
                    if (held := held + 1) > self._most_held:
                        raise MemoryError
                    if element.tag.endswith(endings) or element.tag in tags:
                        yield element
                        if is_long:
                            element.clear()
                            held = 0
        except _FAULTS_OF_A_PART:
            raise _DamageError from None

    def links(self, name: str) -> dict[str, str]:
        """The parts that this one refers to, by the id of each link and by its kind."""
        folder, file = posixpath.split(name)
        return {
            key: posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
            for link in self.elements(posixpath.join(folder, "_rels", f"{file}.rels"), "Relationship")
            for key in (link.get("Id", ""), link.get("Type", "").rpartition("/")[2])
        }


class _Xlsx:
    def __init__(self, package: _Package, most_rows: int) -> None:
        self._package, self._most_rows = package, most_rows
        name = package.links("").get("officeDocument", "xl/workbook.xml")
        self._links = package.links(name)
        self._entries = list(package.elements(name, "sheet", "workbookPr", "calcPr"))
        self._epoch = datetime(1904, 1, 1) if self._is_set("date1904") else datetime(1899, 12, 30)
        # By the number of a style: the digits to which it pads, and whether it shows the time of day.
        self._digits: dict[str, int] = {}
        self._clocks: set[str] = set()
        self._thai: set[str] = set()
        self._percents: set[str] = set()
        self._read_styles()
        # Programs that write formulas without calculating them store 0 or nothing as the result.
        self._idle: list[tuple[dict[_Place, Any], _Place]] = []
        self._has_results = False

    def sheets(self) -> list[_Remarks]:
        links = (link for entry in self._entries for key, link in entry.items() if key.endswith("}id"))
        sheets = [self._corrections(self._links.get(link, "")) for link in links]
        for corrections, place in self._idle if not self._was_calculated() else ():
            corrections[place] = _UNCALCULATED
        return [(corrections, []) for corrections in sheets]

    def _is_set(self, attribute: str) -> bool:
        return any(entry.get(attribute) in ("1", "true") for entry in self._entries)

    def _read_styles(self) -> None:
        codes: dict[str | None, str] = {}
        for group in self._package.elements(self._links.get("styles", ""), "numFmts", "cellXfs"):
            if group.tag.endswith("numFmts"):
                codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in group}
                continue
            for style, number in enumerate(entry.get("numFmtId") for entry in group):
                code = codes.get(number, "")
                if re.fullmatch("0{2,30}", code):
                    self._digits[str(style)] = len(code)
                if re.search("h|m:s", _LITERALS.sub("", code.lower())) if code else number in _CLOCK_FORMATS:
                    self._clocks.add(str(style))
                if not code and number in _THAI_FORMATS:
                    self._thai.add(str(style))
                if "%" in _LITERALS.sub("", code) if code else number in ("9", "10"):
                    self._percents.add(str(style))

    def _corrections(self, part: str) -> dict[_Place, Any]:
        corrections: dict[_Place, Any] = {}
        telling, number = {*self._digits, *self._clocks, *self._thai, *self._percents}, 0
        for row in self._package.elements(part, "row", is_long=True):
            number = int(reference[:18]) if (reference := row.get("r", "")).isdecimal() else number + 1
            if number > self._most_rows:
                raise MemoryError
            prefix, last, skipped = row.tag.removesuffix("row"), "", 0
            has_formulas = next(row.iter(prefix + "f"), None) is not None
            for cell in row:
                # A cell need not say where it stands.
                last, skipped = (reference, 0) if (reference := cell.get("r", "")) else (last, skipped + 1)
                style, kind = cell.get("s", "0"), cell.get("t", "n")
                is_formula = has_formulas and cell.find(prefix + "f") is not None
                if is_formula or style in telling or kind == "d":
                    text, place = cell.findtext(prefix + "v") or "", (number - 1, _column(last) + skipped)
                    if is_formula and not text and kind != "str":  # A result of empty text has that type.
                        corrections[place] = _UNCALCULATED
                    elif is_formula and text in ("", "0", "0.0"):
                        self._idle.append((corrections, place))
                    else:
                        self._has_results |= is_formula
                    if text and kind in ("n", "d") and (value := self._shown(text, kind, style)) is not None:
                        corrections[place] = value
        return corrections

    def _shown(self, text: str, kind: str, style: str) -> Any:
        """The value of a number or a date, where calamine would give another."""
        try:
            if kind == "d":
                return _from_iso(text, shows_clock=style in self._clocks)
            number = float(text)
            if style in self._percents:
                return _percent(text)
            if style in self._digits:
                return str(int(number)).zfill(self._digits[style]) if number.is_integer() else None
            if style in self._clocks and number < 0:
                return _NO_DATE
            # To calamine a date at 00:00 is a bare date, which as a due date means the end of that day.
            if style in self._thai or (style in self._clocks and number.is_integer()):
                days = timedelta(days=number)
                moment = self._epoch + days
                return (
                    days if number < 2 else moment if style in self._clocks or number % 1 else moment.date()
                )
        except (ValueError, OverflowError):
            return None if kind == "n" else _NO_DATE
        return None

    def _was_calculated(self) -> bool:
        # Excel lists the formulas that it has calculated. LibreOffice does not, but signs its files.
        programs = self._package.elements("docProps/app.xml", "Application")
        return not self._is_set("fullCalcOnLoad") and (
            self._has_results
            or "xl/calcchain.xml" in self._package.parts
            or any("LibreOffice" in (program.text or "") for program in programs)
        )


def _percent(text: str) -> Decimal | None:
    return Decimal(text) if re.fullmatch(r"\d\.\d+(E-\d)?", text) else None


def _column(reference: str) -> int:
    letters = reference.rstrip("0123456789").upper()[:4]
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def _from_iso(text: str, *, shows_clock: bool) -> Any:
    """Strict Open XML spells out dates, times and lengths of time."""
    if length := _ISO_LENGTH.fullmatch(text):
        days, hours, minutes, seconds = map(float, length.groups("0"))
        return timedelta(days, seconds, minutes=minutes, hours=hours)
    if "-" not in text:
        return time.fromisoformat(text).replace(tzinfo=None)
    moment = datetime.fromisoformat(text).replace(tzinfo=None)
    return moment if shows_clock or moment.time() != time() else moment.date()


def _ods_sheets(package: _Package, most_cells: int) -> Iterator[_Remarks]:
    remarks: _Remarks = {}, []
    top = 0
    for row in package.elements("content.xml", "table-row", "table", is_long=True):
        if row.tag == f"{_TABLE}table":
            yield remarks
            remarks, top = ({}, []), 0
            continue
        left, height = 0, _count(row, "rows-repeated")
        for cell in row:
            width = _count(cell, "columns-repeated")
            if (span := _count(cell, "rows-spanned")) > 1:
                remarks[1].append(((top, left), (top + span - 1, left)))
            if (value := _ods_value(cell)) is not None:
                if (most_cells := most_cells - height * width) < 0:
                    raise MemoryError
                for down in range(height):
                    remarks[0].update({(top + down, left + across): value for across in range(width)})
            left += width
        top += height


def _count(element: Element, what: str) -> int:
    if not (text := element.get(f"{_TABLE}number-{what}", "1")).isdecimal():
        raise _DamageError
    return int(text[:18])


def _ods_value(cell: Element) -> Any:
    kind, shown = cell.get(f"{_OFFICE}value-type"), (cell[-1].text or "") if len(cell) else ""
    if cell.get(f"{_CALC}value-type") == "error":
        return (f"The cell holds the error {shown[:20]}.",)
    if kind is None and not len(cell) and cell.get(f"{_TABLE}formula"):
        return _UNCALCULATED
    if kind == "date" and ":" in shown:
        with contextlib.suppress(ValueError):
            return _from_iso(cell.get(f"{_OFFICE}date-value", ""), shows_clock=True)
    if kind == "percentage":
        return _percent(cell.get(f"{_OFFICE}value", ""))
    is_padded = kind == "float" and shown[:1] == "0" and shown.lstrip("0") == cell.get(f"{_OFFICE}value")
    return shown if is_padded else None


def main() -> None:
    gc.disable()  # Nothing here has cycles, and looking for them would double the time.
    settings = json.loads(sys.argv[1])
    try:
        package = _Package(sys.stdin.buffer.read(), settings)
        is_ods = settings["kind"] == "ods"
        sheets = (
            _ods_sheets(package, settings["cells"]) if is_ods else _Xlsx(package, settings["rows"]).sheets()
        )
        for remarks in sheets:
            pickle.dump(remarks, sys.stdout.buffer)
    except MemoryError:
        sys.exit(settings["too_large"])
    except _DamageError:
        sys.exit(settings["damaged"])


if __name__ == "__main__":
    main()

"""A short cut through a sheet's XML, for rows in the few forms in which nearly all programs write values.

Building an element for each cell is slow. So runs of such rows pass through the XML parser as text, and are
cut up here. The parser still says where they stand, and reads every other row itself.
"""

import re
from collections.abc import Iterator

RUN_TAG = "plain-rows"

# Empty alternatives, possessive repeats and groups that do not capture are each much the quicker kind.
_CELL_START = r'<c r="([A-Z]++)[0-9]++"'
_CELL_REST = (
    r'(?: s="([0-9]++)"|)(?: t="([A-Za-z]++)"|)'
    r'(?:><v>([^<>&]*+)</v></c>|><is><t(?: xml:space="preserve"|)>([^<>&]*+)</t></is></c>| ?/>)'
)
_CELL = re.sub(r"\((?!\?)", "(?:", _CELL_START + _CELL_REST)
_RUN = re.compile(rf'(?:<row r="[0-9]++"(?: [\w:]++="[\w:. ]*+")*>(?:{_CELL})*</row>)+'.encode())
_split_at_cells, _match_cell = re.compile(_CELL_START).split, re.compile(_CELL_REST).fullmatch


def with_runs_as_text(chunk: bytes) -> bytes:
    """A piece of a sheet, with each run of plain rows as the text of one element."""
    return _RUN.sub(rf"<{RUN_TAG}><![CDATA[\g<0>]]></{RUN_TAG}>".encode(), chunk)


def rows_of(run: str) -> Iterator[tuple[int, list[str], list[str]]]:
    """Each row's number, the letters of its cells' columns, and the rest of their XML."""
    for row in run.split("</row>")[:-1]:
        parts = _split_at_cells(row)
        yield int(parts[0].split('"', 2)[1]), parts[1::2], parts[2::2]


def parts_of(cell: str) -> tuple[str | None, ...]:
    """A cell's style, type, value and inline string, from the rest of its XML."""
    if not (match := _match_cell(cell)):
        raise ValueError("not a plain cell")
    return match.groups()

"""What a header says: the field that its column holds, and in which unit."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from glowshop_solver.formats.tables.vocabulary.synonyms import SYNONYMS, simplify

SECOND, MINUTE, HOUR, DAY = 1, 60, 3600, 86400
UNIT_NAMES = {SECOND: "seconds", MINUTE: "minutes", HOUR: "hours", DAY: "days"}
UNITS = {
    word: seconds
    for seconds, words in {
        SECOND: "s sec secs second seconds sek 秒",
        MINUTE: "m min mins minute minutes minuten 分 分钟 分鐘",
        HOUR: "h hr hrs hour hours std stunden 时 小时 小時",
        DAY: "d day days tage 天",
    }.items()
    for word in words.split()
}
_PER_PIECE = re.compile(r"(/|per )\s*(pc|pcs|piece|unit|part|item|ea|each|stk|件|个)\b")
_BRACKETS = re.compile(r"[(\[【].*?[)\]】]")
_LABEL = re.compile(r"(step )?label: ?(.+)", re.IGNORECASE | re.DOTALL)
_QUALIFIERS = {
    "required",
    "assigned",
    "default",
    "primary",
    "planned",
    "expected",
    "standard",
    "std",
    "target",
}
LONGEST_HEADER = 80
# A name that is only a rewording of a known one loses to all that are known.
_REWORDED = 10_000


@dataclass(frozen=True)
class Header:
    field: str
    # Where a table has several columns for one field, the lowest wins.
    rank: int = 0
    unit: int | None = None
    # The synonym that it matched.
    name: str = ""

    @property
    def is_reworded(self) -> bool:
        return self.rank >= _REWORDED


class Vocabulary:
    """The names of some fields. Where a name is that of two fields, the first has it."""

    def __init__(self, fields: Iterable[str], aliases: Mapping[str, list[str]] | None = None) -> None:
        self.fields = list(fields)
        self.names: dict[str, tuple[str, int]] = {}
        for field in self.fields:
            for rank, name in enumerate(SYNONYMS.get(field, [])):
                self.names.setdefault(name, (field, rank))
        for field, names in (aliases or {}).items():
            for rank, name in enumerate(names, _REWORDED):
                self.names.setdefault(name, (field, rank))


def unit_in_brackets(text: str) -> int | None:
    words = re.findall(r"[^\W\d_每]+", " ".join(_BRACKETS.findall(text.casefold())))
    return next((UNITS[word] for word in words if word in UNITS), None)


def unit_in_header(text: str) -> int | None:
    """For a header of unknown words. A single letter at its end may as well be a name, as in "Line D"."""
    last = ["", *words_of(text)][-1]
    return unit_in_brackets(text) or (UNITS.get(last) if len(last) > 1 or text.endswith("_h") else None)


def without_unit(text: str) -> str:
    return _BRACKETS.sub(lambda part: "" if unit_in_brackets(part[0]) else part[0], text).strip() or text


def words_of(text: str) -> list[str]:
    """Also those of "dueDate" and "due_date"."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r"[^\W_]+", parted.casefold())


def label_key(title: str) -> str:
    """The key of the label that a column such as "Label: colour" holds."""
    return match[2] if (match := _LABEL.fullmatch(title)) else title


@lru_cache(maxsize=2**14)
def parse_header(text: str, vocabulary: Vocabulary) -> Header | None:
    """Recognises a header such as "Run time (min/pc)", "duration_h" or "工单编号 / Work order"."""
    if match := _LABEL.fullmatch(text):
        field = "step_label" if match[1] else "label"
        return Header(field) if field in vocabulary.fields else None
    text = unicodedata.normalize("NFKC", text).casefold().replace("_", " ")
    per_piece = bool(_PER_PIECE.search(text))
    readings = list(_readings(text, per_piece))
    rewordings = [(other, unit) for name, unit in readings for other in _rewordings(name)]
    for position, (name, unit) in enumerate(readings + rewordings):
        if known := vocabulary.names.get(key := simplify(name)):
            field, rank = known
            if field == "stations" and (unit or per_piece or "/" in text):
                return None  # A capacity in hours or pieces.
            if per_piece and field in ("duration", "run_time", "total_time"):
                field = "piece_time"
            return Header(field, rank + _REWORDED * (position >= len(readings)), unit, key)
    return None


def _readings(text: str, per_piece: bool) -> Iterator[tuple[str, int | None]]:
    """The header's name without its unit, in each way that it may be meant, and the unit."""
    unit = unit_in_brackets(text)
    bare = _BRACKETS.sub(" ", text).replace("#", " no ")
    if "%" in text:
        yield f"{bare} percent", unit
    yield bare, unit
    words = re.findall(r"[^\W_]+", _PER_PIECE.sub(" ", bare))
    if words and words[-1] in UNITS:
        yield " ".join(word for word in words[:-1] if word not in ("in", "per")) or "time", UNITS[words[-1]]
    elif per_piece:
        yield " ".join(words), unit
    if not bare.isascii() and re.search("[a-z]{3}", bare):  # in two languages
        yield re.sub("[ -~]", "", bare), unit
        yield re.sub("[^ -~]", "", bare), unit


def _rewordings(name: str) -> Iterator[str]:
    """Such as "Work Orders/Work Center", "date_deadline" and "required_machine_type"."""
    last = name.removesuffix("/id").removesuffix("/name").rpartition("/")[2]
    yield last
    words = last.split()
    if len(words) == 2 and (words[0] in ("date", "duration", "qty", "quantity") or words[1] in _QUALIFIERS):
        yield f"{words[1]} {words[0]}"
    if words and words[0] in _QUALIFIERS:
        yield " ".join(words[1:])

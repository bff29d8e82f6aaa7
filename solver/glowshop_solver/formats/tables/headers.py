"""The kinds of table, and the names under which people write their columns."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from glowshop_solver.formats.tables.synonyms import SYNONYMS, WEEKDAYS, simplify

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


MACHINE_FIELDS = ("machine", "work_centre")
TIME_FIELDS = ("duration", "fixed_time", "piece_time", "run_time")
JOB_FIELDS = ("product", "quantity", "release", "due", "earliness_cost", "tardiness_cost", "after")
_STEP_FIELDS = ("base_quantity", "family", "lag", "pausable", "duration_unit")
_STEP = (("operation",), MACHINE_FIELDS, TIME_FIELDS)


@dataclass(frozen=True, eq=False)
class Kind:
    """One kind of table. It needs a column from each group of `required`."""

    name: str
    sheet_names: str
    required: tuple[tuple[str, ...], ...]
    optional: tuple[str, ...] = ()
    # Tables with few, common headers count only on a sheet that bears their name.
    needs_name: bool = False

    @property
    def fields(self) -> list[str]:
        return [field for group in (*self.required, self.optional) for field in group]

    def is_named(self, sheet: str) -> bool:
        return simplify(sheet).lstrip("0123456789").removesuffix("s") in map(
            simplify, self.sheet_names.split(",")
        )


OPERATIONS = Kind(
    "operations",
    "operation, 工序",
    (("job",), *_STEP),
    (*JOB_FIELDS, *_STEP_FIELDS, "operation_due", "pinned_start"),
)
ROUTINGS = Kind("routings", "routing, route, 工艺路线, 工艺", (("product",), *_STEP), _STEP_FIELDS)
CHANGEOVERS = Kind(
    "changeovers",
    "changeover, setup, setup matrix, changeover matrix, 换型, 换型时间, 换模, 切换时间",
    (("from_family",), ("to_family",), ("changeover",)),
    MACHINE_FIELDS,
)
ORDERS = Kind(
    "orders",
    "order, work order, production order, job, 订单, 工单, 生产订单",
    (("job",), ("product", "due", "release")),
    (*JOB_FIELDS, "family"),
)
SHIFTS = Kind(
    "shifts",
    "shift, calendar, working hour, 班次, 日历, 工作日历",
    (("start", *WEEKDAYS), ("end", *WEEKDAYS)),
    ("days", "date", "calendar", "shift", *MACHINE_FIELDS),
)
DOWNTIMES = Kind(
    "downtimes",
    "downtime, maintenance, 停机, 停机时间, 维护",
    (MACHINE_FIELDS, ("start",), ("end",)),
    needs_name=True,
)
HOLIDAYS = Kind(
    "holidays", "holiday, 假期, 节假日", (("date", "start"),), ("end", "calendar"), needs_name=True
)
MACHINES = Kind(
    "machines",
    "machine, resource, equipment, work centre, 设备, 机器, 资源, 工作中心",
    (MACHINE_FIELDS,),
    ("calendar", "shift", "initial_family"),
)
SETTINGS = Kind("settings", "setting, parameter, 设置, 参数", (("setting",), ("value",)), needs_name=True)
# From the most telling headers to the least.
KINDS = (OPERATIONS, ROUTINGS, CHANGEOVERS, ORDERS, SHIFTS, DOWNTIMES, HOLIDAYS, MACHINES, SETTINGS)


@dataclass(frozen=True)
class Header:
    """What a header cell says."""

    field: str
    rank: int
    unit: int | None


def unit_in_brackets(text: str) -> int | None:
    words = re.findall(r"[^\W\d_每]+", " ".join(_BRACKETS.findall(text.casefold())))
    return next((UNITS[word] for word in words if word in UNITS), None)


@lru_cache(maxsize=4096)
def parse_header(text: str, fields: tuple[str, ...]) -> Header | None:
    """Recognises a header such as "Run time (min/pc)", "duration_h" or "工单编号 / Work order"."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("_", " ")
    per_piece = bool(_PER_PIECE.search(text))
    unit = unit_in_brackets(text)
    bare = _BRACKETS.sub(" ", text).replace("#", " no ")
    readings = [(bare, unit)]
    words = re.findall(r"[^\W_]+", _PER_PIECE.sub(" ", bare))
    if words and words[-1] in UNITS:
        rest = [word for word in words[:-1] if word not in ("in", "per")]
        readings.append((" ".join(rest) or "time", UNITS[words[-1]]))
    elif per_piece:
        readings.append((" ".join(words), unit))
    if not bare.isascii() and re.search("[a-z]{3}", bare):  # in two languages
        readings += [(re.sub("[ -~]", "", bare), unit), (re.sub("[^ -~]", "", bare), unit)]
    for name, named_unit in readings:
        key = simplify(name)
        for field in fields:
            if key in SYNONYMS[field]:
                is_piece_time = per_piece and field in ("duration", "run_time")
                return Header(
                    "piece_time" if is_piece_time else field, SYNONYMS[field].index(key), named_unit
                )
    return None

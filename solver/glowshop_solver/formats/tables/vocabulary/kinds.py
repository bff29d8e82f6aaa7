"""The kinds of table, and the fields that each can have."""

from dataclasses import dataclass, field
from functools import cached_property

from glowshop_solver.formats.tables.vocabulary.headers import Vocabulary, words_of
from glowshop_solver.formats.tables.vocabulary.synonyms import WEEKDAYS, ids, moments, names, simplify

MACHINE_FIELDS = ("machine", "work_centre")
TIME_FIELDS = ("duration", "fixed_time", "piece_time", "run_time", "total_time")
SPAN_FIELDS = (*TIME_FIELDS, "lag", "max_wait", "changeover", "transport", "time_done", "time_left")
NEED_FIELDS = ("people", "tool", "needs", "machine_needs")
DONE_FIELDS = (
    *("status", "finished", "quantity_done", "quantity_left", "share_done", "time_left"),
    *("actual_start", "actual_end"),
)
# A table may have any number of columns for these.
REPEATED_FIELDS = ("label", "step_label", "machine_time", "skill", "duration_unit", "attribute")
# Several columns for one of these add up, as wait time and move time do.
ADDED_FIELDS = ("lag", "fixed_time", "piece_time")
# Ticks that leave a row out, on any sheet.
ROW_FLAGS = ("deleted", "active")
# Each may tell the routings of one product apart.
ROUTING_FIELDS = ("routing", "version", "alternative")
JOB_FIELDS = (
    *("product", "routing", "quantity", "release", "due", "due_from", "hard_deadline", "earliness_cost"),
    *("tardiness_cost", "late_fee", "after", "customer", "description", "label", "binding_promise"),
)
_STEP = (("operation", "sequence"), MACHINE_FIELDS, TIME_FIELDS)
_STEP_FIELDS = (
    *("step_name", "machine_time", "base_quantity", "batch_size", "pieces_per_cycle", "whole_order"),
    *("fixed_part", "efficiency", "duration_unit", "family", "lag", "max_wait", "pausable"),
    *("transfer_quantity", "transfer_batches", "load_size", "load_size_per_piece", "step_price"),
    *("piece_price", *NEED_FIELDS, "people_count", "mode", "step_label", "outside", "subcontractor"),
    *("alternative", "in_routing", "follows", "blocked_by", "branch_step", "return_step", "max_parts"),
    *("sequence_category", "scrap", "yield", "attribute"),
)
_DATED_STEP_FIELDS = (
    *("operation_release", "operation_due", "operation_due_from", "operation_earliness_cost"),
    *("operation_tardiness_cost", "pinned_start"),
)
OWN_MACHINE_FIELDS = (
    *("calendar", "shift", "initial_family", "stations", "efficiency", "load_capacity", "people", "setter"),
    *("pieces_per_cycle", "outside", "duration_spread", "location", "adds_changeovers"),
)
OWN_NAME = names("id, name, code, no, number, 编号, 名称, 姓名")
_ROUTING = ids("routing, route, in routing, 工艺路线, arbeitsplan")
_COUNT = names("count, number, quantity, qty, units, copies, maximum, 数量, anzahl")


@dataclass(frozen=True, eq=False)
class Kind:
    """One kind of table. It needs a column from each group of `required`."""

    name: str
    sheet_names: str
    required: tuple[tuple[str, ...], ...]
    optional: tuple[str, ...] = ()
    # A sheet of another name counts only with one of these fields, and never if there are none.
    telling: tuple[str, ...] = ()
    # Headers that are clear only on a sheet that bears the kind's name.
    aliases: dict[str, list[str]] = field(default_factory=dict)
    # Whether several sheets add up. Otherwise the user chooses one.
    adds_up: bool = False
    # Whether a sheet that bears the name but lacks a column refuses the file. Otherwise it is left unused.
    is_essential: bool = False
    # Rows that agree in these fields are merged, so nothing else may tell them apart.
    key: tuple[str, ...] = ()

    @cached_property
    def fields(self) -> list[str]:
        groups = (*self.required, self.optional, ROW_FLAGS if self.required else ())
        return list(dict.fromkeys(name for group in groups for name in group))

    def vocabulary(self, *, is_named: bool) -> Vocabulary:
        return self._vocabularies[is_named]

    def is_named(self, sheet: str) -> bool:
        name = simplify(sheet).lstrip("0123456789")
        return name in self._names or name.removesuffix("s") in self._names

    def is_in_name(self, file: str) -> bool:
        """Files bear longer names than sheets, such as "plant_shifts_2027-03-01".

        The longest ending that is a name decides, since a "bill of materials" is no list of "materials".
        """
        words = [word for word in words_of(file) if not word.isdigit() and word not in ("export", "list")]
        endings = ("".join(words[start:]) for start in range(len(words)))
        return self.is_named(next((end for end in endings if any(kind.is_named(end) for kind in KINDS)), ""))

    @cached_property
    def _names(self) -> set[str]:
        return set(names(self.sheet_names))

    @cached_property
    def _vocabularies(self) -> tuple[Vocabulary, Vocabulary]:
        return Vocabulary(self.fields), Vocabulary(self.fields, self.aliases)


OPERATIONS = Kind(
    "operations",
    "operation, 工序",
    (("job",), *_STEP),
    (*JOB_FIELDS, *_STEP_FIELDS, *_DATED_STEP_FIELDS, *DONE_FIELDS, "time_done", "timed_quantity"),
    telling=("job",),
    key=("job", "alternative", "operation", "sequence", "step_name"),
    is_essential=True,
)
ROUTINGS = Kind(
    "routings",
    "routing, route, 工艺路线, 工艺",
    (("product", "routing"), *_STEP),
    ("version", *_STEP_FIELDS),
    key=("product", *ROUTING_FIELDS, "operation", "sequence", "step_name"),
    telling=("product", "routing"),
    aliases={"step_name": names("description")},
    is_essential=True,
)
CHANGEOVERS = Kind(
    "changeovers",
    "changeover, setup, setup matrix, changeover matrix, 换型, 换型时间, 换模, 切换时间",
    (("from_family",), ("to_family",), ("changeover",)),
    (*MACHINE_FIELDS, "changeover_price", "duration_unit", "attribute_name"),
    telling=("changeover",),
    aliases={
        "from_family": names("from setup, from item, from part, from part family, from job, from value, von"),
        "to_family": names("to setup, to item, to part, to part family, to job, to value, nach"),
        "changeover_price": names("price, cost"),
    },
    is_essential=True,
)
TRANSPORTS = Kind(
    "transports",
    "transport, transport time, transport matrix, travel, travel time, transfer time, move time, 运输时间, "
    "转运时间, transporte, transportzeiten",
    (("from_location",), ("to_location",), ("transport",)),
    ("duration_unit",),
    telling=("transport",),
    aliases={"transport": names("duration, time, 时间, 时长, dauer, zeit")},
    adds_up=True,
)
ORDERS = Kind(
    "orders",
    "order, work order, production order, job, 订单, 工单, 生产订单",
    (("job",), ("product", "due", "release", "routing", "quantity", "status")),
    (*JOB_FIELDS, "version", "alternative", "family", "attribute", *DONE_FIELDS),
    telling=("product", "due", "release", "routing"),
    aliases={"job": OWN_NAME + names("reference")},
    is_essential=True,
)
SHIFTS = Kind(
    "shifts",
    "shift, calendar, working hour, 班次, 日历, 工作日历",
    (("start", *WEEKDAYS), ("end", *WEEKDAYS)),
    ("days", "date", "calendar", "shift", *MACHINE_FIELDS, "resource", "head_count", "working", "closed"),
    key=("calendar", *MACHINE_FIELDS, "resource"),
    telling=("days",),
    aliases={"head_count": _COUNT},
    is_essential=True,
)
OVERTIME = Kind(
    "overtime",
    "overtime, extra shift, 加班, überstunden",
    (("start",), ("end",)),
    ("date", "calendar", "shift", *MACHINE_FIELDS, "resource", "head_count", "working", "closed"),
    adds_up=True,
)
DOWNTIMES = Kind(
    "downtimes",
    "downtime, maintenance, 停机, 停机时间, 维护",
    (MACHINE_FIELDS, ("start",), ("end",)),
    ("downtime_id", "downtime_kind"),
    adds_up=True,
    is_essential=True,
)
HOLIDAYS = Kind(
    "holidays",
    "holiday, 假期, 节假日",
    (("date", "start"),),
    ("end", "calendar"),
    adds_up=True,
    is_essential=True,
)
MACHINES = Kind(
    "machines",
    "machine, resource, equipment, work centre, workstation, 设备, 机器, 资源, 工作中心",
    (MACHINE_FIELDS,),
    OWN_MACHINE_FIELDS,
    key=("machine",),
    telling=(*MACHINE_FIELDS,),
    aliases={
        "machine": OWN_NAME,
        "work_centre": names("type, group"),
        "stations": _COUNT,
        "location": ids("location, hall, building, site, 位置, 车间, 厂房, standort, halle"),
    },
    is_essential=True,
)
PRODUCTS = Kind(
    "products",
    "product, item, part, 产品",
    (("product",), ("family", "routing")),
    ("attribute",),
    key=("product",),
)
FAMILIES = Kind(
    "families", "family, families, 产品族, rüstgruppen", (("family",), ("attribute_name",), ("value",))
)
RESOURCES = Kind(
    "people and tools",
    "people, person, staff, employee, operator, worker, crew, team, setter, tool, tooling, fixture, mould, "
    "mold, people and tool, 人员, 员工, 班组, 工装, 模具",
    (("resource",),),
    ("head_count", "calendar", "shift", "skills", "stays_mounted", "shares"),
    aliases={"resource": OWN_NAME + ids("resource, setter"), "head_count": _COUNT + names("size, capacity")},
    adds_up=True,
)
SKILLS = Kind(
    "skills",
    "skill, skills matrix, skill matrix, qualification, 技能, 技能矩阵",
    (("resource",),),
    ("skills", "efficiency", "skill"),
    aliases={"resource": OWN_NAME, "efficiency": names("speed")},
)
LEAVE = Kind(
    "leave",
    "leave, absence, vacation, time off, 请假, 休假, urlaub",
    (("resource",), ("start", "date")),
    ("end", "head_count", "downtime_id", "downtime_kind"),
    aliases={"resource": OWN_NAME + names("who, resource"), "head_count": names("still there, available")},
    adds_up=True,
)
SUPPLIES = Kind(
    "supplies",
    "supply, supplies, material, stock, inventory, delivery, deliveries, receipt, 库存, 到货",
    (("material",), ("quantity",)),
    ("date",),
    aliases={
        "material": ids("item, part, product, 物料"),
        "quantity": names("stock, on hand, in stock, amount, 库存, 库存数量"),
        "date": moments("arrives, arrival, available, available from, delivery, due, expected, 到货"),
    },
    adds_up=True,
)
BILL_OF_MATERIALS = Kind(
    "bill of materials",
    "bill of material, bom, 物料清单, stückliste",
    (("material",), ("product", "job"), ("quantity", "order_quantity")),
    ("operation", "alternative", "scrap", "yield", "made_quantity"),
    key=("product", "job", "material", "operation", "alternative"),
    aliases={
        "product": ids("parent, assembly, 父件"),
        "quantity": names("qty per, usage, 用量, 单位用量"),
        "alternative": _ROUTING,
    },
)
PROGRESS = Kind(
    "progress",
    "progress, actual, confirmation, 进度, 报工, rückmeldungen",
    (("job",), ("operation", "sequence"), DONE_FIELDS),
    ("machine", "done_by", "assumed", "estimated", "alternative", "part", "parts"),
    aliases={
        "alternative": _ROUTING + ids("version, production version"),
        "actual_start": moments("start, begin, 开始"),
        "actual_end": moments("end, finish, finished, 结束"),
        "quantity_done": names("quantity, qty, yield, 数量"),
    },
)
PREVIOUS_PLAN = Kind(
    "previous plan",
    "previous plan",
    (("job",), ("operation",), ("machine",), ("start",), ("end",)),
    ("mode", "done_by", "setter", "part"),
)
SETTINGS = Kind("settings", "setting, parameter, 设置, 参数", (("setting",), ("value",)))
# A row for each job and a column for each step. Their columns have no roles.
TIME_MATRIX = Kind("matrix of times", "", ())
MACHINE_MATRIX = Kind("matrix of machines", "", ())

STEP_KINDS = (OPERATIONS, ROUTINGS)
SHIFT_KINDS = (SHIFTS, OVERTIME)
# From the most telling headers to the least.
KINDS = (
    *(
        *STEP_KINDS,
        CHANGEOVERS,
        TRANSPORTS,
        ORDERS,
        SHIFTS,
        OVERTIME,
        DOWNTIMES,
        HOLIDAYS,
        MACHINES,
        PRODUCTS,
    ),
    *(FAMILIES, RESOURCES, SKILLS, LEAVE, SUPPLIES, BILL_OF_MATERIALS, PROGRESS, PREVIOUS_PLAN, SETTINGS),
)
ROLES = (*KINDS, TIME_MATRIX, MACHINE_MATRIX)

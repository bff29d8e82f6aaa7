"""The names under which people write each column, in English, Chinese and some German."""

import unicodedata

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def simplify(text: str) -> str:
    """Text without case, accents, spaces and punctuation, with "center" spelled "centre"."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(filter(str.isalnum, letters)).replace("center", "centre")


def _names(listed: str) -> list[str]:
    return [simplify(name) for name in listed.split(",")]


def _ids(listed: str) -> list[str]:
    """Each name with the endings of an id. "Order no." is a better id than "Order" or "Order name"."""
    endings = _names("id, no, nr, num, number, code, 编号, 编码, 代码, 号, 編號, 號, , name, 名称")
    return [name + ending for name in _names(listed) for ending in endings]


def _moments(listed: str) -> list[str]:
    endings = _names(", date, time, datetime, at, on, by, 日期, 时间, 期, 日, 時間")
    return [name + ending for name in _names(listed) for ending in endings]


def _rates(listed: str) -> list[str]:
    endings = _names("cost, costs, penalty, weight, rate, 惩罚系数, 惩罚, 成本, 权重, 系数, 罚金")
    return [name + ending for name in _names(listed) for ending in endings]


# Where a table has several columns for one field, the name listed first wins.
SYNONYMS = {
    "job": _ids(
        "job, work order, wo, production order, prod order, manufacturing order, mfg order, shop order, mo, "
        "order, 工单, 生产工单, 生产订单, 制造订单, 生产任务单, 制令单, 订单, "
        "作业, 工件, 任务, 工單, 訂單, auftrag"
    ),
    "product": _ids("product, item, part, material, article, sku, 产品, 物料, 零件, 料, 品, 產品, artikel"),
    "quantity": _names(
        "quantity, qty, order quantity, order qty, planned quantity, planned qty, production quantity, "
        "prod qty, qty ordered, target quantity, total order quantity, input quantity, lot size, pieces, "
        "数量, 订单数量, 计划数量, 生产数量, 工单数量, 數量, menge"
    ),
    "release": _moments(
        "release, released, earliest start, ready, available, 释放, 投放, 下达, 最早开始, 最早开工, 到达"
    ),
    "due": [
        *_moments(
            "due, deadline, delivery, delivery due, order due, req due, required, requested delivery, need, "
            "promised, promise, 交货, 交付, 交, 截止, 需求, 要求完工, 要求完成, 交貨"
        ),
        *_names("liefertermin, termin"),
        # The finish that the ERP has planned serves where the customer's date is not given.
        *_moments("basic finish, 计划完工, 计划完成"),
    ],
    "earliness_cost": _rates("earliness, early, 提前, 提前期"),
    "tardiness_cost": _rates("tardiness, lateness, late, delay, 拖期, 延期, 延迟, 延误, 逾期"),
    "makespan_cost": _rates("makespan"),
    "after": _names("after, components, predecessors, predecessor, depends on, 前置工单, 前置订单, 紧前工单"),
    "operation": _ids(
        "operation, op, step, routing step, operation sequence, op seq, oper, opr, oper seq, opr seq, "
        "operation activity, sequence, seq, task, activity, "
        "工序, 工序序, 工序顺序, 工步, 步骤, vorgang, arbeitsgang"
    ),
    "machine": _ids(
        "machine, resource, equipment, workstation, station, machine centre, "
        "设备, 加工设备, 机器, 机床, 机台, 资源, 設備, 機台, maschine"
    ),
    "work_centre": _ids(
        "work centre, work ctr, wc, machine group, resource group, 工作中心, 所属工作中心, "
        "设备组, arbeitsplatz"
    ),
    "duration": _names(
        "duration, processing time, process time, proc time, processing, operation time, machining time, "
        "machine time, operation duration, standard time, std time, time, "
        "加工时间, 加工时长, 加工工时, 处理时间, 工时, 标准工时, 时长, 加工時間, dauer, bearbeitungszeit"
    ),
    "fixed_time": _names(
        "fixed time, fixed, setup time, setup, preparation time, 固定时间, 固定工时, 准备时间, 准备工时, "
        "准结工时, rüstzeit"
    ),
    "piece_time": _names(
        "piece time, time per piece, per piece time, per piece, time per unit, per unit time, per unit, "
        "unit time, "
        "run time per piece, run time per unit, run per piece, cycle time, "
        "单件时间, 单件工时, 单件加工时间, 单位工时, 节拍, stückzeit"
    ),
    # Per piece where there are quantities, as in ERP routings; otherwise the whole duration.
    "run_time": _names("run time, run, 运行时间"),
    "base_quantity": _names("base quantity, base qty, 基本数量, 基准数量"),
    "family": _names("family, setup family, product family, setup group, 产品族, 换型族, 族"),
    "lag": _names("lag, wait after, wait time, transfer time, move time, 等待时间, 转运时间"),
    "pausable": _names("pausable, interruptible, can pause, 可中断, 可暂停"),
    "operation_due": _moments("operation due, step due, 工序交货, 工序交"),
    "pinned_start": _names("pinned start, pinned, fixed start, 锁定开始时间, 固定开始时间"),
    "calendar": _ids("calendar, shift pattern, shift model, 日历, 工作日历, 班制"),
    "shift": _ids("shift, shifts, 班次"),
    "initial_family": _names(
        "initial family, current family, initial setup, current setup, 初始产品族, 当前产品族"
    ),
    "days": _names("days, day, weekdays, weekday, day of week, working days, 星期, 工作日, 周几"),
    **{
        day: _names(f"{day}, {day[:3]}, 周{chinese}, 星期{chinese}")
        for day, chinese in zip(WEEKDAYS, "一二三四五六日", strict=True)
    },
    "date": _names("date, holiday date, 日期"),
    "start": _moments("start, shift start, from, begin, 开始, 上班, 起始"),
    "end": _moments("end, shift end, to, until, finish, 结束, 下班"),
    "from_family": _names(
        "from family, from, from product, previous family, previous, 前产品族, 前产品, 原产品, 从"
    ),
    "to_family": _names("to family, to, to product, next family, next, 后产品族, 后产品, 新产品, 到"),
    "changeover": _names(
        "changeover time, changeover, setup time, setup, duration, time, changeover duration, 换型时间, "
        "换模时间, 切换时间, 时间, 时长"
    ),
    "setting": _names("setting, parameter, option, key, 设置, 参数"),
    "value": _names("value, 值, 数值"),
    "name": _names("name, plan name, 名称"),
    "origin": _names("origin, plan start, start, 计划开始, 计划开始时间"),
    "time_zone": _names("time zone, 时区"),
    "duration_unit": _names("duration unit, time unit, 时间单位"),
}

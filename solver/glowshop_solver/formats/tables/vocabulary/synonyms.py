"""The names under which people write each column, in English, Chinese and some German."""

import unicodedata

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def simplify(text: str) -> str:
    """Text without case, accents, spaces and punctuation, with "center" spelled "centre"."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(filter(str.isalnum, letters)).replace("center", "centre")


def names(listed: str) -> list[str]:
    return [simplify(name) for name in listed.split(",")]


def ids(listed: str) -> list[str]:
    """Each name with the endings of an id. "Order no." is a better id than "Order" or "Order name"."""
    endings = names("id, no, nr, num, number, code, 编号, 编码, 代码, 号, 編號, 號, , name, 名称")
    return [name + ending for name in names(listed) for ending in endings]


def moments(listed: str) -> list[str]:
    endings = names(", date, time, datetime, at, on, by, 日期, 时间, 期, 日, 時間")
    return [name + ending for name in names(listed) for ending in endings]


def _rates(listed: str) -> list[str]:
    endings = names("cost, costs, penalty, weight, rate, 惩罚系数, 惩罚, 成本, 权重, 系数, 罚金")
    return [name + ending for name in names(listed) for ending in endings]


# The finish that the ERP has planned serves as the due date where the customer's is not given.
PLANNED_FINISH = moments(
    "basic finish, 计划完工, 计划完成, 计划结束, 预计完工, 预计完成, planned end, planned finish, "
    "planned finished, planned completion, scheduled end, scheduled finish, expected end, target finish"
) + names("end date, ending date, finish date, completion date, eckendtermin, endtermin")

WHOLE_ORDER_TIME = names(
    "expected duration, planned duration, estimated duration, expected time, planned time, "
    "estimated time, total time, total duration, total processing time, 计划工时, 预计时长, 总工时"
)

# These may also number the machines of a step, or name the variants of a product.
VAGUE_ALTERNATIVES = ids("alternative, alternate, alt, variant, variante, group counter, plangruppenzähler")
# These name a whole way to make a product, unlike a revision, which may be that of one step's drawing.
METHODS = ids(
    "production version, prod version, routing version, route version, alternate method, alt method, "
    "alternative method, bill of material, bill of materials, bom reference, bill of material reference, "
    "bom version, production routing, bill of operations variant, grc, plnal, verid, fertigungsversion, "
    "生产版本, 组计数器"
) + names("version code")
# This may also say of single steps that they are done outside.
MAKE_OR_BUY = names("make or buy, make buy, 自制或外购, 自制外购")
# These may also count pieces.
PIECES_OR_SHARES = names("scrap, waste, yield, ausschuss, ausbeute, 损耗")


def _shares(listed: str) -> list[str]:
    return [name + ending for name in names(listed) for ending in names("percent, pct, rate, share,")]


# Where a table has several columns for one field, the name listed first wins.
SYNONYMS = {
    "job": ids(
        "job, work order, wo, production order, prod order, manufacturing order, mfg order, shop order, mo, "
        "order, 工单, 生产工单, 生产订单, 制造订单, 生产任务单, 制令单, 订单, "
        "作业, 工件, 任务, 工單, 訂單, auftrag, fertigungsauftrag"
    )
    + names("production id"),
    "product": ids(
        "product, item, part, material, article, sku, 产品, 物料, 零件, 料, 品, 產品, artikel, "
        "production item, item to manufacture"
    ),
    "routing": ids(
        "routing, route, process plan, bom, recipe, job type, 工艺路线, 工艺, arbeitsplan, routing group, "
        "task list group, production routing group, plangruppe, plnnr, manufacturing routing"
    ),
    "version": ids(
        "routing version, routing revision, production version, version, revision, rev, revision level, "
        "part revision, variant, alternate method, group counter, 版本, 工艺版本, variante, "
        "plangruppenzähler, bom variant, routing variant, apply on variants, bill of material"
    )
    + METHODS,
    "alternative": ids(
        "alternative routing, alternate routing, alt routing, routing alternative, alternative route, "
        "alternate route, alternate routing designator, 替代工艺, 替代工艺路线, "
        "备选工艺路线, alternativarbeitsplan, arbeitsplanalternative"
    )
    + VAGUE_ALTERNATIVES
    + MAKE_OR_BUY,
    "in_routing": names("in routing"),
    "follows": names("follows, follows step, follows steps, after step, after steps, after operation"),
    "blocked_by": names(
        "blocked by, blocked by operations, blocked by work orders, previous step, previous steps, "
        "previous operation, previous operations, previous operation no, preceding operation, "
        "preceding operations, predecessor step, predecessor steps, predecessor operation, "
        "predecessor operations, predecessors, predecessor, depends on, after, 紧前工序, 前置工序, "
        "vorgänger, blockiert durch"
    ),
    "branch_step": names(
        "branch operation, branch step, branch op, sequence branch operation, absprungvorgang, 分支工序"
    ),
    "return_step": names(
        "return operation, return step, return op, sequence return operation, rücksprungvorgang, 返回工序"
    ),
    "sequence_category": names(
        "sequence category, sequence cat, seq category, seq cat, flgat, folgenart, 序列类别, 顺序类别"
    ),
    "max_parts": names(
        "splits, max splits, maximum splits, number of splits, no of splits, max no of splits, max parts, "
        "maximum parts, split into, 拆分数, 最大拆分数, splittungen, anzahl splittungen"
    ),
    "part": names("split number, split no, split, 拆分号, splitnummer"),
    "parts": names("splits, number of splits, 拆分数, splittungen"),
    "scrap": _shares("scrap, operation scrap, component scrap, expected scrap, waste, ausschuss")
    + names("废品率, 报废率, 损耗率, 损耗, 不良率, ausschussquote, ausschussfaktor, vorgangsausschuss"),
    "yield": _shares("yield, operation yield, expected yield, ausbeute") + names("良率, 合格率, 成品率"),
    "quantity": names(
        "quantity, qty, order quantity, order qty, planned quantity, planned qty, production quantity, "
        "prod qty, qty ordered, target quantity, total order quantity, input quantity, lot size, pieces, "
        "数量, 订单数量, 计划数量, 生产数量, 工单数量, 數量, menge, "
        "product qty, product quantity, qty to manufacture, quantity to produce, for quantity, stückzahl, "
        "operation quantity, required quantity, required qty"
    ),
    "release": moments(
        "release, released, earliest start, ready, available, 释放, 投放, 下达, 最早开始, 最早开工, 到达"
    ),
    "due": [
        *moments(
            "due, deadline, delivery, delivery due, order due, req due, required, requested delivery, need, "
            "promised, promise, 交货, 交付, 交, 截止, 需求, 要求完工, 要求完成, 交貨"
        ),
        *names("liefertermin, termin, lieferdatum, fälligkeit"),
        *moments("job due, customer due, ship, shipping, deliver, needed, requested, commitment, 纳期, 納期"),
        *PLANNED_FINISH,
    ],
    "due_from": names("due from, deliver from, delivery from, earliest delivery, window start, 最早交货期"),
    "binding_promise": names("binding promise"),
    "downtime_id": names("downtime id, leave id"),
    "downtime_kind": names("kind, reason, type, category, cause, grund, 原因, 类型"),
    "hard_deadline": names("hard deadline, must end by, must finish by, 最迟完工"),
    "late_fee": names("late fee, cost if late, fixed late cost, 逾期罚款"),
    "customer": names("customer, customer name, client, 客户, 客户名称, kunde"),
    "description": names("description, order description, job description, 描述, 说明, beschreibung"),
    "earliness_cost": _rates("earliness, early, 提前, 提前期"),
    "tardiness_cost": _rates("tardiness, lateness, late, delay, 拖期, 延期, 延迟, 延误, 逾期"),
    "makespan_cost": _rates("makespan"),
    "changeover_cost": _rates("changeover, changeover time, setup, setup time, 换型"),
    "work_in_progress_cost": _rates("work in progress, work in process, wip, 在制品"),
    "duration_spread": names("duration spread, time spread, spread, 工时波动, streuung"),
    "after": names("after, components, predecessors, predecessor, depends on, 前置工单, 前置订单, 紧前工单"),
    "operation": ids(
        "operation, op, step, routing step, oper, opr, operation activity, task, activity, "
        "工序, 工步, 步骤, vorgang, arbeitsgang, process step, stage"
    ),
    "sequence": ids(
        "operation sequence, op seq, oper seq, opr seq, sequence, seq, step sequence, routing sequence, "
        "operation order, op order, step order, operation index, "
        "op index, 工序序, 工序顺序, 顺序, reihenfolge, folge, production order sequence, "
        "production routing sequence, plnfl"
    ),
    "step_name": names(
        "operation description, op description, op desc, step description, task description, operation text, "
        "operation short text, 工序描述, 工序内容, vorgangstext, kurztext"
    ),
    "machine": ids(
        "machine, resource, equipment, workstation, station, machine centre, "
        "设备, 加工设备, 机器, 机床, 机台, 资源, 設備, 機台, maschine, "
        "eligible machines, machines, 可选机器, 可选设备"
    ),
    "work_centre": ids(
        "work centre, work ctr, wc, machine group, resource group, 工作中心, 所属工作中心, "
        "设备组, arbeitsplatz, machine type, resource type, workstation type, equipment type, machine class, "
        "设备类型, maschinengruppe"
    ),
    "duration": names(
        "duration, processing time, process time, proc time, processing, operation time, machining time, "
        "machine time, operation duration, standard time, std time, time, "
        "加工时间, 加工时长, 加工工时, 处理时间, 工时, 标准工时, 时长, 加工時間, dauer, bearbeitungszeit"
    ),
    # Serves where no other column holds the time.
    "total_time": WHOLE_ORDER_TIME
    + names(
        "time required, work time, working time, production time, task time, task duration, step time, "
        "step duration, op time, time in mins, 作业时间, 机器工时, 生产时间, 工序时间, 工序工时, 用时"
    ),
    "fixed_time": names(
        "fixed time, fixed, setup time, setup, preparation time, 固定时间, 固定工时, 准备时间, 准备工时, "
        "准结工时, rüstzeit"
    ),
    "piece_time": names(
        "piece time, time per piece, per piece time, per piece, time per unit, per unit time, per unit, "
        "unit time, "
        "run time per piece, run time per unit, run per piece, cycle time, "
        "单件时间, 单件工时, 单件加工时间, 单位工时, 节拍, stückzeit"
    ),
    # Per piece where there are quantities, as in ERP routings; otherwise the whole duration.
    "run_time": names("run time, run, 运行时间"),
    "whole_order": names("is fixed time, time is fixed, for whole order"),
    "fixed_part": names("of which fixed"),
    "base_quantity": names("base quantity, base qty, per quantity, per qty, 基本数量, 基准数量, basismenge"),
    "timed_quantity": names("timed for quantity"),
    "batch_size": names("batch size, batch quantity, batch qty, 批量"),
    "pieces_per_cycle": names("pieces per cycle, parts per cycle, cavities, 模穴数"),
    "family": names("family, setup family, product family, setup group, 产品族, 换型族, 族")
    + ids("family, part family, item family, job family, changeover family, changeover group, rüstgruppe"),
    "lag": names(
        "lag, wait after, wait time, transfer time, move time, 等待时间, 转运时间, liegezeit, transportzeit"
    ),
    "outside": names(
        "subcontract, subcontracted, subcontracting, is subcontracted, outside, outside processing, "
        "outside service, outsourced, external, external processing, 外协, 委外, 是否外协, 是否委外, "
        "extern, fremdbearbeitung, fremdfertigung"
    ),
    "subcontractor": ids("subcontractor, 外协厂商, 委外厂商"),
    "deleted": names(
        "deleted, is deleted, deletion flag, delete flag, deletion indicator, marked for deletion, "
        "cancelled, canceled, is cancelled, void, obsolete, inactive, archived, "
        "删除, 已删除, 删除标记, 作废, gelöscht, löschvormerkung, löschkennzeichen, storniert"
    ),
    "active": names("active, is active, enabled, in use, 启用, 有效, aktiv"),
    "working": names(
        "working, is working, working day, workday, work day, open, available, type, day type, shift type, "
        "period, day period, 是否工作, 是否上班, 类型, arbeitstag, typ, art"
    ),
    "closed": names(
        "closed, is closed, non working, non working day, break, is break, day off, holiday, 休息, pause"
    ),
    "pausable": names("pausable, interruptible, can pause, 可中断, 可暂停"),
    "operation_due": moments("operation due, step due, 工序交货, 工序交"),
    "operation_due_from": names("operation due from, step due from"),
    "operation_release": moments("operation release, step release, 工序最早开始"),
    "operation_earliness_cost": _rates("operation earliness, step earliness"),
    "operation_tardiness_cost": _rates("operation tardiness, step tardiness"),
    "max_wait": names("max wait, maximum wait, max lag, maximum lag, longest wait, 最长等待时间"),
    "transfer_quantity": names(
        "transfer quantity, transfer qty, transfer batch size, send ahead quantity, 转移批量"
    ),
    "transfer_batches": names("transfer batches, number of transfer batches"),
    "load_size": names("load size, size in oven, oven space"),
    "load_size_per_piece": names("load size per piece, oven space per piece"),
    "step_price": names("step price, subcontract price, subcontract cost, subcontracting cost, 外协费用"),
    "piece_price": names("step price per piece, subcontract price per piece, subcontract cost per piece"),
    "people": names(
        "operator, operators, crew, skill, people, person, worker, labour, labor, 操作工, 班组, 技能"
    ),
    "people_count": names("number of people, people needed, operators needed, crew size, head count, 人数"),
    "tool": ids("tool, tools, tooling, fixture, mould, mold, 工装, 模具, werkzeug"),
    "needs": names("needs, step needs"),
    "machine_needs": names("needs on this machine"),
    "status": names(
        "status, state, order status, operation status, op status, step status, job status, "
        "work order status, "
        "system status, 状态, 工单状态, 订单状态, 工序状态"
    ),
    "finished": names("finished, done, completed, complete, is finished, op complete, 是否完成, erledigt"),
    "quantity_done": names(
        "quantity done, qty done, completed quantity, completed qty, total completed qty, qty complete, "
        "produced quantity, produced qty, manufactured qty, finished quantity, finished qty, "
        "confirmed quantity, confirmed qty, confirmed yield, good quantity, pieces done, "
        "完成数量, 完工数量, 已完成数量, 已完工数量, 报工数量, gutmenge"
    ),
    "quantity_left": names(
        "quantity left, qty left, remaining quantity, remaining qty, open quantity, open qty, "
        "outstanding quantity, outstanding qty, 剩余数量, 未完成数量, restmenge"
    ),
    "share_done": names(
        "percent done, percent complete, done percent, complete percent, completed percent, "
        "progress percent, "
        "progress, 进度, 完成率"
    ),
    "time_done": names(
        "time done, real duration, actual duration, actual time, actual operation time, 实际工时"
    ),
    "time_left": names("time left, remaining time, remaining duration, remaining work, 剩余工时, 剩余时间"),
    "actual_start": moments("actual start, started, 实际开始, 实际开工"),
    "actual_end": moments("actual end, actual finish, ended, 实际结束, 实际完工, 实际完成"),
    "done_by": names("done by, operator, operators, people, people and tools, 操作工"),
    "pinned_start": names("pinned start, pinned, fixed start, 锁定开始时间, 固定开始时间"),
    "calendar": ids("calendar, shift pattern, shift model, 日历, 工作日历, 班制"),
    "shift": ids("shift, shifts, 班次"),
    "initial_family": names(
        "initial family, current family, initial setup, current setup, 初始产品族, 当前产品族"
    ),
    "stations": names(
        "stations, number of stations, number of machines, no of machines, machine count, parallel machines, "
        "parallel capacity, production capacity, job capacity, capacity, 台数, 设备数量, 工位数, kapazität"
    ),
    "efficiency": names("efficiency, time efficiency, speed factor, 效率, 设备效率, leistungsgrad, zeitgrad"),
    "load_capacity": names("load capacity, batch capacity, oven capacity, oven load, 装炉量"),
    "setter": names("setter, setters, setup needs, changeover needs, 调机员, einrichter"),
    "resource": ids(
        "person, people, crew, team, employee, operator, worker, tool, fixture, mould, mold, person or tool, "
        "员工, 人员, 班组, 工装, 模具, mitarbeiter"
    ),
    "head_count": names("head count, number of people, crew size, 人数"),
    "skills": names("skills, skill, qualifications, qualification, 技能"),
    "stays_mounted": names("stays mounted, held while paused"),
    "shares": names("shares, shares per person"),
    "material": ids("material, component, raw material, ingredient, 子件, 原料, 材料"),
    "order_quantity": names("quantity per order, qty per order"),
    "made_quantity": names("made per order"),
    "days": names("days, day, weekdays, weekday, day of week, working days, 星期, 工作日, 周几"),
    **{
        day: names(f"{day}, {day[:3]}, 周{chinese}, 星期{chinese}")
        for day, chinese in zip(WEEKDAYS, "一二三四五六日", strict=True)
    },
    "date": names("date, holiday date, 日期"),
    "start": moments("start, shift start, from, begin, 开始, 上班, 起始"),
    "end": moments("end, shift end, to, until, finish, 结束, 下班"),
    "from_family": names(
        "from family, from, from product, previous family, previous, 前产品族, 前产品, 原产品, 从"
    ),
    "to_family": names("to family, to, to product, next family, next, 后产品族, 后产品, 新产品, 到"),
    "changeover": names(
        "changeover time, changeover, setup time, setup, duration, time, changeover duration, 换型时间, "
        "换模时间, 切换时间, 时间, 时长"
    ),
    "changeover_price": names("changeover price, changeover cost, setup cost, 换型费用"),
    "attribute_name": names("attribute, attribute name, characteristic, property, 属性, 特性, merkmal"),
    "adds_changeovers": names("changeovers add up, add changeovers, 换型时间累加, rüstzeiten addieren"),
    "from_location": names("from location, from hall, from machine, from work centre, from, von, 从, 起点"),
    "to_location": names("to location, to hall, to machine, to work centre, to, nach, 到, 终点"),
    "transport": names(
        "transport time, transport, travel time, travel, transfer time, move time, transit time, "
        "运输时间, 转运时间, 搬运时间, transportzeit, fahrzeit"
    ),
    "mode": names("mode number"),
    "setting": names("setting, parameter, option, key, 设置, 参数"),
    "value": names("value, 值, 数值"),
    "name": names("name, plan name, 名称"),
    "origin": names("origin, plan start, start, 计划开始, 计划开始时间"),
    "time_zone": names("time zone, 时区"),
    "duration_unit": names("duration unit, time unit, 时间单位"),
    "time_step": names("time step"),
    "whole_due_day": names("whole due day, any time on the due date is on time"),
    "default_family": names("default family"),
    "now": names("now, as of, progress as of"),
    "frozen_horizon": names("frozen horizon"),
    "assumed": names("assumed"),
    "estimated": names("times filled in"),
    "followed_plan": names("followed plan"),
    "machine_change_cost": names("machine change cost"),
    "resource_change_cost": names("resource change cost"),
    "shift_cost": names("time shift cost"),
}

"""What rows say of a job or a step besides its machines and times: dates, costs, rules and labels."""

import math
from collections.abc import Callable
from datetime import datetime
from fractions import Fraction

from glowshop.v1.instance_pb2 import Job, Operation
from glowshop_solver.formats.findings import quote
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.parts.agreement import agreed, common_label
from glowshop_solver.formats.tables.parts.plant import Plant
from glowshop_solver.formats.tables.parts.times import Choice
from glowshop_solver.formats.tables.rows import Row, as_text
from glowshop_solver.formats.tables.values.cells import Point
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.headers import label_key
from glowshop_solver.formats.tables.vocabulary.numbers import Exact

_Reader = Callable[[Row, str], Point | None]
# The fields that count by the piece, besides the times.
BY_THE_PIECE = ("transfer_quantity", "load_size_per_piece", "piece_price")
_LARGEST_COUNT = 2**31 - 1
_JOB_LABELS = ("product", "customer", "description")


class Details:
    def __init__(self, context: TableContext, plant: Plant) -> None:
        self._context, self._values, self._timeline = context, context.values, context.timeline
        tables = context.tables.of(kinds.ORDERS, *kinds.STEP_KINDS)
        # Most fields have no column, and then cost no time.
        self._fields = {field.partition(":")[0] for table in tables for field in table.columns}
        self._has_step_dues = any(field.startswith("operation_") for field in self._fields)
        self._ovens = {name for name, machine in plant.machines.items() if machine.batch_capacity}
        self._is_whole_day = context.settings["whole_due_day"].flag("whole_due_day")
        values = context.values
        self._job_times = self._present(
            release=("release", values.point),
            hard_deadline=("deadline", values.due),
            binding_promise=("promised", values.due),
        )
        self._step_times = self._present(
            max_wait=("max_lag", values.span),
            operation_release=("release", values.point),
        )

    def _present(self, **readers: tuple[str, _Reader]) -> list[tuple[str, str, _Reader]]:
        return [(field, *reader) for field, reader in readers.items() if field in self._fields]

    def add_to_job(self, job: Job, rows: list[Row]) -> None:
        for field, attribute, read in self._job_times:
            self._timeline.set_time(job, attribute, *agreed(rows, field, read), field)
        self._add_due(job, rows, "")
        if "late_fee" in self._fields:
            self._context.set_price(
                job, "late_cost", agreed(rows, "late_fee", self._values.number)[1], "late_fee"
            )
        for field in _JOB_LABELS:
            if field in self._fields and (text := common_label(rows, field)):
                job.labels[field] = text
        if "quantity" in self._fields and (text := common_label(rows, "quantity")):
            job.labels["quantity"] = self._values.plain_number(text)
        if "label" in self._fields:
            self._add_labels(job, rows, "label")

    def add_to_step(
        self, operation: Operation, choices: list[Choice], rows: list[Row], quantity: Exact
    ) -> None:
        fields, values = self._fields, self._values
        for field, attribute, read in self._step_times:
            self._timeline.set_time(operation, attribute, *agreed(rows, field, read), field)
        if "lag" in fields:
            self._add_lag(operation, rows)
        if "pausable" in fields:
            operation.pausable = bool(agreed(rows, "pausable", Row.flag)[0])
        if self._has_step_dues:
            self._add_due(operation, rows, "operation_")
        if "transfer_batches" in fields:
            operation.transfer_batches = agreed(rows, "transfer_batches", values.count)[0] or 0
        if "transfer_quantity" in fields and (pieces := agreed(rows, "transfer_quantity", values.number)[0]):
            operation.transfer_batches = min(math.ceil(Fraction(quantity, pieces)), _LARGEST_COUNT)
        if "max_parts" in fields and (parts := agreed(rows, "max_parts", values.count)[0] or 0) > 1:
            is_counted = quantity >= 1 and quantity % 1 == 0 and any(choice.per_lot for choice in choices)
            operation.max_parts = min(parts, int(quantity)) if is_counted else parts
        if self._ovens or "load_size" in fields:
            self._add_size(operation, rows, quantity)
        if "pinned_start" in fields:
            self._add_pin(operation, choices)
        if "step_name" in fields and (text := common_label(rows, "step_name")):
            operation.labels["description"] = text
        if "step_label" in fields:
            self._add_labels(operation, rows, "step_label")

    def _add_due(self, owner: Job | Operation, rows: list[Row], prefix: str) -> None:
        values, timeline, field = self._values, self._timeline, f"{prefix}due"
        for rate in ("earliness_cost", "tardiness_cost"):
            if prefix + rate in self._fields:
                timeline.set_rate(owner, rate, agreed(rows, prefix + rate, values.rate)[0])
        if field not in self._fields:
            return
        planned = [row for row in rows if not prefix and "planned_finish" in row.columns]
        # Each step may have its own planned finish, of which the last is the job's. A real due date beats it.
        stated = [row for row in rows if row not in planned and row[field] is not None] if planned else rows
        if not stated:
            stated = [max(planned, key=lambda row: _instant_or_number(values.due(row, field)))]
        due, row = agreed(stated, field, values.due)
        timeline.set_time(owner, "due", due, row, field)
        opens, source = (
            agreed(rows, f"{field}_from", values.point) if f"{field}_from" in self._fields else (None, row)
        )
        if opens is not None:
            timeline.set_time(owner, "due_from", opens, source, f"{field}_from")
        elif self._is_whole_day and isinstance(due, datetime) and (start := values.point(row, field)) != due:
            timeline.set_time(owner, "due_from", start, row, field)

    def _add_lag(self, operation: Operation, rows: list[Row]) -> None:
        keys = rows[0].added("lag") or ["lag"]
        stated = [(*agreed(rows, key, self._values.span), key) for key in keys]
        if lags := [(lag, row, key) for lag, row, key in stated if lag is not None]:
            self._timeline.set_time(operation, "lag", sum(lag for lag, _, _ in lags), *lags[0][1:])
        if len(keys) > 1:
            titles = " plus ".join(quote(rows[0].columns[key].title) for key in keys)
            self._context.findings.note(f"After a step, its job waits for {titles}.")

    def _add_size(self, operation: Operation, rows: list[Row], quantity: Exact) -> None:
        size = agreed(rows, "load_size", self._values.count)[0]
        each = agreed(rows, "load_size_per_piece", self._values.number)[0]
        if (
            "load_size" not in self._fields
            and not each
            and any(mode.machine in self._ovens for mode in operation.modes)
        ):
            each = 1
            self._context.findings.note("In an oven, a step takes the room of its order's quantity.")
        if size is not None or (each and quantity):
            operation.size = min(math.ceil((size or 0) + (each or 0) * quantity), _LARGEST_COUNT)

    def _add_pin(self, operation: Operation, choices: list[Choice]) -> None:
        for choice in choices:
            if (start := self._values.point(choice.row, "pinned_start")) is None:
                continue
            if operation.HasField("pinned") or len(choice.machines) > 1:
                choice.row.error(
                    "pinned_start", "Pin a step on one row only, and let that row name one machine."
                )
            elif choice.machines:
                operation.pinned.machine = choice.machines[0]
                self._timeline.set_time(operation.pinned, "start", start, choice.row, "pinned_start")
                self._context.mark(operation, choice.row, "pinned_start", "pinned")

    def _add_labels(self, owner: Job | Operation, rows: list[Row], field: str) -> None:
        for row in rows:
            for key in row.repeated(field):
                if row.raw(key) is not None:
                    owner.labels[label_key(row.columns[key].title)] = as_text(row.raw(key))


def _instant_or_number(point: Point | None) -> float:
    return -math.inf if point is None else point.timestamp() if isinstance(point, datetime) else float(point)

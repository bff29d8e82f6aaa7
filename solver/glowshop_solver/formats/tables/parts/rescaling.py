"""Steps whose figures are stated for another quantity than their order's, as in an edited plant workbook."""

import math

from glowshop.v1.instance_pb2 import Operation
from glowshop_solver.formats.findings import quote
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.parts.agreement import agreed
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.vocabulary.numbers import Exact
from glowshop_solver.model.limits import MAX_TIME

_FIELD = "timed_quantity"


class Rescaling:
    """Scales as a revision does, and so only once the times are in whole units."""

    def __init__(self, context: TableContext) -> None:
        self._context = context
        self._steps: list[tuple[str, Operation, float]] = []

    def add(self, job: str, step: Operation, rows: list[Row], quantity: Exact | None) -> None:
        if _FIELD not in rows[0].columns:
            return
        timed, row = agreed(rows, _FIELD, self._context.values.positive)
        if not timed or (quantity and math.isclose(timed, quantity, rel_tol=1e-14)):
            return
        if not quantity or quantity > timed * MAX_TIME:
            row.error(
                _FIELD,
                f"Order {quote(job)} needs a quantity: a number above 0, and within reach of this one.",
            )
            return
        self._steps.append((job, step, float(quantity / timed)))
        self._context.findings.note_case(
            "scaled orders",
            f"Order {quote(job)} was scaled from a quantity of {float(timed):.12g} "
            f"to {float(quantity):.12g}.",
        )

    def finish(self) -> None:
        if not self._steps:
            return
        from glowshop_solver.planning.quantities import scale_with_progress  # It loads NumPy.

        instance = self._context.instance
        actuals = {(actual.job, actual.operation): actual for actual in instance.replan.actuals}
        for job, step, ratio in self._steps:
            scale_with_progress(instance, step, actuals.get((job, step.id)), ratio)

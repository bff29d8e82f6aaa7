"""A job's operations, from those of its steps that are still to do."""

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from glowshop.v1.instance_pb2 import Job
from glowshop_solver.formats.findings import quote, quote_all, row_numbers
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.grids.sheets import Sheet
from glowshop_solver.formats.tables.parts.agreement import agreed
from glowshop_solver.formats.tables.parts.details import Details
from glowshop_solver.formats.tables.parts.families import Families
from glowshop_solver.formats.tables.parts.materials import Materials
from glowshop_solver.formats.tables.parts.modes import Modes, Times
from glowshop_solver.formats.tables.parts.precedence import write_follows
from glowshop_solver.formats.tables.parts.progress import Progress, is_timed
from glowshop_solver.formats.tables.parts.rescaling import Rescaling
from glowshop_solver.formats.tables.parts.scrap import Scrap
from glowshop_solver.formats.tables.parts.steps import Step
from glowshop_solver.formats.tables.parts.times import Choice, TimeReader
from glowshop_solver.formats.tables.parts.work_left import (
    WHOLE,
    Left,
    doubt_state,
    status_of,
    work_left,
)
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.numbers import Exact
from glowshop_solver.formats.tables.vocabulary.statuses import CLOSED, Status


@dataclass
class Order:
    """What a job's steps need to know of it."""

    row: Row | None
    product_row: Row | None
    quantity: Exact | None
    family: str
    # The rows of the bill of materials, by step.
    bill: dict[str, list[Row]]
    # The material that its product is, if it is one.
    makes: str


@dataclass(slots=True)
class _Work:
    """The pieces that one step works on, and for each part that has started its reports and what is left."""

    pieces: Exact
    parts: int = 0
    actuals: tuple[tuple[list[Row], Left | None], ...] = ()


class Operations:
    def __init__(
        self,
        context: TableContext,
        times: TimeReader,
        modes: Modes,
        details: Details,
        materials: Materials,
        progress: Progress,
        rescaling: Rescaling,
        scrap: Scrap,
        families: Families,
    ) -> None:
        self._scrap, self._families = scrap, families
        self._context, self._times, self._modes, self._details = context, times, modes, details
        self._materials, self._progress, self._rescaling = materials, progress, rescaling
        fields = {key for table in context.tables.all for key in table.columns}
        self.knows_progress = not fields.isdisjoint((*kinds.DONE_FIELDS, "time_done"))
        self.choices: dict[Row, Choice] = {}
        self._left_out: dict[Sheet, set[int]] = {}
        self._shortened: dict[Sheet, set[int]] = {}

    def read_row(self, row: Row) -> bool:
        """Whether the row is still open. Others need not be complete."""
        if self.knows_progress and status_of(row) in CLOSED:
            return False
        self.choices[row] = self._times.choice(row)
        return True

    def leave_out(self, rows: list[Row]) -> None:
        _remember(rows, self._left_out)

    def add(self, job: Job, steps: list[Step], order: Order) -> bool:
        """Returns whether any of the steps takes time."""
        takes_time, quantity = False, order.quantity
        reports = self._progress.take(job.id, steps, self._machines) if self.knows_progress else {}
        if self.knows_progress and any(step.routing for step in steps):
            steps = self._begun_routing(steps, reports, order)
        pieces = self._scrap.pieces(steps, quantity) if self._scrap.shares and quantity else {}
        outputs: dict[str, Exact] = {}
        whole = _Work(quantity or 0)
        for step in steps:
            left: Left | None = WHOLE
            work = _Work(pieces.get(step.id, whole.pieces)) if pieces or self.knows_progress else whole
            if self.knows_progress:
                left = self._state(job, step, order, reports.get(step.id, []), work)
            if left is not None:
                times = self._add_step(job, step, order, left, work)
                takes_time = takes_time or not times or any(map(any, times.values()))
                if order.makes:
                    outputs[step.id] = (quantity or 0) * left.share
        if steps[0].before is not None:
            write_follows(job, steps)
        if outputs:
            self._materials.produce(job, order.makes, outputs, order.row or steps[0].rows[0])
        return takes_time

    def report(self) -> None:
        sentences = {
            "Left out as finished or cancelled": self._left_out,
            "Shortened to what is left": self._shortened,
        }
        for sentence, sheets in sentences.items():
            for sheet, numbers in sheets.items():
                where = f" of {sheet.place()}" if sheet.name else ""
                self._context.findings.note(f"{sentence}: {row_numbers(sorted(numbers))}{where}.")

    def _machines(self, step: Step) -> set[str]:
        named = {row.text(row.first_filled(*kinds.MACHINE_FIELDS)) for row in step.rows}
        return named.union(*(self.choices[row].machines for row in step.rows if row in self.choices))

    def _begun_routing(self, steps: list[Step], reports: dict[str, list[Row]], order: Order) -> list[Step]:
        """Only an actual holds a job to its routing, so after other progress the others must go."""
        begun: dict[str, Row] = {}
        # Sequences may put copies of a step into several routings, so steps are known by their rows.
        worked: dict[Row, list[Row]] = defaultdict(list)
        held: dict[str, set[Row]] = defaultdict(set)
        for step in (step for step in steps if step.routing):
            own = reports.get(step.id, [])
            held[step.routing].add(step.rows[0])
            left = work_left(step.rows, own, order.quantity, None, self._context.values)
            statuses = {status_of(row) for row in (*step.rows, *own)}
            has_begun = statuses & {Status.FINISHED, Status.RUNNING} or any(map(is_timed, (*step.rows, *own)))
            if (has_begun or left.share < 1 or left.time_done) and not (
                step.is_verbatim and own and all(map(is_timed, own))
            ):
                begun.setdefault(step.routing, (own or step.rows)[0])
                worked[step.rows[0]] += own
        if not begun:
            return steps
        fitting = [name for name in dict.fromkeys((*begun, *held)) if held[name] >= worked.keys()]
        if not fitting:
            [*begun.values()][1].error(
                "", f"An order takes one routing, but {quote_all([*begun])} have all begun."
            )
            return steps
        timed = [row for first, own in worked.items() for row in (first, *own) if is_timed(row)]
        if timed and len(fitting) > 1:  # An actual names one of the copies.
            sentence = (
                f"The report holds the order to routing {quote(fitting[0])}, "
                f"though {quote_all(fitting[1:])} would fit too."
            )
            timed[0].warn("operation", sentence, "reports that fit several steps")
            del fitting[1:]
        kept = [step for step in steps if step.routing in ("", *fitting)]
        reports |= {step.id: worked[step.rows[0]] for step in kept if step.rows[0] in worked}
        return kept

    def _state(self, job: Job, step: Step, order: Order, reports: list[Row], work: _Work) -> Left | None:
        """What is to be planned of the step, if anything. `work` gets the reports that say when it ran."""
        values, rows = self._context.values, [row for row in step.rows if row in self.choices]
        self.leave_out([row for row in step.rows if row not in self.choices])
        most = max((values.count(row, "max_parts") or 0 for row in rows), default=0) if reports else 0
        parts, work.parts = self._progress.by_part(reports, most)
        is_split = len(parts) > 1 or (most > 1 and any(row["part"] for row in reports))
        count = max(work.parts or most, len(parts)) if is_split else 1
        good = work.pieces * (1 - self._scrap.of_step(step.rows))
        good = Fraction(math.floor(good) if work.pieces % 1 == 0 else good, count)
        stating = [*([order.row] if order.row else []), *rows]
        source = reports or [row for row in rows if "job" in row.columns] or stating[:1]
        is_cancelled = not rows or any(status_of(row) is Status.CANCELLED for row in reports)
        lefts: list[Left | None] = [WHOLE] * (count - len(parts))
        for own in parts:
            left = work_left(stating, own, order.quantity, good, values)
            is_done = (
                Status.FINISHED in {status_of(row) for row in (*step.rows, *own[-1:])} or left.is_nothing
            )
            has_ended = any(row["actual_end"] is not None for row in own)
            is_running = any(row["actual_start"] is not None and row["actual_end"] is None for row in own)
            if not is_cancelled and (is_running or (is_done and has_ended)):
                work.actuals += ((own, None if is_done else left),)
            if is_done and order.makes and count == 1:
                self._doubt_output(step, own, order)
            lefts.append(None if is_done else left)
        if work.actuals:
            return WHOLE  # The actuals say what is left.
        if is_cancelled or not any(lefts):
            self.leave_out(source)
            is_in_line = step.before is None and not self._context.instance.replan.actuals
            own_steps = (
                one for one in job.operations if not step.routing or one.routing in ("", step.routing)
            )
            if not any(lefts) and is_in_line and (earlier := [*own_steps][-1:]):
                sentence = (
                    f"This step is finished, but {quote(earlier[0].id)} before it is not, and was planned."
                )
                step.rows[0].warn("operation", sentence, "steps finished out of order")
            return None
        if count > 1:
            left = Left(Fraction(sum(one.share for one in lefts if one), count))
        doubt_state([*stating, *reports], left)
        if left != WHOLE:
            _remember(source, self._shortened)
        return left

    def _doubt_output(self, step: Step, reports: list[Row], order: Order) -> None:
        rows = reports or step.rows[:1]
        done = sum(self._context.values.number(row, "quantity_done") or 0 for row in rows)
        if 0 < done < (order.quantity or 0):
            sentence = f"The step finished short, but the whole quantity of {quote(order.makes)} is planned."
            rows[-1].warn("quantity_done", sentence, "short steps")

    def _add_step(self, job: Job, step: Step, order: Order, planned: Left, work: _Work) -> Times:
        rows = [row for row in step.rows if row in self.choices] if self.knows_progress else step.rows
        choices = [self.choices[row] for row in rows]
        operation = job.operations.add()
        operation.id = step.id  # Much quicker than a keyword.
        self._context.mark(operation, rows[0], "operation")
        if step.routing:
            operation.routing = step.routing
        if self._scrap.shares:
            operation.scrap_share = float(self._scrap.of_step(step.rows))
        if self._families.are_made:
            self._families.remember(
                operation, rows, *([row] for row in (order.row, order.product_row) if row)
            )
        quantity = work.pieces
        times = self._modes.add(operation, choices, quantity, planned)
        if family := ("family" in rows[0].columns and agreed(rows, "family", Row.text)[0]) or order.family:
            operation.family = family
        self._details.add_to_step(operation, choices, rows, quantity * planned.share)
        self._rescaling.add(job.id, operation, rows, order.quantity)
        if step.id in order.bill:
            self._materials.consume(operation, order.bill[step.id], quantity, planned.share)
        for reports, left in work.actuals:
            self._progress.add_actual((job.id, step.id), reports, times, left, work.parts)
        if (
            planned.time_done
            and planned.share == 1
            and not any(planned.of(*parts) for parts in times.values())
        ):
            rows[0].warn(
                "time_done", "The step has overrun its time, so none was planned for it.", "overruns"
            )
        return times


def _remember(rows: list[Row], numbers: dict[Sheet, set[int]]) -> None:
    for row in rows:
        numbers.setdefault(row.sheet, set()).add(row.number)

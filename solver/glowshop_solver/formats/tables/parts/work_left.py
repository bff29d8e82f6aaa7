"""How much of a step or an order is still to do."""

from dataclasses import dataclass
from fractions import Fraction

from glowshop_solver.formats.findings import Meanings, quote
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.values.cells import Values
from glowshop_solver.formats.tables.vocabulary.numbers import Exact
from glowshop_solver.formats.tables.vocabulary.statuses import Status, parse_status
from glowshop_solver.formats.tables.vocabulary.ticks import parse_tick

AMOUNTS = ("quantity_done", "quantity_left", "share_done", "time_left")
_STATUSES = Meanings(("open", "in progress", "on hold", "finished", "cancelled"), is_free_text=False)


@dataclass(frozen=True)
class Left:
    """What the rows say of the work left: as a share of the pieces, or in seconds."""

    share: Exact = 1
    time_done: Exact = 0
    time: Exact | None = None

    @property
    def is_nothing(self) -> bool:
        return self.share == 0 or self.time == 0

    def of(self, fixed: Exact, variable: Exact) -> Exact:
        """The fixed time stays, since the machine may have to be set up again."""
        if self.time is not None:
            return self.time
        if self.share != 1 or not self.time_done:
            return fixed + variable * self.share
        return max(fixed + variable - self.time_done, 0)


WHOLE = Left()


def status_of(row: Row) -> Status | None:
    for field in ("status", "finished"):
        if field not in row.columns or not (word := row.text(field)):
            continue
        tick = parse_tick(word) if field == "finished" else None
        if status := Status.FINISHED if tick else parse_status(word):
            return status
        if tick is None:
            row.warn_of_column(field, f"{quote(word)} is no known status, so its work was planned.")
            row.ask(field, _STATUSES)
    if row["actual_end"] is not None and all(row[field] is None for field in AMOUNTS):
        return Status.FINISHED
    return None


def work_left(
    rows: list[Row], reports: list[Row], quantity: Exact | None, good: Exact | None, values: Values
) -> Left:
    """The rows each state the whole of what is done; the `reports` of a progress sheet add up.

    `quantity` is the order's, and `good` what this step must pass on.
    """
    shares: list[Exact] = [1]
    times, time_done = [], Fraction(0)
    for row in (*rows, *reports):
        if (left := values.number(row, "quantity_left")) is not None and (
            not left or _is_known(quantity, row, "quantity_left")
        ):
            shares.append(left and Fraction(left, quantity))
        if (share := values.factor(row, "share_done", greatest=1)) is not None:
            shares.append(1 - share)
        if (time := values.span(row, "time_left")) is not None:
            times.append(time)
        time_done = max(time_done, Fraction(values.span(row, "time_done") or 0))
    for group in (*([row] for row in rows), reports):
        done = sum(values.number(row, "quantity_done") or 0 for row in group)
        if done and _is_known(quantity, group[0], "quantity_done"):
            shares.append(1 - Fraction(done, good if "operation" in group[0].columns and good else quantity))
    return Left(max(min(shares), 0), time_done, times[-1] if times else None)


def doubt_state(rows: list[Row], left: Left) -> None:
    """Warns of work that is planned in full though its rows say that it has begun, or must wait."""
    for row in rows:
        status = status_of(row)
        if status is Status.HELD:
            row.warn(
                "status", f"The status is {quote(row.text('status'))}, but the work was planned.", "holds"
            )
        elif left == WHOLE and (status is Status.RUNNING or row["actual_start"] is not None):
            row.warn(
                row.first_filled("status", "actual_start"),
                "The work has begun, but nothing says how much is left, so all of it was planned. "
                'Add a column "Quantity done" or "Time left".',
                "begun steps",
            )


def _is_known(quantity: Exact | None, row: Row, field: str) -> bool:
    if not quantity:
        row.warn_of_column(field, "The column was not used where the order has no quantity.")
    return bool(quantity)

"""The expected scrap of steps and of materials, and the pieces that each step therefore works on."""

from fractions import Fraction

from glowshop.v1.instance_pb2 import Job
from glowshop_solver.formats.findings import quote
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.grids.sheets import Percent
from glowshop_solver.formats.tables.parts.precedence import write_follows
from glowshop_solver.formats.tables.parts.steps import Step
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.vocabulary.numbers import Exact, exact, is_number

# Under a header in percent, smaller numbers are more likely shares that lost their format.
_LEAST_PERCENT = Fraction(1, 5)


class Scrap:
    def __init__(self, context: TableContext) -> None:
        self._values = context.values
        # By row, for the tables that have such a column.
        self.shares: dict[Row, Exact] = {}
        for table in context.tables.all:
            for field in (field for field in ("yield", "scrap") if field in table.columns and table.rows):
                self._read(table.rows, field)

    def of_step(self, rows: list[Row]) -> Exact:
        """Where the step's machines differ in it, the worst counts."""
        return max((self.shares.get(row, 0) for row in rows), default=0)

    def pieces(self, steps: list[Step], quantity: Exact) -> dict[str, Exact]:
        """By step. A shared step works on as many as any routing needs."""
        from glowshop_solver.model.scrap import pieces_at  # It loads NumPy, which other tables do without.

        job = Job()
        for step in steps:
            job.operations.add(id=step.id, routing=step.routing, scrap_share=float(self.of_step(step.rows)))
        if steps[0].before is not None:
            write_follows(job, steps)
        pieces: dict[str, Exact] = {}
        for routing in {step.routing for step in steps} - {""} or [""]:
            for place, count in pieces_at(job, float(quantity), routing).items():
                name = steps[place].id
                pieces[name] = max(exact(Fraction(f"{count:.12g}")), pieces.get(name, 0))
        return pieces

    def _read(self, rows: list[Row], field: str) -> None:
        """Plain numbers are all percentages, or all shares."""
        plain = {
            row: self._values.number(row, field) or 0
            for row in rows
            if is_number(cell := row[field]) and not isinstance(cell, Percent)
        }
        greatest = max(plain.values(), default=0)
        title = rows[0].columns[field].title.lower()
        says_percent = any(word in title for word in ("%", "percent", "pct"))
        if field == "yield":
            is_percent = greatest > 1
        else:
            is_percent = greatest >= 1 or (says_percent and greatest > _LEAST_PERCENT)
            if 0 < greatest < 1 and (says_percent or (greatest > _LEAST_PERCENT and "share" not in title)):
                meant = float(greatest if is_percent else 100 * greatest)
                rows[0].warn_of_column(
                    field,
                    f'{float(greatest):g} was read as {meant:g}%. Write "%" in the cells to settle that.',
                )
        for row in rows:
            if row in plain:
                share: Exact | None = Fraction(plain[row], 100 if is_percent else 1)
            elif (share := self._values.factor(row, field)) is None:
                continue
            assert share is not None
            if not 0 <= (share := 1 - share if field == "yield" else share) < 1:
                row.error(field, f"{quote(row[field])} leaves no good piece, or more than there were.")
            else:
                self.shares[row] = exact(share)

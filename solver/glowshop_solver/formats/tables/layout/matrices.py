"""Tables whose columns have no roles: changeovers or transports as a matrix, and a job shop as two."""

from dataclasses import dataclass, replace
from itertools import islice, permutations

from glowshop_solver.formats.findings import Findings
from glowshop_solver.formats.tables.grids.sheets import Cell, Sheet, cell_at
from glowshop_solver.formats.tables.layout import looks
from glowshop_solver.formats.tables.layout.mapping import Told
from glowshop_solver.formats.tables.layout.unfolding import warn_if_out_of_order
from glowshop_solver.formats.tables.rows import Column, Row, Table, as_text, is_blank
from glowshop_solver.formats.tables.vocabulary import headers, kinds
from glowshop_solver.formats.tables.vocabulary.numbers import is_number
from glowshop_solver.formats.tables.vocabulary.units import Unit

_MOST_BLOCKS = 12


def square_matrix(sheet: Sheet, kind: kinds.Kind, findings: Findings) -> Table | None:
    """From the family or location of each row to that of each column."""
    (earlier,), (later,), (time,) = kind.required
    wide = [(number, cells) for number, cells in sheet.rows.items() if len(cells) - cells.count(None) > 1]
    if len(wide) < 2:
        return None
    (header, targets), *body = wide
    first = min(next(index for index, cell in enumerate(cells) if cell is not None) for _, cells in body)
    if not {cells[first] for _, cells in body} & set(targets[first + 1 :]):
        return None
    unit = _unit(str(targets[first]))
    shapes = [
        {
            earlier: Column(first, "from"),
            later: Column(len(targets) + index, "to", shown_index=index),
            time: Column(index, str(targets[index]), unit),
        }
        for index in range(first + 1, len(targets))
    ]
    table = Table(kind, sheet, header, settled=set(range(len(targets))))
    for number, cells in body:
        padded = [*cells[: len(targets)], *[None] * (len(targets) - len(cells)), *targets]
        rows = (Row(sheet, number, padded, shape, findings) for shape in shapes)
        table.rows += (row for row in rows if row[time] is not None)
    return table


@dataclass
class _Block:
    """Rows of several cells that stand together, and the words above them."""

    sheet: Sheet
    title: str
    rows: list[tuple[int, list[Cell]]]

    @property
    def left(self) -> int:
        return min(
            next(index for index, cell in enumerate(cells) if cell is not None) for _, cells in self.rows
        )

    def line(self, position: int) -> list[Cell]:
        return self.rows[position][1][self.left :]


def matrix_pair(sheets: list[Sheet], told: dict[Sheet, Told], findings: Findings) -> list[Table]:
    """A matrix of times and one of machines, each with a row for each job and a column for each step."""
    # Each is a sheet of its own, or else they stand below one another.
    for is_parted in (False, True):
        blocks = list(
            islice((block for sheet in sheets for block in _blocks(sheet, is_parted)), _MOST_BLOCKS)
        )
        fitting = [
            (fit, times, machines)
            for times, machines in permutations(blocks, 2)
            if len(times.rows) == len(machines.rows) and (fit := _fit(times, machines, told))
        ]
        if fitting:
            break
    else:
        return []
    fit, times, machines = max(fitting, key=lambda found: found[0])
    if sum(found[0] == fit for found in fitting) > 1:
        findings.warn(
            times.sheet.place(times.rows[0][0]), "This was taken for the matrix of times, by a guess."
        )
    for block in blocks:
        if block is not times and block is not machines and block.sheet in (times.sheet, machines.sheet):
            findings.warn(block.sheet.place(block.rows[0][0]), "The rows from here on are in neither matrix.")
    top, _ = _margins(times)
    tables = [
        Table(kind, block.sheet, block.rows[0][0] if top else 0)
        for kind, block in ((kinds.TIME_MATRIX, times), (kinds.MACHINE_MATRIX, machines))
    ]
    tables[0].rows = _steps(times, machines, findings)
    return tables


def _blocks(sheet: Sheet, is_parted: bool) -> list[_Block]:
    blocks: list[_Block] = []
    title, last = sheet.name, -1
    for number, cells in sheet.rows.items():
        if len(cells) - cells.count(None) < 2:
            title = f"{sheet.name if not is_parted else ''} {as_text(cells[-1])}"
            continue
        if not blocks or (is_parted and number != last + 1):
            blocks.append(_Block(sheet, title, []))
        blocks[-1].rows.append((number, cells))
        last = number
    return [block for block in blocks if len(block.rows) > 1]


def _margins(times: _Block) -> tuple[int, int]:
    """Whether a row names the steps and a column the jobs."""
    corner, *titles = times.line(0)
    counts = [as_text(title) for title in titles] in (
        [str(n + start) for n in range(len(titles))] for start in (0, 1)
    )
    top = not all(is_blank(title) or is_number(title) for title in titles) or (
        counts and not is_number(corner)
    )
    names = [cell_at(cells, times.left) for _, cells in times.rows[top:]]
    is_step = as_text(corner).rstrip("0123456789") == as_text(titles[0]).rstrip("0123456789") != ""
    return top, not all(map(is_number, names)) or (top and not is_step)


def _fit(times: _Block, machines: _Block, told: dict[Sheet, Told]) -> int:
    """How surely these are the two matrices, in this order; 0 if they are not."""
    roles = [told[block.sheet].kind for block in (times, machines)]
    if roles != [None, None]:
        return 9 * (roles == [kinds.TIME_MATRIX, kinds.MACHINE_MATRIX])
    top, side = _margins(times)
    grids = [
        [cells[left + side :] for _, cells in block.rows[top:]]
        for block in (times, machines)
        for left in [block.left]
    ]
    if not all(is_blank(cell) or is_number(cell) for row in grids[0] for cell in row):
        return 0
    if max(map(len, grids[0])) != max(map(len, grids[1])) or max(map(len, grids[0])) < 2:
        return 0
    is_titled = looks.look_of_title(times.title) == looks.TIMES and looks.look_of_title(machines.title) in (
        looks.MACHINES,
        looks.ORDER,
    )
    used = {as_text(cell) for row in grids[1] for cell in row if not is_blank(cell)}
    are_numbers = set(map(is_number, used))
    are_counted = True not in are_numbers or all(
        name.isdecimal() and int(name[:9]) <= len(used) for name in used
    )
    visits_each_once = len(grids[1]) > 1 and all(len(row) == len(used) == len(set(row)) for row in grids[1])
    return (2 * is_titled + (visits_each_once and are_counted)) * (len(are_numbers) == 1)


def _steps(times: _Block, machines: _Block, findings: Findings) -> list[Row]:
    top, side = _margins(times)
    left, other_left = times.left, machines.left
    width = max(len(cells) - left for _, cells in times.rows)
    titles = [as_text(cell_at(times.line(0), place)) if top else "" for place in range(width)]
    places = _aligned(titles[side:], [as_text(title) for title in machines.line(0)[side:]])
    names = [
        [
            as_text(cell_at(cells, start)) if side else f"J{job}"
            for job, (_, cells) in enumerate(block.rows[top:], 1)
        ]
        for block, start in ((times, left), (machines, other_left))
    ]
    unit = _unit(f"{times.title} {titles[0]}")
    warn_if_out_of_order(titles[side:], times.sheet.place(times.rows[0][0]), findings)
    rows = []
    for name, (number, cells), partner in zip(names[0], times.rows[top:], _aligned(*names), strict=True):
        for step, place in enumerate(places):
            index = left + side + step
            time, machine = (
                cell_at(cells, index),
                cell_at(machines.rows[top + partner][1], other_left + side + place),
            )
            if is_blank(time) and is_blank(machine):
                continue
            values: dict[str, Cell] = {
                "job": name,
                "operation": titles[side + step] or step + 1,
                "sequence": step,
                "machine": f"M{machine}" if is_number(machine) else machine,
                "duration": time,
            }
            shape = {field: Column(at, "", unit, shown_index=index) for at, field in enumerate(values)}
            rows.append(Row(times.sheet, number, list(values.values()), shape, findings))
    return rows


def _unit(title: str) -> Unit:
    """A title's other brackets may say anything."""
    return replace(headers.unit_in_brackets(title), unread="")


def _aligned(names: list[str], others: list[str]) -> list[int]:
    """Where each name stands among the others if they are the same names, else in the same place."""
    places = {name: place for place, name in enumerate(others)}
    is_same = len(places) == len(names) and places.keys() == set(names)
    return [places[name] if is_same else place for place, name in enumerate(names)]

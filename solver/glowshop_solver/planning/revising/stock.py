"""The stock through revisions: what work has taken or lost, and the deliveries that people have changed."""

import math
from collections.abc import Iterable

from glowshop.v1.changes_pb2 import SupplyEdit
from glowshop.v1.instance_pb2 import Consumption, Draw, Material, Operation, Supply, SupplyRecord
from glowshop_solver.model.checks.values import time_faults
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.model.violations import quoted, refuse
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.ledger import Key, key_of
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.revising.revision import Drawn, Revision, find
from glowshop_solver.planning.wording import moment, name_of


def use_up(revision: Revision, consumes: Iterable[Consumption]) -> None:
    """What is not in stock of a made material came from a step that is still listed, and is owed."""
    for consumption in consumes:
        for material in revision.plant.materials:
            if material.id == consumption.material:
                is_made = material.id in revision.made
                supplies = _in_turn(material, revision.now if is_made else math.inf)
                if (rest := _take(material, consumption.quantity, supplies)) and is_made:
                    _owe(revision, material, rest)


def _owe(revision: Revision, material: Material, quantity: float) -> None:
    if quantity > QUANTITY_TOLERANCE:
        revision.books.owed[material.id] = revision.books.owed.get(material.id, 0) + quantity


def _in_turn(material: Material, until: float) -> list[Supply]:
    return sorted((supply for supply in material.supplies if supply.time <= until), key=lambda one: one.time)


def pay_debts(revision: Revision, until: float | None = None) -> None:
    """From the supplies up to a time, by default now."""
    debts, revision.books.owed = revision.books.owed, {}
    for material in revision.plant.materials:
        if material.id in debts:
            supplies = _in_turn(material, revision.now if until is None else until)
            _owe(revision, material, _take(material, debts[material.id], supplies))


def put_in_stock(revision: Revision, step: Operation, end: int, share: float = 1) -> None:
    """A finished step's output, unless the last export's stock includes it."""
    time = end + step.lag
    for lot in () if revision.books.includes_output_of(time) else step.produces:
        for material in revision.plant.materials:
            if material.id == lot.material:
                _add(material, time, lot.quantity * share)


def _add(material: Material, time: int, quantity: float) -> None:
    if quantity < 0:
        _take(material, -quantity, _due_at(material, time))
    else:
        (_due_at(material, time) or [material.supplies.add(time=time)])[0].quantity += quantity


def share_of(consumes: Iterable[Consumption], share: float) -> list[Consumption]:
    return [Consumption(material=use.material, quantity=use.quantity * share) for use in consumes if share]


def scrap(revision: Revision, key: Key, start: int, consumes: Iterable[Consumption]) -> None:
    """Work that came to nothing has taken its lot, which an export of older stock does not know."""
    revision.books.scrap.append(Draw(job=key[0], operation=key[1], time=start, consumes=consumes))
    use_up(revision, consumes)


def unscrap(revision: Revision, key: Key, start: int) -> None:
    """An attempt that was taken to be spoiled has gone on after all."""
    books = revision.books
    if draw := next((one for one in books.scrap if (key_of(one), one.time) == (key, start)), None):
        books.scrap.remove(draw)
        # An export that was counted later has never been charged with it.
        for use in draw.consumes if start >= books.counted else ():
            give_back(
                revision, [Material(id=use.material, supplies=[Supply(time=start, quantity=use.quantity)])]
            )


def _take(material: Material, quantity: float, supplies: Iterable[Supply]) -> float:
    """Take from some of a material's supplies in their order, and drop the empty. Returns what they lack."""
    for supply in supplies:
        taken = min(supply.quantity, quantity)
        supply.quantity -= taken
        quantity -= taken
    for number in reversed(range(len(material.supplies))):
        if material.supplies[number].quantity < QUANTITY_TOLERANCE:
            del material.supplies[number]
    return quantity


def _due_at(material: Material, time: int) -> list[Supply]:
    return [supply for supply in material.supplies if supply.time == time]


def _total_at(material: Material, time: int) -> float:
    return sum(supply.quantity for supply in _due_at(material, time))


def used_since(before: Iterable[Material], revision: Revision) -> list[Material]:
    """What has gone from each delivery. What has come is negative."""
    used = []
    for old, new in zip(before, revision.plant.materials, strict=True):
        if old != new:
            times = sorted({supply.time for supply in (*old.supplies, *new.supplies)})
            gone = [Supply(time=time, quantity=_total_at(old, time) - _total_at(new, time)) for time in times]
            used.append(Material(id=old.id, supplies=[supply for supply in gone if supply.quantity]))
    return used


def give_back(revision: Revision, used: Iterable[Material]) -> None:
    materials = {material.id: material for material in revision.plant.materials}
    for old in used:
        for supply in old.supplies if old.id in materials else ():
            _add(materials[old.id], supply.time, supply.quantity)


def swap_lot(step: Operation, consumes: Iterable[Consumption]) -> list[Consumption]:
    """Returns what the step consumed until now."""
    old = [copied(consumption) for consumption in step.consumes]
    step.ClearField("consumes")
    step.consumes.extend(consumes)
    return old


def restore_lots(revision: Revision) -> None:
    """While changes are made, every step lists its whole lot."""
    for draw in revision.books.draws:
        for step in revision.jobs[draw.job].operations if draw.job in revision.jobs else ():
            if step.id == draw.operation:
                revision.drawn[key_of(draw)] = Drawn(draw.time, swap_lot(step, draw.consumes))
    revision.books.draws = []


def edit_supply(revision: Revision, edit: SupplyEdit, field: str) -> None:
    material = find(revision.plant.materials, edit.material, f"{field}.material", "there is no material")
    name = name_of(material)
    if not (edit.HasField("add") or edit.HasField("remove")):
        reject(field, "give a delivery to add, one to remove, or both")
    for part, supply in (("add", edit.add), ("remove", edit.remove)):
        refuse(time_faults(f"{field}.{part}.time", f"the time of a delivery of {name}", supply.time))
        if not 0 <= supply.quantity < math.inf:
            reject(f"{field}.{part}.quantity", f"the quantity of {name} must be a number of at least 0")
    record = revision.books.owner(name).supplies.add()
    if edit.HasField("remove"):
        time = edit.remove.time
        total = _total_at(material, time)
        # The run shows less what finished orders have taken, and more what they have made.
        shown = total - sum(_total_at(used, time) for used in revision.books.used if used.id == material.id)
        total = max(total, shown)
        if not (total or _due_at(material, time)) or edit.remove.quantity > total + QUANTITY_TOLERANCE:
            when = moment(revision.plant, time)
            reject(f"{field}.remove", f"only {total:g} of {name} is due at {when} and not used up")
        if edit.HasField("add") and edit.add.time == time:
            # A recount speaks of what the run shows.
            total = shown
        record.removed.CopyFrom(Supply(time=time, quantity=edit.remove.quantity or total))
        _owe(revision, material, _take(material, record.removed.quantity, _due_at(material, time)))
        revision.doubt(time)
    if edit.HasField("add"):
        record.added.CopyFrom(edit.add)
        material.supplies.append(edit.add)


def carry_stock(revision: Revision, origin: int, is_own: bool) -> list[str]:
    """Tell an export's stock, counted at its origin, what it does not know. Returns that in words.

    The run's own stock knows all, and is only taken up as the run's was.
    """
    kept, books = [], revision.books
    for material in revision.plant.materials:
        record = books.plant.get(name_of(material))
        if record and [edit for edit in record.supplies if _repeat(material, edit, origin)]:
            kept.append(f"the changed deliveries of material {quoted(material.id)}")
    if is_own:
        give_back(revision, books.used)
    else:
        books.owed, books.counted = {}, origin
        use_up(revision, [use for draw in books.scrap if draw.time >= origin for use in draw.consumes])
    books.used = []
    return kept


def _repeat(material: Material, edit: SupplyRecord, origin: int) -> bool:
    """Make a person's change again, unless the export has caught up with it or has later news."""
    if edit.HasField("removed"):
        # An export shows an overdue delivery at its origin, beside the stock on hand.
        due = _due_at(material, max(edit.removed.time, origin))
        if edit.removed.time < origin:
            due = [supply for supply in due if math.isclose(supply.quantity, edit.removed.quantity)]
        if sum(supply.quantity for supply in due) < edit.removed.quantity - QUANTITY_TOLERANCE:
            return False
    elif edit.added.time < origin:
        return False
    if edit.HasField("added") and edit.added in material.supplies:
        return False
    if edit.HasField("removed"):
        _take(material, edit.removed.quantity, due)
    if edit.HasField("added"):
        material.supplies.append(edit.added)
    return True

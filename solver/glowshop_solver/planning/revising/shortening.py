"""A run shows its steps as scrap and shortages leave them. While changes are made, they are whole again.

So a loss is taken off once, however often it is reported, corrected or missing from an export.
"""

import contextlib
import math
from collections.abc import Iterator

from glowshop.v1.instance_pb2 import Instance, Job, Operation
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.conversion import copied, copy_field
from glowshop_solver.planning.ledger import Key
from glowshop_solver.planning.quantities import QUANTITY_LABEL, scale_step, totals
from glowshop_solver.planning.revising.balance import Balance, Shares
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.revising.stock import pay_debts
from glowshop_solver.report.pieces import labelled_quantity

_SIZED_FIELDS = "modes", "consumes", "produces", "size", "transfer_batches", QUANTITY_LABEL
_WHOLE = Shares(1, {}, 1)
_MOST_SHORTAGES_TOLD = 10


def make_whole(revision: Revision) -> None:
    """Before any change. It notes what the earlier run gave each order."""
    revision.made = revision.made_materials()
    for job in revision.jobs.values() if revision.made else ():
        steps = revision.route(job).steps.values()
        revision.had[job.id] = totals(use for step in steps for use in step.consumes)
        revision.gave[job.id] = totals(lot for step in steps for lot in step.produces)
    revision.was_shortened = {name for name, _ in revision.books.whole_steps}
    revision.shown = _restore(revision)


def _restore(revision: Revision) -> dict[Key, Operation]:
    """Returns the steps as they were."""
    shown, wholes = {}, revision.books.whole_steps
    for name in {name for name, _ in wholes} & revision.jobs.keys():
        for step in revision.jobs[name].operations:
            whole = wholes.get((name, step.id))
            # Somebody may have edited the instance by hand.
            if whole and [mode.machine for mode in whole.modes] == [mode.machine for mode in step.modes]:
                shown[name, step.id] = copied(step)
                for field in _SIZED_FIELDS:
                    _copy_field(whole, step, field)
    wholes.clear()
    return shown


def _value(step: Operation, field: str) -> object:
    return step.labels.get(field) if field == QUANTITY_LABEL else getattr(step, field)


def _copy_field(source: Operation, target: Operation, field: str) -> None:
    copy_field(source, target, ("labels", field) if field == QUANTITY_LABEL else field)


def read_as_whole(revision: Revision, old: Job, job: Job) -> None:
    """Whoever sends a step back as the run shows it does not mean that it was ordered so."""
    if labelled_quantity(job) < labelled_quantity(old) or labelled_quantity(job) > labelled_quantity(old):
        return
    wholes = {step.id: step for step in old.operations}
    for step in job.operations:
        if (shown := revision.shown.get((job.id, step.id))) and step.id in wholes:
            for field in _SIZED_FIELDS:
                if _value(step, field) == _value(shown, field):
                    _copy_field(wholes[step.id], step, field)


def as_run(revision: Revision, jobs: list[Job]) -> list[Job]:
    """Copies of some of the revision's orders, with what they really take and make."""
    balance, copies = Balance(revision), [copied(job) for job in jobs]
    for job in copies:
        for step in job.operations:
            _cut(revision.plant, step, balance.shares(job, step), (job.id, step.id) in revision.drawn)
    return copies


def shorten(revision: Revision) -> Balance:
    balance = Balance(revision)
    for job in () if balance.is_idle else revision.jobs.values():
        for step in job.operations:
            if (shares := balance.shares(job, step)) != _WHOLE:
                _keep_whole(revision, (job.id, step.id), step)
                _cut(revision.plant, step, shares, (job.id, step.id) in revision.drawn)
    return balance


@contextlib.contextmanager
def shortened(revision: Revision) -> Iterator[None]:
    shorten(revision)
    yield
    _restore(revision)


def _keep_whole(revision: Revision, key: Key, step: Operation) -> None:
    if key not in revision.books.whole_steps:
        whole = revision.books.whole_steps[key] = Operation(id=step.id)
        for field in _SIZED_FIELDS:
            _copy_field(step, whole, field)


def _cut(plant: Instance, step: Operation, shares: Shares, is_drawn: bool) -> None:
    if shares == _WHOLE:
        return
    quantities = [use.quantity for use in step.consumes]
    scale_step(plant, step, shares.work, shares.makes)
    for use, whole in zip(step.consumes, quantities, strict=True):
        use.quantity = whole if is_drawn else use.quantity * shares.takes.get(use.material, 1)
    if shares.pieces is not None:
        step.labels.setdefault(QUANTITY_LABEL, f"{shares.pieces:.12g}")
    for mode in step.modes if not shares.work else ():
        mode.duration = mode.fixed_duration = 0
    _drop_empty_lots(step)


def _drop_empty_lots(step: Operation) -> None:
    for lots in (step.consumes, step.produces):
        for number in reversed(range(len(lots))):
            if lots[number].quantity < QUANTITY_TOLERANCE / 1000:
                del lots[number]


def cover_debts(revision: Revision) -> None:
    """What work that has left took of a step's output is not there for others."""
    pay_debts(revision)
    if not (owed := revision.books.owed):
        return
    steps = [
        ((job.id, s.id), s) for job in revision.jobs.values() for s in revision.route(job).steps.values()
    ]
    for key, step in sorted(steps, key=lambda item: not revision.is_finished(item[0])):
        for lot in step.produces if revision.actuals.of(key) else ():
            if taken := min(lot.quantity, owed.get(lot.material, 0)):
                _keep_whole(revision, key, step)
                lot.quantity -= taken
                owed[lot.material] -= taken
        if key in revision.books.whole_steps:
            _drop_empty_lots(step)
    pay_debts(revision, math.inf)


def tell_shortages(revision: Revision, balance: Balance) -> None:
    """Those of open orders are told again with each revision, so that no run hides them."""
    before, books = revision.books.shortages, revision.books
    books.shortages = balance.shortages
    told = [one.description for one in books.shortages if one not in before or revision.is_open(one.job)]
    revision.warnings += told[:_MOST_SHORTAGES_TOLD]
    if told:
        rest = len(told) - _MOST_SHORTAGES_TOLD
        more = f"The run's ledger lists {rest} more shortages. " * (rest > 0)
        revision.warnings.append(f"{more}To make good what an order lacks, enter rework for it.")
    revision.warnings += [
        f"{free:.10g} of material {quoted(material)} will be left over."
        for material in sorted(revision.unneeded)
        if (free := round(balance.free.get(material, 0), 6))
    ]

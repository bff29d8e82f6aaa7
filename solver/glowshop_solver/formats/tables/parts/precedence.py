"""Which steps of a job wait for which, where they do not simply run one after another."""

from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise

from glowshop.v1.instance_pb2 import Job
from glowshop_solver.formats.findings import quote, quote_all
from glowshop_solver.formats.tables.parts.agreement import agreed
from glowshop_solver.formats.tables.parts.steps import Step, routes_of, step_key, steps_of
from glowshop_solver.formats.tables.rows import Row

# Programs write these where there is no predecessor.
_NOBODY = ("0", "-1")
_Name = str | float | Row


def steps_with_predecessors(rows: list[Row], *, is_scattered: bool) -> list[Step]:
    """The steps of one routing, with what their rows name. `linked` looks those names up."""
    columns = rows[0].columns
    steps = steps_of(rows, is_scattered=is_scattered)
    for step in steps if "follows" in columns or "blocked_by" in columns else ():
        text, row = agreed(step.rows, field := _field(step), Row.text)
        if text:
            step.named = [text] if any(other.id == text for other in steps) else [*row.names(field)]
        elif any(row.raw("follows") in ("-", "none", "无") for row in step.rows):
            step.named = []
    return steps


def linked(steps: list[Step]) -> list[Step]:
    """Copies that know the steps before them, and stand after those."""
    if all(step.named is None for step in steps):
        return steps
    copies = {step.id: replace(step, before=[]) for step in steps}
    known = _by_name(steps)
    for step in steps:
        _check_names(step, known)
    for route in routes_of(steps):
        links = _links(route)
        for previous, name in pairwise(["", *links]):
            copy = copies[name]
            copy.before = [*dict.fromkeys([*(copy.before or ()), *links[name]])]
            if links[name] != [previous] * bool(previous):
                copy.named = copy.named or []
    for step in (step for step in copies.values() if step.named and step.is_verbatim):
        step.before = [str(name) for name in step.named or () if name in copies] or step.before
    return _in_order(copies)


def write_follows(job: Job, steps: list[Step]) -> None:
    """A step that is left out passes on what it waited for."""
    operations = {operation.id: operation for operation in job.operations}
    before: dict[str, list[str]] = {}
    for step in steps:
        passed = ([name] if name in operations else before.get(name, ()) for name in step.before or ())
        before[step.id] = [*dict.fromkeys(name for names in passed for name in names)]
        if step.id in operations and (step.named is not None or len(operations) < len(steps)):
            operations[step.id].follows.SetInParent()
            operations[step.id].follows.operations.extend(before[step.id])


def _field(step: Step) -> str:
    return step.rows[0].first_filled("follows", "blocked_by", "branch_step")


def _by_name(steps: list[Step]) -> dict[_Name, str]:
    """The ids of the steps, by all that a cell may call them. The later of these count first."""
    known: dict[_Name, str] = {}
    for names_of in (
        lambda step, row: (step_key(row.text("sequence")), row.label("step_name").casefold()),
        lambda step, row: (f"{row.label('job')} - {step.name}", step.name.casefold(), step_key(step.name)),
        lambda step, row: (step.name, row),
        lambda step, row: (step.id,),
    ):
        known |= {name: step.id for step in reversed(steps) for name in names_of(step, step.rows[0])}
    return known


def _find(name: str | Row, known: dict[_Name, str]) -> str | None:
    spellings = (name, step_key(name), name.casefold()) if isinstance(name, str) else (name,)
    return next((known[one] for one in spellings if one in known), None)


def _check_names(step: Step, known: dict[_Name, str]) -> None:
    row = step.rows[0]
    for name in (name for name in step.named or () if not _find(name, known) and name not in _NOBODY):
        if "job" in row.columns:
            sentence = (
                f"Order {quote(row.text('job'))} has no step {quote(name)}, which was taken as finished."
            )
            row.warn(_field(step), sentence, "unknown predecessors")
        else:
            row.error(_field(step), f"The routing has no step {quote(name)}.")


def _links(route: list[Step]) -> dict[str, list[str]]:
    """A blank means the step before, unless the table shows that it means none."""
    known, places = _by_name(route), {step.id: place for place, step in enumerate(route)}
    links = {
        step.id: [*dict.fromkeys(filter(None, (_find(name, known) for name in step.named)))]
        for step in route
        if step.named is not None
    }
    # Nobody would name both of two steps that run one after the other.
    joined = {pair for names in links.values() for pair in pairwise(sorted(names, key=places.__getitem__))}
    awaited = {name for names in links.values() for name in names}
    for previous, step in pairwise(route):
        row, field = step.rows[0], _field(step)
        if step.is_verbatim or step.named is not None:
            # A shared step may name only what another routing has.
            is_lost = not (step.is_verbatim or step.routing or step.side) and previous.routing and step.named
            is_chained = step.named is None or bool(is_lost and not links[step.id])
        else:
            is_chained = not (field == "blocked_by" and awaited) and (previous.id, step.id) not in joined
        if is_chained:
            links[step.id] = [previous.id]
        elif step.named is None and step.id not in awaited:
            sentence = (
                f"Step {quote(step.id)} waits for no step and none waits for it, so it may run at any time."
            )
            row.warn(field, sentence, "steps that stand alone")
    return {step.id: links.get(step.id, []) for step in route}


def _in_order(steps: dict[str, Step]) -> list[Step]:
    """As near to the table's order as may be."""
    places = {name: place for place, name in enumerate(steps)}
    sorter = TopologicalSorter({name: step.before or () for name, step in steps.items()})
    try:
        sorter.prepare()
    except CycleError as error:
        step = steps[error.args[1][0]]
        step.rows[0].error(_field(step), f"The steps {quote_all(error.args[1][1:])} wait for one another.")
        return list(steps.values())
    ready: list[tuple[int, str]] = []
    order = []
    while sorter.is_active():
        for name in sorter.get_ready():
            heappush(ready, (places[name], name))
        order.append(name := heappop(ready)[1])
        sorter.done(name)
    for step in steps.values() if order != list(steps) else ():
        step.named = step.named or []
    return [steps[name] for name in order]

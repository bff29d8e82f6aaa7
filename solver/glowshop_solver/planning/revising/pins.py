"""Pins that a revision asks for, and older ones that events have overtaken."""

import re
from collections.abc import Iterator

import numpy as np
from google.protobuf.duration_pb2 import Duration

from glowshop.v1.changes_pb2 import Step, StepPin
from glowshop.v1.instance_pb2 import Instance, Operation, Pin
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver.errors import InvalidInputError, NoScheduleFoundError
from glowshop_solver.model.arrays import FOREVER
from glowshop_solver.model.shop import operation_name
from glowshop_solver.model.violations import quoted, violation
from glowshop_solver.planning.ledger import key_of
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.revising.choices import refuse_other_routing, rivals
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.wording import moment, with_dates
from glowshop_solver.presolve.compile import CompiledInstance, compile_instance
from glowshop_solver.presolve.proofs import earliest_completions

_PIN_FIELD = re.compile(r"jobs\[(\d+)\]\.operations\[(\d+)\]\.pinned")
_TRIAL = SolveOptions(time_limit=Duration(seconds=1), iteration_limit=1, threads=1)


def note_pin(revision: Revision, pin: StepPin, field: str) -> None:
    unpin(revision, Step(job=pin.job, operation=pin.operation), field)
    job = revision.jobs[pin.job]
    for other in rivals(job, revision.step(key_of(pin), field)):
        if other.HasField("pinned") or (job.id, other.id) in revision.pins:
            unpin(revision, Step(job=job.id, operation=other.id), field)
            name = operation_name(job.id, other.id)
            revision.warnings.append(f"A pin was released: {name} is of another routing than the new pin.")
    revision.pins[key_of(pin)] = pin, field


def unpin(revision: Revision, name: Step, field: str) -> None:
    step = revision.step(key_of(name), field)
    if step.HasField("pinned"):
        revision.supersede(revision.jobs[name.job])
        step.ClearField("pinned")
    revision.pins.pop(key_of(name), None)


def release_lost_pins(revision: Revision, instance: Instance) -> CompiledInstance:
    """Unpin what has started or cannot keep its pin, or raise if something else is wrong."""
    for job in instance.jobs:
        for step in job.operations:
            if step.HasField("pinned") and revision.actuals.of((job.id, step.id)):
                step.ClearField("pinned")
    while True:
        try:
            compiled = compile_instance(instance)
            if not (lost := list(_hopeless_pins(compiled))):
                return compiled
        except InvalidInputError as error:
            faults = [(_pinned_step(instance, fault.field), fault.description) for fault in error.violations]
            if not (lost := [(step, reason) for step, reason in faults if step]):
                raise
        for step, reason in lost:
            if step.HasField("pinned"):
                step.ClearField("pinned")
                revision.warnings.append(f"A pin was released: {with_dates(instance, reason)}.")


def _pinned_step(instance: Instance, field: str) -> Operation | None:
    match = _PIN_FIELD.match(field)
    step = instance.jobs[int(match[1])].operations[int(match[2])] if match else None
    return step if step and step.HasField("pinned") else None


def _hopeless_pins(compiled: CompiledInstance) -> Iterator[tuple[Operation, str]]:
    """Not every pin that leaves no plan can be proven to. A plan without it beats none at all."""
    if not (compiled.floor.pins and (missed := compiled.repair.missed_pins)):
        return
    # Most revisions never get here, and should not wait for the kernels.
    from glowshop_solver.solving import solve

    try:
        solve(compiled.instance, _TRIAL)
    except NoScheduleFoundError:
        for operation in missed:
            reason = f"no plan was found that keeps {compiled.shop.name(operation)} in its place"
            yield compiled.shop.operations[operation], reason


def set_new_pins(revision: Revision, before: CompiledInstance) -> CompiledInstance:
    """The instance is valid without them, so whatever is wrong with it afterwards is their fault."""
    if not revision.pins:
        return before
    instance, ends_before = before.instance, _earliest_ends(before)
    steps = {(job.id, step.id): step for job in instance.jobs for step in job.operations}
    for key, (pin, field) in revision.pins.items():
        if revision.actuals.of(key) or key not in steps:
            reject(field, f"{operation_name(*key)} has started, so it cannot be moved")
        for other in rivals(revision.jobs[key[0]], steps[key]):
            if revision.actuals.of((key[0], other.id)):
                refuse_other_routing(revision.jobs[key[0]], steps[key], other, field)
        steps[key].pinned.CopyFrom(Pin(machine=pin.machine, start=pin.start))

    def cause(description: str) -> str:
        named = [field for key, (_, field) in revision.pins.items() if operation_name(*key) in description]
        return (named or [field for _, field in revision.pins.values()])[-1]

    try:
        compiled = compile_instance(instance)
    except InvalidInputError as error:
        faults = [violation(cause(fault.description), fault.description) for fault in error.violations]
        raise InvalidInputError(faults) from None
    for number, end in _earliest_ends(compiled).items():
        job = instance.jobs[number]
        for name, limit in (("deadline", job.deadline), ("promised", job.promised)):
            if job.HasField(name) and ends_before[number] <= limit < end:  # type: ignore[arg-type]
                reject(
                    cause(""),
                    f"with this pin, job {quoted(job.id)} cannot end before {moment(instance, end)}, but its "
                    f"{'deadline' if name == 'deadline' else 'promised date'} is {moment(instance, limit)}",
                )
    return compiled


def _earliest_ends(compiled: CompiledInstance) -> dict[int, int]:
    """Of the jobs with a deadline or a promise, were no other work in their way."""
    jobs = np.flatnonzero(compiled.shop.rules.deadlines < FOREVER).tolist()
    return earliest_completions(compiled.floor, compiled.options, jobs) if jobs else {}

"""Places that a revision starts from, or that it is to keep because they were offered."""

from collections import defaultdict
from operator import attrgetter

from glowshop.v1.changes_pb2 import Proposal
from glowshop.v1.schedule_pb2 import MOVE_KIND_PROPOSED, Move, ScheduledOperation
from glowshop_solver.model.shop import operation_name
from glowshop_solver.planning.by_part import part_key, part_numbers
from glowshop_solver.planning.ledger import Key, key_of
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.revising.choices import rivals
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.presolve.compile import CompiledInstance
from glowshop_solver.report import accepted_schedule


def note_proposal(revision: Revision, proposal: Proposal, field: str) -> None:
    revision.is_accepted |= proposal.accepted
    steps: dict[Key, list[ScheduledOperation]] = defaultdict(list)
    for number, row in enumerate(proposal.operations):
        path = f"{field}.operations[{number}]"
        step, rows = revision.step(key_of(row), path), steps[key_of(row)]
        # A later row for the same part takes the place of an earlier one.
        rows[:] = [*(other for other in rows if other.part != row.part), row]
        if not 0 <= row.part <= (most := max(step.max_parts, len(revision.parts(key_of(row))))):
            reject(f"{path}.part", f"{operation_name(*key_of(row))} can run in at most {most} parts")
    for key, rows in steps.items():
        numbers, planned = sorted(row.part for row in rows), [part for *_, part in revision.parts(key)]
        if numbers != list(part_numbers(len(rows))):
            known = revision.proposed.get(key) or revision.planned.of(key)
            if not {row.part for row in known}.issuperset(numbers):
                fault = f"{operation_name(*key)} has {len(planned)} parts in the plan"
                reject(f"{field}.operations", f"{fault}: to change that, list all its parts, numbered from 1")
            rows += [row for row in known if row.part not in numbers]
        revision.proposed[key] = sorted(rows, key=attrgetter("part"))


def follow_proposals(revision: Revision) -> list[Move]:
    """Give the plan the proposed places, and return the old ones, from which the new run's moves count."""
    moves = []
    for key, rows in revision.proposed.items():
        others = [(key[0], other.id) for other in rivals(revision.jobs[key[0]], revision.step(key, ""))]
        started = {actual.part for actual in revision.actuals.of(key)}
        is_recounted = len(rows) != len(revision.parts(key))
        if any(map(revision.actuals.of, others)) or (started and is_recounted) or len(started) == len(rows):
            continue
        old = revision.planned.of(key)
        for row in old or [ScheduledOperation(job=key[0], operation=key[1])]:
            moves.append(_move_from(row))
        for other in others:
            moves += map(_move_from, revision.planned.of(other))
            revision.planned.drop(other)
        kept = {row.part: row for row in old if row.part in started}
        revision.planned.drop(key)
        revision.planned.update({part_key(row): kept.get(row.part, row) for row in rows})
    return moves


def _move_from(old: ScheduledOperation) -> Move:
    return Move(
        job=old.job,
        operation=old.operation,
        part=old.part,
        previous_machine=old.machine,
        previous_start=old.start,
        previous_end=old.end,
        previous_resources=old.resources,
        kind=MOVE_KIND_PROPOSED,
    )


def check_offer(revision: Revision, compiled: CompiledInstance) -> bool:
    """Whether the accepted plan can be stored as it was shown."""
    if accepted_schedule(compiled):
        return True
    revision.warnings.append(
        "The offer no longer fits as it was shown, since time has passed or other changes are in its way. "
        "The new run is searched from it, and orders may fare otherwise."
    )
    return False

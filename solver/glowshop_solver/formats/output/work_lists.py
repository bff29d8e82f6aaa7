"""The lists that the floor works to: one for each machine and one for each person, from now on."""

from collections.abc import Mapping

from glowshop.v1.schedule_pb2 import ScheduledOperation
from glowshop_solver.formats.output.listings import Listing, Value, risk_of
from glowshop_solver.formats.output.roster import Roster, Task
from glowshop_solver.formats.output.view import LABEL_HEADERS, PlanView


def operations(plan: PlanView) -> Listing:
    """All work in one table, also what is finished."""
    changes = _attribute_changes(plan)
    rows: list[list[Value]] = [
        [machine, *row]
        for machine, queue in plan.queues.items()
        for row in _dispatch_rows(plan, queue, changes)
    ]
    return Listing("Operations", ["Machine", *_dispatch_headers(plan)], rows).without_blank_columns()


def dispatch_lists(plan: PlanView) -> list[Listing]:
    lists, changes = [], _attribute_changes(plan)
    for machine, queue in plan.queues.items():
        rows = _dispatch_rows(plan, [entry for entry in queue if not plan.is_finished(entry)], changes)
        lists.append(Listing(machine, _dispatch_headers(plan), rows).without_blank_columns())
    return lists


def work_lists(plan: PlanView) -> list[Listing]:
    """For each person, crew or tool that has work left."""
    if not plan.instance.resources:
        return []
    task_headers = ["Start", "End", "Machine", "Job", "Operation", "Part", "Task", *LABEL_HEADERS, "Risk"]
    headers = ["No.", *task_headers, "Amount", "With"]
    lists = []
    for resource, tasks in Roster(plan).by_resource().items():
        left = [(task, plan.people(resource, amount)) for task, amount in tasks if task.span[1] > plan.now]
        is_whole = all(amount == 1 for _, amount in left)
        rows = [
            [position, *_task_cells(plan, task), None if is_whole else amount, _company(task, resource)]
            for position, (task, amount) in enumerate(left, 1)
        ]
        if rows:
            lists.append(Listing(resource, headers, rows).without_blank_columns())
    return lists


def _task_cells(plan: PlanView, task: Task) -> list[Value]:
    entry = task.entry
    kind = "Setup" if task.is_setup else plan.status(entry)
    return [
        *map(plan.moment, task.span),
        entry.machine,
        entry.job,
        entry.operation,
        plan.part_text(entry),
        kind,
        *plan.labels_of(entry),
        risk_of(plan, entry.job),
    ]


def _company(task: Task, resource: str) -> str:
    names = task.entry.setup_resources if task.is_setup else task.entry.resources
    return ", ".join(name for name in names if name != resource)


def _attribute_changes(plan: PlanView) -> dict[int, str]:
    """By operation, what its setup changes, such as "colour: black → white"."""
    families, changes = {family.id: family.attributes for family in plan.instance.families}, {}
    for machine in plan.instance.machines:
        names = dict.fromkeys(setup.attribute for setup in machine.attribute_setups)
        # Work that has left the plan may have been the last on the machine.
        uses: list[tuple[int, int, str, ScheduledOperation | None]] = [
            (mount.since, mount.since, mount.family, None)
            for mount in plan.instance.replan.mounts
            if mount.machine == machine.id
        ]
        for entry in plan.queues[machine.id] if names else ():
            if entry.start < entry.end:
                uses.append((entry.start, entry.end, plan.steps[entry.job, entry.operation].family, entry))
        old: Mapping[str, str] = families.get(machine.initial_family, {})
        for *_, family, work in sorted(uses, key=lambda use: use[:2]):
            new: Mapping[str, str] = families.get(family, {})
            if work and work.setup_duration:
                changed = (name for name in names if name in old and name in new and old[name] != new[name])
                changes[plan.number_of(work)] = ", ".join(
                    f"{one}: {old[one]} → {new[one]}" for one in changed
                )
            old = new
    return changes


def _dispatch_headers(plan: PlanView) -> list[str]:
    setup = [plan.with_unit("Setup"), "Setup from", "Setup by", "Change"]
    work = ["Start", "End", "Load", "People and tools", "Job due", "Risk", "Status"]
    return ["No.", "Job", "Operation", "Part", "Routing", *LABEL_HEADERS, "Family", *setup, *work]


def _dispatch_rows(
    plan: PlanView, queue: list[ScheduledOperation], changes: dict[int, str]
) -> list[list[Value]]:
    loads: dict[tuple[int, int], int] = {}
    return [
        [
            position,
            entry.job,
            entry.operation,
            plan.part_text(entry),
            plan.routings.get(entry.job),
            *plan.labels_of(entry),
            plan.steps[entry.job, entry.operation].family,
            plan.amount(entry.setup_duration) or None,
            plan.moment(entry.setup_start) if entry.setup_duration else None,
            ", ".join(entry.setup_resources),
            changes.get(plan.number_of(entry)),
            plan.moment(entry.start),
            plan.moment(entry.end),
            loads.setdefault((entry.start, entry.end), len(loads) + 1) if plan.is_in_oven(entry) else None,
            ", ".join(entry.resources),
            plan.limit(plan.jobs[entry.job], "due"),
            "" if plan.is_finished(entry) else risk_of(plan, entry.job),
            plan.status(entry),
        ]
        for position, entry in enumerate(queue, 1)
    ]

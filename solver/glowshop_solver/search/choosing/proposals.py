"""What is put forward for the next round, and how a plan gets from one selection to another."""

import math
from typing import Any

import numpy as np

from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.model.arrays import NONE, Placement
from glowshop_solver.model.columns import Mask
from glowshop_solver.model.layout import Options, part_of
from glowshop_solver.model.parts import parts_in
from glowshop_solver.presolve.compile import CompiledInstance
from glowshop_solver.report.entries import entries_of_placement
from glowshop_solver.search.choosing.parameters import CHOOSING
from glowshop_solver.search.view import View


def with_late_work_split(view: View, placement: Placement, plan: Schedule) -> Schedule | None:
    """The plan with more rows for those steps of late orders whose parts would gain, if there are any.

    A timetable seldom finds that in a tight plan, where the parts must fit into gaps.
    """
    compiled, shop, dues = view.compiled, view.compiled.shop, view.compiled.shop.due_dates
    late = dues[placement.end[dues["operation"]] > dues["time"]]
    rates = np.bincount(shop.job_of[late["operation"]], late["tardiness_cost"], len(shop.jobs))
    price, counts = CHOOSING.machine_time_rate * view.space.typical_rate, {}
    for (number, place), options in compiled.options.parts.items():
        job, costs = shop.jobs[number], {}
        for count in options if rates[number] else ():
            modes = part_of(job.operations[place], count).modes
            if count <= len(quickest := sorted(mode.duration for mode in modes)[:count]):
                costs[count] = rates[number] * max(quickest) + price * sum(quickest)
        counts[job.id, job.operations[place].id] = min(costs, key=costs.__getitem__, default=1)
    if max(counts.values(), default=1) == 1:
        return None
    rows = zip(plan.operations, parts_in(plan.operations), strict=True)
    return Schedule(
        operations=[row for row, part in rows for _ in range(counts.get(part[:2], 1) if part.of == 1 else 1)]
    )


def changed_at_random(options: Options, generator: np.random.Generator) -> Options:
    """With another routing or number of parts selected for one job or step, or for a few."""
    routings, parts = dict(options.routings), dict(options.parts)
    tables: tuple[Any, ...] = routings, parts
    choices = [(table, key) for table in tables for key, own in table.items() if len(own) > 1]
    for place in generator.integers(len(choices), size=generator.geometric(CHOOSING.single_change_chance)):
        table, key = choices[place]
        turn = generator.integers(1, len(table[key]))
        table[key] = [*table[key][turn:], *table[key][:turn]]
    return Options(routings, parts)


def charge_parts(view: View) -> None:
    """Otherwise steps are split wherever that costs nothing yet, and take up room that later rounds need."""
    searched = view.searched
    parts = searched.shop.steps["parts"][searched.shop.mode_operations[searched.mode_rows]]
    searched.problem = searched.problem._replace(modes=searched.problem.modes.copy())
    searched.problem.modes["move_cost"] += (
        CHOOSING.part_price * view.space.typical_delay_cost * (1 - 1 / parts)
    )


def some_options(options: Options, generator: np.random.Generator) -> Options:
    """The selected ones, and as many others as a round can try."""
    parts = {}
    for step, (selected, *others) in options.parts.items():
        # Numbers near the present one are the likeliest to be better.
        distances = np.abs(np.log(others) - math.log(selected)) * generator.exponential(size=len(others))
        parts[step] = [
            selected,
            *(others[place] for place in np.argsort(distances)[: CHOOSING.most_counts - 1]),
        ]
    size = sum(sum(counts[1:]) for counts in parts.values())
    chance = CHOOSING.most_alternatives / max(size, 1)
    parts = {step: own if generator.random() < chance else own[:1] for step, own in parts.items()}
    return Options(options.routings, parts)


def rows_of(compiled: CompiledInstance, placement: Placement, present: Mask | None = None) -> Schedule:
    """The places alone, unverified: enough for another selection to take the plan up."""
    shop, entries, plan = compiled.shop, entries_of_placement(compiled, placement), Schedule()
    names, is_work = shop.needs.resource_ids, ~shop.is_join if present is None else present & ~shop.is_join
    numbers = entries.machines, entries.starts, entries.ends, entries.modes, entries.setup_starts
    columns = (own[is_work].tolist() for own in (np.arange(len(is_work)), *numbers))
    for operation, machine, start, end, mode, setup_start in zip(*columns, strict=True):
        row = plan.operations.add()
        row.job, row.operation, row.part, _ = shop.keys[operation]
        row.machine, row.start, row.end = shop.machine_ids[machine], start, end
        if mode != NONE:
            row.mode = mode
        if names:
            row.resources.extend(names[one] for one in entries.resources.get(operation, ()))
            row.setup_resources.extend(names[one] for one in entries.setup_resources.get(operation, ()))
            row.setup_start = setup_start
    return plan

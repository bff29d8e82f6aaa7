"""From a timetable to the plan that is played, and from the plays to each order's chance."""

import functools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.model.arrays import ALWAYS_OPEN, FOREVER, NONE, WINDOW, Floats, Ints, Records
from glowshop_solver.model.calendars.clock import Clock
from glowshop_solver.model.columns import Column, Mask, point_to
from glowshop_solver.model.limits import SAFE_CHANCE
from glowshop_solver.model.needs import Assignment
from glowshop_solver.report.chances.play import ARC, STEP, USE, Plan, play
from glowshop_solver.report.chances.replans import (
    next_replan,
    patience_of,
    released_sooner,
    shifted,
    shifts_of,
)
from glowshop_solver.report.timetable import Timetable

# Operations played in all, within these numbers of plays.
_EFFORT, _FEWEST_PLAYS, _MOST_PLAYS = 500_000, 20, 400
_MOST_PLACES_EACH = 8


def add_chances(table: Timetable, schedule: Schedule) -> None:
    shop = table.shop
    dues = np.array([job.due if job.HasField("due") else FOREVER for job in shop.jobs])
    completions = _completions(table, dues)
    safe = np.quantile(completions, SAFE_CHANCE, axis=0, method="higher").clip(max=Clock(shop.instance).limit)
    chances = (completions <= dues).mean(axis=0)
    for number, result in enumerate(schedule.jobs):
        result.safe_completion = max(int(safe[number]), result.completion)
        if dues[number] < FOREVER:
            result.on_time_chance = chances[number]


def _completions(table: Timetable, dues: Column) -> Column:
    """By play and job."""
    shop, loads = table.shop, table.leaders * table.takes_machine
    order = np.lexsort((np.array(shop.precedence_rank), loads, table.ends, table.starts))
    order = order[~table.started[order] | (table.ends[order] > table.compiled.floor.now)]
    uses, places = _uses(table, order)
    plan, generator = _plan(table, order, uses), np.random.default_rng(0)
    pairs = int(np.clip(_EFFORT // max(len(order), 1), _FEWEST_PLAYS, _MOST_PLAYS)) // 2

    def drawn(count: int) -> Floats:
        # A play and its mirror image err in opposite ways.
        half = generator.standard_normal((pairs, count))
        return np.concatenate((half, -half))

    def played(steps: Records) -> Ints:
        ends = np.tile(table.ends[shop.last_operations].astype(np.int32), (2 * pairs, 1))
        free = np.tile(places, (2 * pairs, 1))
        play(plan._replace(steps=steps), deviations, free, np.zeros(len(order), np.int32), ends)
        return ends

    deviations = drawn(len(order))
    completions = played(plan.steps)
    if not (is_late := (completions > dues)[:, dues < FOREVER]).any():
        return completions.astype(np.int64)
    shifts = shifts_of(table, is_late.mean(), drawn(len(dues)))
    sooner = played(released_sooner(table, order, plan.steps, ~_is_tied(table)[order]))
    # A replan hurries an order only as far as its due date asks.
    rescued: Column = np.maximum(shifted(table, sooner, shifts), dues)
    return np.minimum(shifted(table, completions, shifts), rescued)


def _is_tied(table: Timetable) -> Mask:
    """No work begins before its materials, or off its pin."""
    is_tied: Mask = table.compiled.problem.operations["pinned"].copy()
    is_tied[list(table.compiled.frozen)] = False
    is_tied[list(table.shop.rules.consumes)] = True
    return is_tied


def _plan(table: Timetable, order: Column, uses: list[list[tuple[int, int, int, bool]]]) -> Plan:
    shop, floor, work = table.shop, table.compiled.floor, table.work
    steps, rows = np.zeros(len(order), STEP), np.full(len(table.ends), NONE)
    rows[order] = np.arange(len(order))
    # No order begins ahead of its plan.
    is_held = _is_tied(table) | (shop.steps["first_share"] > 0)
    not_before = np.where(is_held, table.starts, shop.operation_releases).clip(min=floor.now)
    not_before[shop.is_join] = 0

    before, after = shop.precedences
    # Transfer batches overlap a step with the next.
    lags = np.minimum(shop.lags_between(shop.arcs, table.machines), table.starts[after] - table.ends[before])
    waits = ~table.started[after]
    is_over = waits & (rows[before] == NONE)
    np.maximum.at(not_before, after[is_over], (table.ends[before] + lags)[is_over])
    live = np.flatnonzero(waits & ~is_over & (rows[before] < rows[after]))
    live = live[np.argsort(rows[after[live]], kind="stable")]
    arcs = np.zeros(len(live), ARC)
    arcs["before"], arcs["lag"] = rows[before[live]], lags[live]
    point_to(steps, "arcs", np.bincount(rows[after[live]], minlength=len(order)))
    point_to(steps, "uses", np.array([len(own) for own in uses], np.int64))

    left = work.parts.after(floor.now).totals(len(rows))
    steps["not_before"] = np.where(table.started, floor.now, not_before)[order]
    steps["planned_start"], steps["duration"] = table.starts[order], left[order]
    steps["pausable"] = (shop.pausable | table.started)[order]
    steps["setup"] = (table.setups * ~table.started)[order]
    steps["joins_load"][1:] = table.leaders[order[1:]] == table.leaders[order[:-1]]
    steps["spread"] = np.sqrt(np.log1p(shop.spreads**2))[table.machines[order]]
    steps["result"] = np.where(np.isin(order, shop.last_operations), shop.job_of[order], NONE)
    flat = np.array([use for own in uses for use in own], USE)
    return Plan(steps, arcs, flat, _windows(table, order, steps), patience_of(table), next_replan(table))


def _assignments(table: Timetable, order: Column) -> Iterator[tuple[int, Assignment]]:
    """The machine and the resources of each operation."""
    resources, amounts = (column[order].tolist() for column in table.work.assignments)
    for machine, own, taken in zip(table.machines[order].tolist(), resources, amounts, strict=True):
        yield machine, tuple(pair for pair in zip(own, taken, strict=True) if pair[0] != NONE)


def _windows(table: Timetable, order: Column, steps: Records) -> Records:
    """The hours in which each step has its machine and its people."""
    tables, ranges, rows, count = [ALWAYS_OPEN], {}, [], 1
    for machine, assignment in _assignments(table, order):
        hours = table.hours.with_resources(machine, assignment)
        if hours not in ranges:
            ranges[hours] = count, count + len(hours.windows)
            tables.append(hours.windows)
            count += len(hours.windows)
        rows.append(ranges[hours])
    steps["windows_begin"], steps["windows_end"] = np.array(rows, np.int32).reshape(-1, 2).T
    return np.concatenate(tables, dtype=WINDOW)


def _uses(table: Timetable, order: Column) -> tuple[list[list[tuple[int, int, int, bool]]], Ints]:
    """What each step takes, and when each place is free at first.

    A crew has as many places as the plan fills at once, counted in the least that a step takes of it.
    """
    machines = len(table.shop.machine_ids)
    takers: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for row, (machine, assignment) in enumerate(_assignments(table, order)):
        if table.takes_machine[order[row]]:
            takers[machine].append((row, 1))
            for resource, amount in assignment:
                takers[machines + resource].append((row, amount))
    uses: list[list[tuple[int, int, int, bool]]] = [[] for _ in order]
    begin = 0
    for owner, own in takers.items():
        rows, amounts = np.array(own).T
        counts = -(-amounts // max(amounts.min(), -(-amounts.max() // _MOST_PLACES_EACH), 1))
        size = (
            1
            if owner < machines and not table.shares_machine[order[rows[0]]]
            else _most_at_once(table, order[rows], counts)
        )
        for row, count in zip(rows.tolist(), counts.tolist(), strict=True):
            uses[row].append((begin, begin + size, count, owner < machines))
        begin += size
    return uses, np.full(begin, table.compiled.floor.now, np.int32)


def _most_at_once(table: Timetable, operations: Column, counts: Column) -> int:
    times = np.concatenate((table.ends[operations], table.starts[operations]))
    changes = np.concatenate((-counts, counts))
    return int(max(changes[np.argsort(times, kind="stable")].cumsum().max(), counts.max()))


@functools.cache
def warm_up_chances() -> None:
    """Load the kernel, compiling it on first use."""
    nothing = np.zeros((0, 0), np.int32)
    plan = Plan(np.zeros(0, STEP), np.zeros(0, ARC), np.zeros(0, USE), ALWAYS_OPEN, 0, 0)
    play(plan, np.zeros((0, 0)), nothing, np.zeros(0, np.int32), nothing)

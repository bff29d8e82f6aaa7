"""The cheapest route of each tree of jobs at given prices, by dynamic programming over its steps' starts."""

import math

import numpy as np

from glowshop_solver.bounds.lagrangian.arrays import JobTrees, PeriodPrices, StartCells
from glowshop_solver.bounds.lagrangian.charges import (
    add_prices,
    allow_for_slack,
    end_cost,
    follow_run,
    period_of,
)
from glowshop_solver.jit.kernels import inlined, kernel, subroutine
from glowshop_solver.model.arrays import NONE, Floats, Records

# What beginning a stretch takes, in starts.
_STRETCH_WORK = 8
_NEVER = 2**40


@kernel
def route_trees(
    network: JobTrees,
    prices: PeriodPrices,
    grid: StartCells,
    usage: Floats,
    tree: int,
    stop: int,
    most_work: int,
) -> tuple[int, float, int]:
    """Route trees up to `stop`, adding to `usage`. Returns the next tree, their cost and the work done."""
    steps, cells = network.steps, network.cells
    cost, work = 0.0, 0
    while tree < stop and work < most_work:
        begin, end = network.tree_begin[tree], network.tree_begin[tree + 1]
        bits = max(grid.cell_bits - steps[end - 1].refinement, 0)
        slack = (1 << bits) - 1 if grid.is_proof else 0
        _lay_out_tables(network, prices, bits, begin, end)
        for index in range(begin, end):
            step = steps[index]
            for staffed in range(step.staffed_modes_begin, step.staffed_modes_end):
                work += _try_staffed_mode(network, prices, step, staffed, bits, 0 if step.pinned else slack)
            if step.feeds != NONE:
                _pass_on(network, step)
        cost += cells[steps[end - 1].row].cost
        for index in range(end - 1, begin - 1, -1):
            step = steps[index]
            cell = step.row + (0 if step.feeds == NONE else steps[step.feeds].cell)
            # A proof may have let the next step's last batch start in a later cell.
            while cells[cell].staffed == NONE:
                cell += 1
            step.staffed, step.start = cells[cell].staffed, cells[cell].start
            run_end = _book(network, prices, usage, step)
            staffed_mode = network.staffed_modes[step.staffed]
            step.cell = min(_fed_cell(step, staffed_mode, step.start, run_end, bits), step.cells - 1)
        tree += 1
    return tree, cost, work


@subroutine
def _lay_out_tables(network: JobTrees, prices: PeriodPrices, bits: int, begin: int, end: int) -> None:
    """Give each step cells up to where tardiness alone would cost more than the tree's last route does now.

    Any number is valid, because a step's last cell stands for all later starts and is free.
    """
    steps, known = network.steps, 0.0
    for index in range(begin, end):
        step = steps[index]
        if step.staffed != NONE:
            known += (
                step.own_cost
                + follow_run(network, prices, network.staffed_modes[step.staffed], step.window, step.start)[0]
            )
    # The last route may have come from a coarser grid, which flatters it.
    margin = 2 << prices.period_bits
    row, room = 0, len(network.cells) // (end - begin) - 1
    for index in range(end - 1, begin - 1, -1):
        step = steps[index]
        latest, following = float(prices.until), 1
        if step.feeds != NONE:
            fed = steps[step.feeds]
            following = fed.cells
            if not fed.pinned:
                latest = fed.head + (fed.cells << bits) - step.lead
        for number in range(step.costs_begin, step.costs_end):
            due = network.end_costs[number]
            if due.tardiness_cost > 0:
                latest = min(latest, due.time + known / due.tardiness_cost - step.duration + margin)
        delay = max(int(min(latest, prices.until)) - step.head, 0)
        step.cells = 1 if step.pinned else min((delay >> bits) + 3, room)
        step.row = row
        row += max(step.cells, following)
    for cell in range(row):
        network.cells[cell].arrival, network.cells[cell].cost = 0.0, math.inf


@subroutine
def _try_staffed_mode(
    network: JobTrees, prices: PeriodPrices, step: Records, number: int, bits: int, slack: int
) -> int:
    """Offer each start of one way to the next step's cells. Returns the work done.

    Starts whose runs begin in one window and end in one window differ only by a shift: they form a stretch.
    """
    staffed, windows = network.staffed_modes[number], network.windows
    window, unbroken = staffed.window, 1 if step.pausable else staffed.duration
    cell = work = 0
    while cell < step.cells:
        edge = step.head + (cell << bits)
        start = max(edge, staffed.ready, windows[window].start)
        while window + 1 < staffed.windows_end and start + unbroken > windows[window].end:
            window += 1
            start = max(start, windows[window].start)
        cell = min((start - step.head) >> bits, step.cells - 1)
        price, end, handover, last = follow_run(network, prices, staffed, window, start)
        room = min(windows[window].end - 1 - start, windows[last].end - end - slack)
        count = max(min((room >> bits) + 1, step.cells - 1 - cell), 1) if start == edge else 1
        latest = _latest_end(windows, staffed, last, start, end, slack, step.pausable)
        is_endless = cell == step.cells - 1 and not step.pinned

        costs, fed_cell = network.stretch[:count], _fed_cell(step, staffed, start, latest, bits)
        for shift in range(count):
            costs[shift] = (
                network.cells[step.row + min(fed_cell + shift, step.cells - 1)].arrival + staffed.price
            )
        if not is_endless:
            add_prices(network, prices, staffed, costs, price, start, end, bits)
            if slack:
                allow_for_slack(
                    network, prices, staffed, costs, start, end, bits, slack, latest > end + slack
                )
        if is_endless or staffed.may_end_later:
            latest = _NEVER
        for due in network.end_costs[step.costs_begin : step.costs_end]:
            for shift in range(count):
                costs[shift] += end_cost(due, end + (shift << bits), latest + (shift << bits))

        target, most = 0, 0
        if step.feeds != NONE:
            fed = network.steps[step.feeds]
            target, most = (handover + step.lag - fed.head) >> bits, fed.cells - 1
        table = network.cells[step.row :]
        for shift in range(count):
            best = table[np.uint64(max(min(target + shift, most), 0))]
            is_better = costs[shift] < best.cost
            best.staffed = number if is_better else best.staffed
            best.start = start + (shift << bits) if is_better else best.start
            best.cost = costs[shift] if is_better else best.cost
        cell += count
        work += (count + _STRETCH_WORK) * (2 + (staffed.uses_end - staffed.uses_begin) * (2 if slack else 1))
    return work


@inlined
def _fed_cell(step: Records, staffed: Records, start: int, end: int, bits: int) -> int:
    """The cell by which all that feeds a run must have come."""
    time = end + -staffed.duration // step.batches_in if step.batches_in else start
    cell: int = (time - step.head) >> bits
    return cell


@inlined
def _latest_end(
    windows: Records, staffed: Records, last: int, start: int, end: int, slack: int, pausable: bool
) -> int:
    """A time by which a run that ends in window `last` would end even if it started up to `slack` later."""
    if end + slack <= windows[last].end or last + 1 == staffed.windows_end:
        return end + slack
    following = windows[last + 1]
    if not pausable:
        return end + slack if following.start > start + slack else _NEVER
    latest: int = following.start + slack
    return latest if latest <= following.end else _NEVER


@inlined
def _pass_on(network: JobTrees, step: Records) -> None:
    """What is ready for one cell of the next step is ready for all later ones."""
    cells, fed = network.cells, network.steps[step.feeds]
    cost, staffed, start = math.inf, NONE, 0
    for target in range(fed.cells):
        best = cells[step.row + target]
        if best.cost < cost:
            cost, staffed, start = best.cost, best.staffed, best.start
        best.staffed, best.start = staffed, start
        cells[fed.row + target].arrival += cost


@subroutine
def _book(network: JobTrees, prices: PeriodPrices, usage: Floats, step: Records) -> int:
    """Note what a step costs, prices aside, and add what it takes to `usage`. Returns its end."""
    staffed, windows = network.staffed_modes[step.staffed], network.windows
    window, time, left = staffed.window, step.start, staffed.duration
    while window + 1 < staffed.windows_end and windows[window].end <= time:
        window += 1
    step.window = window
    end = follow_run(network, prices, staffed, window, time)[1]
    step.own_cost = staffed.price
    for due in network.end_costs[step.costs_begin : step.costs_end]:
        step.own_cost += end_cost(due, end, end)
    while left and time < prices.until:
        period = period_of(prices, time)
        units = min(
            left, windows[window].end - time, prices.origin + ((period + 1) << prices.period_bits) - time
        )
        for number in range(staffed.uses_begin, staffed.uses_end):
            usage[network.uses[number].station, period] += network.uses[number].share * units
        time, left = time + units, left - units
        if time == windows[window].end and left:
            window += 1
            time = windows[window].start
    return end

"""Active decoding: operations are booked one by one, each into the first gap that holds it."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.calendars import earliest_run
from glowshop_solver.engine.randomness import RandomState, below
from glowshop_solver.engine.sorting import Entries, entry, index_of, sort
from glowshop_solver.engine.travel import has_travel, lag_between
from glowshop_solver.jit.kernels import inlined, kernel, subroutine
from glowshop_solver.model.arrays import FOREVER, NONE, Ints, Problem, Records, record

BOOKING = record(start=np.int32, end=np.int32, setup_row=np.int32, setup_column=np.int32)
# A machine's bookings are sorted rows from `begin` to `end`; the first stands for its initial state.
LANE = record(begin=np.int32, end=np.int32, latest_start=np.int32)


class Board(NamedTuple):
    lanes: Records
    bookings: Records
    end: Ints  # by operation
    entries: Entries
    order: Ints  # the result: all operations by their start


def empty_board(problem: Problem) -> Board:
    count = len(problem.operations)
    room = np.bincount(problem.modes["machine"], minlength=len(problem.machines)) + 1
    lanes = np.zeros(len(room), LANE)
    lanes["begin"] = np.cumsum(room) - room
    bookings = np.zeros(room.sum(), BOOKING)
    bookings["end"][lanes["begin"]] = problem.machines["ready"]
    bookings["setup_row"][lanes["begin"]] = problem.machines["initial_setup_row"]
    return Board(
        lanes, bookings, np.zeros(count, np.int32), np.zeros(count, np.int64), np.zeros(count, np.int32)
    )


@inlined
def run_after(
    problem: Problem, mode: Records, pausable: bool, ready: int, free: int, row: int
) -> tuple[int, int]:
    """The earliest start and end of a mode, on a machine that is `free` and set up as `row` says."""
    setup, duration = int(problem.setups[row + mode.setup_column]), int(mode.duration)
    if problem.has_downtimes or duration == 0:
        machine = problem.machines[mode.machine]
        return earliest_run(problem, machine, ready, free, setup, duration, pausable)
    start = max(ready, free + setup)
    return start, start + duration


@inlined
def _first_starting_from(board: Board, lane: Records, time: int) -> int:
    low, high = lane.begin + 1, int(lane.end)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if board.bookings[middle].start < time else (low, middle)
    return int(low)


@inlined
def _leaves_setup(problem: Problem, mode: Records, end: int, following: Records) -> bool:
    setup = int(problem.setups[mode.setup_row + following.setup_column])
    if setup > 0:
        _, end = earliest_run(problem, problem.machines[mode.machine], end, 0, 0, setup, True)
    return bool(end <= following.start)


@inlined
def _first_gap(problem: Problem, board: Board, mode: Records, pausable: bool, ready: int) -> tuple[int, int]:
    lane = board.lanes[mode.machine]
    place = _first_starting_from(board, lane, ready + mode.duration)
    while True:
        before = board.bookings[place - 1]
        is_last = place == lane.end or mode.duration == 0
        if is_last or board.bookings[place].start - before.end >= mode.duration:
            start, end = run_after(problem, mode, pausable, ready, before.end, before.setup_row)
            if is_last or _leaves_setup(problem, mode, end, board.bookings[place]):
                return start, end
        place += 1


@inlined
def _book(board: Board, mode: Records, start: int, end: int) -> None:
    if mode.duration == 0:
        return
    lane = board.lanes[mode.machine]
    place = _first_starting_from(board, lane, start)
    for later in range(lane.end, place, -1):
        board.bookings[later] = board.bookings[later - 1]
    lane.end += 1
    booking = board.bookings[place]
    booking.start, booking.end = start, end
    booking.setup_row, booking.setup_column = mode.setup_row, mode.setup_column


@inlined
def _book_pins(problem: Problem, board: Board) -> None:
    for lane in board.lanes:
        lane.end, lane.latest_start = lane.begin + 1, 0
    for index in range(len(problem.operations)):
        operation = problem.operations[index]
        if operation.pinned:
            mode, start = problem.modes[operation.modes_begin], int(operation.release)
            machine = problem.machines[mode.machine]
            _, end = earliest_run(problem, machine, start, 0, 0, mode.duration, operation.pausable)
            board.end[index] = end
            _book(board, mode, start, end)


@inlined
def ready_time(problem: Problem, operation: Records, machine: int, mode: Ints, end: Ints) -> int:
    """On this machine, given the modes and ends of its predecessors."""
    ready = int(operation.release)
    for arc in problem.arcs[operation.incoming_begin : operation.incoming_end]:
        origin = problem.modes[mode[arc.before]].machine
        ready = max(ready, end[arc.before] + lag_between(problem, arc, origin, machine))
    return min(ready, FOREVER)


@subroutine
def decode(
    problem: Problem, board: Board, order: Ints, mode: Ints, fill_gaps: bool, random: RandomState
) -> None:
    """Book the operations in this order. Where `mode` is NONE, fill in the one that ends soonest."""
    _book_pins(problem, board)
    for position in range(len(order)):
        index = order[position]
        operation = problem.operations[index]
        ready = ready_time(problem, operation, problem.modes[operation.modes_begin].machine, mode, board.end)
        if operation.pinned:
            # A pin that its predecessors miss is listed after them; the timing then charges for it.
            mode[index] = operation.modes_begin
            board.end[index] += ready - operation.release
            board.entries[position] = entry(ready, position)
            continue
        is_open = mode[index] == NONE
        first, last = (
            (operation.modes_begin, operation.modes_end - 1) if is_open else (mode[index], mode[index])
        )
        best_start, best_end, ties = 0, 2 * FOREVER, 0
        for candidate in range(first, last + 1):
            option = problem.modes[candidate]
            if has_travel(problem):
                ready = ready_time(problem, operation, option.machine, mode, board.end)
            if ready + option.duration > best_end:
                continue
            earliest = (
                ready if fill_gaps or option.duration == 0 else board.lanes[option.machine].latest_start
            )
            start, end = _first_gap(problem, board, option, operation.pausable, max(ready, earliest))
            if end <= best_end:
                ties = ties + 1 if end == best_end else 1
                if ties == 1 or below(random, ties) == 0:
                    mode[index], best_start, best_end = candidate, start, end
        chosen = problem.modes[mode[index]]
        _book(board, chosen, best_start, best_end)
        if chosen.duration > 0:
            board.lanes[chosen.machine].latest_start = best_start
        board.end[index] = best_end
        board.entries[position] = entry(best_start, position)
    sort(board.entries)
    for position in range(len(order)):
        board.order[position] = order[index_of(board.entries[position])]


@kernel
def decode_actively(problem: Problem, board: Board, order: Ints, mode: Ints, random: RandomState) -> None:
    decode(problem, board, order, mode, True, random)

"""An instance as flat record arrays: all that the kernels know of a shop.

Operations are numbered as in the `Shop`. A job is here a chain of them: an order with branches or made
materials is cut into several, so that an arc between jobs always leads from a last step to a first one.
A pair of fields `x_begin`, `x_end` is a half-open range of rows in another array.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int32]
Floats: TypeAlias = NDArray[np.float64]
# Kernels read the fields of a row as attributes, which NumPy's types cannot express.
Records: TypeAlias = Any

NONE = -1
# Later than any real time, and small enough that adding a real time to it fits 32 bits.
FOREVER = 2**30
_CACHE_LINE = 64


def record(**fields: type) -> np.dtype[np.void]:
    """The row type with these fields, laid out like a C struct."""
    return np.dtype(list(fields.items()), align=True)


def aligned_zeros(count: int, kind: Any) -> Records:
    """An array that begins at a line of the processor's cache."""
    size = count * np.dtype(kind).itemsize
    room = np.zeros(size + _CACHE_LINE, np.uint8)
    first = -room.ctypes.data % _CACHE_LINE
    return room[first : first + size].view(kind)


OPERATION = record(
    job=np.int32,
    release=np.int32,  # earliest start; the exact start when pinned
    pinned=np.bool_,  # a pinned operation has exactly one mode
    pausable=np.bool_,
    is_join=np.bool_,  # it stands for the latest end of its predecessors, and takes no time
    modes_begin=np.int32,
    modes_end=np.int32,
    dues_begin=np.int32,
    dues_end=np.int32,
    incoming_begin=np.int32,  # rows of `arcs`
    incoming_end=np.int32,
    outgoing_begin=np.int32,  # entries of `outgoing`
    outgoing_end=np.int32,
)
MODE = record(
    machine=np.int32,
    duration=np.int32,
    # The setup between two modes of a machine is setups[earlier.setup_row + later.setup_column].
    setup_row=np.int32,
    setup_column=np.int32,
    move_cost=np.float64,  # for leaving the machine of the previous plan
)
# A job's due date sits on its last operation. `is_move` marks an operation's end in the previous plan.
# `is_limit` marks the search's own charge for missing a pin or a deadline, which is outside the objective.
# `is_flow` marks the cost of work in progress: one slope of either sign, up to a time beyond the plan.
# Within the annealer, a negative rate takes back part of the rate of an earlier due date.
DUE = record(
    time=np.int32,
    is_move=np.bool_,
    is_limit=np.bool_,
    is_flow=np.bool_,
    earliness_cost=np.float64,
    tardiness_cost=np.float64,
)
# `after` starts at least `lag` past the end of `before`, and the travel between their machines if `is_trip`.
ARC = record(before=np.int32, after=np.int32, lag=np.int32, is_trip=np.bool_)
MACHINE = record(
    ready=np.int32,  # no setup or operation starts earlier
    initial_setup_row=np.int32,
    # The trip between two machines takes travel[earlier.travel_row + later.travel_column].
    travel_row=np.int32,
    travel_column=np.int32,
    windows_begin=np.int32,
    windows_end=np.int32,
    first_bucket=np.int32,
    last_bucket=np.int32,
    time_shift=np.int32,  # a time, shifted right by this, is the number of its bucket
    work_shift=np.int32,  # likewise for a working time
)
# A stretch of working time. A machine's windows are sorted and do not touch; the last ends at FOREVER.
WINDOW = record(start=np.int32, end=np.int32, worked_before=np.int32)
ALWAYS_OPEN = np.array([(0, FOREVER, 0)], WINDOW)
# A machine's n-th stretch of the clock, and its n-th of working time; see `hours.buckets`.
BUCKET = record(
    window=np.int32,  # of the machine's, the last that opens before the stretch of the clock is over
    opens=np.int32,
    closes=np.int32,
    closed_before=np.int32,  # all the closed time before that window
    pause_at=np.int32,  # the last working time at which work pauses, up to the end of that stretch
    pause=np.int32,
    closed_before_pause=np.int32,
    is_time_crowded=np.bool_,
    is_work_crowded=np.bool_,
)


class Problem(NamedTuple):
    """The shop to schedule. Every array is contiguous and writable, and no kernel changes it."""

    job_begin: Ints  # first operation of each job, then the number of operations
    operations: Records
    modes: Records
    dues: Records
    arcs: Records  # sorted by `after`
    outgoing: Ints  # rows of `arcs`, sorted by `before`
    machines: Records
    windows: Records
    buckets: Records
    setups: Ints  # entry 0 is 0, for machines without setups
    travel: Ints  # one entry of 0 without transports
    makespan_cost: float
    changeover_cost: float  # for each time unit of setup; 0 without setups
    horizon: int  # windows are true up to here; FOREVER without weekly calendars
    has_downtimes: bool
    has_setups: bool


class Crews(NamedTuple):
    """Who and what serves each operation, in a column for each need. Spare columns hold NONE."""

    resources: Ints
    setup_start: Ints  # NONE unless the operation has a setup that needs resources
    setup_resources: Ints


class Placement(NamedTuple):
    """A schedule as arrays, by operation."""

    mode: Ints  # rows of `Problem.modes`
    start: Ints
    end: Ints
    crews: Crews | None = None  # only where work is booked; see `CompiledInstance.needs_booking`

"""Arithmetic on a machine's working time."""

import numpy as np

from glowshop_solver.kernels import inlined, subroutine
from glowshop_solver.problem.arrays import FOREVER, Records


@inlined
def search_windows(windows: Records, first: int, beyond: int, time: int) -> int:
    """The first window of this range that ends after `time`, or else its last."""
    count = beyond - first
    while count > 1:
        half = count >> 1
        first += half * (windows[first + half - 1].end <= time)
        count -= half
    return first


@inlined
def window_at(windows: Records, machine: Records, time: int) -> int:
    """The machine's first window that ends after `time`, or else its last."""
    begin, last = machine.windows_begin, machine.windows_end - 1
    bucket = (max(time, 0) * np.int64(machine.bucket_rate)) >> 32
    window: int = begin + windows[np.uint32(min(begin + bucket, last))].shortcut
    # Few buckets hold more than two ends, and these steps need no branch.
    for _ in range(2):
        window = min(window + (windows[np.uint32(window)].end <= time), last)
    if windows[np.uint32(window)].end > time:
        return window
    return search_windows(windows, window, last + 1, time)


@inlined
def _work_forwards(windows: Records, machine: Records, window: int, time: int, work: int) -> int:
    while window + 1 < machine.windows_end and time + work > windows[window].end:
        work -= windows[window].end - time
        window += 1
        time = windows[window].start
    return time + work


@inlined
def _work_backwards(windows: Records, machine: Records, window: int, time: int, work: int) -> int:
    while window > machine.windows_begin and time - work < windows[window].start:
        work -= time - windows[window].start
        window -= 1
        time = windows[window].end
    return time - work


@inlined
def _last_open(windows: Records, machine: Records, time: int) -> tuple[int, int]:
    """The latest time up to `time` at which work can end, with its window."""
    window = window_at(windows, machine, time - 1)
    if windows[window].start >= time and window > machine.windows_begin:
        return window - 1, windows[window - 1].end
    return window, time


@subroutine
def earliest_run(
    windows: Records, machine: Records, ready: int, free: int, setup: int, duration: int, pausable: bool
) -> tuple[int, int]:
    """Start and end of work whose job is `ready`, on a machine that is `free` but needs a setup first."""
    if duration == 0:
        return ready, ready
    if setup > 0:
        window = window_at(windows, machine, free)
        free = _work_forwards(windows, machine, window, max(free, windows[window].start), setup)
    start = max(ready, free)
    window = window_at(windows, machine, start)
    start = max(start, windows[window].start)
    while not pausable and window + 1 < machine.windows_end and start + duration > windows[window].end:
        window += 1
        start = windows[window].start
    return start, min(_work_forwards(windows, machine, window, start, duration), FOREVER)


@subroutine
def latest_run(
    windows: Records, machine: Records, deadline: int, duration: int, pausable: bool
) -> tuple[int, int]:
    """Start and end of work that ends by `deadline`. The caller knows that such a place exists."""
    if duration == 0:
        return deadline, deadline
    window, end = _last_open(windows, machine, deadline)
    while not pausable and window > machine.windows_begin and end - duration < windows[window].start:
        window -= 1
        end = windows[window].end
    return _work_backwards(windows, machine, window, end, duration), end


@subroutine
def latest_setup_start(windows: Records, machine: Records, start: int, setup: int) -> int:
    """The latest time at which the machine can become free, if a setup is to be done by `start`."""
    window, end = _last_open(windows, machine, start)
    return _work_backwards(windows, machine, window, end, setup)

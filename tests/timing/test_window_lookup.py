"""Finding a machine's window by its shortcuts."""

import numba
import numpy as np
import pytest

from glowshop_solver.problem.arrays import FOREVER
from glowshop_solver.problem.compile import compile_instance
from glowshop_solver.timing.calendars import window_at
from tests.support.instances import job, machine, shop

DOWNTIMES = {
    "none": [],
    "from the start": [(0, 5)],
    "even": [(start, start + 8) for start in range(16, 2400, 24)],
    "crowded, and one far off": [
        *((start, start + 1) for start in range(1, 200, 2)),
        (900_000_000, 900_000_001),
    ],
}


@numba.njit
def look_up(windows, machines, number, times):
    return [window_at(windows, machines[number], time) for time in times]


@pytest.mark.parametrize("number", range(len(DOWNTIMES)), ids=list(DOWNTIMES))
def test_a_lookup_finds_the_first_window_that_ends_later(number):
    machines = [machine(name, down=down) for name, down in DOWNTIMES.items()]
    problem = compile_instance(shop(job("J", {"none": 1}), machines=machines)).problem
    begin, beyond = problem.machines[["windows_begin", "windows_end"]][number].tolist()
    ends = problem.windows["end"][begin:beyond].astype(np.int64)
    times = np.concatenate([np.arange(-2, 2500), ends - 1, ends, [FOREVER + 5]])

    found = look_up(problem.windows, problem.machines, number, times)

    assert found == (begin + np.searchsorted(ends[:-1], times, side="right")).tolist()

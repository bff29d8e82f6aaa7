"""The windows of many working hours in one array, for a kernel."""

from collections.abc import Sequence

import numpy as np

from glowshop_solver.model.arrays import ALWAYS_OPEN, WINDOW, Records
from glowshop_solver.model.calendars.working_time import Hours
from glowshop_solver.model.columns import Column, column, offsets


def gathered(hours: Sequence[Hours]) -> tuple[Records, Column, Column]:
    """The windows, and where those of each of the hours begin and end. Row 0 is always open."""
    numbers = {one: number for number, one in enumerate(dict.fromkeys(hours), 1)}
    tables = [ALWAYS_OPEN, *(one.windows for one in numbers)]
    bounds, own = offsets(column([len(table) for table in tables])), column([numbers[one] for one in hours])
    return np.concatenate(tables, dtype=WINDOW), bounds[own], bounds[own + 1]

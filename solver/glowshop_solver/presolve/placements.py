"""A schedule's places and people as the arrays of a problem."""

import numpy as np

from glowshop_solver.model.arrays import NONE, Crews, Ints, Placement, Problem
from glowshop_solver.model.calendars.working_time import PlantHours
from glowshop_solver.model.columns import Column
from glowshop_solver.replan.floor import Floor
from glowshop_solver.replan.places import Place, Staffing


def placement_from(problem: Problem, floor: Floor, hours: PlantHours, places: dict[int, Place]) -> Placement:
    """The mode is NONE for missing work, and where the machine is ruled out."""
    table = np.full((len(problem.operations), 3), (NONE, 0, 0))
    table[list(places)] = np.array(list(places.values())).reshape(-1, 3)
    for operation, (machine, _, end) in floor.started.items():
        table[operation] = machine, end, end
    machines, starts, ends = table.T
    if (joins := floor.ways.shop.is_join).any():
        machines[joins] = problem.modes["machine"][problem.operations["modes_begin"][joins]]
        starts[joins] = ends[joins] = floor.ways.shop.closed_up(ends)[joins]

    owners = _mode_owners(problem)
    rows = np.flatnonzero(problem.modes["machine"] == machines[owners])
    owners = owners[rows]
    # Of two modes on one machine, the one nearest to the planned working time is written last.
    worked = hours.worked(machines[owners], ends[owners])
    worked = worked - hours.worked(machines[owners], starts[owners])
    order = np.argsort(-np.abs(problem.modes["duration"][rows] - worked), kind="stable")
    chosen = np.full(len(problem.operations), NONE, dtype=np.int32)
    chosen[owners[order]] = rows[order]
    return Placement(chosen, starts.astype(np.int32), ends.astype(np.int32))


def staffed(
    problem: Problem, indices: Column, placement: Placement, staffing: dict[int, Staffing]
) -> Placement:
    """The placement with its people and stated modes. `indices` numbers the modes as a schedule does."""
    unstated = Staffing()
    stated = [staffing.get(operation, unstated) for operation in range(len(problem.operations))]
    owners, modes = _mode_owners(problem), placement.mode.copy()
    is_stated = indices == np.array([each.mode for each in stated])[owners]
    is_stated &= (modes[owners] != NONE) & (
        problem.modes["machine"] == problem.modes["machine"][modes[owners]]
    )
    modes[owners[is_stated]] = np.flatnonzero(is_stated)
    crews = Crews(
        _table([each.resources for each in stated]),
        np.array([each.setup_start for each in stated], np.int32),
        _table([each.setup_resources for each in stated]),
    )
    return placement._replace(mode=modes, crews=crews)


def _mode_owners(problem: Problem) -> Column:
    operations = problem.operations
    return np.repeat(np.arange(len(operations)), operations["modes_end"] - operations["modes_begin"])


def _table(rows: list[tuple[int, ...]]) -> Ints:
    width = max(map(len, rows))
    return np.array([row + (NONE,) * (width - len(row)) for row in rows], np.int32)

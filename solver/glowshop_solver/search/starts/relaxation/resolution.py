"""How fine a relaxation's grid is and how boldly its prices move, given the time that it has."""

import math
from dataclasses import dataclass

import numpy as np

from glowshop_solver.problem.arrays import Floats, Placement
from glowshop_solver.search.space import SearchSpace
from glowshop_solver.search.starts.relaxation.orders import Orders
from glowshop_solver.search.starts.relaxation.rounds import RoundSettings
from glowshop_solver.search.starts.relaxation.windows import Windows

# In ticks per typical duration. A finer grid is truer, but needs more rounds and makes each dearer.
_COARSEST, _FINEST = 1.5, 16
_ROUNDS_PER_SQUARED_FINENESS = 3.5
# Work before a pin must fit to the minute, so pins make the grid this much finer, at the cost of rounds.
_FINER_WITH_PINS = 2
_WIDEST_WHOLE_TICK = 4
# Of a table, in memory on every thread.
_MOST_CELLS = 2_000_000

# Prices spread from order to order, so a deep queue needs more rounds, or else bolder steps.
_FEWEST_ROUNDS, _ROUNDS_PER_SQUARED_DEPTH = 16, 0.0023
_FIRST_STEP_PER_DEPTH = 1.3
_BOLDEST_FIRST_STEP, _BOLDEST_LAST_STEP = 0.7, 0.16
# A job that waits for its setups has a buffer against delays. Where all queues are deeper, it needs that,
# unless it may have a pin to reach.
_DEEPEST_WITH_EARLY_SETUPS = 55
# Beside a pin, single slots are scarce. Their prices must rise fast, and not be smoothed away.
_BOLDER_WITH_PINS, _SHARPER_WITH_PINS = 2.5, 0.75
# From the first round to the last: orders come to avoid each other, and to stay where they are.
_SURCHARGES = 0.08, 0.9
_ROAMING = 0.45, 0.1
_REACH_IN_DURATIONS = 7


@dataclass(frozen=True)
class Resolution:
    boundaries: Floats  # the times between which the ticks lie
    fineness: float
    rounds: int
    first_step: float
    has_pins: bool
    sets_up_early: bool  # before a job arrives

    def settings(self, progress: float) -> RoundSettings:
        """The rules when this share of the relaxation is over."""

        def between(first: float, last: float) -> float:
            return float(first * (last / first) ** progress)

        step = between(self.first_step, min(self.first_step / 3.3, _BOLDEST_LAST_STEP))
        bolder, sharper = (_BOLDER_WITH_PINS, _SHARPER_WITH_PINS) if self.has_pins else (1, 1)
        return RoundSettings(
            step=step * bolder,
            surcharge=between(*_SURCHARGES),
            blur=step * self.fineness * sharper,
            roaming=between(*_ROAMING),
            reach=math.ceil(_REACH_IN_DURATIONS * self.fineness),
        )


def resolution_for(
    space: SearchSpace, known: Placement, orders: Orders, windows: Windows, seconds: float
) -> Resolution | None:
    """None if prices would not settle in that time."""
    if seconds <= 0:
        return None
    sizes = np.diff(orders.begin)[windows.order]
    length = windows.length / space.typical_duration
    fixed, per_tick = _round_seconds(space, sizes.sum() / space.size, windows.share)
    affordable = (seconds / (fixed + per_tick * length) / _ROUNDS_PER_SQUARED_FINENESS) ** (1 / 3)
    wanted = min(affordable, _FINEST) * (_FINER_WITH_PINS if len(space.pinned) else 1)
    fitting = _MOST_CELLS / max(sizes.max(), len(space.problem.machines)) / length
    if fitting < _COARSEST:
        return None
    width = space.typical_duration / min(max(wanted, _COARSEST), fitting)
    # A few whole time units round less than a fraction does.
    width = max(1, round(width)) if width < _WIDEST_WHOLE_TICK else width
    ticks = math.ceil(length * space.typical_duration / width)
    rounds, depths = int(seconds / (fixed + per_tick * ticks)), _depths(space, known, windows)
    depth = max(float(depths.max()), 1)
    if rounds < max(_FEWEST_ROUNDS, _ROUNDS_PER_SQUARED_DEPTH * depth**2):
        return None
    first_step = min(_FIRST_STEP_PER_DEPTH * depth / rounds, _BOLDEST_FIRST_STEP)
    boundaries = windows.start[0] + width * np.arange(ticks + 1.0)
    return Resolution(
        boundaries,
        space.typical_duration / width,
        rounds,
        first_step,
        has_pins=len(space.pinned) > 0,
        sets_up_early=bool(len(space.pinned) or depths.mean() < _DEEPEST_WITH_EARLY_SETUPS),
    )


def _depths(space: SearchSpace, known: Placement, windows: Windows) -> Floats:
    """Each machine's work within a window, in typical durations."""
    modes = space.problem.modes[known.mode]
    is_inside = (known.start >= windows.start[0]) & (known.end <= windows.end.max())
    return (
        np.bincount(modes["machine"], modes["duration"] * is_inside) * windows.share / space.typical_duration
    )


def _round_seconds(space: SearchSpace, routed_share: float, window_share: float) -> tuple[float, float]:
    """A rough speed, to plan by: a round's fixed seconds, and those for each tick of the grid."""
    problem = space.problem
    per_mode = 0.2e-9 if problem.has_downtimes else 0.06e-9
    routing = routed_share * window_share * (0.35e-9 * space.size + per_mode * len(problem.modes))
    return 1.7e-7 * routed_share * space.size, routing + 1e-9 * len(problem.machines)

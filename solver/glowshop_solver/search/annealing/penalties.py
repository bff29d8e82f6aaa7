"""What the annealer charges for missing a pin.

A prohibitive charge would make a wall of every pin, and a plan can hardly change between walls. So a miss is
cheap within a tolerance, which shrinks to nothing as the plan cools. Beyond it, each pin has its own penalty,
which rises while the pin is missed and fades while it is kept.
"""

import numpy as np

from glowshop_solver.problem.arrays import FOREVER, Floats, Ints
from glowshop_solver.search.space import SearchSpace
from glowshop_solver.timing.costs import with_dues

# Per time unit, in typical cost rates: within the tolerance, and the least and the most beyond it.
_GENTLE, _LEAST, _MOST = 1.0, 5.0, 1e7
# The first tolerance, in typical durations, and the share of a cycle after which none is left.
_TOLERANCE, _TOLERANT_SHARE = 0.65, 0.6
# The logarithms of the factors by which a penalty can rise and fade in a whole cycle.
_RISE, _FADE = 30, 18
# How many times higher a pin's first penalty is if its job has no slack, and the share of its slack that its
# tolerance may be.
_TIGHT, _SLACK_SHARE = 40, 0.15
# Once the tolerance is gone, penalties rise this much faster.
_HASTE = 4


def first_penalties(space: SearchSpace) -> Floats:
    """Higher for a pin that its job can only just reach. That is settled while the plan is still hot."""
    penalties = np.full(space.size, _LEAST)
    penalties[space.pinned] *= 1 + _TIGHT * space.typical_duration / (space.typical_duration + _slacks(space))
    return penalties


def _slacks(space: SearchSpace) -> Floats:
    """For each pin, how long its job would wait for it in an empty shop that never closes."""
    if not len(space.pinned):
        return np.zeros(0)
    problem, length = space.problem, space.least_duration.astype(np.int64)
    is_step = space.job[problem.arcs["before"]] == space.job[problem.arcs["after"]]
    length[problem.arcs["before"][is_step]] += problem.arcs["lag"][is_step]
    # The gaps between the jobs' numbers keep the running maximum within each job.
    elapsed = np.cumsum(length) - length - space.job.astype(np.int64) * 4 * FOREVER
    head_start = problem.operations["release"] - elapsed
    slack = head_start - np.append(0, np.maximum.accumulate(head_start)[:-1])
    return np.asarray(np.clip(slack[space.pinned], 0, FOREVER), np.float64)


class PinPenalties:
    """Owns a copy of the problem, in which the pins' due dates carry the present penalties."""

    def __init__(self, space: SearchSpace) -> None:
        gentle = space.problem.dues[space.problem.dues["tardiness_cost"] >= space.prohibitive_rate]
        gentle["tardiness_cost"] = _GENTLE * space.typical_rate
        self.problem = with_dues(space.problem, space.pinned, gentle)
        self.tolerated_ends = gentle["time"].copy()
        self._tolerances = np.minimum(_TOLERANCE * space.typical_duration, _SLACK_SHARE * _slacks(space))
        self._space = space
        self._rows = np.flatnonzero(self.problem.dues["tardiness_cost"] >= space.prohibitive_rate)
        self.ends = gentle["time"]
        self._rise = _RISE

    def begin_stage(self, penalties: Floats, progress: float) -> None:
        """`progress` is the share of the cycle that is over."""
        left = max(0.0, 1 - progress / _TOLERANT_SHARE)
        self.tolerated_ends[:] = self.ends + self._tolerances * left**2
        self._rise = _RISE if left else _RISE * _HASTE
        self.problem.dues["time"][self._rows] = self.tolerated_ends
        self._charge(penalties)

    def adapt(self, penalties: Floats, early_end: Ints, share: float) -> None:
        """After this share of a cycle's work."""
        pinned = self._space.pinned
        factors = np.exp(share * np.where(early_end[pinned] > self.tolerated_ends, self._rise, -_FADE))
        penalties[pinned] = np.clip(penalties[pinned] * factors, _LEAST, _MOST)
        self._charge(penalties)

    def _charge(self, penalties: Floats) -> None:
        self.problem.dues["tardiness_cost"][self._rows] = (
            self._space.typical_rate * penalties[self._space.pinned]
        )

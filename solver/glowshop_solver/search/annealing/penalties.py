"""What the annealer charges for missing a pin.

A prohibitive charge would make a wall of every pin, and a plan can hardly change between walls. So a miss is
cheap within a tolerance, which shrinks to nothing as the plan cools. Beyond it, each pin has its own penalty,
which rises while the pin is missed and fades while it is kept.
"""

import numpy as np

from glowshop_solver.problem.arrays import Floats, Ints
from glowshop_solver.search.space import SearchSpace
from glowshop_solver.timing.costs import with_dues

# Per time unit, in typical cost rates: within the tolerance, and the least and the most beyond it.
_GENTLE, _LEAST, _MOST = 1.0, 5.0, 1e7
# The first tolerance, in typical durations, and the share of a cycle after which none is left.
_TOLERANCE, _TOLERANT_SHARE = 0.65, 0.75
# The logarithms of the factors by which a penalty can rise and fade in a whole cycle.
_RISE, _FADE = 30, 15
# Once the tolerance is gone, penalties rise this much faster.
_HASTE = 4


def first_penalties(space: SearchSpace) -> Floats:
    return np.full(space.size, _LEAST)


class PinPenalties:
    """Owns a copy of the problem, in which the pins' due dates carry the present penalties."""

    def __init__(self, space: SearchSpace) -> None:
        gentle = space.problem.dues[space.problem.dues["tardiness_cost"] >= space.prohibitive_rate]
        gentle["tardiness_cost"] = _GENTLE * space.typical_rate
        self.problem = with_dues(space.problem, space.pinned, gentle)
        self.tolerance = 0
        self._space = space
        self._rows = np.flatnonzero(self.problem.dues["tardiness_cost"] >= space.prohibitive_rate)
        self.ends = gentle["time"]
        self._rise = _RISE

    def begin_stage(self, penalties: Floats, progress: float) -> None:
        """`progress` is the share of the cycle that is over."""
        left = max(0.0, 1 - progress / _TOLERANT_SHARE)
        self.tolerance = int(_TOLERANCE * self._space.typical_duration * left**2)
        self._rise = _RISE if left else _RISE * _HASTE
        self.problem.dues["time"][self._rows] = self.ends + self.tolerance
        self._charge(penalties)

    def adapt(self, penalties: Floats, early_end: Ints, share: float) -> None:
        """After this share of a cycle's work."""
        pinned = self._space.pinned
        factors = np.exp(
            share * np.where(early_end[pinned] > self.ends + self.tolerance, self._rise, -_FADE)
        )
        penalties[pinned] = np.clip(penalties[pinned] * factors, _LEAST, _MOST)
        self._charge(penalties)

    def _charge(self, penalties: Floats) -> None:
        self.problem.dues["tardiness_cost"][self._rows] = (
            self._space.typical_rate * penalties[self._space.pinned]
        )

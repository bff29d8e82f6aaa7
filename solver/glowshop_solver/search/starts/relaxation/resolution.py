"""How fine a relaxation's grid is and how boldly its prices move, given the time that it has."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.regimes import LARGE_SHOP
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.model.arrays import Floats, Placement
from glowshop_solver.search.starts.relaxation.orders import Orders
from glowshop_solver.search.starts.relaxation.pricing import Steps
from glowshop_solver.search.starts.relaxation.rounds import RoundSettings
from glowshop_solver.search.starts.relaxation.rules import Rules
from glowshop_solver.search.starts.relaxation.windows import Windows

# In ticks per typical duration. A finer grid is truer, but needs more rounds and makes each dearer.
_COARSEST, _FINEST = 1.5, 16
_ROUNDS_PER_SQUARED_FINENESS = 3.5
# Work before a pin must fit to the minute, so pins make the grid this much finer, at the cost of rounds.
# In a small shop, a grid without any rounding is often within reach, and its bookings fit as they are.
_FINER_WITH_PINS, _FINER_WITH_PINS_IF_SMALL = 1.7, 4
_WIDEST_WHOLE_TICK, _WIDTH_ROUNDING = 4, 0.25
# Of a table, in memory on every thread.
_MOST_CELLS = 2_000_000

# Prices spread from order to order, so a deep queue needs more rounds, or else bolder steps.
_FEWEST_ROUNDS, _ROUNDS_PER_SQUARED_DEPTH = 16, 0.0023
_AMPLE_ROUNDS_PER_DEPTH = 2
# By which the steps of single slots shrink from the first round to the last.
_STEP_FALL = 3.1
# Times the depth per round: the factor on the steps of stretches, and its limit.
_HURRY_PER_DEPTH, _MOST_HURRY = 3.0, 2.5
# A job that waits for its setups has a buffer against delays. Where all queues are deeper, it needs that,
# unless it may have a pin to reach.
_DEEPEST_WITH_EARLY_SETUPS = 55
_LEVEL_BLUR_IN_DURATIONS = 5


class Temper(NamedTuple):
    """How prices and orders move. Pairs are for the first and last round; lengths in typical durations."""

    first_step_per_depth: float  # of single slots
    first_steps: tuple[float, float]  # the least and the most
    slot_blur_per_step: float
    stretch_steps: tuple[float, float]
    stretch_blur: float
    surcharges: tuple[float, float]
    surcharge_power: float  # above 1, the surcharge rises late
    roaming: tuple[float, float]  # the share of turns in which an order may go anywhere
    reach: tuple[float, float]  # how far it may go in the others


_PLAIN = Temper(1.8, (0.1, 0.5), 0.6, (0.1, 0.05), 3.0, (0.12, 2.0), 1.2, (0.5, 0.06), (7, 3.7))
# An annealer cannot push overlaps past a pin, and a blurred price hides the small gaps between pins.
_WITH_PINS = Temper(2.5, (0.17, 1.2), 0.14, (0.055, 0.008), 0.9, (0.15, 1.2), 1.5, (0.34, 0.066), (6.5, 2.5))
# In a plan of many windows, no queue lasts long, so the prices of stretches matter less than their noise.
# Its rounds are few, and are best spent on the surcharges at which orders find their places.
_IN_LONG_PLAN = _PLAIN._replace(stretch_steps=(0.06, 0.03), surcharges=(0.22, 1.2))
_MOST_WINDOW_SHARE_IN_LONG_PLAN = 1 / 8
# Work pays for several rows at once, so their stretches move more gently.
_WITH_RULES = _PLAIN._replace(stretch_steps=(0.05, 0.025))


def _between(ends: tuple[float, float], progress: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** progress)


@dataclass(frozen=True)
class Resolution:
    boundaries: Floats  # the times between which the ticks lie
    fineness: float
    rounds: int
    depth: float  # of the deepest queue, in typical durations
    temper: Temper
    sets_up_early: bool  # before a job arrives

    @property
    def settles(self) -> bool:
        return self.rounds >= _AMPLE_ROUNDS_PER_DEPTH * self.depth

    def settings(self, progress: float) -> RoundSettings:
        """The rules when this share of the relaxation is over."""
        temper, fineness, depth_per_round = self.temper, float(self.fineness), self.depth / self.rounds
        first_step = float(np.clip(temper.first_step_per_depth * depth_per_round, *temper.first_steps))
        step = first_step / _STEP_FALL**progress
        hurry = float(np.clip(_HURRY_PER_DEPTH * depth_per_round, 1, _MOST_HURRY))
        steps = Steps(
            slot_step=step,
            slot_blur=step * temper.slot_blur_per_step * fineness,
            stretch_step=hurry * _between(temper.stretch_steps, progress),
            stretch_blur=temper.stretch_blur * fineness,
            level_blur=_LEVEL_BLUR_IN_DURATIONS * fineness,
            surcharge=_between(temper.surcharges, progress**temper.surcharge_power),
        )
        reach = math.ceil(_between(temper.reach, progress) * fineness)
        return RoundSettings(steps, _between(temper.roaming, progress), reach)


def resolution_for(
    space: SearchSpace,
    known: Placement,
    orders: Orders,
    windows: Windows,
    seconds: float,
    rules: Rules | None = None,
) -> Resolution | None:
    """None if prices would not settle in that time."""
    if seconds <= 0:
        return None
    sizes = np.diff(orders.begin)[windows.order]
    length = windows.length / space.typical_duration
    fixed, per_tick = _round_seconds(
        space, sizes.sum() / space.size, windows.share, rules.candidate_count if rules else 0
    )
    wanted = min(_affordable_fineness(seconds, fixed, per_tick * length), _FINEST)
    if len(space.pinned):
        wanted *= _FINER_WITH_PINS if space.size > LARGE_SHOP else _FINER_WITH_PINS_IF_SMALL
    fitting = (
        _MOST_CELLS
        / max(sizes.max(), len(space.problem.machines) + len(rules.pools if rules else ()))
        / length
    )
    if fitting < _COARSEST:
        return None
    width = space.typical_duration / min(max(wanted, _COARSEST), fitting)
    # A few whole time units round less than a fraction does, and a single one not at all.
    width = max(1, int(width + _WIDTH_ROUNDING)) if width < _WIDEST_WHOLE_TICK else width
    ticks = math.ceil(length * space.typical_duration / width)
    rounds, depths = int(seconds / (fixed + per_tick * ticks)), _depths(space, known, windows, rules)
    depth = max(float(depths.max()), 1)
    if rounds < max(_FEWEST_ROUNDS, _ROUNDS_PER_SQUARED_DEPTH * depth**2):
        return None
    return Resolution(
        boundaries=windows.start[0] + width * np.arange(ticks + 1.0),
        fineness=space.typical_duration / width,
        rounds=rounds,
        depth=depth,
        temper=_WITH_RULES if rules else _temper(space, windows),
        sets_up_early=bool(len(space.pinned) or depths.mean() < _DEEPEST_WITH_EARLY_SETUPS),
    )


def _affordable_fineness(seconds: float, fixed: float, per_fineness: float) -> float:
    """The one whose rounds fill the time, if each takes these fixed seconds and these for its fineness."""
    cubic = [per_fineness, fixed, 0, -seconds / _ROUNDS_PER_SQUARED_FINENESS]
    return float(np.roots(cubic).real.max())


def _temper(space: SearchSpace, windows: Windows) -> Temper:
    if len(space.pinned):
        return _WITH_PINS
    return _IN_LONG_PLAN if windows.share < _MOST_WINDOW_SHARE_IN_LONG_PLAN else _PLAIN


def _depths(space: SearchSpace, known: Placement, windows: Windows, rules: Rules | None) -> Floats:
    """Each machine's work within a window, in typical durations."""
    modes = space.problem.modes[known.mode]
    is_inside = (known.start >= windows.start[0]) & (known.end <= windows.end.max())
    work = modes["duration"] * is_inside * (rules.machine_shares[known.mode] if rules else 1)
    return np.bincount(modes["machine"], work) * windows.share / space.typical_duration


def _round_seconds(
    space: SearchSpace, routed_share: float, window_share: float, candidates: int
) -> tuple[float, float]:
    """A rough speed, to plan by: a round's fixed seconds, and those for each tick of the grid."""
    problem = space.problem
    per_mode = 0.2e-9 if problem.has_downtimes else 0.06e-9
    routing = (
        routed_share
        * window_share
        * (0.35e-9 * space.size + per_mode * len(problem.modes) + 0.1e-9 * candidates)
    )
    return routed_share * (1.7e-7 * space.size + 2e-8 * candidates), routing + 1e-9 * len(problem.machines)

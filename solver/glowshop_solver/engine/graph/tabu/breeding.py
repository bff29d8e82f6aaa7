"""Where a tabu search starts: somewhere random, or between two schedules."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.engine.graph.tabu.parameters import SEARCH
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.model.arrays import Floats, Ints, Placement


class Offspring(NamedTuple):
    """A schedule without times, by operation."""

    priority: Floats  # machines take the lowest first
    mode: Ints


def random_draft(space: SearchSpace, price: Floats, generator: np.random.Generator) -> Offspring:
    """Jobs interleaved at random, on about their cheapest machines."""
    operations = space.problem.operations
    owner = np.repeat(np.arange(space.size), operations["modes_end"] - operations["modes_begin"])
    by_price = np.lexsort((price * generator.uniform(1 - SEARCH.price_noise, 1, len(price)), owner))
    priority = generator.random(space.size)
    return Offspring(
        priority[np.lexsort((priority, space.job))], by_price[operations["modes_begin"]].astype(np.int32)
    )


def mate(
    space: SearchSpace, own: Placement, other: Placement, step: float, generator: np.random.Generator
) -> Offspring:
    """A longer step takes more from the other schedule."""
    combine = cross_jobs if generator.random() < 0.5 else blend
    return combine(space, own, other, 0.25 + step / 2, generator)


def cross_jobs(
    space: SearchSpace, own: Placement, other: Placement, share: float, generator: np.random.Generator
) -> Offspring:
    """POX on start times: this share of the jobs takes its times and machines from the other schedule."""
    taken = _some_jobs(space, share, generator)
    return Offspring(
        np.where(taken, other.start, own.start).astype(np.float64), np.where(taken, other.mode, own.mode)
    )


def blend(
    space: SearchSpace, own: Placement, other: Placement, share: float, generator: np.random.Generator
) -> Offspring:
    """Move every operation this share of the way in time, which keeps each order that the two agree on."""
    priority = (1 - share) * (own.start + own.end) + share * (other.start + other.end)
    return Offspring(priority, np.where(_some_jobs(space, share, generator), other.mode, own.mode))


def _some_jobs(space: SearchSpace, share: float, generator: np.random.Generator) -> NDArray[np.bool_]:
    """By operation, whether it belongs to a random share of the jobs: at least one."""
    return (generator.permutation(space.job_count) < max(1, round(share * space.job_count)))[space.job]

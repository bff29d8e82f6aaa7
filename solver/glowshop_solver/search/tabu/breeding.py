"""Where a tabu search starts: somewhere random, or between two schedules."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.problem.arrays import Floats, Ints, Placement
from glowshop_solver.search.shop import Shop

# How much cheaper a mode can seem to a random draft than it is.
_PRICE_NOISE = 0.1


class Draft(NamedTuple):
    """A schedule without times, by operation."""

    priority: Floats  # machines take the lowest first
    mode: Ints


def random_draft(shop: Shop, price: Floats, generator: np.random.Generator) -> Draft:
    """Jobs interleaved at random, on about their cheapest machines."""
    operations = shop.problem.operations
    owner = np.repeat(np.arange(shop.size), operations["modes_end"] - operations["modes_begin"])
    by_price = np.lexsort((price * generator.uniform(1 - _PRICE_NOISE, 1, len(price)), owner))
    priority = generator.random(shop.size)
    return Draft(
        priority[np.lexsort((priority, shop.job))], by_price[operations["modes_begin"]].astype(np.int32)
    )


def cross_jobs(
    shop: Shop, own: Placement, other: Placement, share: float, generator: np.random.Generator
) -> Draft:
    """POX on start times: this share of the jobs takes its times and machines from the other schedule."""
    taken = _some_jobs(shop, share, generator)
    return Draft(
        np.where(taken, other.start, own.start).astype(np.float64), np.where(taken, other.mode, own.mode)
    )


def blend(
    shop: Shop, own: Placement, other: Placement, share: float, generator: np.random.Generator
) -> Draft:
    """Move every operation this share of the way in time, which keeps each order that the two agree on."""
    priority = (1 - share) * (own.start + own.end) + share * (other.start + other.end)
    return Draft(priority, np.where(_some_jobs(shop, share, generator), other.mode, own.mode))


def _some_jobs(shop: Shop, share: float, generator: np.random.Generator) -> NDArray[np.bool_]:
    """By operation, whether it belongs to a random share of the jobs: at least one."""
    return (generator.permutation(shop.job_count) < max(1, round(share * shop.job_count)))[shop.job]

"""Who negotiates. An order is a job together with all that it is assembled from or into."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.problem.arrays import Ints
from glowshop_solver.problem.shop import offsets
from glowshop_solver.search.shop import Shop


class Orders(NamedTuple):
    operations: Ints  # order by order, none before a predecessor
    begin: Ints  # each order's first entry of `operations`, then their number
    places: Ints  # by operation: how many of its order come before it


def orders_of(shop: Shop) -> Orders:
    labels = _order_labels(shop)[shop.job[shop.routing_order]]
    operations = shop.routing_order[np.argsort(labels, kind="stable")]
    sizes = np.unique(labels, return_counts=True)[1]
    begin = offsets(sizes).astype(np.int32)
    places = np.zeros(shop.size, np.int32)
    places[operations] = np.arange(shop.size) - np.repeat(begin[:-1], sizes)
    return Orders(operations, begin, places)


def _order_labels(shop: Shop) -> Ints:
    """By job, the lowest number of any job in its order."""
    labels = np.arange(shop.job_count, dtype=np.int32)
    components, assemblies = shop.job[shop.problem.arcs["before"]], shop.job[shop.problem.arcs["after"]]
    while (labels[components] != labels[assemblies]).any():
        ends = labels[components], labels[assemblies]
        np.minimum.at(labels, np.maximum(*ends), np.minimum(*ends))
        while (labels[labels] != labels).any():
            labels = labels[labels]
    return labels

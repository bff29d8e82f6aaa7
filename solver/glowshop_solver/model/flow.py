"""The time that orders spend on the floor, as a weighted sum of the ends of operations.

An order is there from the mean end of its first steps to its own end. An assembly and the components that it
comes after count as one order, which begins at the mean of its components' beginnings.
"""

from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from glowshop_solver.model.arrays import Floats
from glowshop_solver.model.columns import Column
from glowshop_solver.model.shop import Shop


class Flow(NamedTuple):
    counts: Floats  # by job: how much of an order passes through it
    weights: Floats  # by operation: what its end adds to the sum
    last_steps: Column  # of the orders, without their components


def flow_of(shop: Shop) -> Flow:
    is_component, is_assembly = np.zeros((2, len(shop.jobs)), dtype=np.bool_)
    is_component[[part for parts in shop.components.values() for part in parts]] = True
    is_assembly[list(shop.components)] = True
    counts = (~is_component).astype(np.float64)
    for assembly in reversed(list(TopologicalSorter(shop.components).static_order())):
        if parts := shop.components.get(assembly):
            counts[parts] += counts[assembly] / len(parts)
    weights = -(counts * ~is_assembly)[shop.job_of] * shop.steps["first_share"]
    weights[shop.last_operations] += ~is_component
    return Flow(counts, weights, shop.last_operations[~is_component])


def times_on_floor(shop: Shop, ends: Column) -> Floats:
    """By job, times its count. A component's wait for its assembly is the assembly's."""
    completions = ends[shop.last_operations]
    beginnings = np.bincount(shop.job_of, shop.steps["first_share"] * ends, len(shop.jobs))
    for assembly, parts in shop.components.items():
        beginnings[assembly] = completions[parts].mean()
    # Reports from the floor may tell of steps that ended out of turn.
    times: Floats = flow_of(shop).counts * np.maximum(completions - beginnings, 0)
    return times

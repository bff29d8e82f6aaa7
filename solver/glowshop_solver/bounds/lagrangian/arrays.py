"""The relaxed problem as its kernel sees it.

A *station* is a machine or a resource. A *way* is a mode with a resource for each need. A *tree* is a job
with the jobs that it is assembled from; its steps are consecutive, each after those that feed it.
"""

from typing import NamedTuple

import numpy as np

from glowshop_solver.model.arrays import Floats, Ints, Records, record

STEP = record(
    head=np.int64,  # earliest start
    feeds=np.int64,  # the next step; NONE for a tree's last
    lag=np.int64,  # from the first batch to the next step's start
    lead=np.int64,  # the least time from its start to the next step's
    duration=np.int64,  # of its quickest way
    refinement=np.int64,  # on a tree's last step: how often the tree's cells are halved
    # Above 0, the last of so many transfer batches waits for the step before, in place of its start.
    batches_in=np.int64,
    pinned=np.bool_,
    pausable=np.bool_,
    staffed_modes_begin=np.int32,
    staffed_modes_end=np.int32,
    costs_begin=np.int32,
    costs_end=np.int32,
    # The kernel writes the rest: the range of its tables' rows, and the step's part of the last route.
    row=np.int64,
    cells=np.int64,
    cell=np.int64,
    staffed=np.int64,
    start=np.int64,
    window=np.int64,
    own_cost=np.float64,
)
STAFFED_MODE = record(
    duration=np.int64,
    first_batch=np.int64,
    ready=np.int64,
    price=np.float64,
    may_end_later=np.bool_,  # for a reason that the relaxation leaves out; then it is never charged earliness
    window=np.int32,  # the first one that ends after the step's head
    windows_end=np.int32,
    uses_begin=np.int32,
    uses_end=np.int32,
)
# `share` is the part of the station's peak capacity that is taken in each time unit worked.
USE = record(station=np.int64, share=np.float64)
# The least cost of all that feeds a step if it starts in a cell, and its cheapest run that is in time for the
# next step's cell of the same number.
CELL = record(arrival=np.float64, cost=np.float64, staffed=np.int32, start=np.int32)


class JobTrees(NamedTuple):
    tree_begin: Ints
    steps: Records
    staffed_modes: Records
    uses: Records
    end_costs: Records
    windows: Records
    cells: Records  # room for the tables of one tree
    stretch: Floats  # room for the costs of one step's starts


class PeriodPrices(NamedTuple):
    """By station and period, the multipliers. The last period lasts for ever and is free."""

    origin: int
    period_bits: int  # a period lasts 2 ** period_bits time units
    until: int  # where the last period starts
    rates: Floats  # of a time unit
    intercepts: Floats  # the price of all time up to t is intercept + rate * (t - origin), in t's period


class StartCells(NamedTuple):
    """A step's possible starts are cut into cells of 2 ** cell_bits time units, counted from its head.

    An estimate tries only the first start in each cell. A proof charges a cell no more than any start in it.
    """

    cell_bits: int
    is_proof: bool

"""From a shop to the trees of steps that the relaxation routes."""

import numpy as np

from glowshop_solver.bounds.lagrangian.arrays import CELL, STEP, JobTrees
from glowshop_solver.bounds.lagrangian.staffed_modes import Stations, list_staffed_modes
from glowshop_solver.bounds.relaxed import END_COST, RelaxedShop
from glowshop_solver.model.arrays import FOREVER, NONE, Records
from glowshop_solver.model.columns import Column, offsets

# Bounds the memory, and the time for which one tree keeps the kernel busy.
_CELLS = 2**18
_LEAST_CELLS_PER_STEP = 8
# Any rate is valid for a limit that no schedule breaks. This many times the dearest due date's is enough.
_LIMIT_RATE = 4


def build_network(relaxed: RelaxedShop, stations: Stations) -> JobTrees:
    operations, arcs = relaxed.problem.operations, relaxed.problem.arcs
    steps = np.zeros(len(operations), STEP)
    steps["pinned"], steps["pausable"] = operations["pinned"], operations["pausable"]
    steps["head"] = np.where(operations["pinned"], operations["release"], relaxed.earliest[0])
    steps["duration"], steps["staffed"], steps["feeds"] = relaxed.durations, NONE, NONE
    # A component of several assemblies feeds one of them. The others keep their heads.
    feeding, kept = np.unique(arcs["before"], return_index=True)
    steps["feeds"][feeding], steps["lag"][feeding] = arcs["after"][kept], relaxed.start_lags[kept]
    steps["lead"] = steps["lag"] + relaxed.least(relaxed.first_batches.astype(np.float64))

    owners, staffed_modes, uses, windows = list_staffed_modes(relaxed, stations, steps["head"])
    _bind_last_batches(relaxed, steps, kept, owners, staffed_modes)
    costs = np.concatenate((relaxed.end_costs, _limits(relaxed)), dtype=END_COST)
    costs = costs[np.argsort(costs["operation"], kind="stable")]
    for name, members in (("staffed_modes", owners), ("costs", costs["operation"])):
        bounds = offsets(np.bincount(members, minlength=len(steps)))
        steps[f"{name}_begin"], steps[f"{name}_end"] = bounds[:-1], bounds[1:]

    roots, order = _roots(steps["feeds"]), np.array(relaxed.order)
    steps["refinement"] = _refinements(relaxed, roots)
    order = order[np.argsort(roots[order], kind="stable")]
    steps["feeds"][feeding] = np.argsort(order)[steps["feeds"][feeding]]
    sizes = np.unique(roots, return_counts=True)[1]
    cells = np.zeros(max(_CELLS, _LEAST_CELLS_PER_STEP * sizes.max()), CELL)
    return JobTrees(
        offsets(sizes).astype(np.int32),
        steps[order],
        staffed_modes,
        uses,
        costs,
        windows,
        cells,
        np.zeros(len(cells)),
    )


def _bind_last_batches(
    relaxed: RelaxedShop, steps: Records, kept: Column, owners: Column, staffed_modes: Records
) -> None:
    """A tree can hold either the first or the last transfer batch. After a longer step, the last binds."""
    arcs, count = relaxed.arcs[kept], len(steps)
    before, after = arcs["before"], arcs["after"]
    is_vague = np.bincount(owners, staffed_modes["may_end_later"], count) > 0
    arcs = arcs[
        (arcs["batches"] > 1)
        & (relaxed.durations[before] > relaxed.durations[after])
        & (np.bincount(after, minlength=count)[after] == 1)
        & ~is_vague[after]
    ]
    steps["batches_in"][arcs["after"]] = arcs["batches"]
    is_whole = np.isin(owners, arcs["before"])
    staffed_modes["first_batch"][is_whole] = staffed_modes["duration"][is_whole]


def _roots(feeds: Column) -> Column:
    """The last step of each step's tree."""
    roots = np.where(feeds == NONE, np.arange(len(feeds)), feeds)
    while not np.array_equal(roots, further := roots[roots]):
        roots = further
    return roots


def _refinements(relaxed: RelaxedShop, roots: Column) -> Column:
    """Dear and urgent trees get shorter cells than the typical one.

    Long cells weaken a tree's bound in proportion to its rate, and save work in proportion to its leeway.
    """
    costs, refinements = relaxed.end_costs, np.zeros_like(roots)
    rates = np.bincount(roots[costs["operation"]], costs["tardiness_cost"], len(roots))
    if len(dated := np.flatnonzero(rates)):
        slacks = np.maximum(costs["time"] - relaxed.earliest[1][costs["operation"]], 0)
        slack_costs = np.bincount(roots[costs["operation"]], costs["tardiness_cost"] * slacks, len(roots))
        typical_cost = np.median(rates[dated]) * np.median(np.bincount(roots, relaxed.durations)[dated] + 1)
        urgencies = np.log2(rates[dated]) - np.log2(slack_costs[dated] + typical_cost) / 2
        refinements[dated] = np.maximum(urgencies - np.median(urgencies) - 0.5, 0)
    return refinements


def _limits(relaxed: RelaxedShop) -> Records:
    """Deadlines, and the times by which the steps before pins must end, as dear due dates."""
    problem, rules = relaxed.problem, relaxed.rules
    befores, afters = problem.arcs["before"], problem.operations[problem.arcs["after"]]
    binding = afters["pinned"] & ~problem.operations["pinned"][befores] & (relaxed.arcs["batches"] == 1)
    # A replan may miss a deadline.
    jobs = np.flatnonzero((rules.deadlines < FOREVER) & (not relaxed.shop.instance.HasField("replan")))
    limits = np.zeros(np.count_nonzero(binding) + len(jobs), END_COST)
    limits["operation"] = np.concatenate((befores[binding], relaxed.shop.last_operations[jobs]))
    limits["time"] = np.concatenate(
        ((afters["release"] - relaxed.start_lags)[binding], rules.deadlines[jobs])
    )
    limits["tardiness_cost"] = _LIMIT_RATE * relaxed.end_costs["tardiness_cost"].max(initial=0)
    return limits

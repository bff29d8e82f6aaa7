"""What machine time is worth.

A critical path cannot see that a move to a slower machine wastes capacity which the shop will lack. So
each machine gets a price, high for a bottleneck and low for an idle one: roughly the duals of the linear
program that spreads the work to minimise the greatest load.
"""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.graph.tabu.parameters import PRICING
from glowshop_solver.jit.kernels import inlined, kernel
from glowshop_solver.model.arrays import FOREVER, Floats, Problem, Records


class Prices(NamedTuple):
    """The worth of capacity in one shop."""

    of_mode: Floats  # the duration, weighted by how scarce the machine is
    load_bound: float  # about the least makespan that the machines' capacity allows
    mean_duration: float  # of each operation's fastest mode


def capacity_prices(problem: Problem) -> Prices:
    """Price every mode."""
    machine, duration = problem.modes["machine"], problem.modes["duration"]
    shortest = np.minimum.reduceat(duration, problem.operations["modes_begin"]).astype(np.float64)
    idle = _unavoidable_idle_time(problem, shortest)
    rate, load = np.ones(len(idle)), np.zeros(len(idle))
    for _ in range(1 + min(PRICING.rounds, PRICING.most_modes_visited // len(duration))):
        _adjust_rates(problem.operations, problem.modes, idle, rate, load)

    # Any rates give a bound. Machines with time to spare only dilute it, so try it without them too.
    bound = max(_load_bound(problem, rate * (rate >= share * rate.max()), idle) for share in PRICING.cutoffs)
    mean_rate = np.average(rate, weights=load + 1e-9)
    return Prices(rate[machine] * duration / mean_rate, bound, max(1.0, float(shortest.mean())))


@inlined
def pressure_at(prices: Prices, makespan: int) -> float:
    """How much prices should count: the nearer the makespan is to the load bound, the more."""
    slack = max(0.0, makespan - prices.load_bound) / prices.mean_duration
    return 1 / (slack + PRICING.least_slack)


def _load_bound(problem: Problem, rate: Floats, idle: Floats) -> float:
    """The machines' mean finishing time, weighted by their rates, if all work took its cheapest mode."""
    price = rate[problem.modes["machine"]] * problem.modes["duration"]
    cheapest = np.minimum.reduceat(price, problem.operations["modes_begin"])
    return float((cheapest.sum() + (rate * idle).sum()) / rate.sum())


def _unavoidable_idle_time(problem: Problem, shortest: Floats) -> Floats:
    """For each machine, the time before any work can reach it plus the time to finish its last job."""
    operations, machine = problem.operations, problem.modes["machine"]
    done = np.concatenate(([0], np.cumsum(shortest)))
    first, beyond = problem.job_begin[operations["job"]], problem.job_begin[operations["job"] + 1]
    earliest = np.maximum(operations["release"], operations["release"][first] + done[:-1] - done[first])
    mode_counts = operations["modes_end"] - operations["modes_begin"]
    before, after = np.full((2, len(problem.machines)), float(FOREVER))
    np.minimum.at(before, machine, np.repeat(earliest, mode_counts))
    np.minimum.at(after, machine, np.repeat(done[beyond] - done[1:], mode_counts))
    return np.where(after < FOREVER, np.maximum(before, problem.machines["ready"]) + after, 0.0)


@kernel
def _adjust_rates(operations: Records, modes: Records, idle: Floats, rate: Floats, load: Floats) -> None:
    """Spread each operation over its cheapest modes, then make the emptier machines cheaper."""
    for machine in range(len(load)):
        load[machine] = 0.0
    for operation in operations:
        options = modes[operation.modes_begin : operation.modes_end]
        total = 0.0
        for option in options:
            total += _appeal(rate[option.machine], option.duration)
        for option in options:
            load[option.machine] += option.duration * _appeal(rate[option.machine], option.duration) / total

    fullest = 1e-9
    for machine in range(len(load)):
        fullest = max(fullest, load[machine] + idle[machine])
    for machine in range(len(load)):
        excess = (load[machine] + idle[machine]) / fullest - 1 - PRICING.tolerance * np.log(rate[machine])
        rate[machine] *= 1 + max(-PRICING.largest_step, min(PRICING.step * excess, PRICING.largest_step))


@inlined
def _appeal(rate: float, duration: int) -> float:
    """A smooth stand-in for always taking the cheapest mode, which would make the loads oscillate."""
    return (1 / (rate * duration + 1e-6)) ** 16

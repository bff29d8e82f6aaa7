"""The two-part encoding, and what a glowworm in it costs."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.graph.decoding import Board, decode, empty_board
from glowshop_solver.engine.graph.timing.plan import Plan, load
from glowshop_solver.engine.graph.timing.quick import Times, cost_of, slide, time_early, untimed_cost
from glowshop_solver.engine.graph.timing.timer import Timer
from glowshop_solver.engine.randomness import RandomState, below
from glowshop_solver.jit.kernels import inlined, kernel, subroutine
from glowshop_solver.model.arrays import NONE, Ints, Problem

_SPREAD_WEIGHT = 1e-6


class Genes(NamedTuple):
    jobs: Ints
    mode: Ints  # by operation, so that it travels with it; NONE asks for the greedy choice


class Workspace(NamedTuple):
    """Room to decode one glowworm; `plan` holds the last one's machine orders."""

    board: Board
    plan: Plan
    times: Times
    order: Ints
    next_operation: Ints  # by job
    mentions: Ints  # by job


def empty_workspace(timer: Timer) -> Workspace:
    problem = timer.problem
    by_job = np.zeros_like(problem.job_begin)
    order = np.zeros(len(problem.operations), np.int32)
    return Workspace(empty_board(problem), timer.plan, timer.times, order, by_job, by_job.copy())


@inlined
def _components_are_listed(problem: Problem, workspace: Workspace, operation: int) -> bool:
    routing = problem.operations[operation]
    for index in range(routing.incoming_begin, routing.incoming_end):
        before = problem.arcs[index].before
        if workspace.next_operation[problem.operations[before].job] <= before:
            return False
    return True


@inlined
def _list_operations(problem: Problem, workspace: Workspace, jobs: Ints) -> None:
    """An assembly that is mentioned before its components waits for the next round of the list."""
    for job in range(len(problem.job_begin)):
        workspace.next_operation[job] = problem.job_begin[job]
    listed = 0
    while listed < len(jobs):
        for job in range(len(problem.job_begin)):
            workspace.mentions[job] = 0
        for job in jobs:
            operation = problem.job_begin[job] + workspace.mentions[job]
            workspace.mentions[job] += 1
            if operation == workspace.next_operation[job] and _components_are_listed(
                problem, workspace, operation
            ):
                workspace.order[listed] = operation
                workspace.next_operation[job] += 1
                listed += 1


@subroutine
def evaluate(problem: Problem, workspace: Workspace, genes: Genes, random: RandomState) -> float:
    """Decode the genes, choosing any open machines, and return their cost."""
    _list_operations(problem, workspace, genes.jobs)
    # Filling every gap would put some cheap orders out of reach when earliness costs.
    fill_gaps = len(problem.dues) == 0 or below(random, 4) > 0
    decode(problem, workspace.board, workspace.order, genes.mode, fill_gaps, random)
    load(problem, workspace.plan, workspace.board.order, genes.mode)
    time_early(problem, workspace.plan, workspace.times, workspace.plan.order)
    slide(problem, workspace.plan, workspace.times)
    return (
        cost_of(problem, workspace.times)
        + untimed_cost(problem, workspace.plan)
        + _tie_breaker(problem, workspace.times)
    )


@inlined
def _tie_breaker(problem: Problem, times: Times) -> float:
    """Most changes leave a makespan as it is. Of two equal ones, that with fewer jobs near it is better."""
    total, makespan = 0.0, 1.0
    for operation in times.costly:
        total += float(times.early_end[operation]) ** 4
        makespan = max(makespan, times.early_end[operation])
    return _SPREAD_WEIGHT * problem.makespan_cost * total / (makespan**4 * len(times.costly))


@inlined
def open_machines(genes: Genes) -> None:
    for operation in range(len(genes.mode)):
        genes.mode[operation] = NONE


@kernel
def cost_of_genes(problem: Problem, workspace: Workspace, genes: Genes, random: RandomState) -> float:
    return evaluate(problem, workspace, genes, random)

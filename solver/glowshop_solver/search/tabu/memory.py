"""What the search remembers: the moves that it may not undo yet, and the best move of this iteration."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.kernels import inlined
from glowshop_solver.problem.arrays import Floats, Ints, Records, record
from glowshop_solver.search.randomness import RandomState, below
from glowshop_solver.search.tabu.graph import Graph

# Added to the score of a tabu move, which is then made only if there is no other.
TABU = 1e12
# Pairs of operations share the entries of a hash table. A collision merely forbids one move too many.
PAIR_BITS = 14

STATUS = record(
    iteration=np.int64,
    evaluated=np.int64,
    best_makespan=np.int64,
    best_price=np.float64,
    price=np.float64,
    # The move chosen so far in this iteration, and how many had its score.
    score=np.float64,
    ties=np.int64,
    operation=np.uint32,
    mode=np.uint32,
    behind=np.uint32,
)


class Memory(NamedTuple):
    """The state of one search, apart from its schedule."""

    status: Records  # one row
    mode_tabu: Ints  # the iteration from which an operation may take this mode again
    pair_tabu: Ints  # the iteration from which one operation may pass another again
    price: Floats  # what each mode adds to a move's score, for the capacity that it uses
    random: RandomState


@inlined
def offer(memory: Memory, score: float, operation: int, mode: int, behind: int) -> None:
    """Choose this move if it has the lowest score so far. Equal moves have equal chances."""
    status = memory.status[0]
    if score > status.score:
        return
    status.ties = status.ties + 1 if score == status.score else 1
    if status.ties == 1 or below(memory.random, status.ties) == 0:
        status.score, status.operation, status.mode, status.behind = score, operation, mode, behind


@inlined
def _pair(earlier: int, later: int) -> np.uint32:
    mixed = np.uint32(np.int64(earlier) * 0x9E3779B1 + np.int64(later) * 0x85EBCA6B)
    return np.uint32(mixed >> np.uint32(32 - PAIR_BITS))


@inlined
def shift_is_tabu(graph: Graph, memory: Memory, origin: int, target: int) -> bool:
    """Whether shifting the operation in slot `origin` to slot `target` restores a forbidden order."""
    operation, now = graph.sequences[origin], memory.status[0].iteration
    for slot in range(origin + 1, target + 1):
        if memory.pair_tabu[_pair(graph.sequences[np.uint32(slot)], operation)] > now:
            return True
    for slot in range(target, origin):
        if memory.pair_tabu[_pair(operation, graph.sequences[np.uint32(slot)])] > now:
            return True
    return False


@inlined
def forbid_undoing(graph: Graph, memory: Memory, path_length: int) -> None:
    """Make the reverse of the chosen move tabu. Call it before the move is made."""
    status = memory.status[0]
    node = graph.nodes[status.operation]
    if status.mode != node.mode:
        tenure = int(4 + 0.3 * path_length)
        until = status.iteration + 1 + tenure + below(memory.random, tenure + 1)
        memory.mode_tabu[node.mode] = until
        for mode in range(node.modes_begin, node.modes_end):
            memory.mode_tabu[mode] = until
        return
    tenure = int(2 + 0.1 * path_length)
    until = status.iteration + 1 + tenure + below(memory.random, tenure + 1)
    target = graph.nodes[status.behind].slot + 1
    for slot in range(node.slot + 1, target):
        memory.pair_tabu[_pair(status.operation, graph.sequences[slot])] = until
    for slot in range(target, node.slot):
        memory.pair_tabu[_pair(graph.sequences[slot], status.operation)] = until

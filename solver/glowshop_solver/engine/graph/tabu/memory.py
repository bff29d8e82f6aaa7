"""What a search remembers: the moves that it may not undo yet, and the best move of this iteration."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.graph.tabu.graph import Graph, in_slot
from glowshop_solver.engine.graph.tabu.parameters import SEARCH
from glowshop_solver.engine.randomness import RandomState, below, random_state
from glowshop_solver.jit.kernels import inlined
from glowshop_solver.model.arrays import Floats, Ints, Records, record

# Added to the score of a tabu move, which is then made only if there is no other.
TABU = 1e12
# The partner's mode in a move that has no partner.
NO_SWAP = 2**32 - 1
# Pairs of operations share the entries of a hash table. A collision merely forbids one move too many.
_PAIR_BITS = 14

_STATUS = record(
    iteration=np.int64,
    evaluated=np.int64,  # moves, in this slice
    makespan=np.int64,
    best_makespan=np.int64,
    expense=np.float64,  # the prices of the present modes, less those of the first
    best_expense=np.float64,
    pressure=np.float64,  # what a unit of price adds to a move's score
)
_CHOICE = record(
    score=np.float64,
    ties=np.int64,  # how many moves had this score
    operation=np.uint32,
    mode=np.uint32,
    behind=np.uint32,  # the node that the operation will follow
    partner_mode=np.uint32,  # in a swap, for the operation that follows `behind` now
)


class Memory(NamedTuple):
    """The state of one search, apart from its schedule."""

    status: Records  # one row
    choice: Records  # one row
    mode_tabu: Ints  # the iteration from which an operation may take this mode again
    pair_tabu: Ints  # the iteration from which one operation may come before another again
    fatigue: Floats  # by operation, added to the score of its moves
    random: RandomState


def blank_memory(graph: Graph, generator: np.random.Generator) -> Memory:
    """The memory of a search that has seen nothing."""
    status = np.zeros(1, _STATUS)
    status["best_makespan"] = np.iinfo(np.int64).max
    return Memory(
        status=status,
        choice=np.zeros(1, _CHOICE),
        mode_tabu=np.zeros(len(graph.modes), np.int32),
        pair_tabu=np.zeros(2**_PAIR_BITS, np.int32),
        fatigue=np.zeros(len(graph.order)),
        random=random_state(generator),
    )


@inlined
def offer(memory: Memory, score: float, operation: int, mode: int, behind: int, partner_mode: int) -> None:
    """Choose this move if it has the lowest score so far. Equal moves have equal chances."""
    choice = memory.choice[0]
    if score > choice.score:
        return
    choice.ties = choice.ties + 1 if score == choice.score else 1
    if choice.ties == 1 or below(memory.random, choice.ties) == 0:
        choice.score, choice.operation, choice.mode = score, operation, mode
        choice.behind, choice.partner_mode = behind, partner_mode


@inlined
def mode_is_tabu(memory: Memory, mode: int) -> bool:
    """Whether its operation may not take this mode now."""
    return bool(memory.mode_tabu[np.uint32(mode)] > memory.status[0].iteration)


@inlined
def shift_is_tabu(graph: Graph, memory: Memory, origin: int, target: int) -> bool:
    """Whether shifting the operation in slot `origin` to slot `target` restores a forbidden order."""
    operation, now = in_slot(graph, origin), memory.status[0].iteration
    for slot in range(min(origin + 1, target), max(origin, target + 1)):
        passed = in_slot(graph, slot)
        pair = _pair(passed, operation) if origin < target else _pair(operation, passed)
        if memory.pair_tabu[pair] > now:
            return True
    return False


@inlined
def remember_choice(graph: Graph, memory: Memory, path_length: int, mean_duration: float) -> None:
    """Make the reverse of the chosen move tabu, and tire what it moves. Call it before the move is made."""
    choice = memory.choice[0]
    node, behind = graph.nodes[choice.operation], graph.nodes[choice.behind]
    memory.fatigue[choice.operation] += SEARCH.fatigue_per_move * mean_duration
    least, per_operation = SEARCH.shift_tenure if choice.mode == node.mode else SEARCH.transfer_tenure
    tenure = int(least + per_operation * path_length)
    until = memory.status[0].iteration + 1 + tenure + below(memory.random, tenure + 1)

    if choice.mode == node.mode:
        for slot in range(node.slot + 1, behind.slot + 1):
            memory.pair_tabu[_pair(choice.operation, in_slot(graph, slot))] = until
        for slot in range(behind.slot + 1, node.slot):
            memory.pair_tabu[_pair(in_slot(graph, slot), choice.operation)] = until
    else:
        for mode in range(node.modes_begin, node.modes_end):
            memory.mode_tabu[mode] = until
    if choice.partner_mode != NO_SWAP:
        memory.fatigue[behind.machine_successor] += SEARCH.fatigue_per_move * mean_duration
        memory.mode_tabu[graph.nodes[behind.machine_successor].mode] = until


@inlined
def next_iteration(memory: Memory) -> None:
    """Let tenures run and fatigue fade."""
    memory.status[0].iteration += 1
    if memory.status[0].iteration % SEARCH.recovery_interval == 0:
        for operation in range(len(memory.fatigue)):
            # The tiny term keeps clear of subnormal numbers, which are slow.
            memory.fatigue[operation] = memory.fatigue[operation] * SEARCH.recovery_factor + 1e-30


@inlined
def _pair(earlier: int, later: int) -> np.uint32:
    mixed = np.uint32(np.int64(earlier) * 0x9E3779B1 + np.int64(later) * 0x85EBCA6B)
    return np.uint32(mixed >> np.uint32(32 - _PAIR_BITS))

"""The search for prices that prove much: rounds of quick estimates, each followed by a proof."""

import itertools
import math
from collections.abc import Generator, Iterator

import numpy as np

from glowshop_solver.bounds.lagrangian.arrays import StartCells
from glowshop_solver.bounds.lagrangian.multipliers import Subgradient
from glowshop_solver.bounds.lagrangian.network import build_network
from glowshop_solver.bounds.lagrangian.routing import route_trees
from glowshop_solver.bounds.lagrangian.scales import first_cell_bits, priced_time, rounded_up
from glowshop_solver.bounds.lagrangian.staffed_modes import Stations
from glowshop_solver.bounds.relaxed import RelaxedShop
from glowshop_solver.model.arrays import Floats

# Work is counted in units of about a nanosecond.
SLICE_WORK = 3_000_000
_CALL_WORK = 12_000
_PRICE_WORK = 6

_GROUPS = 8
# A step is counted in what the gap to the best schedule comes to for each time unit of processing.
_FIRST_STEP, _STEP_DECAY = 5.0, 0.55
_FIRST_PASSES, _MORE_PASSES = 16.0, 1.4
# The work of a proof, as a share of the estimates before it; of the last, as a share of all that is left.
_PROOF_SHARE, _LAST_PROOF_SHARE = 0.4, 0.7
# With enough left for this many more rounds, the grid is refined; with too little, the last one begins.
_ROUNDS_TO_REFINE, _ROUNDS_TO_GO_ON = 12, 5
# The search ends after two rounds in a row that each close less than this share of the gap.
_LEAST_GAIN = 0.004
_ROUNDING = 1e-9


class Ascent:
    """Raises `value`, a bound on all costs but the makespan's, towards `ceiling`, which a schedule has."""

    def __init__(self, relaxed: RelaxedShop, value: float, budget: int) -> None:
        self.value, self.ceiling, self.work = value, value, 0
        self._relaxed, self._budget, self._first_value = relaxed, budget, value
        # What a proof with cells of one time unit would take, going by the latest proof.
        self._exact_proof_work = 0
        stations = Stations(relaxed)
        self._network = network = build_network(relaxed, stations)
        trees = len(network.tree_begin) - 1
        cuts = np.linspace(0, trees, min(_GROUPS, trees) + 1).astype(np.int64)
        self._groups = list(itertools.pairwise(cuts.tolist()))

        origin, span = priced_time(relaxed, stations, network)
        self._cell_bits = first_cell_bits(relaxed, stations, network, span, budget)
        bits = self._cell_bits + 1
        # Past the calendars' horizon, the hours are not the true ones.
        periods = min((span >> bits) + 1, max(relaxed.problem.horizon - origin, 0) >> bits)
        self._multipliers = Subgradient(stations, origin, bits, periods, len(self._groups))

    def run(self) -> Iterator[None]:
        """Pauses after each piece of work, none of which is much longer than a slice."""
        step, passes, stalls = _FIRST_STEP, _FIRST_PASSES, 0
        for number in itertools.count():
            value, began = self.value, self.work
            yield from self._estimate(step, passes, self._left / 2)
            yield from self._prove(self._finest_proof(_PROOF_SHARE * (self.work - began)))
            has_stalled = number >= 3 and self.value - value < _LEAST_GAIN * (self.ceiling - value)
            stalls = stalls + 1 if has_stalled else 0
            if stalls == 2:
                return
            step, passes = step * _STEP_DECAY, passes * _MORE_PASSES
            rounds_left = self._left / (self.work - began)
            if rounds_left < _ROUNDS_TO_GO_ON:
                break
            if rounds_left > _ROUNDS_TO_REFINE and self._multipliers.can_be_refined:
                self._multipliers.halve_periods()
                self._cell_bits = max(self._cell_bits - 1, 0)

        bits = self._finest_proof(_LAST_PROOF_SHARE * self._left)
        work = self._left - self._exact_proof_work / 2**bits
        for last_step in (step, step * _STEP_DECAY**2):
            yield from self._estimate(last_step, _ROUNDS_TO_GO_ON * passes / 2, work / 2)
        yield from self._prove(bits)

    @property
    def _left(self) -> int:
        return self._budget - self.work

    def _estimate(self, step: float, passes: float, most_work: float) -> Iterator[None]:
        """Move the prices in passes over all trees."""
        multipliers, grid = self._multipliers, StartCells(self._cell_bits, is_proof=False)
        limit, processing = self.work + most_work, max(int(self._relaxed.durations.sum()), 1)
        for done in range(round(passes)):
            began = self.work
            for group, (first, stop) in enumerate(self._groups):
                size = step * (self.ceiling - self._first_value) / processing
                rates = multipliers.offer(size)
                _, usage = yield from self._route(rates, grid, first, stop)
                multipliers.learn(group, rates, usage, size, mean_weight=4 / (done + 4))
            pass_work = self.work - began
            if self.work + pass_work > limit:
                break
        self._exact_proof_work = self._exact_proof_work or pass_work << self._cell_bits

    def _finest_proof(self, most_work: float) -> int:
        """The cell bits that this much work pays for, since each halving of the cells doubles it."""
        bits = math.ceil(math.log2(max(self._exact_proof_work / max(most_work, 1), 1)))
        return min(bits, self._cell_bits)

    def _prove(self, bits: int) -> Iterator[None]:
        began, rates, trees = self.work, self._multipliers.mean, len(self._network.tree_begin) - 1
        cost, _ = yield from self._route(rates, StartCells(bits, is_proof=True), 0, trees)
        proven = cost * (1 - _ROUNDING) - self._multipliers.worth(rates) * (1 + _ROUNDING)
        self.value = max(self.value, rounded_up(self._relaxed, proven))
        self._exact_proof_work = (self.work - began) << bits

    def _route(
        self, rates: Floats, grid: StartCells, tree: int, stop: int
    ) -> Generator[None, None, tuple[float, Floats]]:
        """The cost of the cheapest routes of some trees, and the capacity that they use."""
        prices, usage, total = self._multipliers.prices(rates), np.zeros_like(rates), 0.0
        self.work += _PRICE_WORK * rates.size
        while tree < stop:
            tree, cost, work = route_trees(self._network, prices, grid, usage, tree, stop, SLICE_WORK)
            total += cost
            self.work += work + _CALL_WORK
            yield
        return total, usage

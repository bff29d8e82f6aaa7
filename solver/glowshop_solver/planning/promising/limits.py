"""What a promise leaves to the orders that a plan has already."""

from collections import Counter

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.model.features import features_of, fold
from glowshop_solver.planning.comparison import harmless_ends, overruns
from glowshop_solver.planning.ledger import Key, key_of


class Limits:
    """By when each order, and each step with a date of its own, must end. No step may cost more."""

    def __init__(self, floor: Instance, standing: Schedule, *, keeps_makespan: bool) -> None:
        harmless, rows = harmless_ends(floor, standing), standing.operations[:]
        self.completions = {result.job: result.completion for result in standing.jobs}
        lasts = {row.job: key_of(row) for row in rows if row.end == self.completions[row.job]}
        self.of_orders: dict[str, int] = {}
        for result in standing.jobs:
            # Slack that an order needs to be on time nine times in ten is not free.
            limit = harmless.get(lasts[result.job], 0) - max(result.safe_completion - result.completion, 0)
            limit = min(limit, standing.makespan) if keeps_makespan else limit
            self.of_orders[result.job] = max(limit, result.completion)
        self.of_steps = {key: end for key, end in harmless.items() if end < self.of_orders[key[0]]}
        self._ends = {key_of(row): self.of_orders[row.job] for row in rows} | self.of_steps
        priced = floor.jobs if features_of(floor, fold(floor)).mode_costs else ()
        self._modes = {(job.id, step.id): step.modes for job in priced for step in job.operations}
        self._paid = self._prices(standing)

    def excess(self, schedule: Schedule) -> int:
        return sum(overruns(self._ends, schedule).values())

    def are_kept(self, schedule: Schedule) -> bool:
        return not self.excess(schedule) and self._prices(schedule) <= self._paid

    def _prices(self, schedule: Schedule) -> Counter[tuple[Key, float]]:
        """How many parts of each step cost at least each of its modes' prices."""
        prices = Counter[tuple[Key, float]]()
        for row in schedule.operations if self._modes else ():
            if modes := self._modes.get(key_of(row)):
                prices.update(
                    {(key_of(row), mode.cost) for mode in modes if mode.cost <= modes[row.mode].cost}
                )
        return prices

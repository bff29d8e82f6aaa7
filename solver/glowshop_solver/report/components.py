"""What each step waits for from other orders: by `after`, by a peg, or from an order that has left."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from glowshop_solver.model.arcs import ArcKind
from glowshop_solver.model.arrays import NONE
from glowshop_solver.report.departed import Departed
from glowshop_solver.report.timetable import Timetable


class Components:
    """The departed operations and jobs are numbered after the table's."""

    def __init__(self, table: Timetable, departed: Departed | None) -> None:
        shop, count = table.shop, len(table.starts)
        self.job_ids, self.job_of = shop.job_ids, shop.job_of
        pegs = shop.pegs[shop.pegs["maker"] != NONE]
        pegs = pegs[shop.job_of[pegs["maker"]] != shop.job_of[pegs["taker"]]]
        sources, takers = pegs["maker"], pegs["taker"]
        times = table.ends[sources] + shop.lags[sources]
        if departed:
            self.job_ids = shop.job_ids + departed.shop.job_ids
            self.job_of = np.concatenate((shop.job_of, len(shop.jobs) + departed.shop.job_of))
            sources = np.concatenate((sources, count + departed.components))
            takers = np.concatenate((takers, departed.assemblies))
            times = np.concatenate((times, departed.ends[departed.components]))
        # By operation, from when it has these. A job that it comes after is followed by a lag and a trip.
        self.in_stock = np.zeros_like(table.starts)
        np.maximum.at(self.in_stock, takers, times)

        arcs = shop.arcs[shop.arcs["kind"] == ArcKind.ASSEMBLY]
        rows = np.hstack(
            ([times, sources, takers], [table.ends[arcs["before"]], arcs["before"], arcs["after"]])
        )
        # By operation and component, when the last of it is done, and by which step.
        self._awaited: dict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
        for time, source, taker in sorted(rows.T.tolist()):
            self._awaited[taker][int(self.job_of[source])] = time, source

    def shares(self, operation: int, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Each missing component's last step and its part of a wait. Those missing together share it."""
        awaited = self._awaited[operation].values()
        missing = sorted((min(time, end), source) for time, source in awaited if time > start)
        share = 0
        for number, (time, source) in enumerate(missing):
            each, left_over = divmod(time - start, len(missing) - number)
            start, share = time - left_over, share + each
            yield source, share

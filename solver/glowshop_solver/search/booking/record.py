"""The best schedule of a booking search, feasible or not."""

import threading

from glowshop_solver.search.booking.booker import Booker
from glowshop_solver.search.booking.space import BookingSpace
from glowshop_solver.search.booking.starts import Priorities
from glowshop_solver.search.booking.state import Snapshot
from glowshop_solver.search.context import Context, per_thread


class Record:
    """Passes feasible schedules on to the context, and until there is one keeps the one nearest to it."""

    def __init__(self, space: BookingSpace, context: Context) -> None:
        self.space, self.context = space, context
        self.booker = per_thread(lambda: Booker(space))
        self.priorities = Priorities(space)
        self._lock = threading.Lock()
        self._best: Snapshot | None = None

    @property
    def best(self) -> Snapshot:
        assert self._best is not None
        return self._best

    def offer(self, snapshot: Snapshot) -> None:
        if snapshot.totals[0]["violation"]:
            with self._lock:
                if self._best is None or self._order(snapshot) < self._order(self._best):
                    self._best = snapshot
            return
        solution = self.space.solution(snapshot)
        with self._lock:
            self.context.offer(solution)
            if self.context.best is solution or self._best is None:
                self._best = snapshot

    def _order(self, snapshot: Snapshot) -> tuple[object, ...]:
        """Ties are broken by the schedule itself, so that it does not matter which thread comes first."""
        return *self.space.rank(snapshot), snapshot.bookings["start"].tobytes(), snapshot.crews.tobytes()

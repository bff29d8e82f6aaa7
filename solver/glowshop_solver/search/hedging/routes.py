"""What lies before and after each step, along the arcs of its order and of the components."""

import numpy as np

from glowshop_solver.model.arcs import ArcKind
from glowshop_solver.model.arrays import NONE, Floats, Problem, Records
from glowshop_solver.model.calendars.working_time import Hours
from glowshop_solver.model.columns import Column, point_to
from glowshop_solver.model.paths import earliest_times, longest_paths
from glowshop_solver.presolve.compile import CompiledInstance


class Routes:
    """A routing or a number of parts that is not selected is seen as if it alone were."""

    def __init__(self, compiled: CompiledInstance) -> None:
        self._compiled, shop = compiled, compiled.shop
        steps, count = shop.steps, len(shop.operations)
        is_selected, step = steps["is_selected"], steps["step_begin"]
        # The shop with the arcs of every option.
        self.shop = shop if is_selected.all() else shop.with_all_options().pegged(shop.pegs)
        self._has_usual_parts = steps["parts"] == steps["parts"][step]

        before, after = self.shop.precedences
        is_within = shop.job_of[before] == shop.job_of[after]
        is_beside = self._has_usual_parts[before] | (step[before] == step[after])
        counts = is_selected[before] | (~is_selected[after] & is_within & is_beside)
        self._arcs = self.shop.arcs[counts & ~compiled.floor.has_started[after]]
        self._previous = np.full(count, NONE)
        np.maximum.at(self._previous, after[counts & is_within], before[counts & is_within])
        self._hours: dict[int, Hours] = {}

    def earliest_ends(self, problem: Problem) -> Column:
        """In an empty plant, with this problem's durations."""
        operations = problem.operations.copy()
        point_to(operations, "incoming", np.bincount(self._arcs["after"], minlength=len(operations)))
        return earliest_times(problem._replace(operations=operations, arcs=self._arcs))[1]

    def up_to(self, weights: Floats) -> Floats:
        """By operation, the greatest sum on a path that ends with it."""
        ranks = np.array(self.shop.precedence_rank)
        arcs = self._arcs[np.argsort(ranks[self._arcs["after"]], kind="stable")]
        return longest_paths(weights, arcs["before"], arcs["after"], weights[arcs["after"]])

    def work_from(self, durations: Column) -> Floats:
        """By operation, the work on the longest path from it to its order's end."""
        arcs, work = self._onward_arcs(), durations.astype(np.float64)
        return longest_paths(work, arcs["after"], arcs["before"], work[arcs["before"]])

    def waits_from(self) -> Floats:
        """Likewise the lags, and the trips between the machines that are listed first."""
        shop, arcs = self.shop, self._onward_arcs()
        lags = shop.lags_between(arcs, shop.mode_machines[shop.mode_begin[:-1]]).astype(np.float64)
        return longest_paths(np.zeros(len(shop.operations)), arcs["after"], arcs["before"], lags)

    def _onward_arcs(self) -> Records:
        arcs = self.shop.arcs[::-1]
        return arcs[(arcs["kind"] == ArcKind.STEP) & self._has_usual_parts[arcs["after"]]]

    def hours(self, operation: int) -> Hours:
        """Those of the order's last step up to this one whose machine or people keep any."""
        ways, step = self._compiled.floor.ways, operation
        while operation not in self._hours:
            way = ways.with_familiar(step, ways.modes(step)[0], ())
            hours, step = ways.hours_of(way), int(self._previous[step])
            if step == NONE or (way.duration and len(hours.windows) > 1):
                self._hours[operation] = hours
        return self._hours[operation]

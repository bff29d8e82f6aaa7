"""The capacity that the relaxation prices, and the staffed modes in which each operation can take it."""

import itertools
from collections.abc import Sequence

import numpy as np

from glowshop_solver.bounds.lagrangian.arrays import STAFFED_MODE, USE
from glowshop_solver.bounds.relaxed import RelaxedShop
from glowshop_solver.model.arrays import FOREVER, Floats, Records
from glowshop_solver.model.calendars.gathering import gathered
from glowshop_solver.model.calendars.working_time import Hours
from glowshop_solver.model.columns import Column, column, offsets
from glowshop_solver.model.needs import Assignment, Need

# Needs that would multiply a mode into more staffed modes than this are left out.
_MOST_STAFFINGS_PER_MODE = 6


class Stations:
    """The machines and then the resources, each with its capacity as a share of its peak."""

    def __init__(self, relaxed: RelaxedShop) -> None:
        self._hours, self._ready = relaxed.compiled.hours, relaxed.problem.machines["ready"]
        self._capacities = relaxed.usable_capacities if relaxed.shop.features.needs else []
        self.peaks = [max(1, int(capacity.values.max())) for capacity in self._capacities]
        self.first_resource = len(self._ready)
        self.count = self.first_resource + len(self.peaks)
        # About how many operations each holds at once.
        amounts = dict.fromkeys(range(len(self.peaks)), 1)
        for need in sorted(
            {need for needs in set(relaxed.shop.needs.of_mode) for need in needs}, key=lambda one: -one.amount
        ):
            amounts |= dict.fromkeys(need.any_of, max(need.amount, 1))
        crews = [max(peak / amounts[resource], 1) for resource, peak in enumerate(self.peaks)]
        self.sizes: Floats = np.concatenate((relaxed.rules.machine_capacities, crews))

    def supply(self, edges: Column) -> Floats:
        """By station, the capacity between each two of these times."""
        machines = np.repeat(np.arange(self.first_resource), len(edges))
        times = np.maximum(edges, self._ready[:, None])
        totals = list(self._hours.worked(machines, times.ravel()).reshape(times.shape))
        totals += [one.area(edges) / peak for one, peak in zip(self._capacities, self.peaks, strict=True)]
        return np.diff(np.array(totals, dtype=np.float64))


def list_staffed_modes(
    relaxed: RelaxedShop, stations: Stations, heads: Column
) -> tuple[Column, Records, Records, Records]:
    """The operation of each staffed mode, those modes, their uses and their windows."""
    problem, crews = relaxed.problem, _Crews(relaxed)
    modes, owners = problem.modes[crews.modes], relaxed.mode_operations[crews.modes]
    staffed_modes = np.zeros(len(modes), STAFFED_MODE)
    staffed_modes["duration"], staffed_modes["first_batch"] = (
        modes["duration"],
        relaxed.first_batches[crews.modes],
    )
    staffed_modes["ready"] = np.where(modes["duration"] > 0, problem.machines["ready"][modes["machine"]], 0)
    staffed_modes["price"] = relaxed.prices[crews.modes]
    staffed_modes["may_end_later"] = (relaxed.in_oven | crews.is_partial)[crews.modes]

    hours = [relaxed.compiled.hours.with_resources(*key) for key in crews.keys]
    windows = _point_to_windows(staffed_modes, heads[owners], hours, crews.key_of)

    taken = [
        [(stations.first_resource + r, amount / stations.peaks[r]) for r, amount in crew]
        for _, crew in crews.keys
    ]
    counts = column([len(uses) for uses in taken])
    bounds = offsets(1 + counts[crews.key_of])
    staffed_modes["uses_begin"], staffed_modes["uses_end"] = bounds[:-1], bounds[1:]
    uses = np.zeros(bounds[-1], USE)
    uses["station"][bounds[:-1]], uses["share"][bounds[:-1]] = modes["machine"], relaxed.shares[crews.modes]
    staffed = np.ones(len(uses), dtype=np.bool_)
    staffed[bounds[:-1]] = False
    uses[staffed] = np.array([use for key in crews.key_of.tolist() for use in taken[key]], USE)
    return owners, staffed_modes, uses, windows


def _point_to_windows(staffed_modes: Records, heads: Column, hours: list[Hours], hours_of: Column) -> Records:
    """Gather the windows of all distinct hours, and give each way its part of them."""
    windows, begins, ends = gathered(hours)
    # Work of no duration waits for no window.
    begins, ends = (
        np.where(staffed_modes["duration"] > 0, own[hours_of], row) for row, own in enumerate((begins, ends))
    )
    # With each table in a range of its own, one sorted search serves all.
    ranges = (
        np.searchsorted(np.unique(np.append(begins, ends)), np.arange(len(windows)), side="right") * FOREVER
    )
    first = np.searchsorted(ranges + windows["end"], ranges[begins] + heads, side="right")
    staffed_modes["window"], staffed_modes["windows_end"] = np.minimum(first, ends - 1), ends
    return windows


class _Crews:
    """Each mode with each choice of resources. `keys` are the distinct machines and assignments."""

    def __init__(self, relaxed: RelaxedShop) -> None:
        modes, needs = relaxed.problem.modes, relaxed.shop.needs.of_mode
        self.is_partial = np.zeros(len(modes), dtype=np.bool_)
        numbers: dict[tuple[int, Assignment], int] = {}
        known: dict[tuple[int, Sequence[Need]], tuple[list[int], bool]] = {}
        chosen = []
        for mode, (machine, row) in enumerate(
            zip(modes["machine"].tolist(), relaxed.compiled.mode_rows.tolist(), strict=True)
        ):
            if (machine, needs[row]) not in known:
                crews = _assignments(needs[row])
                keys = [numbers.setdefault((machine, crew), len(numbers)) for crew in crews]
                known[machine, needs[row]] = keys, len(crews[0]) < len(needs[row])
            keys, self.is_partial[mode] = known[machine, needs[row]]
            chosen.append(keys)
        self.keys = list(numbers)
        self.modes = np.repeat(np.arange(len(modes)), [len(keys) for keys in chosen])
        self.key_of = column(list(itertools.chain.from_iterable(chosen)))


def _assignments(needs: Sequence[Need]) -> list[Assignment]:
    crews: list[Assignment] = [()]
    for need in sorted(needs, key=lambda need: len(need.any_of)):
        if len(crews) * len(need.any_of) <= _MOST_STAFFINGS_PER_MODE:
            crews = [(*crew, (resource, need.amount)) for crew in crews for resource in need.any_of]
    return crews

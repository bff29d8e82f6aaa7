"""Which modes find their people and tools, for long enough and while their machine is open."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from functools import cache, cached_property
from itertools import product
from math import prod

import numpy as np

from glowshop_solver.model.arrays import FOREVER
from glowshop_solver.model.calendars.capacities import usual_capacity
from glowshop_solver.model.columns import Column, Mask
from glowshop_solver.model.needs import Assignment, Need
from glowshop_solver.model.shop import Shop
from glowshop_solver.model.violations import quoted
from glowshop_solver.presolve.proofs.shifts import Outlook
from glowshop_solver.replan.floor import Floor

# Needs with more combinations than this are given the benefit of the doubt.
_MOST_CREWS = 256
_MOST_NAMED = 5

_Needs = tuple[Need, ...]


def crews(needs: _Needs, most: int = _MOST_CREWS) -> list[Assignment] | None:
    """Every way to serve some needs, or None if there are too many."""
    if prod(len(need.any_of) for need in needs) > most:
        return None
    return list(product(*([(resource, need.amount) for resource in need.any_of] for need in needs)))


def routed_work(shop: Shop, machine: int) -> dict[str, int]:
    """By family, the shortest part that any routing could put on a machine, and so bridge a setup."""
    name, shortest = shop.machine_ids[machine], dict[str, int]()
    for job in shop.jobs if shop.features.branches else ():
        for step in (step for step in job.operations[:] if step.routing):
            for mode in (mode for mode in step.modes[:] if mode.machine == name and mode.duration):
                part = max(mode.duration // max(step.max_parts, 1), 1)
                shortest[step.family] = min(part, shortest.get(step.family, FOREVER))
    return shortest


class StaffingChecks:
    def __init__(self, floor: Floor, outlook: Outlook) -> None:
        self._floor, self._outlook, self._shop = floor, outlook, outlook.shop

    @cached_property
    def _peaks(self) -> list[int]:
        return [int(capacity.values.max()) for capacity in self._outlook.near.capacities]

    def rule_out(self, fits: Mask, releases: Column) -> None:
        """Unmark the modes that cannot be staffed after their operation's release."""
        shop = self._shop
        if shop.features.needs:
            machines, needs_of = shop.mode_machines.tolist(), shop.needs.of_mode
            rows = [row for row in np.flatnonzero(fits & (shop.mode_durations > 0)).tolist() if needs_of[row]]
            # Once all dated changes are over, machines and people with the same calendars are alike.
            calendars, kind = [each.calendar for each in shop.instance.machines], cache(self._regular_kind)
            late = np.maximum(releases, min(self._outlook.regular_from, FOREVER // 2))
            rows = self._in_doubt(rows, late, lambda row: (calendars[machines[row]], kind(needs_of[row])))
            for row in self._in_doubt(rows, releases, lambda row: (machines[row], needs_of[row])):
                fits[row] = self._all_fit([row], releases)
        for machine, needs in enumerate(shop.needs.of_setup):
            if needs and not self._fits(machine, needs, self._floor.now, 1, pausable=True):
                self._rule_out_setups(machine, fits)

    def _regular_kind(self, needs: _Needs) -> Hashable:
        """Equal for lists of needs that regular weeks serve alike."""
        listed = [resource for need in needs for resource in need.any_of]
        if len(set(listed)) < len(listed):
            return needs
        return tuple([(frozenset([self._kinds[one] for one in any_of]), amount) for any_of, amount in needs])

    @cached_property
    def _kinds(self) -> list[tuple[str, int]]:
        return [(each.calendar, usual_capacity(each)) for each in self._shop.instance.resources]

    def _in_doubt(self, rows: list[int], releases: Column, key: Callable[[int], Hashable]) -> list[int]:
        """Nearly always, even the hardest case of a group of like modes fits."""
        groups = defaultdict[Hashable, list[int]](list)
        for row in rows:
            groups[key(row)].append(row)
        return [row for group in groups.values() if not self._all_fit(group, releases) for row in group]

    def _all_fit(self, rows: list[int], releases: Column) -> bool:
        shop, owners = self._shop, self._shop.mode_operations[rows]
        machine, needs = int(shop.mode_machines[rows[0]]), shop.needs.of_mode[rows[0]]
        release, duration = int(releases[owners].max()), int(shop.mode_durations[rows].max())
        return self._fits(machine, needs, release, duration, bool(shop.pausable[owners].all()))

    def _rule_out_setups(self, machine: int, fits: Mask) -> None:
        """Nobody can ever set this machine up, so it runs only the families that it reaches without."""
        shop, floor = self._shop, self._floor
        is_here = (shop.mode_machines == machine) & (shop.mode_durations > 0)
        rows = np.flatnonzero(fits & is_here & ~floor.has_started[shop.mode_operations])
        families = [shop.families[operation] for operation in shop.mode_operations[rows].tolist()]
        unreached = {*families, *routed_work(shop, machine)}
        pending = [family for family in unreached if not floor.first_setups[machine].get(family)]
        unreached.difference_update(pending)
        while pending:
            mounted = pending.pop()
            pending += [family for family in unreached if not shop.setups[machine].duration(mounted, family)]
            unreached.difference_update(pending)
        fits[rows] = [family not in unreached for family in families]

    def _able_crews(self, needs: _Needs) -> list[Assignment] | None:
        peaks = self._peaks
        able = tuple(Need(tuple(r for r in any_of if peaks[r] >= amount), amount) for any_of, amount in needs)
        candidates = crews(able)
        return candidates and [crew for crew in candidates if not self._excess(crew)]

    def _excess(self, crew: Assignment) -> list[tuple[int, int]]:
        """The resources of which a crew takes more than there ever is, with the amounts."""
        totals = Counter[int]()
        for resource, amount in crew:
            totals[resource] += amount
        return [(resource, total) for resource, total in totals.items() if total > self._peaks[resource]]

    def _fits(self, machine: int, needs: _Needs, release: int, duration: int, pausable: bool) -> bool:
        outlook, candidates = self._outlook, self._able_crews(needs)
        if candidates is None:
            return True
        for crew in candidates:
            end = outlook.near.with_resources(machine, crew).earliest(release, duration, pausable)[1]
            if end <= min(outlook.near.horizon, FOREVER - 1):
                return True
        for crew in candidates if outlook.calendars.weeks else ():
            hours, horizon = outlook.far.with_resources(machine, crew), outlook.far.horizon
            end = hours.earliest(release, duration, pausable)[1]
            is_out_of_sight = horizon < outlook.regular_from + outlook.cycle and end < FOREVER
            if (
                end <= horizon
                or is_out_of_sight
                or (pausable and hours.worked(outlook.regular_from, horizon) > 0)
            ):
                return True
        return False

    def shortfall(self, row: int, release: int) -> str:
        """Why a mode that its machine has the hours for cannot be staffed."""
        shop, machine = self._shop, int(self._shop.mode_machines[row])
        needs, duration = shop.needs.of_mode[row], int(shop.mode_durations[row])
        pausable, there = bool(shop.pausable[shop.mode_operations[row]]), shop.machine_name(machine)
        if self._fits(machine, needs, release, duration, pausable):
            lack = self._lack(machine, shop.needs.of_setup[machine], self._floor.now)
            return f"a setup on {there}, which {lack}"
        if self._fits(machine, needs, release, 1, pausable):
            length = f"{duration} time units {'in all' if pausable else 'without a pause'}"
            return f"{length} on {there} with {self._names(needs)}, who are never there so long"
        return f"{there}, where it {self._lack(machine, needs, release)}"

    def _lack(self, machine: int, needs: _Needs, release: int) -> str:
        for need in needs:
            if (most := max(self._peaks[resource] for resource in need.any_of)) < need.amount:
                return f"needs {need.amount} of {self._names((need,))}, whose capacity is never above {most}"
        if not self._able_crews(needs):
            amounts = " and ".join(str(need.amount) for need in needs)
            return f"needs {amounts} of {self._names(needs)} at once, which is more than their capacity"
        culprits = next(
            ((need,) for need in needs if not self._fits(machine, (need,), release, 1, True)), needs
        )
        return f"needs {self._names(culprits)}, but they never share a shift with it from time {release} on"

    def _names(self, needs: _Needs) -> str:
        ids = self._shop.needs.resource_ids
        choices = [" or ".join(quoted(ids[one]) for one in need.any_of[:_MOST_NAMED]) for need in needs]
        return " and ".join(f"resource {choice}" for choice in choices)

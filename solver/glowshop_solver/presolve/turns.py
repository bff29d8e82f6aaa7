"""The order in which steps get made materials: as a plan has it, and else by when they need them."""

from collections.abc import Mapping

import numpy as np

from glowshop_solver.model.arrays import FOREVER, NONE, Floats
from glowshop_solver.model.calendars.conversion import on_clock_of
from glowshop_solver.model.paths import longest_paths
from glowshop_solver.model.pegging import Turns, pegged_in_turn
from glowshop_solver.model.shop import Shop
from glowshop_solver.replan.places import Place, places_in

# A component learns its date from what it is pegged to, one level in each pass.
_MOST_PASSES = 4


def known_places(shop: Shop) -> dict[int, Place]:
    """Where a replan's reports, or else its previous plan, have the work; nothing without made materials."""
    if not shop.features.production:
        return {}
    replan = shop.instance.replan
    places = places_in(shop, on_clock_of(shop.instance, replan.previous))
    reported = {op: one for op, one in zip(shop.reported, replan.actuals, strict=True) if op != NONE}
    return places | {op: Place(NONE, one.start, one.end or replan.now) for op, one in reported.items()}


def pegged_by_need(shop: Shop, started: Mapping[int, Place], lost: Mapping[int, float]) -> Shop:
    """In a replan, what has started comes first, then what was planned, and then new work."""
    if not shop.features.production:
        return shop
    places = {**known_places(shop), **started}
    if all(op in places for op in np.flatnonzero(shop.steps["is_selected"] & ~shop.is_join).tolist()):
        return pegged_as_planned(shop, places, started, lost)
    dates = _Dates(shop)
    for _ in range(_MOST_PASSES):
        takes, makes = dates.turns(shop)
        turns = _with_places(shop, Turns(takes + 2.0 * FOREVER * bool(places), makes), places)
        earlier, shop = shop.pegs, pegged_in_turn(shop, turns, started, lost)
        if np.array_equal(earlier, shop.pegs):
            break
    return shop


def pegged_as_planned(
    shop: Shop, places: Mapping[int, Place], started: Mapping[int, Place], lost: Mapping[int, float]
) -> Shop:
    if not shop.features.production:
        return shop
    unplanned = np.full((2, len(shop.operations)), float(FOREVER))
    turns = _with_places(shop, Turns(*unplanned), {**places, **started})
    return pegged_in_turn(shop, turns, started, lost)


def _with_places(shop: Shop, turns: Turns, places: Mapping[int, Place]) -> Turns:
    known = list(places)
    turns.takes[known] = [place.start for place in places.values()]
    turns.makes[known] = [place.end for place in places.values()] + shop.lags[known]
    return turns


class _Dates:
    def __init__(self, shop: Shop) -> None:
        """The shop has no pegs."""
        self._durations = durations = np.minimum.reduceat(shop.mode_durations, shop.mode_begin[:-1])
        dues, self._pinned = shop.due_dates, list(shop.pins)
        self._limits = limits = shop.operation_deadlines.astype(np.float64)
        # Of two that are due together, the dearer comes first.
        np.minimum.at(
            limits, dues["operation"], dues["time"] - np.tanh(np.log1p(dues["tardiness_cost"]) / 20)
        )
        self._releases = np.maximum(shop.operation_releases, shop.instance.replan.now).astype(np.float64)
        self._releases[self._pinned] = [start for _, start in shop.pins.values()]
        limits[self._pinned] = (self._releases + durations)[self._pinned]
        self._own_latest = self._latest(shop)

    def turns(self, pegged: Shop) -> Turns:
        """When each step should start to keep its dates, and about when it will deliver."""
        earliest = _propagated(pegged, self._releases, self._durations, backwards=False)
        own, latest = self._own_latest, self._latest(pegged)
        takes = (np.maximum(self._releases, latest) + latest) / 2
        takes[self._pinned] = self._releases[self._pinned]
        # A lot with a date of its own is likely to come between that and as soon as it can.
        waits = np.where(own < FOREVER / 2, np.maximum(own - earliest, 0) / 2, 0)
        return Turns(takes, earliest + waits + self._durations + pegged.lags)

    def _latest(self, shop: Shop) -> Floats:
        latest: Floats = -_propagated(shop, -self._limits, self._durations, backwards=True) - self._durations
        return latest


def _propagated(shop: Shop, times: Floats, durations: Floats, *, backwards: bool) -> Floats:
    arcs = shop.arcs[np.argsort(np.array(shop.precedence_rank)[shop.arcs["after"]], kind="stable")]
    sources, targets = arcs["before"], arcs["after"]
    if backwards:
        arcs, sources, targets = arcs[::-1], targets[::-1], sources[::-1]
    return longest_paths(times, sources, targets, durations[sources] + arcs["lag"])

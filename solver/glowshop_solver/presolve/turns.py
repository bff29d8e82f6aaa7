"""The order in which steps get made materials: as a plan has it, and else by when they need them."""

from collections.abc import Mapping

import numpy as np

from glowshop_solver.model.arrays import FOREVER, NONE, Floats
from glowshop_solver.model.calendars.conversion import on_clock_of
from glowshop_solver.model.pegging import Turns, pegged_in_turn
from glowshop_solver.model.shop import Shop
from glowshop_solver.replan.places import Place, places_in

# A component learns its date from what it is pegged to, one level in each pass.
_MOST_PASSES = 6
_LONG_AGO = -4.0 * FOREVER


def pegged_by_need(shop: Shop, lost: Mapping[int, float]) -> Shop:
    """In a replan, what has started comes first, then what was planned, and then new work."""
    if not shop.features.production:
        return shop
    replan = shop.instance.replan
    places = places_in(shop, on_clock_of(shop.instance, replan.previous))
    reported = {op: one for op, one in zip(shop.reported, replan.actuals, strict=True) if op != NONE}
    places |= {op: Place(NONE, one.start, one.end or replan.now) for op, one in reported.items()}
    for _ in range(_MOST_PASSES):
        takes, makes = _needs(shop)
        turns = _with_places(shop, Turns(takes + 2.0 * FOREVER * bool(places), makes), places)
        turns.takes[list(reported)] += _LONG_AGO
        earlier, shop = shop.pegs, pegged_in_turn(shop, turns, lost)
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
    turns.takes[list(started)] += _LONG_AGO
    return pegged_in_turn(shop, turns, lost)


def _with_places(shop: Shop, turns: Turns, places: Mapping[int, Place]) -> Turns:
    known = list(places)
    turns.takes[known] = [place.start for place in places.values()]
    turns.makes[known] = [place.end for place in places.values()] + shop.lags[known]
    return turns


def _needs(shop: Shop) -> Turns:
    """When each step should start to keep its dates, and about when it will deliver."""
    durations = np.minimum.reduceat(shop.mode_durations, shop.mode_begin[:-1])
    dues, stated = shop.due_dates, shop.pegged(shop.pegs[:0])
    limits = shop.operation_deadlines.astype(np.float64)
    # Of two that are due together, the dearer comes first.
    np.minimum.at(limits, dues["operation"], dues["time"] - np.tanh(np.log1p(dues["tardiness_cost"]) / 20))
    releases = np.maximum(stated.operation_releases, shop.instance.replan.now).astype(np.float64)
    pinned = list(shop.pins)
    releases[pinned] = [start for _, start in shop.pins.values()]
    limits[pinned] = releases[pinned] + durations[pinned]

    earliest = _longest_paths(shop, releases, durations, backwards=False)
    latest = -_longest_paths(shop, -limits, durations, backwards=True) - durations
    own_latest = -_longest_paths(stated, -limits, durations, backwards=True) - durations
    takes = latest + (np.maximum(releases, latest) - latest) * 0.5
    takes[pinned] = releases[pinned]
    # A lot with a date of its own is likely to come between that and as soon as it can.
    waits = np.where(own_latest < FOREVER / 2, np.maximum(own_latest - earliest, 0) / 2, 0)
    return Turns(takes, earliest + waits + durations + shop.lags)


def _longest_paths(shop: Shop, times: Floats, durations: Floats, *, backwards: bool) -> Floats:
    arcs, lengths, own = shop.arcs, times.tolist(), durations.tolist()
    arcs = arcs[np.argsort(np.array(shop.precedence_rank)[arcs["after"]], kind="stable")]
    ends = ["after", "before", "lag"] if backwards else ["before", "after", "lag"]
    for source, target, lag in arcs[ends].tolist()[:: -1 if backwards else 1]:
        lengths[target] = max(lengths[target], lengths[source] + own[source] + lag)
    return np.array(lengths)

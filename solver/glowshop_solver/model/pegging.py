"""Who gets which of a made material: first come, first served.

Any schedule that keeps its stock has such a pegging, so a search may try one after another as arcs.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from graphlib import CycleError
from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from glowshop_solver.model.arrays import FOREVER, NONE, Floats, Records
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.model.shop import PEG, Shop

# The verifier adds in another order, so some of the tolerance is left to its rounding.
_TOLERANCE = 0.9 * QUANTITY_TOLERANCE
_LONG_AGO = -4.0 * FOREVER
_MOST_ATTEMPTS = 8


class Turns(NamedTuple):
    """By operation, when it takes its materials, and when what it makes is in stock."""

    takes: Floats
    makes: Floats


class _Lot(NamedTuple):
    turn: float
    maker: int
    time: int
    quantity: float


def pegged_in_turn(shop: Shop, turns: Turns, started: Collection[int], lost: Mapping[int, float]) -> Shop:
    """The shop with pegs that form no cycle. Work that finds nothing left has fewer than it needs.

    Work that has started comes first. `lost` is by material what spoiled work has used up.
    """
    turns.takes[list(started)] += _LONG_AGO
    pegged = shop.pegged(_pegs(shop, turns, started, lost))
    try:
        _ = pegged.precedence_rank
    except CycleError:
        places = _workable_order(shop.unpegged(), turns.takes, started, lost)
        pegged = shop.pegged(_pegs(shop, Turns(places, places + 0.5), started, lost, by_place=True))
    return pegged


def shortfalls(shop: Shop) -> dict[tuple[int, int], float]:
    """By operation and material, what the shop's pegs leave it short of."""
    lacking = {(taker, material): quantity for taker, material, quantity in _moves(shop, takes=True)}
    for material, quantity, taker in shop.pegs[["material", "quantity", "taker"]].tolist():
        lacking[taker, material] -= quantity
    return {key: quantity for key, quantity in lacking.items() if quantity > QUANTITY_TOLERANCE}


def _moves(shop: Shop, *, takes: bool) -> Iterator[tuple[int, int, float]]:
    is_selected = shop.steps["is_selected"].tolist()
    for operation, quantities in (shop.rules.consumes_made if takes else shop.rules.produces).items():
        for material, quantity in quantities.items() if is_selected[operation] else ():
            yield operation, material, quantity


def _pegs(
    shop: Shop, turns: Turns, started: Collection[int], lost: Mapping[int, float], *, by_place: bool = False
) -> Records:
    """With `by_place`, turns are no times: all supplies come first, and no work gets a later turn's lot."""
    takes, makes = turns.takes.tolist(), turns.makes.tolist()
    lots: dict[int, list[_Lot]] = defaultdict(list)
    for material in shop.rules.made:
        for supply in shop.instance.materials[material].supplies:
            turn = supply.time - (math.inf if by_place else 0)
            lots[material].append(_Lot(turn, NONE, supply.time, supply.quantity))
    for maker, material, quantity in _moves(shop, takes=False):
        lots[material].append(_Lot(makes[maker], maker, 0, quantity))
    wants: dict[int, list[tuple[float, int, float]]] = defaultdict(list)
    for taker, material, quantity in _moves(shop, takes=True):
        wants[material].append((takes[taker], taker, quantity))

    pegs, now = [], shop.instance.replan.now
    for material, own in sorted(wants.items()):
        stock, taken, arrived = sorted(lots[material], reverse=True), lost.get(material, 0.0), 0.0
        lot = _Lot(0, NONE, 0, 0)
        # What the floor has used ahead must come in before more is taken. Pegs of quantity 0 say so.
        owed: list[_Lot] = []
        for turn, taker, quantity in sorted(own):
            wanted, is_past = taken + quantity, taker in started
            while True:
                if (share := min(arrived, wanted) - taken) > 0:
                    pegs.append((material, share, taker, lot.maker, lot.time))
                    taken += share
                if wanted <= arrived + _TOLERANCE or not stock or (by_place and stock[-1].turn > turn):
                    break
                lot = stock.pop()
                is_there = lot.time <= now and (
                    lot.maker == NONE or (lot.maker in started and lot.turn <= now and not by_place)
                )
                if (is_past or arrived < taken - _TOLERANCE) and not is_there:
                    owed.append(lot)
                arrived += lot.quantity
            if quantity and not is_past:
                pegs += [(material, 0.0, taker, one.maker, one.time) for one in owed]
            taken = wanted
    return np.array(pegs, PEG)


def _workable_order(shop: Shop, turns: Floats, started: Collection[int], lost: Mapping[int, float]) -> Floats:
    """By operation, its place in a list in which each finds its materials. Those that never do come last.

    What goes into a product may come back as another material, so where the list gets stuck, the work that
    would bring what is lacking is served first in the next attempt.
    """
    keys = [(-_MOST_ATTEMPTS * (op in started), turn, op) for op, turn in enumerate(turns.tolist())]
    for attempt in range(1, _MOST_ATTEMPTS):
        places, lacking = _listed(shop, keys, started, lost)
        stuck = {op for op, one, _ in _moves(shop, takes=False) if one in lacking and places[op] == len(keys)}
        if not stuck:
            break
        for operation in {*stuck, *shop.ancestors(stuck)}.difference(started):
            keys[operation] = -attempt, turns[operation], operation
    return places


def _listed(
    shop: Shop, keys: list[tuple[int, float, int]], started: Collection[int], lost: Mapping[int, float]
) -> tuple[Floats, set[int]]:
    """The places if the least key goes first, and the materials that work is left waiting for."""
    stock = {one: shop.rules.supplies[one].total_by(FOREVER) - lost.get(one, 0.0) for one in shop.rules.made}
    wants, lots = shop.rules.consumes_made, shop.rules.produces
    awaited, successors = [len(own) for own in shop.predecessors], defaultdict(list)
    for before, after in zip(*(side.tolist() for side in shop.precedences), strict=True):
        successors[before].append(after)
    ready = [keys[op] for op in np.flatnonzero(shop.steps["is_selected"]).tolist() if not awaited[op]]
    heapify(ready)
    waiting, places = defaultdict[int, list[int]](list), np.full(len(keys), float(len(keys)))
    place = 0
    while ready:
        operation = heappop(ready)[-1]
        needed = wants.get(operation, {})
        short = [one for one, quantity in needed.items() if quantity > stock[one] + _TOLERANCE]
        if short and operation not in started:
            waiting[short[0]].append(operation)
            continue
        places[operation], place = place, place + 1
        for material, quantity in needed.items():
            stock[material] -= quantity
        freed = []
        for material, quantity in lots.get(operation, {}).items():
            stock[material] += quantity
            freed += waiting.pop(material, [])
        for after in successors[operation]:
            awaited[after] -= 1
            freed += [] if awaited[after] else [after]
        for other in freed:
            heappush(ready, keys[other])
    return places, set(waiting)

"""From an instance to the steps that one plan has, on the floor as it stands."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.errors import ImpossibleError
from glowshop_solver.model.arrays import FOREVER
from glowshop_solver.model.calendars.horizon import plant_hours
from glowshop_solver.model.calendars.working_time import Calendars
from glowshop_solver.model.checks.fields import read_shop
from glowshop_solver.model.checks.replan_fields import replan_faults
from glowshop_solver.model.columns import Mask
from glowshop_solver.model.layout import Options
from glowshop_solver.model.pegging import shortfalls
from glowshop_solver.model.shop import Shop
from glowshop_solver.model.violations import refuse
from glowshop_solver.presolve.options import as_planned, options_of, settled, without
from glowshop_solver.presolve.proofs import assembly_cycles, possible_modes, refute_all_options
from glowshop_solver.presolve.proofs.demands import total_shortages
from glowshop_solver.presolve.proofs.modes import UsableModes
from glowshop_solver.presolve.turns import known_places, pegged_as_planned, pegged_by_need
from glowshop_solver.replan.floor import Floor
from glowshop_solver.stopping import end_if_stopped


class Selection(NamedTuple):
    floor: Floor
    options: Options  # all that a plan may choose among
    usable: Mask  # which of the shop's modes a schedule could use


def shop_of(instance: Instance, plan: Schedule | None = None) -> Shop:
    """With the routings and parts of a plan, or else the likeliest, and no pegs. Raises InvalidInputError."""
    listed = read_shop(instance)
    if not listed.features.branches:
        return listed
    return Shop(instance, as_planned(listed, options_of(listed), plan or Schedule()).selected())


def floor_of(shop: Shop, horizon: int | None = None, *, is_pegged: bool = True) -> Floor:
    """Raises InvalidInputError if the replan is malformed."""
    end_if_stopped()
    refuse(replan_faults(shop))
    refuse(assembly_cycles(shop), ImpossibleError)
    hours = plant_hours(shop, Calendars(shop.instance), horizon)
    # The past took its materials in the order of time. Who gets the rest depends on what has started.
    floor = Floor(pegged_as_planned(shop, places, {}, {}) if (places := known_places(shop)) else shop, hours)
    return floor.seen_as(pegged_by_need(shop, floor.started, floor.lost) if is_pegged else shop)


def first_selection(instance: Instance, horizon: int | None) -> Selection:
    """The likeliest options in which every step has a mode. Raises ImpossibleError without a schedule."""
    end_if_stopped()
    shop, options = read_shop(instance), Options({}, {})
    if shop.features.branches:
        options = options_of(shop)
        shop = Shop(instance, options.selected())
    floor = floor_of(shop, horizon)
    options = settled(options, shop, [*floor.started, *floor.redone] if options.leave_a_choice else ())

    def floor_with(other: Options) -> Floor:
        is_same = other.selected() == floor.ways.shop.options
        return floor if is_same else floor_of(Shop(instance, other.selected()), horizon)

    while options.leave_a_choice:
        modes = _modes_on(floor)
        if not (stranded := modes.stranded()):
            refute_all_options(floor, options, floor_with)
            return Selection(floor, options, modes.mask)
        if (left := without(options, floor.ways.shop, stranded)) is None:
            raise ImpossibleError(modes.faults())
        options, floor = left, floor_with(left)
    return Selection(floor, options, possible_modes(floor))


def reselection(earlier: Floor, options: Options, laid_out: Options, horizon: int | None) -> Selection:
    """The same instance with these options, less the alternatives that have a step without a mode."""
    instance, reach = earlier.ways.shop.instance, horizon or earlier.ways.hours.horizon
    while True:
        floor = earlier
        if laid_out != earlier.ways.shop.options or horizon is not None:
            # Only a replan's past needs pegs before the plan gives its own.
            floor = floor_of(
                Shop(instance, laid_out), None if reach == FOREVER else reach, is_pegged=earlier.is_replan
            )
        shop, modes = floor.ways.shop, _modes_on(floor)
        spare = [operation for operation in modes.stranded() if not shop.steps["is_selected"][operation]]
        if not (left := spare and without(laid_out, shop, spare)) or left == laid_out:
            # The verifier names what is wrong with work that a plan puts where no mode fits.
            return Selection(floor, options, modes.mask | np.isin(shop.mode_operations, modes.stranded()))
        laid_out = left


def _modes_on(floor: Floor) -> UsableModes:
    shop = floor.ways.shop
    return UsableModes(floor, np.maximum(shop.unpegged().operation_releases, floor.now))


def has_other_peggings(shop: Shop) -> bool:
    """Whether a made material has several sources."""
    sources = Counter(material for lots in shop.rules.produces.values() for material in lots)
    return any(sources[one] + len(shop.instance.materials[one].supplies) > 1 for one in shop.rules.made)


def is_viable(floor: Floor, pegged: Shop) -> bool:
    """Whether the work finds its materials, and pinned work the deliveries that are pegged to it in time."""
    pegs = pegged.pegs[pegged.pegs["time"] > 0][["taker", "time"]].tolist()
    return not (
        any(total_shortages(floor))
        or any(taker not in floor.started for taker, _ in shortfalls(pegged))
        or any(time > floor.pins[taker][1] for taker, time in pegs if taker in floor.pins)
    )

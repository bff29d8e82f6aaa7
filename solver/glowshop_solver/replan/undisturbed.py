"""The part of a previous plan that a change of hours leaves alone."""

from glowshop_solver.model.arcs import ArcKind
from glowshop_solver.replan.floor import Floor
from glowshop_solver.replan.places import Place, Staffing


def undisturbed_places(floor: Floor) -> dict[int, Place]:
    """The previous places of waiting work, but for steps that no longer fit and the rest of their routes.

    Where work waits for people as well as machines, shifting a plan right spreads one absence over the
    whole plant. Taking out only the jobs that it hits is often far cheaper.
    """
    ways, places, disturbed = floor.ways, {}, set[int]()
    for operation, arcs in enumerate(ways.shop.incoming):
        if any(arc.before in disturbed and arc.kind == ArcKind.STEP for arc in arcs):
            disturbed.add(operation)
        elif (place := floor.previous.get(operation)) and operation not in floor.started:
            way = ways.planned(operation, place, floor.previous_staffing.get(operation, Staffing()))
            # A load may last longer than its member.
            if way and (ways.is_oven[way.machine] or ways.at(operation, way, place.start).place == place):
                places[operation] = place
            else:
                disturbed.add(operation)
    return places

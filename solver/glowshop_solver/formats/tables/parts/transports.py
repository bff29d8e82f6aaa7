"""Travel times between the machines' locations."""

from itertools import product

from glowshop_solver.formats.findings import quote, quote_all, suggestion
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.layout.names import folded
from glowshop_solver.formats.tables.parts.plant import EVERY, Plant
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.likeness import doubtful_groups
from glowshop_solver.formats.tables.vocabulary.numbers import Exact

_ENDS = ("from_location", "to_location")


def add_transports(context: TableContext, plant: Plant) -> None:
    """The narrowest row wins. It holds for the way back too, unless a row as narrow gives that."""
    if rows := context.tables.rows(kinds.TRANSPORTS):
        _match_locations({row.text(field) for row in rows for field in _ENDS}, plant)
    locations = {name: machine.location or name for name, machine in plant.machines.items()}
    trips: dict[tuple[str, str], tuple[tuple[int, bool], Exact, Row]] = {}
    for row in rows:
        duration = context.values.span(row, "transport")
        if not row.has(*_ENDS, "transport") or duration is None:
            continue
        starts, ends = (_locations(row, field, locations, plant) for field in _ENDS)
        breadth = len(starts) * len(ends)
        plant.count(2 * breadth)
        for start, end in product(starts, ends):
            for way, is_back in (
                (((start, end), False), ((end, start), True)) if start != end or breadth == 1 else ()
            ):
                rank, known, other = trips.setdefault(way, ((breadth, is_back), duration, row))
                if rank == (1, is_back) == (breadth, False) and known != duration:
                    row.error("transport", f"Row {other.number} gives this trip another time.")
                elif ((breadth, is_back), -duration) < (rank, -known):
                    trips[way] = (breadth, is_back), duration, row
    for (start, end), ((_, is_back), duration, row) in trips.items():
        if duration:
            trip = context.instance.transports.add(from_location=start, to_location=end)
            context.timeline.set_time(trip, "duration", duration, row, "transport")
            context.mark(trip, row, "transport")
            if is_back:
                context.findings.note("A trip takes as long on the way back, where no row gives that.")


def _match_locations(named: set[str], plant: Plant) -> None:
    """A machine whose location is spelt otherwise than in the trips would be no time away from any."""
    spellings = {folded(name): name for name in sorted(named)}
    unnamed: dict[str, Row] = {}
    for name, row in plant.rows.items():
        machine = plant.machines[name]
        if machine.location and machine.location not in named:
            machine.location = spellings.get(folded(machine.location), machine.location)
            if machine.location not in named:
                unnamed.setdefault(machine.location, row)
    names = [*sorted(named), *unnamed] if unnamed else []
    for group in doubtful_groups(names):
        if group[-1] in unnamed:
            unnamed[group[-1]].warn_of_likeness("location", group, "locations")
    if unnamed and not any(name.lower() in EVERY for name in named):
        next(iter(unnamed.values())).findings.note(
            f"No trip names these locations, so the way there takes no time: {quote_all([*unnamed])}."
        )


def _locations(row: Row, field: str, locations: dict[str, str], plant: Plant) -> list[str]:
    """A cell names a location, all of them, or machines that have none."""
    name = row.text(field)
    if name in locations.values():
        return [name]
    if name.lower() in EVERY:
        return list(dict.fromkeys(locations.values()))
    machines = plant.named(name)
    if placed := [machine for machine in machines if locations[machine] != machine]:
        row.error(field, f"{quote(placed[0])} stands in {quote(locations[placed[0]])}. Name that location.")
    elif not machines:
        sentence = f"No machine is or stands in {quote(name)}.{suggestion(name, locations.values())}"
        row.warn(field, sentence, "unknown locations")
    return [] if placed else machines

"""Where a move starts, and which work stands in its way."""

from glowshop_solver.engine.randomness import below, uniform
from glowshop_solver.engine.timetable.arrays import Timetable
from glowshop_solver.engine.timetable.queues import mode_of, position_from
from glowshop_solver.engine.timetable.state import TimetableChain
from glowshop_solver.engine.timetable.tasks import crew_of
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import FOREVER, NONE, Records

_MOST_SCANNED = 600

# The chance of a wide tournament for a move's origin, which draws about one in so many operations.
_WIDE_TOURNAMENT, _DRAWN_EVERY = 0.04, 5


@inlined
def chance(chain: TimetableChain, probability: float) -> bool:
    return uniform(chain.random) <= probability


@inlined
def between(chain: TimetableChain, first: int, last: int) -> int:
    """A whole number from `first` to `last`, both included; `first` if that is the greater."""
    return first + below(chain.random, max(last - first, 0) + 1)


@inlined
def steps_of(table: Timetable, operation: int) -> tuple[int, int]:
    """The first and the last operation of the operation's job."""
    job = table.problem.operations[operation].job
    return table.problem.job_begin[job], table.problem.job_begin[job + 1] - 1


@inlined
def _cost_contribution(table: Timetable, operation: int) -> float:
    beyond = table.problem.operations[operation].order_end
    has_join = beyond < len(table.bookings) and table.problem.operations[beyond].is_join
    own, last = table.bookings[operation], table.bookings[beyond if has_join else beyond - 1]
    cost: float = own.cost - own.flow_cost + last.cost - last.flow_cost
    return cost + table.problem.makespan_cost * int(last.end)


@subroutine
def pick_origin(table: Timetable, chain: TimetableChain) -> int:
    """Mostly work that breaks a limit or feeds such work, if there is any; else often that of a dear job."""
    totals, count = table.totals[0], len(table.bookings)
    if chance(chain, 0.7 if totals.violation > 0 else 0.2 if totals.excess > 0 else 0.0):
        operation = below(chain.random, count)
        while table.bookings[operation].violation + table.bookings[operation].excess == 0:
            operation = (operation + 1) % count
        step = table.problem.operations[operation]
        while step.incoming_begin < step.incoming_end and chance(chain, 0.6):
            operation = table.problem.arcs[between(chain, step.incoming_begin, step.incoming_end - 1)].before
            step = table.problem.operations[operation]
        return operation
    origin: int = chain.movable[below(chain.random, len(chain.movable))]
    # Now and then the tournament is large enough to find the one job that costs more than all others.
    further = 1 - _DRAWN_EVERY / len(chain.movable) if chance(chain, _WIDE_TOURNAMENT) else 0.4
    while chance(chain, further):
        other = chain.movable[below(chain.random, len(chain.movable))]
        origin = other if _cost_contribution(table, other) > _cost_contribution(table, origin) else origin
    return origin


@subroutine
def wanted_time(table: Timetable, chain: TimetableChain, operation: int) -> int:
    """A time at which the operation would rather run: while it waits, or later if its job is early."""
    step, booking = table.problem.operations[operation], table.bookings[operation]
    last = steps_of(table, operation)[1]
    early = table.problem.operations[last].first_cheapest_end - table.bookings[last].end
    if early > 0 and chance(chain, 0.5):
        return between(chain, booking.start, booking.end + early)
    ready = step.release
    for arc in table.problem.arcs[step.incoming_begin : step.incoming_end]:
        ready = max(ready, table.bookings[arc.before].handover + arc.lag)
    margin = chain.status[0].typical_duration
    if chance(chain, 0.3):
        ready -= margin
    return between(chain, ready, booking.start + (booking.work if chance(chain, 0.5) else 0))


@inlined
def _could_use(table: Timetable, mode: Records, other: int) -> bool:
    """Whether the other operation holds a resource that could serve this mode."""
    problem, crew = table.problem, crew_of(table, other)
    for member in table.crews[crew : crew + mode_of(table, other).need_count]:
        for need in problem.needs[mode.needs_begin : mode.needs_begin + mode.need_count]:
            for candidate in problem.candidates[need.candidates_begin : need.candidates_end]:
                if member != NONE and candidate.resource == problem.candidates[member].resource:
                    return True
    return False


@inlined
def _share_material(table: Timetable, step: Records, other: Records) -> bool:
    consumptions = table.problem.consumptions
    for own in consumptions[step.consumptions_begin : step.consumptions_end]:
        for theirs in consumptions[other.consumptions_begin : other.consumptions_end]:
            if own.periods_begin == theirs.periods_begin:
                return True
    return False


@subroutine
def pick_stock_mate(table: Timetable, chain: TimetableChain, operation: int) -> int:
    """Work that makes or takes one of the operation's made materials, mostly near it in time; or NONE."""
    problem, step = table.problem, table.problem.operations[operation]
    lot = problem.lots[problem.own_lots[between(chain, step.lots_begin, step.lots_end - 1)]]
    mate, least = NONE, FOREVER
    for _ in range(between(chain, 1, 1 + (lot.material_end - lot.material_begin) // 2)):
        other = problem.lots[between(chain, lot.material_begin, lot.material_end - 1)].operation
        if other not in (NONE, operation) and not table.bookings[other].is_absent:
            distance = abs(table.bookings[other].start - table.bookings[operation].start)
            if distance < least:
                mate, least = other, distance
    return mate


@inlined
def _pick_holder(table: Timetable, chain: TimetableChain, operation: int, mode: Records, time: int) -> int:
    """Work in the machines' queues that holds a resource then which could serve the mode; or NONE."""
    count = len(table.problem.machines)
    machine = below(chain.random, count)
    for _ in range(min(count, _MOST_SCANNED)):
        machine = machine + 1 if machine + 1 < count else 0
        queued = table.queues[position_from(table, machine, time + 1) - 1]
        other: int = queued.operation
        if queued.end > time and other != NONE and other != operation and _could_use(table, mode, other):
            return other
    return NONE


@subroutine
def pick_conflicting(table: Timetable, chain: TimetableChain, operation: int, time: int) -> int:
    """Work that holds a machine, a resource or a material that the operation could use then; or NONE."""
    problem, count = table.problem, len(table.bookings)
    step = problem.operations[operation]
    mode = problem.modes[between(chain, step.modes_begin, step.modes_end - 1)]
    if step.lots_begin < step.lots_end and chance(chain, 0.4):
        return pick_stock_mate(table, chain, operation)
    for_stock = step.consumptions_begin < step.consumptions_end and chance(chain, 0.3)
    # Work on shared machines stands in no queue, so only a scan finds it.
    scans = for_stock or problem.machines[mode.machine].is_shared
    if mode.need_count > 0 and not scans and chance(chain, 0.4):
        holder = _pick_holder(table, chain, operation, mode, time)
        if holder != NONE:
            return holder
        scans = chance(chain, 0.2)
    if scans:
        other = below(chain.random, count)
        for _ in range(min(count, _MOST_SCANNED)):
            other = other + 1 if other + 1 < count else 0
            booking = table.bookings[other]
            if for_stock:
                if booking.start < table.bookings[operation].start and _share_material(
                    table, step, problem.operations[other]
                ):
                    return other
            elif (
                booking.start <= time < booking.end and other != operation and _could_use(table, mode, other)
            ):
                return other
    position = position_from(table, mode.machine, time)
    if (
        table.queues[position - 1].end > time
        or table.queues[position].operation == NONE
        or chance(chain, 0.5)
    ):
        position -= 1
    conflicting: int = table.queues[position].operation
    return conflicting

"""The search on a timetable, as the driver sees it."""

from collections.abc import Callable, Iterator
from functools import partial

from glowshop_solver.engine.space import Solution
from glowshop_solver.engine.timetable.space import TimetableSpace
from glowshop_solver.engine.timetable.state import TimetableSnapshot
from glowshop_solver.model.arrays import Placement
from glowshop_solver.presolve.compile import CompiledInstance
from glowshop_solver.search.context import Context, HorizonReachedError
from glowshop_solver.search.failure import Nearest, units
from glowshop_solver.search.timetable.decoding import TimetableDecoder
from glowshop_solver.search.timetable.hybrid import run_hybrid
from glowshop_solver.search.timetable.incumbent import Incumbent
from glowshop_solver.search.timetable.starts import ListRule


class TimetableSearch:
    """The representation for plants with people, tools or process rules."""

    def __init__(self, compiled: CompiledInstance, context: Context) -> None:
        self.context, self._space = context, TimetableSpace(compiled, context.space)
        self.incumbent = Incumbent(self._space, context)
        self._is_resumed = False

    def start(self, previous: Placement | None, checkpoint: Placement | None) -> list[Placement]:
        context, space, incumbent = self.context, self._space, self.incumbent
        inserter, seeds, self._is_resumed = incumbent.inserter(), [], checkpoint is not None
        for plan in filter(None, (previous, space.compiled.undisturbed, checkpoint)):
            seed = inserter.follow(plan)
            if any(space.rank(seed)[:2]):
                seed = min(seed, inserter.follow(plan, limits_first=True), key=space.rank)
            if plan is previous and not seed.totals[0]["violation"]:
                context.stay_below(space.solution(seed))
            seeds.append(seed)
        for seed in sorted(seeds, key=space.rank):
            incumbent.offer(seed)
        first = incumbent.insert_by_rule(ListRule(), context.generator)
        overrun = (first.bookings["end"] - space.problem.horizon).clip(0).sum()
        if context.best is None and 0 < overrun == first.totals[0]["violation"]:
            raise HorizonReachedError
        context.check_goals()
        return [space.solution(incumbent.best).placement]

    def resume(self, plan: Placement) -> None:
        """Take up a plan, which may be incomplete, and no other start."""
        self.incumbent.offer(self.incumbent.inserter().follow(plan))

    def improve(self) -> None:
        run_hybrid(self.incumbent, is_resumed=self._is_resumed)

    def decoder(self) -> TimetableDecoder:
        return TimetableDecoder(self.incumbent)

    def retimed(self, best: Solution, is_late: bool, keep_going: Callable[[], bool]) -> Solution:
        inserter = self.incumbent.inserter()
        inserter.restore(self.incumbent.best)
        return self._space.solution(inserter.apply_policy(is_late, keep_going))

    def nearest(self) -> Nearest:
        space, best = self._space, self.incumbent.best
        return Nearest(
            space.solution(best).placement, best.bookings["violation"], partial(_faults, space, best)
        )


def _faults(space: TimetableSpace, snapshot: TimetableSnapshot, operation: int) -> Iterator[str]:
    shop, problem, bookings = space.compiled.shop, space.problem, snapshot.bookings
    step, booking, name = problem.operations[operation], bookings[operation], shop.name(operation)
    if booking["is_unplaced"]:
        yield f"{name} finds no time at which its machine, resources and materials are all to be had"
        return
    for lot in problem.lots[problem.own_lots[step["lots_begin"] : step["lots_end"]]]:
        if lot["quantity"] < 0 and problem.lots[lot["material_end"] - 1]["operation"] == operation:
            yield f"{name}, or other work that takes the same made material, may lack it"
    if booking["setup_shortfall"]:
        yield f"{name} lacks {units(booking['setup_shortfall'])} for its setup"
    if booking["end"] > problem.horizon:
        yield f"{name} finds no shift before time {problem.horizon}"
    for arc in problem.arcs[step["incoming_begin"] : step["incoming_end"]]:
        before, earlier = bookings[arc["before"]], shop.name(arc["before"])
        if before["is_absent"]:
            continue
        wait = int(booking["start"]) - int(before["end"])
        if wait > arc["max_lag"] and not arc["is_breakable"]:
            excess = units(wait - arc["max_lag"])
            yield f"{name} exceeds the maximum wait (max_lag) after {earlier} by {excess}"
        first_batch = (
            before["handover" if arc["has_batches"] else "end"] - arc["head_start"] - booking["start"]
        )
        machines = problem.modes["machine"][[before["mode"], booking["mode"]]]
        lag = arc["lag"] + arc["is_trip"] * int(shop.travel.between(*machines))
        if (early := lag + max(first_batch, before["end"] - booking["last_batch_start"])) > 0:
            yield f"{earlier} is {units(early)} too late for {'the pinned ' * bool(step['pinned'])}{name}"

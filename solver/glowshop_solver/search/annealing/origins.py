"""Where the glowworms of a cycle set out from."""

from glowshop_solver.search.annealing.annealer import TINY_SHOP
from glowshop_solver.search.annealing.guidance import guided
from glowshop_solver.search.context import Context
from glowshop_solver.search.space import SearchSpace, Solution
from glowshop_solver.search.starts.relaxation import Relaxation


def known_origins(best: Solution, starts: list[Solution], size: int) -> list[Solution]:
    """Half of the swarm sets out afresh, in case the best plan is a trap."""
    return [starts[index // 2 % len(starts)] if index % 2 else best for index in range(size)]


def relaxed_origins(context: Context, size: int, seconds: float) -> list[Solution] | None:
    """One from a relaxation of this length for each glowworm, or None where those would not help."""
    space, best = context.space, context.best
    if best is None or space.size <= TINY_SHOP or _must_stay_close(space):
        return None
    # A makespan belongs to no order, so they can only aim at due dates that stand for it.
    multipliers = guided(space, best) if space.problem.makespan_cost > 0 else space
    relaxation = Relaxation.within(seconds, multipliers, best.placement)
    if relaxation is None:
        return None
    # A larger swarm can spare a place to go on with the best plan.
    kept = [best] if size > 2 else []
    threads = context.options.threads
    outcomes = context.map(
        lambda _, generator: relaxation.run(
            generator, context.keep_going, by_clock=not context.is_repeatable
        ),
        range(max(size, threads)),
    )
    # Some miss a pin. The annealer mends that first, and still ends better than from the best plan.
    found = [space.solution(each) for each in outcomes if each is not None]
    origins = kept + sorted(found, key=lambda solution: solution.cost)
    return (origins + [best] * size)[:size]


def _must_stay_close(space: SearchSpace) -> bool:
    """Whether leaving a previous plan costs something."""
    return bool(space.problem.dues["is_move"].any() or space.problem.modes["move_cost"].any())

"""How machine orders are cooled, polished and bred. Heat is in costs of a typical delay."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Pace:
    growth: float = 6
    """A cycle is at most this many times as long as all before it,"""
    early_share: float = 0.27
    """or else it takes this share of the time left, or a power of it."""
    relaxation_share: float = 0.5
    """Of a cooling's time."""
    least_ruggedness: float = 1.0


@dataclass(frozen=True)
class CycleParameters:
    pace: Pace = Pace()
    pace_with_pins: Pace = Pace(12, 0.11, 0.58, 2.5)
    """Work gets past a pin only while the plan is hot, so a large plan gains much from one long cycle."""
    first_seconds: float = 0.04
    first_seconds_per_operation: float = 1e-5
    """In a shorter cycle, a huge plan would only be loaded and timed."""
    small_shop_seconds: float = 0.35
    """In a shorter cycle, starting each stage would take longer than its moves."""
    last_share: float = 0.6
    """A cycle that takes more than this share of the time left is the last."""
    ample_work: float = 250
    """Per squared operation: the work beyond which a second glowworm helps more than a slower cooling."""
    largest_swarm: int = 8
    starving_work: float = 25_000
    """With less for each operation, a cycle cannot afford to set out afresh."""
    last_relaxation_share: float = 0.88
    """Of the cycle before a starved last one."""
    stage_seconds: float = 0.025
    """Threads wait for each other and for the GIL between stages, so these must not be too short."""
    shared_stage_seconds_per_operation: float = 6e-6
    """On top of that, where threads share one plan."""
    fewest_stages: int = 10
    most_stages: int = 32
    stage_per_overrun: float = 3
    """A stage lasts at least this many times as long as the one before it overran."""
    repeatable_stages: int = 20
    """Under an iteration limit, as are the swarm's size and the least and most work of a stage."""
    repeatable_size: int = 4
    repeatable_stage_work: tuple[float, float] = 40_000, 2_000_000


@dataclass(frozen=True)
class HeatParameters:
    hottest: float = 0.65
    cooling: float = 4.5
    """Jobs settle their order while the temperature falls by this factor."""
    quench_share: float = 0.15
    quench: float = 8
    """In that last share of a cycle it falls so much further, to end in a local optimum."""
    thorough_work: float = 3000
    """Per squared operation: the work that it takes to recover from the full heat."""
    most_coupled: int = 1000
    """An operation's place depends on about this many others at most, however long the plan."""
    for_tardiness: float = 3.5
    """Without earliness costs most delays are free, and crossing those plateaus takes so much more heat."""
    exact: float = 0.45
    """Exact timing allows far fewer moves, so a cycle that uses it throughout starts so much cooler."""
    relaxed: float = 0.32
    """The share of its heat that a cycle keeps after a relaxation."""
    relaxed_exact: float = 0.55
    relaxed_cooling: float = 1.9
    unrelaxed: float = 2.6
    """A cycle that spends all its time on moves can recover from so much more."""
    even_spread: float = 2.0
    """Durations that spread more make a shop rugged: long steps settle while it is hot, short ones later."""
    ruggedness_power: float = 2.5
    most_ruggedness: float = 8.0
    speed_biases: tuple[float, ...] = 0.5, 2.2
    """Some shops need a strong one and others little, so cycles vary it."""
    middling_speed_bias: float = 1.6
    """For the last cycle, which has no second chance."""


@dataclass(frozen=True)
class RestartParameters:
    warm_start_heat: float = 0.1
    """The share of its temperatures that a cycle keeps when it goes on from a known plan."""
    warmer: float = 1.5
    """The factor on that share after a cycle that gained."""
    cooler: float = 0.4
    """Likewise after one that did not."""
    least_heat: float = 0.01
    """Below this share, the next cycle has the full heat again."""
    most_heat_with_setups: float = 0.08
    """Of the plan's whole cost. With setups a plan gains by many small savings, which more heat drowns."""


@dataclass(frozen=True)
class AnnealingParameters:
    dim_share: float = 0.6
    """A glowworm flies if this share of the swarm outshines it."""
    grounded_share: float = 0.75
    """Among missed limits nobody flies in this share of a cycle, as a plan that keeps them outshines all."""
    exact_cycle_margin: float = 4
    """In an exact cycle, a move that quick timing finds this much too dear is still timed exactly."""
    timing_error: float = 20
    """In temperatures, at 100 operations: the error of quick timing from which exact timing pays."""
    worst_clash: float = 30
    """In temperatures. A greater loss in joining the parts of a plan is a conflict between them."""
    legs: int = 8
    """Milestones are renewed for each leg of a cycle, and dropped for the last."""


@dataclass(frozen=True)
class PolishingParameters:
    last_share: float = 0.55
    """Of the last cycle."""
    last_share_with_pins: float = 0.62
    early_share: float = 0.3
    """Of earlier cycles."""
    starved_share: float = 0.2
    """Of a starved cycle that may still need a relaxation."""
    settled_share: float = 0.4
    """Of a starved cycle that goes on from a settled one."""
    stage_seconds: float = 0.08
    stage_seconds_per_operation: float = 1.6e-5
    hottest: float = 0.35
    hottest_with_pins: float = 0.65
    hottest_if_starved: float = 0.045
    """A starved cycle cannot recover from more."""
    coldest: float = 0.014
    apart_share: float = 0.5
    """For this share of the stages, each glowworm keeps its own plan. Then all take the best after each."""
    least_operations_per_part: int = 4000
    """Chains wander, so threads clash unless each has a long stretch of the plan."""
    annealing_share: float = 0.2
    """Of a stage's time."""
    annealing_share_to_mend: float = 0.5
    """Likewise, where polishing can only help to keep limits."""
    annealing_heat: float = 0.45
    """Of a stage's temperature."""
    speed_bias: float = 2.0
    mending_share: float = 0.4
    """Of a cycle, for each way of mending."""
    sternness: float = 300
    """Penalties start so many times higher than in a cooling,"""
    adapting_share: float = 0.02
    """and adapt as in this share of one."""


@dataclass(frozen=True)
class BreedingParameters:
    size: int = 10
    first_spacing: float = 1.3
    """Cycles end close together, so the members keep this many times further apart than the first are."""
    length: float = 1.5
    """Times the length of the cycle before."""
    effort: int = 12
    """Iterations of a child's tabu search, for each operation."""
    stage_work: float = 120
    """Of each stage of its annealing, for each operation."""
    temperatures: tuple[float, ...] = 0.16, 0.1, 0.025
    most_open: float = 5
    """So much of a job's tardiness is open to change, in typical durations."""
    scatter: float = 0.2
    """The share of that by which it is scattered."""
    ambition: float = 0.1
    """The share of it by which a child should beat the best plan."""
    chance_of_rescue: float = 0.4
    """That one late job is aimed at no tardiness at all."""


CYCLES, HEAT = CycleParameters(), HeatParameters()
RESTARTS, ANNEALING = RestartParameters(), AnnealingParameters()
POLISHING, BREEDING = PolishingParameters(), BreedingParameters()

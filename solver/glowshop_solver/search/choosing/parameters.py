"""How the search over choices divides its time, and what it lays out."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ChoosingParameters:
    first_seconds: float = 0.01
    """Of the first round with fixed choices,"""
    first_seconds_per_operation: float = 1.5e-4
    """and so many more."""
    first_iterations: int = 2
    """In their place, under an iteration limit."""
    growth: float = 2.5
    """Each pair of rounds is so much longer than the last,"""
    longest: float = 60
    """up to this many times the first."""
    last_rounds: float = 12
    """With less time left than for so many, a large plant settles its choices, and spends it on one round."""
    fewest_rounds: float = 4
    """With less time than for so many first rounds, it keeps its first choices."""
    change_seconds_per_operation: float = 8e-5
    """About what it takes to lay out the alternatives, and then the next selection."""
    trial_share: float = 0.6
    """Of the time, for first rounds on options that are changed at random,"""
    fewest_trials: int = 60
    """if it is enough for so many. In a larger plant, chance outweighs such a change."""
    rounds_before_trials: int = 2
    single_change_chance: float = 0.6
    closing_share: float = 0.1
    """Of the time for the last round, for the proposals that polish its result."""
    proposing_share: tuple[float, float] = 0.4, 1.5
    """A proposing round beside the one before it, in a large plant and in a small one."""
    part_price: float = 0.1
    """What a large plant's proposals pay for a further part, in typical costs of one step's delay."""
    machine_time_rate: float = 2
    """In typical tardiness rates: what the further work that splitting takes is first thought to cost."""
    most_counts: int = 4
    """So many numbers of parts are laid out for a step at once."""
    most_alternatives: int = 20_000
    """About so many operations may be laid out besides the selected ones."""


CHOOSING = ChoosingParameters()

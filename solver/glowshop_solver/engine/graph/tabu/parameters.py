"""How the tabu search is tuned. These are named tuples, which kernels compile in as constants."""

from typing import NamedTuple


class SearchParameters(NamedTuple):
    shift_tenure: tuple[int, float] = 2, 0.1
    """Undoing a move is tabu for one to two tenures: some iterations, and more per critical operation."""
    transfer_tenure: tuple[int, float] = 2, 0.15
    fatigue_per_move: float = 0.03
    """In mean durations. It breaks the cycles that outlast a tenure."""
    recovery_interval: int = 16
    recovery_factor: float = 0.9
    """By which fatigue fades after so many iterations."""
    inner_reach: int = 8
    """With setups, an operation may go this far within a block, and not only to its edges."""
    price_noise: float = 0.1
    """How much cheaper a mode can seem to a random draft than it is."""
    first_spacing: float = 0.6
    """The share of their first distance that glowworms keep at first."""
    most_downtimes: float = 0.2
    """For each operation. A shop with more is annealed."""
    most_downtimes_if_pausable: float = 0.05
    """The search never pauses work, which loses little only where downtimes are rare."""


class PriceParameters(NamedTuple):
    rounds: int = 400
    most_modes_visited: int = 2_000_000
    """So a large shop has fewer rounds, and its search starts soon."""
    step: float = 0.05
    largest_step: float = 0.02
    tolerance: float = 0.05
    """A machine that is this share less loaded than the fullest settles at 1/e of its price."""
    cutoffs: tuple[float, ...] = 0.0, 0.1, 0.3, 0.5
    """The bound is tried without the machines below each of these shares of the highest rate."""
    least_slack: float = 0.1
    """In mean durations. It keeps the pressure finite at the bound."""


SEARCH, PRICING = SearchParameters(), PriceParameters()

"""How the search on a timetable divides its time, and how hot it anneals."""

from dataclasses import dataclass


@dataclass(frozen=True)
class StartParameters:
    """Shares are of the time that the search has."""

    fewest_operations: int = 40
    """Annealing alone solves smaller plants."""
    most_rules: int = 8
    """How many random priority rules each thread tries."""
    rules_share: float = 0.01
    repair_share: float = 0.7
    """In a small plant, the most that is spent on keeping all limits before any other start is sought."""
    sweep_shares: tuple[float, ...] = 0.02, 0.065, 0.51
    """Of each sweep in turn. The short ones serve a search that is stopped early, and size the next."""
    annealing_per_sweep: float = 0.65
    """How long its schedule is annealed, beside that."""
    unanchored_share: float = 0.14
    """Of a search on machine orders that ignores deliveries and maximum lags, to show where to keep them."""
    trial_share: float = 0.04
    """Of the short search on machine orders that shows whether the relaxed plant is like the true one."""
    sub_search_share: float = 0.6
    """Of the long one, if it is."""
    rounds: int = 4
    """The parts of that, each of which keeps deliveries and maximum lags near the result of the last."""
    most_lost: float = 0.25
    """It is, if inserting its solution loses at most this share of what that gained,"""
    most_behind: float = 1.1
    """and, with needs, if it costs at most this many times the best. The same goes for a sweep."""
    most_still_broken: float = 0.7
    """It also is, if the first round leaves at most this share of the exceeded maximum lags."""
    decoding_share: float = 0.9
    """Of a decoder for the makespan."""
    least_decodable: float = 0.9
    """It runs if this share of the work has no choice of modes or people."""
    share_before_justifying: float = 0.15
    """The part of that in which the machine orders are sought without the resources."""
    seconds_per_iteration: float = 3e-5
    """For each operation. Under an iteration limit, the starts are planned by this."""


@dataclass(frozen=True)
class SweepParameters:
    least_seconds: float = 4e-5
    """For each operation. A shorter sweep would do little but insert."""
    most_seconds: float = 0.02
    """Likewise. Annealing makes more of any further time."""
    settling_share: float = 0.45
    """Of a sweep's time, for the prices to settle before any work is inserted."""
    progress: float = 0.7
    """The steps and surcharges of this point in a relaxation's rounds are kept from then on."""
    batch: int = 10
    """So many operations are inserted at once,"""
    most_batches: int = 250
    """or more, in a large plant."""
    tolerance: float = 2
    """In typical durations. Work that would end more than this after its route may take any mode and crew."""


@dataclass(frozen=True)
class AnnealingParameters:
    hottest: float = 0.3
    """In typical costs of delaying a job by one operation."""
    hottest_with_calendars: float = 4
    """For a fresh plan. Where work can lose a night or a weekend, costs move in far larger steps."""
    polishing_heat: float = 0.1
    coldest: float = 0.01
    small_plant: int = 100
    """With fewer operations, cycles soon repeat themselves, and can recover from any heat."""
    most_reheating: float = 30
    """The factor by which a small plant's later cycles may be hotter."""
    repair_heat: tuple[float, float] = 0.1, 1.0
    """In typical durations by which a limit is broken: the first heat of a large plant and of a small one."""
    repair_cooling: float = 20
    first_insertions: float = 200
    """For each operation, in the first cycle. Short ones come first, so that a stopped search has cooled."""
    most_insertions: float = 2000
    """For each squared operation."""
    growth: float = 4
    repair_growth: float = 1.5
    """While limits are broken, many short cycles do better than a long one."""
    fewest_stages: int = 10
    longest_stage: float = 0.1
    """In seconds."""
    insertions_per_second: float = 1e6
    """A rough speed, to plan by."""


STARTS, SWEEP, ANNEALING = StartParameters(), SweepParameters(), AnnealingParameters()

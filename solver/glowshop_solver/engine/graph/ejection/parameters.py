"""How ejection chains are tuned. Times are in typical durations, and costs in those of a typical delay.

An `Ejector` scales the first three to its shop. Kernels compile `REACH` in as constants.
"""

from typing import NamedTuple


class Tariff(NamedTuple):
    """What counts against a place, in ejections."""

    noise: float = 0.08
    machine_time: float = 0.8  # per time unit that the place takes, setups included
    ejected_time: float = 1.0  # per time unit of what it ejects
    failure: float = 0.8  # for each time that this lately found no free place
    haste: float = 0.9  # for ejecting work whose job leaves it no slack
    cost: float = 6.5  # per unit of earliness and move costs


class Tactics(NamedTuple):
    """How an operation without a free place gets more room."""

    tariff: Tariff = Tariff()
    postponing: float = 0.55  # the chance that a later free place is considered
    advancing: float = 0.5  # likewise an earlier one
    sliding: float = 0.8  # likewise a victim further along a queue
    detour_weight: float = 0.85  # of the steps that a detour ejects; they often find a free place at once
    price_of_budget: float = 11.0  # of spending a chain's whole budget on a later place
    largest_budget: float = 2.2  # a larger one counts as no more than this in that price
    bite: float = 0.5  # the share of the remaining budget that one later place may cost
    conceding: float = 0.33  # if none of these is cheapest, the chance that the job may end a little later
    concession: float = 0.045  # what that costs on average, for each failure
    widening: float = 0.11  # the chance that another step of the job is ejected then


class Habits(NamedTuple):
    """A rescue lowers the limit of a late operation. A shake ejects a few neighbours."""

    rescuing: float = 0.28  # the share of attempts that are rescues
    stride: float = 4.0  # by how much a rescue lowers the limit, on average
    stride_power: float = 0.8  # of the heat; a cold plan gains most by shaving off single time units
    daring: float = 0.1  # the share of rescues that aim at any part of the lateness, whatever the stride
    rescue_tries: int = 400
    worth: float = 2.5  # for each such gain, a rescue gets its tries once more
    most_patience: float = 15.0  # but no more than so many times
    most_unplaced: int = 10  # a chain with more is given up; it grows with the root of the patience
    stake: float = 2.6  # how many times its gain a rescue may concede; few concessions are used in full
    most_shaken: int = 4
    shake_tries: int = 30
    memory: float = 0.85  # the share of its failures that an operation keeps after an attempt


class Reach(NamedTuple):
    """How far a chain looks, in operations."""

    most_compared: int = 12  # of the pool, for the one that has failed most
    most_passed: int = 24  # on each machine, for a free place
    most_pushed: int = 6  # work that is pushed earlier is followed this far along its machine
    most_sliding: int = 6  # towards a victim
    price_of_sliding: float = 0.04  # for each of those


class Draws(NamedTuple):
    """How many targets are drawn for a stretch of the plan, and how."""

    operations_per_stretch: int = 600  # its work stays in the processor's cache
    rescues: int = 128
    shakes: int = 460
    shakes_of_early_work: int = 50
    lateness_power: float = 0.7  # an order that is far too late is not that much easier to help
    overdue_rates: float = 20.0  # work that misses its deadline is drawn as if it had so many rates more


TACTICS, HABITS, REACH, DRAWS = Tactics(), Habits(), Reach(), Draws()

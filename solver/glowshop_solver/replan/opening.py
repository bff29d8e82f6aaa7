"""The state in which a plan finds the machines, resources and stock."""

from glowshop_solver.replan.places import Place, Staffing
from glowshop_solver.replan.ways import Booking, Holding, Ways


class Opening:
    """The state at time 0, before any work."""

    def __init__(self, ways: Ways) -> None:
        shop = ways.shop
        self.ways = ways
        # The plan that is being revised.
        self.previous: dict[int, Place] = {}
        self.previous_staffing: dict[int, Staffing] = {}
        # Finished work, and running work that goes on to its end.
        self.runs: dict[int, Booking] = {}
        # By machine: when it is free, and for a shared one when each piece of running work leaves it.
        self.ready = [0] * len(shop.machine_ids)
        self.places_taken: list[list[int]] = [[] for _ in shop.machine_ids]
        # By machine: the family that it is set up for, and the setup that each other family still needs.
        self.mounted = [machine.initial_family for machine in shop.instance.machines]
        self.first_setups = [self.setups_from(*mounted) for mounted in enumerate(self.mounted)]
        # What running work uses from now on, and what started work leaves of the supplies.
        self.holdings: list[Holding] = []
        self.supplies = shop.rules.supplies

    def setups_from(self, machine: int, family: str) -> dict[str, int]:
        return self.ways.shop.setups[machine].leaving(family)

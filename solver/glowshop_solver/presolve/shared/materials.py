"""How much of each material any plan takes and makes, and the pegs that none can do without."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from glowshop.v1.instance_pb2 import Consumption, Production
from glowshop_solver.model.arrays import FOREVER, NONE, Records
from glowshop_solver.model.layout import Options
from glowshop_solver.model.rules import QUANTITY_TOLERANCE, Rules
from glowshop_solver.model.shop import PEG
from glowshop_solver.replan.floor import Floor


class Totals(NamedTuple):
    """By material."""

    wanted: dict[int, float]  # the least, by work that has not started
    made: dict[int, float]  # the most
    used: dict[int, float]  # by started and by spoiled work

    def most(self, rules: Rules, material: int) -> float:
        """What there can ever be for work that has not started."""
        return rules.supplies[material].total_by(FOREVER) + self.made[material] - self.used[material]


def totals_of(floor: Floor, options: Options) -> Totals:
    shop, rules = floor.ways.shop, floor.ways.shop.rules
    open_jobs = {job: names for job, names in options.routings.items() if len(names) > 1}
    job_of = shop.job_of.tolist() if open_jobs else []

    def is_certain(operation: int) -> bool:
        return not (open_jobs and job_of[operation] in open_jobs and shop.operations[operation].routing)

    takers = (rules.consumes.keys() | rules.consumes_made.keys()) - floor.started.keys()
    wanted, made = floor.taken_by(filter(is_certain, takers)), defaultdict[int, float](float)
    for maker in filter(is_certain, rules.produces):
        for material, quantity in rules.produces[maker].items():
            made[material] += quantity
    for job, names in open_jobs.items() if rules.material_ids else ():
        routes = [[step for step in shop.jobs[job].operations[:] if step.routing == name] for name in names]
        for totals, field, pick in ((wanted, "consumes", min), (made, "produces", max)):
            sums = [_sums(rules, (lot for step in own for lot in getattr(step, field))) for own in routes]
            for material in {material for own in sums for material in own}:
                totals[material] += pick(own[material] for own in sums)
    return Totals(wanted, made, floor.taken_by([*floor.started, *floor.spoiled]))


def _sums(rules: Rules, lots: Iterable[Consumption | Production]) -> dict[int, float]:
    sums = defaultdict[int, float](float)
    for lot in lots:
        sums[rules.material_numbers[lot.material]] += lot.quantity
    return sums


def certain_pegs(floor: Floor, rules: Rules, totals: Totals) -> Records:
    """A step waits for a lot or a supply if all else would not be enough even for that step alone."""
    lots, pegs = defaultdict[int, list[tuple[float, int]]](list), []
    for maker, quantities in rules.produces.items():
        for material, quantity in quantities.items():
            lots[material].append((quantity, maker))
    largest_first = {material: sorted(lots[material], reverse=True) for material in rules.made}
    most = {material: totals.most(rules, material) for material in rules.made}
    for taker, quantities in rules.consumes_made.items():
        for material, wanted in quantities.items() if taker not in floor.started else ():
            bought = wanted + totals.used[material] - totals.made[material]
            if bought > 0 and 0 < (time := rules.supplies[material].time_of(bought)) < FOREVER:
                pegs.append((material, bought, taker, NONE, time))
            for quantity, maker in largest_first[material]:
                if (lacking := wanted + quantity - most[material]) <= QUANTITY_TOLERANCE:
                    break
                pegs.append((material, lacking, taker, maker, 0))
    return np.array(pegs, PEG)

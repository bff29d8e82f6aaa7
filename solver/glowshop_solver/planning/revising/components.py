"""Which orders are made for one assembly alone, and which it shares."""

from collections import defaultdict
from typing import NamedTuple

from glowshop.v1.instance_pb2 import Job
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.planning.quantities import REWORK_LABEL
from glowshop_solver.planning.revising.revision import Revision


class Components(NamedTuple):
    # Over all levels, each after the orders that it is made for.
    own: list[Job]
    shared: list[Job]


class Structure:
    """An order serves those that come after it and, with `by_pegs`, those that the plan gives its output."""

    def __init__(self, revision: Revision, by_pegs: bool) -> None:
        self._jobs = jobs = revision.jobs
        self.users: dict[str, set[str]] = defaultdict(set)
        self._sources: dict[str, list[str]] = defaultdict(list)
        links = [(name, job.id) for job in jobs.values() for name in job.after]
        awaited, pegged = {name for name, _ in links}, defaultdict[tuple[str, str], float](float)
        for peg in revision.pegs if by_pegs else ():
            links.append((peg.source_job, peg.job))
            pegged[peg.source_job, peg.material] += peg.quantity
        for source, user in links:
            if source in jobs and user in jobs and source != user:
                self.users[source].add(user)
                self._sources[user].append(source)
        # A batch of which some goes into stock is nobody's own. By-products that nobody takes do not count.
        self._for_stock = {
            name
            for (name, material), quantity in pegged.items()
            if name not in awaited
            and revision.gave.get(name, {}).get(material, 0) > quantity + QUANTITY_TOLERANCE
        }

    def of(self, assembly: Job) -> Components:
        tree, met = [assembly.id], dict[str, None]()
        for name in tree:
            for source in self._sources[name]:
                job = self._jobs[source]
                if REWORK_LABEL in job.labels or source in tree:
                    continue
                met[source] = None
                if not (source in self._for_stock or job.HasField("promised")) and self.users[source] <= {
                    *tree
                }:
                    tree.append(source)
        jobs = self._jobs
        return Components([jobs[name] for name in tree[1:]], [jobs[name] for name in met if name not in tree])

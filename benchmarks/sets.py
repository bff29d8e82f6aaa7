"""The standard sets of instances, and the gaps to their best known values that Glowshop should keep."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from benchmarks.cases import Case, cases_in, spread


class InstanceSet(NamedTuple):
    folder: str
    target: float | None
    """The greatest mean gap, in per cent."""
    pattern: str = "*"
    sample: int | None = None
    ceilings: Mapping[str, float] = {}
    """Targets for single instances."""
    holds_for_each: bool = False
    """Whether the target is for each instance's gap, not for the mean."""
    time_factor: int = 1
    is_published: bool = True
    """Whether the best known values are other people's records."""

    def cases(self, data: Path) -> list[Case]:
        cases = cases_in(data / self.folder, self.pattern)
        return spread(cases, self.sample or len(cases))


SETS = {
    "kacem": InstanceSet("fjsp/kacem", 0, holds_for_each=True),
    "fattahi": InstanceSet("fjsp/fattahi", 0, holds_for_each=True),
    "brandimarte": InstanceSet("fjsp/brandimarte", 0.25, ceilings={"mk07": 139, "mk10": 195}),
    "dauzere": InstanceSet("fjsp/dauzere", 0.6),
    "barnes": InstanceSet("fjsp/barnes", 0.15),
    "hurink": InstanceSet("fjsp/hurink", 0.15, sample=12),
    "behnke": InstanceSet("fjsp/behnke", 0.5, sample=6),
    "job-shop": InstanceSet("job-shop", 1),
    # The ceiling is 4% above the record.
    "large": InstanceSet("large", None, ceilings={"tai_100_100_1": 80_003}, time_factor=2),
    "tardiness": InstanceSet("tardiness", 1),
    "just-in-time": InstanceSet("just-in-time", 0),
    "operators": InstanceSet("operators", 1),
    "workers": InstanceSet("workers", -2),
    "two-at-once": InstanceSet("two-at-once", 1.5),
    "no-wait": InstanceSet("no-wait", 3),
    "transport": InstanceSet("transport", 0.3),
    "one-machine-setups": InstanceSet("outside/one-machine-setups", 3),
    "shop-setups": InstanceSet("outside/shop-setups", 0.2),
    "flow-shop": InstanceSet("outside/flow-shop", 0.7),
    "projects": InstanceSet("outside/projects", 1.5),
    "ovens": InstanceSet("outside/ovens", -2),
    "assemblies": InstanceSet("outside/assemblies", 0),
    # These references are Glowshop's own earlier results, and the targets are what its seeds differ by.
    "due-dates": InstanceSet("due-dates", 1, is_published=False),
    "plant": InstanceSet("plant", 1, "plant-?00.json", is_published=False),
    "factory": InstanceSet("plant", 4, "factory-*", is_published=False),
    "workshop": InstanceSet("workshop", -3, "workshop-?00.json", is_published=False),
    "workshop-people": InstanceSet("workshop", -10, "*-people.json", holds_for_each=True, is_published=False),
    "workshop-rules": InstanceSet("workshop", -10, "*-rules.json", holds_for_each=True, is_published=False),
}

"""The list search for a makespan, against inserting time unit by time unit."""

from collections import Counter

import numpy as np
import pytest

from glowshop_solver.engine.randomness import random_state
from glowshop_solver.model.arrays import ARC
from glowshop_solver.search.timetable.makespan.justification import activity_list, anneal_list

COUNT = 30


class Project:
    """Durations end within, on and beyond the words of 64 time units."""

    def __init__(self, seed):
        generator = np.random.default_rng(seed)
        self.capacities = generator.choice([1, 2, 3, 4, 7, 8, 100, 2**31 - 1], 4).tolist()
        self.durations = generator.choice([0, 1, 2, 31, 32, 63, 64, 65, 128, 200], COUNT)
        self.uses = [
            {
                resource: int(generator.integers(capacity + 1)) // (1 + seed % 3)
                for resource, capacity in enumerate(self.capacities)
                if generator.random() < 0.6
            }
            for _ in range(COUNT)
        ]
        pairs = np.sort([generator.choice(COUNT, 2, replace=False) for _ in range(COUNT)]).tolist()
        self.arcs = np.array([(*pair, generator.choice([0, 0, 70]), False) for pair in pairs], ARC)
        self.state = activity_list(
            np.arange(COUNT), self.durations, self.arcs, self.uses, self.capacities, random_state(generator)
        )

    def first_fits(self, order):
        in_use, starts = Counter(), np.zeros(COUNT, int)
        for operation in order:
            arcs, own = self.arcs[self.arcs["after"] == operation], self.uses[operation].items()
            start = time = int(((starts + self.durations)[arcs["before"]] + arcs["lag"]).max(initial=0))
            while time < start + self.durations[operation]:
                if any(in_use[each, time] + amount > self.capacities[each] for each, amount in own):
                    start = time + 1
                time += 1
            in_use.update({(each, busy): amount for each, amount in own for busy in range(start, time)})
            starts[operation] = start
        return starts


@pytest.mark.parametrize("seed", range(20))
def test_each_operation_gets_its_first_fit(seed):
    project = Project(seed)

    anneal_list(project.state, 0, 0.0, 1, 10, 0)

    assert project.state.best_starts.tolist() == project.first_fits(range(COUNT)).tolist()


@pytest.mark.parametrize("seed", range(10))
def test_inserting_in_the_order_of_the_best_starts_loses_nothing(seed):
    project = Project(seed)
    state, arcs = project.state, project.arcs

    anneal_list(state, 0, 5.0, 500, 10, 50)

    starts, ends = state.best_starts, state.best_starts + project.durations
    assert (starts[arcs["after"]] >= ends[arcs["before"]] + arcs["lag"]).all()
    assert (project.first_fits(np.argsort(starts, kind="stable")) <= starts).all()
    assert state.best_makespan[0] == max(ends) <= max(project.first_fits(range(COUNT)) + project.durations)

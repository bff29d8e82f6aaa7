import json
import random
from pathlib import Path

# Five units late, at 0.7 each.
ONE_JOB = {
    "machines": [{"id": "saw"}],
    "jobs": [
        {"id": "A", "due": 10, "operations": [{"id": "cut", "modes": [{"machine": "saw", "duration": 15}]}]}
    ],
}


def endless():
    """A job shop whose optimum lies so far above any simple bound that only a limit ends its search."""
    numbers = random.Random(1)
    machines = [f"M{number}" for number in range(10)]

    def operations():
        return [
            {"id": machine, "modes": [{"machine": machine, "duration": numbers.randint(1, 99)}]}
            for machine in numbers.sample(machines, len(machines))
        ]

    return {
        "machines": [{"id": machine} for machine in machines],
        "jobs": [{"id": f"J{number}", "operations": operations()} for number in range(10)],
    }


def write_instance(name, instance):
    Path(name).write_text(json.dumps(instance))

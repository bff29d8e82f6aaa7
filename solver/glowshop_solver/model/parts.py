"""Which part of a split step a schedule's row, or a report from the floor, speaks of."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from glowshop.v1.instance_pb2 import Replan
from glowshop.v1.schedule_pb2 import ScheduledOperation


class Part(NamedTuple):
    """A whole step is part 0 of 1."""

    job: str
    operation: str
    number: int
    of: int


def parts_in(rows: Sequence[ScheduledOperation]) -> list[Part]:
    """Rows that do not number a step's parts themselves count in their order."""
    stated: dict[tuple[str, str], list[int]] = defaultdict(list)
    for row in rows:
        stated[row.job, row.operation].append(row.part)
    numbers = {}
    for step, own in stated.items():
        usual = list(range(1, len(own) + 1)) if len(own) > 1 else [0]
        numbers[step] = iter(own if sorted(own) == usual else usual)
    steps = [(row.job, row.operation) for row in rows]
    return [Part(*step, next(numbers[step]), len(stated[step])) for step in steps]


def parts_reported(replan: Replan) -> list[Part]:
    """By actual. A number that is beyond the step's parts, or is given twice, is passed on as it is."""
    rows, actuals = replan.previous.operations[:], replan.actuals[:]
    planned: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for part, row in zip(parts_in(rows) if actuals else (), rows, strict=False):
        planned[part[:2]][part.number] = row.machine
    places: dict[tuple[str, str], list[int]] = defaultdict(list)
    for place, actual in enumerate(actuals):
        places[actual.job, actual.operation].append(place)

    parts = {}
    for step, own in places.items():
        numbers = {place: actuals[place].part for place in own}
        count = max(actuals[place].parts for place in own) or max(len(planned[step]), 1, *numbers.values())
        for is_as_planned in (True, False) if count > 1 else ():
            for place in (place for place in own if not numbers[place]):
                free = (number for number in range(1, count + 1) if number not in numbers.values())
                machine = actuals[place].machine
                fitting = (one for one in free if not is_as_planned or planned[step].get(one) == machine)
                numbers[place] = next(fitting, 0)
        for place, number in numbers.items():
            parts[place] = Part(*step, 0 if number == count == 1 else number, count)
    return [parts[place] for place in range(len(actuals))]

"""Looking things up by the part of a step that they speak of. A step that is not split is its own part 0."""

from collections.abc import Iterable, Iterator, MutableMapping
from typing import Protocol, TypeAlias, TypeVar

from glowshop_solver.stopping import end_if_stopped

# The ids of a job and of one of its operations, and the number of a part.
PartKey: TypeAlias = tuple[str, str, int]
Item = TypeVar("Item")


class _OfPart(Protocol):
    job: str
    operation: str
    part: int


OfPart = TypeVar("OfPart", bound=_OfPart)


def part_key(item: _OfPart) -> PartKey:
    return item.job, item.operation, item.part


def part_numbers(count: int) -> range:
    return range(1, count + 1) if count > 1 else range(1)


class ByPart(MutableMapping[PartKey, Item]):
    """A mapping that also finds all that it has of one step."""

    def __init__(self) -> None:
        self._steps: dict[tuple[str, str], dict[int, Item]] = {}

    def of(self, step: tuple[str, str]) -> list[Item]:
        return list(self._steps[step].values()) if step in self._steps else []

    def drop(self, step: tuple[str, str]) -> None:
        self._steps.pop(step, None)

    def __getitem__(self, key: PartKey) -> Item:
        return self._steps[key[:2]][key[2]]

    def __setitem__(self, key: PartKey, item: Item) -> None:
        self._steps.setdefault(key[:2], {})[key[2]] = item

    def __delitem__(self, key: PartKey) -> None:
        del self._steps[key[:2]][key[2]]

    def __iter__(self) -> Iterator[PartKey]:
        return ((*step, part) for step, parts in self._steps.items() for part in parts)

    def __len__(self) -> int:
        return sum(map(len, self._steps.values()))


def by_part(items: Iterable[OfPart]) -> ByPart[OfPart]:
    end_if_stopped()
    found = ByPart[OfPart]()
    for item in items:
        found[part_key(item)] = item
    return found

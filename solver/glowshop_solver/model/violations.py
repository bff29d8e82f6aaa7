"""Wording and raising what is wrong with an input."""

from collections.abc import Iterable, Iterator
from itertools import islice

from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.errors import InvalidInputError

_MOST_LISTED = 100
_LONGEST_QUOTE = 60


def violation(field: str, description: str) -> Violation:
    return Violation(field=field, description=description)


def proven(field: str, description: str) -> Violation:
    """A limit that no search could keep, however long it ran."""
    return violation(field, f"{description}; this is proven")


def too_many(field: str, things: str, count: int, limit: int) -> Iterator[Violation]:
    if count > limit:
        yield violation(field, f"the instance has {count} {things}, but the limit is {limit}")


def quoted(text: str) -> str:
    """A user's text, fit for one line of a message."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def listed(violations: Iterable[Violation]) -> list[Violation]:
    """As many of the violations as anyone would read."""
    return list(islice(violations, _MOST_LISTED))


def refuse(violations: Iterable[Violation], error: type[InvalidInputError] = InvalidInputError) -> None:
    """Raise the error if there is any violation."""
    if found := listed(violations):
        raise error(found)

"""Collects what a reader finds, so that a file's errors are all reported at once."""

import difflib
from collections.abc import Iterable
from itertools import islice

from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.errors import InvalidInputError

MAX_ERRORS = 200
_MOST_NOTES = 100
_MOST_CANDIDATES = 500
_LONGEST_QUOTE = 60


class Findings:
    """The errors that refuse a file, and the notes that accompany one that is accepted."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self._errors: dict[tuple[str, str], None] = {}

    def note(self, sentence: str) -> None:
        if len(self.notes) < _MOST_NOTES and sentence not in self.notes:
            self.notes.append(sentence)

    def error(self, place: str, description: str) -> None:
        self._errors[place, description] = None
        if len(self._errors) == MAX_ERRORS:
            self._errors["file", f"Reading stopped after {MAX_ERRORS} errors."] = None
            self.raise_errors()

    def raise_errors(self) -> None:
        if self._errors:
            raise InvalidInputError(
                [Violation(field=place, description=text) for place, text in self._errors]
            )


def refusal(description: str, place: str = "file") -> InvalidInputError:
    """An error after which reading cannot go on."""
    return InvalidInputError([Violation(field=place, description=description)])


def quote(value: object) -> str:
    """A user's text as it appears in a message: short, on one line and without control characters."""
    text = str(value)
    shown = "".join(c if c.isprintable() else " " for c in text[:_LONGEST_QUOTE])
    return f'"{shown}…"' if len(text) > _LONGEST_QUOTE else f'"{shown}"'


def quote_all(values: list[str], most: int = 12) -> str:
    shown = ", ".join(map(quote, values[:most]))
    return f"{shown} and {len(values) - most} more" if len(values) > most else shown


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence to append that offers the nearest known name, or nothing."""
    by_folded = {other[:_LONGEST_QUOTE].casefold(): other for other in islice(known, _MOST_CANDIDATES)}
    close = difflib.get_close_matches(name[:_LONGEST_QUOTE].casefold(), by_folded, n=1)
    return f" Did you mean {quote(by_folded[close[0]])}?" if close else ""


def option(name: str) -> str:
    """Names a field of ImportOptions so that users of the dashboard and of the command line both know it."""
    return f"the {name.replace('_', ' ')} option (--{name.replace('_', '-')})"

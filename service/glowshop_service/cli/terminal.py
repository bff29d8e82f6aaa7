"""Writing to the terminal. Results go to standard output, and everything else to standard error."""

import math
import re

from rich.console import Console

# Ids come from users' files, so nothing is read as markup.
stdout = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
stderr = Console(markup=False, emoji=False, highlight=False, soft_wrap=True, stderr=True)

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def plain(text: str) -> str:
    """The text with its control characters spelled out, so that it cannot steer the terminal."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def show(line: str, style: str | None = None) -> None:
    stdout.print(plain(line), style=style)


def tell(line: str, style: str | None = None) -> None:
    stderr.print(plain(line), style=style)


def number(value: float) -> str:
    return f"{value:,.3f}".rstrip("0").rstrip(".")


def gap(objective: float, lower_bound: float) -> str:
    """The share of a cost that a better schedule could at most save. It is a proof, so it is rounded up."""
    share = 1 - lower_bound / objective if objective > 0 else 0
    return f"{math.ceil(round(max(share, 0) * 1000, 6)) / 10:g}%"


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"

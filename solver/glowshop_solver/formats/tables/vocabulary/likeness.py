"""Names that are probably meant to be the same."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice

from glowshop_solver.formats.tables.vocabulary.synonyms import simplify

# In shorter words, one letter makes another word, as with "saw" and "sew".
_SHORTEST_MISSPELT = 5
_LONGEST_MISSPELT = 40
_MOST_SPELLINGS = 2000
_DIGITS = re.compile(r"(\d+)")


def lookalikes(names: Iterable[str]) -> Iterator[list[str]]:
    """Groups that differ only in case, spaces, punctuation, accents or leading zeros."""
    groups: dict[str, list[str]] = defaultdict(list)
    for name in dict.fromkeys(names):
        groups[_plain(name)].append(name)
    return (group for group in groups.values() if len(group) > 1)


def misspellings(names: Iterable[str]) -> Iterator[list[str]]:
    """Pairs that are one slip of the finger apart, in a word of some length."""
    by_remainder: dict[str, list[str]] = defaultdict(list)
    for name in islice(dict.fromkeys(names), _MOST_SPELLINGS):
        plain = _plain(name)[:_LONGEST_MISSPELT]
        remainders = {plain, *(plain[:cut] + plain[cut + 1 :] for cut in range(len(plain)))}
        others = dict.fromkeys(other for rest in sorted(remainders) for other in by_remainder[rest][:20])
        yield from ([other, name] for other in others if _is_slip(name, other))
        for rest in remainders:
            by_remainder[rest].append(name)


def _plain(name: str) -> str:
    """Numbers stay apart, so that "1-11" is not "11-1"."""
    parts = _DIGITS.split(unicodedata.normalize("NFKC", name))
    return "|".join(part.lstrip("0") if part.isdigit() else simplify(part) for part in parts) or name


def _is_slip(name: str, other: str) -> bool:
    """Numbers and single letters tell like things apart, as in "Lathe 2" and "Press B"."""
    first, second = (
        re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", n).casefold()) for n in (name, other)
    )
    differing = [pair for pair in zip(first, second, strict=False) if pair[0] != pair[1]]
    if len(first) != len(second) or len(differing) != 1:
        return False
    shorter, longer = sorted(differing[0], key=len)
    if len(longer) < _SHORTEST_MISSPELT or not (longer + shorter).isalpha() or not longer.isascii():
        return False
    if len(shorter) < len(longer):
        return True
    places = [index for index, (a, b) in enumerate(zip(shorter, longer, strict=True)) if a != b]
    is_swap = len(places) == 2 and places[1] == places[0] + 1 and sorted(shorter) == sorted(longer)
    # Words that differ in their first letter, as "Milling" and "Filling" do, are seldom slips.
    return is_swap or (len(places) == 1 and places[0] > 0)


def doubtful_groups(names: list[str]) -> list[list[str]]:
    """The groups of names that may be one, whether they are written otherwise or mistyped."""
    return [*lookalikes(names), *misspellings(names)]

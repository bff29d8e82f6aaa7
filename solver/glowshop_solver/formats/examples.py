"""The example files that ship with the package."""

from pathlib import Path

from glowshop_solver.formats.findings import quote, refusal

_PACKAGED = Path(__file__).parents[1] / "examples"
# A wheel carries the examples inside the package; an editable install reads them from the checkout.
_FOLDER = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[3] / "examples"
_SUFFIXES = {".json", ".fjs", ".csv", ".xlsx"}


def example_names() -> list[str]:
    """The file names of the examples, in alphabetical order."""
    return sorted(path.name for path in _FOLDER.iterdir() if path.suffix in _SUFFIXES)


def read_example(name: str) -> bytes:
    """The content of one example file."""
    if name not in example_names():
        raise refusal(f"There is no example {quote(name)}. The examples are {', '.join(example_names())}.")
    return (_FOLDER / name).read_bytes()

"""Tables of results, for the terminal and for docs/benchmarks.md."""

import csv
import math
import platform
import re
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import rich.box
import rich.console
import rich.table

from benchmarks.cases import BenchmarkError
from glowshop_solver import default_threads


class Table(NamedTuple):
    name: str
    """The page holds it between <!-- name --> and <!-- /name -->."""
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str
    target_columns: int = 0
    """How many of the last columns hold targets and verdicts. Only the terminal shows those."""
    verdicts: str = ""
    """The same, for targets that have no column."""
    is_long: bool = False
    """Whether it is published as a CSV file, to which the page links."""

    def show(self) -> None:
        table = rich.table.Table(*self.header, box=rich.box.SIMPLE_HEAD)
        for row in self.rows:
            table.add_row(*row)
        console = rich.console.Console(markup=False, highlight=False)
        console.width = console.width if console.is_terminal else 160
        console.print(table, self.caption, self.verdicts)

    def markdown(self) -> str:
        width = len(self.header) - self.target_columns
        rule = ["---", *["---:"] * (width - 1)]
        lines = [f"| {' | '.join(cells[:width])} |" for cells in (self.header, rule, *self.rows)]
        return "\n".join([*lines, "", self.caption])

    def write_csv(self, path: Path) -> None:
        """Numbers lose their separators and signs of per cent, so that any program reads them."""
        path.parent.mkdir(exist_ok=True)
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(self.header)
            for name, *figures in self.rows:
                writer.writerow([name, *(re.sub("[,+%]", "", figure) for figure in figures)])


def publish(tables: Sequence[Table], page: Path) -> None:
    """Each table names its minor release, since they are seldom all measured at once."""
    text = page.read_text(encoding="utf-8")
    contents, release = {"hardware": _hardware()}, version("glowshop").rpartition(".")[0]
    for table in tables:
        if table.is_long:
            path = f"{page.stem}/{table.name}.csv"
            table.write_csv(page.parent / path)
            content = f"[{table.name}.csv]({path}): {table.caption}"
        else:
            content = table.markdown()
        contents[table.name] = f"{content} Release {release}."
    for name, content in contents.items():
        before, opening, rest = text.partition(f"<!-- {name} -->\n")
        _, closing, after = rest.partition(f"<!-- /{name} -->")
        if not closing:
            raise BenchmarkError(f"{page} has no place for the table {name}")
        text = f"{before}{opening}{content}\n{closing}{after}"
    page.write_text(text, encoding="utf-8")


def number(value: float | None) -> str:
    return "none" if value is None or value == math.inf else f"{value:,.2f}".rstrip("0").rstrip(".")


def percent(value: float | None) -> str:
    if value == math.inf:
        return "no schedule"
    return "" if value is None else f"{value:+.2f}%"


def verdict(is_met: bool, is_whole: bool = True) -> str:
    """A target is judged only on all of its trials."""
    if not is_whole:
        return "partial"
    return "met" if is_met else "missed"


def _hardware() -> str:
    cpus = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.+)", cpus.read_text()) if cpus.exists() else []
    processor = models[0] if models else platform.machine()
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"Measured on {default_threads()} cores ({processor}, {system})."

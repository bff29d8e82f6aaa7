"""Tables of results, for the terminal and for docs/benchmarks.md."""

import math
import platform
import re
from collections.abc import Sequence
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

    def show(self) -> None:
        table = rich.table.Table(*self.header, box=rich.box.SIMPLE_HEAD)
        for row in self.rows:
            table.add_row(*row)
        console = rich.console.Console(markup=False, highlight=False)
        console.width = console.width if console.is_terminal else 160
        console.print(table, self.caption)

    def markdown(self) -> str:
        rule = ["---", *["---:"] * (len(self.header) - 1)]
        lines = [f"| {' | '.join(cells)} |" for cells in (self.header, rule, *self.rows)]
        content = "\n".join([*lines, "", self.caption])
        return f"<!-- {self.name} -->\n{content}\n<!-- /{self.name} -->"


def publish(tables: Sequence[Table], page: Path) -> None:
    text = page.read_text(encoding="utf-8")
    hardware = f"<!-- hardware -->\n{_hardware()}\n<!-- /hardware -->"
    for name, content in [("hardware", hardware), *((table.name, table.markdown()) for table in tables)]:
        before, _, rest = text.partition(f"<!-- {name} -->\n")
        _, closing, after = rest.partition(f"<!-- /{name} -->")
        if not closing:
            raise BenchmarkError(f"{page} has no place for the table {name}")
        text = f"{before}{content}{after}"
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

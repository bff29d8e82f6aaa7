"""How fast large tables are read, and how early those that are too large are refused.

python -m benchmarks.reading
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import xlsxwriter

_HEADER = ("Order", "Step", "Machine", "Duration", "Release", "Due", "Family", "Remark")
_STEPS = 10
_MEMORY_CAP = 700 * 10**6
_READ = """
import pathlib, sys
from glowshop_solver.formats import read_instance
path = pathlib.Path(sys.argv[1])
read_instance(path.read_bytes(), path.name)
"""


def _rows(count: int) -> Iterator[tuple[str | int | date, ...]]:
    for row in range(count):
        job, step = divmod(row, _STEPS)
        release = date(2027, 3, 1) + timedelta(days=job % 200)
        machine, duration = f"M{(job + 7 * step) % 80}", 5 + row * 37 % 240
        due = release + timedelta(days=20)
        yield f"WO-{job}", 10 * step + 10, machine, duration, release, due, f"F{job % 12}", "ok"


def _write_csv(path: Path, count: int) -> None:
    with path.open("w") as file:
        file.writelines(",".join(map(str, row)) + "\n" for rows in ([_HEADER], _rows(count)) for row in rows)


def _write_workbook(path: Path, count: int) -> None:
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet("Operations")
        sheet.write_row(0, 0, _HEADER)
        for number, row in enumerate(_rows(count), 1):
            sheet.write_row(number, 0, row)


def _measure(title: str, *arguments: str | Path) -> None:
    """Runs Python under the memory cap."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *arguments],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_CAP, _MEMORY_CAP)),
    )
    assert process.stderr
    said = process.stderr.read().strip().rpartition("\n")[2]
    _, status, usage = os.wait4(process.pid, 0)
    print(
        f"{title}: {time.perf_counter() - started:.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of CPU), "
        f"{usage.ru_maxrss / 1000:.0f} MB, exit status {os.waitstatus_to_exitcode(status)}. {said}"
    )


def _write_apart(write: str, path: Path, count: int) -> None:
    """A child's peak memory starts from its parent's, so this process must stay small."""
    script = f"import pathlib, sys, benchmarks.reading as r; r.{write}(pathlib.Path(sys.argv[1]), {count})"
    subprocess.run([sys.executable, "-c", script, path], check=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        table, workbook = Path(folder, "plan.csv"), Path(folder, "plan.xlsx")
        _write_csv(table, 1_000_000)
        _measure("CSV of 1,000,000 operations", "-m", "glowshop_service", "solve", table)
        for count in (40_000, 80_000, 160_000):
            _write_apart(_write_workbook.__name__, workbook, count)
            _measure(f"Workbook of {count:,} rows", "-c", _READ, workbook)


if __name__ == "__main__":
    main()

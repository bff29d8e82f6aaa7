"""Puts three nodes on a throwaway PostgreSQL through seeded faults: python -m benchmarks.soak

Clients create runs all the while. Needs Linux. The exit status is 1 if a target is missed.
"""

import argparse
import contextlib
import sys
import tempfile
from pathlib import Path

import glowshop_solver
from benchmarks.soak.soaking import soak
from tests.postgres import running_postgres


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--faults", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--logs", type=Path, help="a new folder in which to keep the nodes' logs")
    arguments = parser.parse_args()

    if not glowshop_solver.kernels_are_cached():
        print("Compiling the kernels first.", file=sys.stderr)
        glowshop_solver.warm_up()
    with contextlib.ExitStack() as stack:
        folder = arguments.logs or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.mkdir(exist_ok=not arguments.logs)
        figures = soak(stack.enter_context(running_postgres()), folder, arguments.faults, arguments.seed)
    print(*figures, sep="\n")
    return int(any(figure.missed for figure in figures))


if __name__ == "__main__":
    sys.exit(main())

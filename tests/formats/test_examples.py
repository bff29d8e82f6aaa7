import subprocess
import sys

import pytest

from glowshop_solver import InvalidInputError, validate
from glowshop_solver.formats import TEMPLATE_SUFFIXES, example_names, read_example, write_template
from tests.formats.helpers import CASES, example, notes, read, solved


def test_the_examples_are_listed():
    assert example_names() == [
        "cell.json",
        "classic.fjs",
        "erp.xlsx",
        "factory.json",
        "orders.csv",
        "template.xlsx",
        "workshop.json",
    ]


@pytest.mark.parametrize("name", example_names())
def test_every_example_is_valid(name):
    assert validate(example(name)) == []


def test_the_cell_is_that_of_the_paper():
    cell = example("cell.json")
    assert (len(cell.machines), [len(job.operations) for job in cell.jobs]) == (3, [3] * 8)
    assert (cell.objective.earliness_cost, cell.objective.tardiness_cost) == (0.3, 0.7)


def test_only_examples_can_be_read():
    with pytest.raises(InvalidInputError, match="There is no example"):
        read_example("../pyproject.toml")


@pytest.mark.parametrize("suffix", TEMPLATE_SUFFIXES)
def test_templates_are_filled_in_and_wholly_used(suffix):
    imported = read(write_template(suffix), f"template{suffix}")
    assert imported.instance.jobs
    assert "not used" not in notes(imported)


@pytest.mark.parametrize(
    ("name", "objective"),
    [
        ("clean.csv", 1.4),
        ("excel-semicolons.csv", 1.4),
        ("chinese-gb18030.csv", 1.4),
        ("zero-based.fjs", 5),
        ("wrapped.fjs", 5),
    ],
)
def test_users_files_solve_to_their_optimum(name, objective):
    instance = read((CASES / name).read_bytes(), name, earliness_cost=0.3).instance
    schedule = solved(instance)
    assert schedule.objective == pytest.approx(objective)


def test_reading_text_loads_no_heavy_library():
    script = """
import sys
from glowshop_solver.formats import read_example, read_instance
for name in "cell.json", "classic.fjs", "orders.csv":
    read_instance(read_example(name), name)
print(*sys.modules)
"""
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"numba", "numpy", "matplotlib", "openpyxl", "jinja2"} & set(loaded.split())

"""Changeovers that follow from the attributes of families."""

import pytest

from glowshop_solver import validate
from glowshop_solver.model.checks.fields import read_shop
from tests.support.instances import job, machine, shop, step
from tests.support.solving import solved

FAMILIES = {"a": ("white", "M1"), "b": ("black", "M2"), "c": ("white", "M2"), "d": ("white", "M2")}
CHANGES = [
    {"attribute": "colour", "duration": 20, "cost": 1},
    {"attribute": "colour", "from_value": "black", "duration": 60, "cost": 2},
    {"attribute": "mould", "duration": 45, "cost": 4},
]


def plant(families=FAMILIES, changes=CHANGES, **fields):
    return shop(
        *(job(name, step({"press": 10}, family=name)) for name in [*families, "plain"]),
        machines=[machine("press", attribute_setups=changes, **fields)],
        families=[
            {"id": name, "attributes": {"colour": colour, "mould": mould}}
            for name, (colour, mould) in families.items()
        ],
    )


@pytest.mark.parametrize(
    ("change", "longest", "total", "price"),
    [
        ("ab", 45, 65, 5),
        ("ba", 60, 105, 6),
        ("bc", 60, 60, 2),
        ("cb", 20, 20, 1),
        ("cd", 0, 0, 0),
        ("bb", 0, 0, 0),
    ],
)
def test_the_longest_or_the_sum_counts(change, longest, total, price):
    [usual], [adding] = (read_shop(plant(adds_attribute_setups=adds)).setups for adds in (False, True))

    assert (usual.duration(*change), adding.duration(*change), usual.price(*change)) == (
        longest,
        total,
        price,
    )


def test_a_family_without_the_attribute_needs_no_change():
    [table] = read_shop(plant()).setups

    assert table.duration("plain", "a") == table.duration("a", "plain") == 0


def test_a_listed_pair_outranks_the_attributes():
    [table] = read_shop(plant(setups=[("b", "c", 0)])).setups

    assert (table.duration("b", "c"), table.duration("b", "d")) == (0, 60)


def test_like_families_share_their_cells():
    [table] = read_shop(plant({f"p{n}": (f"c{n % 5}", f"m{n % 4}") for n in range(1000)})).setups

    assert table.shape == (21, 21)


def test_a_solve_runs_like_families_together():
    instance = plant(changes=[{**change, "cost": 0} for change in CHANGES])
    del instance.jobs[-1]

    schedule = solved(instance, target=105)

    assert [row.setup_duration for row in sorted(schedule.operations, key=lambda row: row.start)] == [
        0,
        45,
        0,
        20,
    ]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"attribute": "color", "duration": 5},
            "'color' from any to any names an attribute that no family has",
        ),
        ({"attribute": "mould", "duration": 5}, "is given twice"),
        ({"attribute": "mould", "to_value": "M1", "duration": -5}, "from any to 'M1' is -5 time units"),
    ],
)
def test_a_bad_entry_is_named(change, words):
    [violation] = validate(plant(changes=[*CHANGES, change]))

    assert violation.field.startswith("machines[0].attribute_setups[3]")
    assert words in violation.description

"""Changeovers by attribute, and trips between locations."""

import pytest

from glowshop_solver import validate
from glowshop_solver.model.changeovers import Changeovers
from tests.formats.helpers import HEADER, read_case, read_several, read_sheets, solved, warnings

PLAN = f"{HEADER},Colour,Allergen\nA,1,m,5,white,nuts\nB,1,m,5,black,\nC,1,m,5,white,soy"
RULES = "Attribute,From,To,Changeover\nColour,any,any,10\nAllergen,nuts,none,60\nAllergen,*,soy,20"


def change(imported, earlier, later):
    instance = imported.instance
    assert not validate(instance)
    families = {job.id: job.operations[0].family for job in instance.jobs}
    families[""] = instance.machines[0].initial_family
    table = Changeovers(instance.machines[0], {one.id: one.attributes for one in instance.families})
    return table.duration(families[earlier], families[later])


def test_a_changeover_follows_from_colour_and_mould():
    imported = read_case("tables-attributes")
    assert [change(imported, *pair) for pair in ("12", "13", "32", "23")] == [90, 90, 15, 60]
    assert (imported.warnings, list(imported.instance.machines[0].setups)) == ([], [])
    assert imported.instance.jobs[0].operations[0].family == "Colour=white, Mould=M1"
    rows = sorted(solved(imported.instance).operations, key=lambda row: row.start)
    assert [row.job for row in rows] in (["1", "3", "2"], ["3", "2", "1"])


@pytest.mark.parametrize(
    ("sheets", "time"),
    [
        ({}, 60),
        ({"settings": "Setting,Value\nChangeovers add up,yes"}, 70),
        ({"machines": "Machine,Changeovers add up\nm,yes"}, 70),
    ],
)
def test_the_longest_or_the_sum_counts_and_a_blank_is_a_value(sheets, time):
    imported = read_several(plan=PLAN, changeovers=RULES, **sheets)
    assert [change(imported, *pair) for pair in ("AB", "BA", "AC")] == [time, 10, 20]
    assert not imported.warnings


def test_wildcards_rank_as_between_families():
    rules = "Machine,Attribute,From,To,Changeover\n,Allergen,nuts,*,60\n,Allergen,*,soy,20"
    rules += "\n,Colour,black,white,99\nm,Colour,*,*,5"
    imported = read_several(plan=PLAN, changeovers=rules)
    assert [change(imported, *pair) for pair in ("AC", "BA")] == [60, 5]


def test_families_count_as_one_more_attribute_and_a_machine_starts_with_values():
    imported = read_several(
        plan=f"{HEADER},Colour,Family\nA,1,m,5,white,steel\nB,1,m,5,black,brass",
        changeovers="Attribute,From,To,Changeover\nColour,*,*,10\n,steel,brass,30\n,brass,steel,5",
        machines='Machine,Initial family\nm,"white, steel"',
    )
    assert [change(imported, *pair) for pair in ("AB", "BA", ("", "A"), ("", "B"))] == [30, 10, 0, 30]


def test_each_attribute_may_have_a_table_of_its_own():
    imported = read_several(
        plan=PLAN,
        colour_changeovers=",white,black\nwhite,,15\nblack,45,",
        allergen_changeovers="From,To,Changeover\nnuts,soy,70\n*,*,1",
    )
    assert [change(imported, *pair) for pair in ("AB", "BA", "AC")] == [15, 45, 70]


def test_a_thousand_products_need_no_pairs():
    numbers = range(1000)
    imported = read_several(
        orders="Order,Product\n" + "\n".join(f"O{n},P{n}" for n in numbers),
        products="Product,Color,Mould\n" + "\n".join(f"P{n},c{n % 7},m{n}" for n in numbers),
        routings="Product,Step,Machine,Time\n" + "\n".join(f"P{n},1,press,5" for n in numbers),
        changeovers="Attribute,From,To,Changeover\nColour,*,*,10\nMould,*,*,30",
    )
    assert (len(imported.instance.machines[0].attribute_setups), imported.warnings) == (2, [])
    assert change(imported, "O1", "O999") == 30


def test_a_misspelt_attribute_or_value_is_named():
    with pytest.raises(ValueError, match=r'row 2.*has a column "Colur"'):
        read_several(plan=PLAN, changeovers=RULES.replace("Colour", "Colur"))
    assert '"nuts", "Nuts" look alike' in warnings(
        read_several(plan=PLAN, changeovers=RULES.replace("nu", "Nu"))
    )


def trips(**sheets):
    imported = read_sheets(
        Plan="Job|Step|Machine|Time\nA|1|a|5\nA|2|b|5\nA|3|c|5",
        Machines="Machine|Hall\na|North\nb|South\nc|",
        **sheets,
    )
    assert not validate(imported.instance)
    ways = {one.from_location[0] + one.to_location[0]: one.duration for one in imported.instance.transports}
    return ways, imported


@pytest.mark.parametrize(
    "sheets",
    [
        {"Transports": "From|To|Time\nNorth|south|20\nSouth|c|7\nc|South|0"},
        {"Wege": "Von|Nach|Transportzeit\n*|South|20\nSouth|c|7\nc|South|0"},
        {"Travel_times": "min|North|South|c\nNorth||20|\nSouth|||7\nc||0|"},
    ],
)
def test_a_trip_holds_both_ways_unless_the_table_says_otherwise(sheets):
    ways, imported = trips(**sheets)
    assert (ways, imported.warnings) == ({"NS": 20, "SN": 20, "Sc": 7}, [])
    assert solved(imported.instance).makespan == 42


def test_faulty_trips_are_named():
    assert 'Did you mean "North"?' in warnings(trips(Transports="From|To|Time\nNorht|South|20")[1])
    with pytest.raises(ValueError, match='"a" stands in "North"'):
        trips(Transports="From|To|Time\na|South|20")
    with pytest.raises(ValueError, match="Row 2 gives this trip another time"):
        trips(Transports="From|To|Time\nc|South|20\nc|South|30")


def test_a_sheet_of_shipments_is_no_table_of_trips():
    assert trips(Transport="Carrier|Phone\nQuick|555\nSlow|556")[0] == {}


@pytest.mark.parametrize(
    ("hall", "place", "doubts"), [("NORTH", "North", 0), ("North.", "North.", 1), ("Norht", "Norht", 1)]
)
def test_a_location_that_one_machine_spells_otherwise(hall, place, doubts):
    imported = read_several(
        plan=f"{HEADER}\nA,1,a,5\nA,2,b,5",
        machines=f"Machine,Hall\na,{hall}\nb,South\nc,North",
        transports="From,To,Transport\nNorth,South,20",
    )
    assert (imported.instance.machines[0].location, warnings(imported).count("look alike")) == (place, doubts)

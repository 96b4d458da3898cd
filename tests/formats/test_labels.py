"""The forms in which a cell names elements."""

import pytest

from termcore import Set
from termcore.formats.mappings import read_mapping
from termcore.formats.tables import find_code

SECTORS = Set(
    ["Farms", "Food", "Cars"], ["A01", "C10", "C29"], ["Crops", "Food products", "Vehicles"]
)
STATES = Set(["IA", "NE"], ["19", "31"], ["Iowa", "Nebraska"], {"Plains": ["IA", "NE"]})


@pytest.mark.parametrize(
    ("set_", "text", "found"),
    [
        (SECTORS, "c10 Manufacture of food", (1,)),
        (SECTORS, "Vehicles [C29]", (2,)),
        (SECTORS, "CPA_A01:Products of agriculture", (0,)),
        (SECTORS, "Crops..C10 - Food products", (0, 1)),
        (SECTORS, "C29..A01", ()),
        (SECTORS, "A01 Vehicles", ()),
        (SECTORS, "C11 Food products", ()),
        (SECTORS, "A01 C10", ()),
        (STATES, "Iowa (IA)", (0,)),
        (STATES, "Story (IA)", ()),
        (STATES, "NE balance", ()),
        (Set(["01 农业", "02 Mining"]), "mining", (1,)),
        (Set(["CPA_A01", "CPA_A02"]), "A02", (1,)),
        (Set(["DOM_A01", "IMP_A01"]), "A01", ()),
    ],
)
def test_a_cell_names_what_it_should_and_nothing_else(set_, text, found):
    assert find_code(set_, text) == found


def test_runs_in_a_file_of_groups(tmp_path):
    (tmp_path / "groups.toml").write_text('Eaten = "A01..C10"')
    assert read_mapping(tmp_path / "groups.toml")({"COM": SECTORS})["COM"].new.labels == (
        "Eaten",
        "Cars",
    )

import re

import numpy as np
import pytest
from synthetic import STATES, assert_same, named_database

from termcore.database import Data, Database, Schema, Set, require_sound
from termcore.database.aggregation import aggregate
from termcore.errors import InputError
from termcore.formats.databases import read_database
from termcore.formats.har import Header, read_har, write_har
from termcore.formats.mappings import apply_aggregation, read_mapping

GROUPS = {"Plains": ["IA", "NE", "KS"], "South": ["AL"]}


def mapped(tmp_path, text):
    (tmp_path / "map.csv").write_text(text, encoding="utf-8")
    return read_mapping(tmp_path / "map.csv")({"REG": STATES})["REG"]


@pytest.mark.parametrize(
    "text",
    [
        "state,zone\nIA,Plains\nNE,Plains\nKS,Plains\nAL,South\n",
        "IA,Plains\nNE,Plains\nKS,Plains\nAL,South\n",
        "My zones\n\nfips;zone\n1;South\n20; PLAINS \n31;plains\n19;Plains\n\nSource: me\n",
        "Zones, by state\n\nstate,zone\nMidwest,Plains\nAL,South\n",
        "zone,member\nSouth,alabama\nPlains,Midwest\n",
        "code,name,zone\n19,Iowa,Plains\n31,Nebraska,Plains\n20,Kansas,Plains\n01,Alabama,South\n",
        "region,name,zone\nIA,Iowa,Plains\nNE,Nebraska,Plains\nKS,Kansas,Plains\nAL,Alabama,South",
        "state,zone,Remarks\nIA,Plains,checked\nNE,Plains,\nKS,\uff30lains,\nAL,South,\n",
        "state,size,group\nMidwest,3,Plains\nAL,1,South\n",
        "state,group,code\nIA,Plains,19\nNE,Plains,31\nKS,Plains,20\nAL,South,01\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*these have no effect")
def test_mapping_tables(tmp_path, text):
    regrouping = mapped(tmp_path, text)
    assert (regrouping.new.labels, regrouping.new.codes) == (("Plains", "South"), ("", "01"))
    assert regrouping.targets.tolist() == [0, 0, 0, 1]


def test_a_table_may_give_the_groups_titles_and_codes(tmp_path):
    new = mapped(tmp_path, "state,group,title,code\nMidwest,P,The Plains,7\nAL,AL,,\n").new
    assert (new.titles, new.codes) == (("The Plains", "Alabama"), ("7", "01"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("state,group\nMidwest,Rest\nAL,Rest.\n", "(cell B3): is 'Rest.' the same group as 'Rest'"),
        ("state,group\nMidwest,P\nAlabma,S\n", "(cell A3): 'Alabma' is not in REG. Did you mean"),
        ("state,group\nAL,\nMidwest,P\n", "(cell B2) is blank"),
        ("state,a,b\nMidwest,P,Q\nAL,S,T\n", "which of the columns a, b"),
        ("state,group,share\nMidwest,P,1\nAL,S,1\n", "cannot split"),
        ("state\nIA\n", "needs two columns"),
    ],
)
def test_faulty_tables_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        mapped(tmp_path, text)


def test_agg_files_go_by_label_when_they_list_the_old_set(tmp_path):
    def regrouping(**headers):
        write_har(tmp_path / "reg.agg", [Header.of_strings(*item) for item in headers.items()])
        return read_mapping(tmp_path / "reg.agg")({"REG": STATES})["REG"]

    found = regrouping(AREG=["S", "Unused", "P"], REG=["al", "ks", "ne", "ia"], MREG="sPPP")
    assert (found.new.labels, found.targets.tolist()) == (("S", "P"), [1, 1, 1, 0])
    assert regrouping(MREG="PPPS").targets.tolist() == [0, 0, 0, 1]
    for headers, message in (
        ({"MREG": "PPS"}, "maps 3 elements, but REG has 4"),
        ({"MREG": "PPPS", "AREG": "P"}, "maps to S, which AREG lacks"),
        ({"MREG": "PPPS", "REG": ["IA", "NE", "KS", "TX"]}, "lacks AL and has the unknown TX"),
        ({"MCOM": "PPPS"}, "no header MREG"),
    ):
        with pytest.raises(InputError, match=message):
            regrouping(**headers)


def test_the_three_forms_of_a_scenarios_table_agree(tmp_path):
    database = named_database()
    (tmp_path / "map.csv").write_text("state,group\nMidwest,Plains\nAL,South\n")
    (tmp_path / "map.toml").write_text("Plains = [19, 31, 20]\nSouth = 'AL'\n")
    for regions in ("map.csv", "map.toml", GROUPS):
        merged = apply_aggregation(database, {"regions": regions}, tmp_path)
        assert_same(merged, aggregate(database, regions=GROUPS))
    kept = apply_aggregation(database, {"sectors": {"keep": ["01"], "rest": "Other"}}, tmp_path)
    assert kept.sets["IND"].labels == ("Farms", "Other")
    with pytest.raises(InputError, match="Did you mean 'regions'"):
        apply_aggregation(database, {"region": GROUPS}, tmp_path)
    with pytest.raises(InputError, match=r"\[aggregate\], key regions: 'TX' is not in REG"):
        apply_aggregation(database, {"regions": {"keep": "TX"}}, tmp_path)


def test_published_agg_files(shared):
    folder = shared / "gempack/aggregation"
    database = read_database(shared / "gempack/finland-term/premod.har")
    for regions in ("reg.agg", "dumreg.agg", "mapagg.har", "aggsupp.har"):
        same = apply_aggregation(database, {"sectors": "sec.agg", "regions": regions}, folder)
        np.testing.assert_array_equal(same.arrays["trade"], database.arrays["trade"])
    ten = apply_aggregation(database, {"sectors": "dumsec.agg"}, folder)
    assert (len(ten.sets["COM"]), len(ten.sets["IND"]), len(ten.sets["MAR"])) == (10, 10, 1)
    require_sound(ten, 1e-6)


def fixed_weights(values, axes):
    return lambda make: make.space.constant(values, axes)


def test_we_match_agghar(shared):
    names = ("basedata64", "aggsup", "basedata30")
    old, rules, new = (read_har(shared / f"gempack/finland-oranig/{name}.har") for name in names)
    flows = [h for h in old.values() if h.name[1:] in ("BAS", "TAX", "MAR", "LAB", "CAP", "AKE")]
    flows = [header for header in flows if header.name in new and header.name != "SLAB"]
    arrays = {h.name: h for h in flows}
    declarations = [Data(name, [axis.name for axis in h.axes]) for name, h in arrays.items()]
    for parameter, weight in map(str.split, rules["WAGG"].strings):
        axes = [axis.name for axis in old[parameter].axes]
        values = rules[weight].values
        declarations.append(Data(parameter, axes, weights=fixed_weights(values, axes)))
        arrays[parameter] = old[parameter]
    sets = {axis.name: Set(axis.labels) for header in arrays.values() for axis in header.axes}
    values = {name: header.values for name, header in arrays.items()}
    database = Database(sets, values, Schema(declarations))
    merged = aggregate(database, sectors=read_mapping(rules.path))
    assert len(arrays) > 25
    for name, header in arrays.items():
        labels = [merged.sets[axis].labels for axis in merged.schema[name].axes]
        expected = new[header.name].aligned(labels)
        np.testing.assert_allclose(merged.arrays[name], expected, 2e-6, 1e-4, err_msg=name)

"""Ports, hauls, islands and carriers in the builder of worlds (Wittwer, 2025, section 4)."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small_world import (
    MARGINS,
    PLUGINS,
    assert_adds_back,
    assert_papers_identities,
    small_world,
    split_by_tables,
)

import termcore
from termcore import InputError

REGIONS = ["North", "Middle", "South"]
PORTS = """\
sector,partner,region,exports,imports
Farms,BBB,North,1,1
Farms,CCC,South,1,1
Steel,BBB,Middle,1,1
"""
WEIGHTED = MARGINS | {"hauls": True, "island_weights": {"Ships": 10}}


def build_with_ports(folder, text=PORTS, seed=0, margins=MARGINS, more=None, **ports):
    (folder / "ports.csv").write_text(text)
    split = split_by_tables(folder, REGIONS, seed) | (more or {})
    split["ports"] = {"file": str(folder / "ports.csv"), **ports}
    return small_world(folder, seed, split={"AAA": split}, margins=margins)


def build_plain(folder, margins=MARGINS, **more):
    split = {"AAA": split_by_tables(folder, REGIONS) | more}
    return small_world(folder, split=split, margins=margins)


def select_foreign(database, good, **where):
    return database["trade"].sel(COM=good, SRC="imp", **where)


def measure_rates(database):
    """[MAR, region]: margins on domestic farm goods."""
    margins = database.values("trade_margins")[0, 0, :, :, :3].sum(1)
    return margins / database.values("trade")[0, 0, :, :3].sum(0)


@settings(max_examples=8)
@given(
    seed=st.integers(0, 999), inland=st.booleans(), carriers=st.sampled_from(["pool", "exporter"])
)
def test_identities_totals_and_bilateral_trade_hold(tmp_path_factory, seed, inland, carriers):
    folder, rng = tmp_path_factory.mktemp("ports"), np.random.default_rng(seed)
    rows = [
        f"{good},{partner},{region},{rng.integers(3)},{rng.integers(3)}\n"
        for good in ("Farms", "Steel")
        for partner in ("BBB", "CCC")
        for region in REGIONS
    ]
    margins = WEIGHTED | {"carriers": carriers}
    text = "sector,partner,region,exports,imports\n" + "".join(rows)
    split = build_with_ports(folder, text, seed, margins, {"islands": ["South"]}, inland=inland)
    assert max(gap.relative for gap in termcore.check(split, plugins=PLUGINS)) < 1e-10
    assert_papers_identities(split)
    assert_adds_back(split, small_world(folder, seed, margins=margins), ["AAA"], ports=True)


def test_regions_trade_most_with_the_partners_of_their_ports(tmp_path):
    ported, plain = build_with_ports(tmp_path), build_plain(tmp_path)
    for own, other in (("REG", "ORG"), ("ORG", "REG")):
        shares = []
        for database in (ported, plain):
            flows = select_foreign(database, "Farms", **{own: REGIONS})
            shares.append((flows.sel({other: "BBB"}) / flows.sum(other)).values)
        assert shares[0][0] > shares[0][1] > shares[0][2]
        assert np.ptp(shares[1]) < 1e-12
    np.testing.assert_allclose(ported.values("use"), plain.values("use"))


def test_ports_supply_margins_on_other_regions_imports(tmp_path):
    shares = []
    for database in (build_with_ports(tmp_path), build_plain(tmp_path)):
        supply = database["margin_supply"].sel(MAR="Shops", ORG="CCC", REG="North")
        shares.append(supply.sel(PRD="South") / supply.sum())
    assert shares[0] > 1.5 * shares[1]


def test_transport_on_imports_grows_with_the_haul_from_the_port(tmp_path):
    database = build_with_ports(tmp_path)
    where = {"COM": "Farms", "SRC": "imp", "REG": "Middle", "ORG": ["BBB", "CCC"]}
    rates = database["trade_margins"].sel(**where) / database["trade"].sel(**where)
    shops, ships = (rates.sel(ORG="CCC") / rates.sel(ORG="BBB")).values
    assert shops == pytest.approx(1)
    assert ships == pytest.approx(np.sqrt(410 / 344), rel=0.01)  # km from South, and from North


def test_the_papers_form_puts_trade_in_the_ports_own_regions(tmp_path):
    text = "sector,region,exports,imports\nFarms,North,1,1\n"
    paper, inland = (build_with_ports(tmp_path, text, inland=flag) for flag in (False, True))
    for side in ("REG", "ORG"):
        at_port = [select_foreign(d, "Farms", **{side: "North"}).sum() for d in (paper, inland)]
        assert at_port[0] > 1.5 * at_port[1]
    bought = [(d["use"] + d["tax"]).sum("SRC") for d in (paper, inland)]
    np.testing.assert_allclose(*bought)


def test_islands_and_long_hauls_raise_a_regions_margins(tmp_path):
    even = measure_rates(build_plain(tmp_path))
    weights = MARGINS | {"island_weights": {"Ships": 10}}
    shops, ships = measure_rates(build_plain(tmp_path, weights, islands=["South"])) / even
    assert ships[2] / ships[0] == pytest.approx(10)
    assert np.ptp(shops) < 1e-9

    hauled = build_plain(tmp_path, MARGINS | {"hauls": True})
    distance = np.array([[172, 344, 743], [344, 172, 410], [743, 410, 205]])
    flows = hauled.values("trade")[0, 0, :3, :3]
    hauls = (flows * distance).sum(0) / flows.sum(0)
    ships = (measure_rates(hauled) / even)[1]
    np.testing.assert_allclose(ships / ships[0], np.sqrt(hauls / hauls[0]), rtol=0.01)


def test_a_steeper_exponent_keeps_that_good_nearer_home(tmp_path):
    plain, steep = (build_plain(tmp_path, exponent=k) for k in ({}, {"Farms": 2}))
    at_home = [np.einsum("crr->c", d.values("trade")[:, 0, :3, :3]) for d in (plain, steep)]
    assert at_home[1][0] > 1.05 * at_home[0][0]
    assert at_home[1][1] == pytest.approx(at_home[0][1])


def test_exporters_carry_their_own_goods_as_far_as_they_can(tmp_path, countries):
    database = small_world(tmp_path, margins=MARGINS | {"carriers": "exporter"})
    ours, pooled = (d.values("freight_supply")[1] for d in (database, countries))
    np.testing.assert_allclose(ours.diagonal(), np.minimum(pooled.sum(0), pooled.sum(1)))
    np.testing.assert_allclose(ours.sum(0), pooled.sum(0))


def test_one_pair_of_tables_splits_several_countries(tmp_path, countries):
    split = split_by_tables(tmp_path, ["A1", "A2", "B1", "B2"])
    rows = "".join(
        f"{r},{3 * r[0]},{40 + k},{k},5\n" for k, r in enumerate(["A1", "A2", "B1", "B2"])
    )
    (tmp_path / "A1-regions.csv").write_text(
        "region,country,latitude,longitude,population\n" + rows
    )
    world = small_world(tmp_path, split={"BBB": split})
    assert world.sets["REG"].labels == ("AAA", "B1", "B2", "CCC", "DDD")
    assert_adds_back(world, countries, ["BBB"])
    with pytest.raises(InputError, match=r"none in CCC. Its countries are AAA"):
        small_world(tmp_path, split={"CCC": split})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sector,region,imports\nFarms,Nort,1\n", "Nort"),
        ("sector,region,imports\nFarms,North,-1\n", "out of range"),
        ("sector,region,imports\n", "no trade to any port"),
        ("sector,region,tons\nFarms,North,1\n", "exports, imports or both"),
        ("sector,partner,region,imports\nFarms,ZZZ,North,1\n", "ZZZ"),
    ],
)
def test_a_bad_table_of_ports_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        build_with_ports(tmp_path, text)

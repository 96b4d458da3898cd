"""Seeded scenarios of the kinds that users write. None may end wrong in silence."""

import re
from itertools import combinations

import numpy as np
import pytest

import termcore
from termcore.host import find_installed
from termcore.results import data_of
from termcore.results.sources import compute_changes

SECTORS = [
    "Farms",
    "Mining",
    "OilGas",
    "Petroleum",
    "PrimaryMetal",
    "Vehicles",
    "Housing",
    "Construction",
]
NEEDED = [
    "Utilities",
    "Wholesale",
    "Retail",
    "TruckTrans",
    "RailTrans",
    "WaterTrans",
    "AirTrans",
    "Pipelines",
]
REGIONS = ["IA", "LA", "WY", "DC"]
RECIPE = f"""
extends = "us"
sectors = {{ keep = {SECTORS + NEEDED}, rest = "Rest" }}
regions = {{ keep = {REGIONS}, rest = "RestUS" }}
"""
PLUGINS = sorted(set(find_installed()) - {"carbon", "serve"})
MIXES = [(), *combinations(PLUGINS, 1), *combinations(PLUGINS, 2)]

# Each with the range of a large shock, in per cent. {s} is a sector and {r} a region.
SHOCKS = {
    "aprim[{s}, {r}]": (-30, 60),
    "atot[{s}, {r}]": (-10, 20),
    "alab_o[*, {r}]": (-10, 10),
    "fqexp[{s}, dom]": (-60, 80),
    "pfimp[{s}]": (-40, 80),
    "fgovtot[{r}]": (-20, 20),
    "tuser_su[{s}, {r}]": (-5, 25),
    "atradmar_cs[TruckTrans, {r}, *]": (-20, 100),
    "srctwist[{s}, dom, {r}, *]": (-50, 50),
    "fhou[{r}]": (-10, 10),
    "xcap[{s}, {r}]": (-99, 50),
}
PLUGINS_SHOCKS = {
    "trade_taxes": {"tariff[{s}]": (0, 40)},
    "water_transport": {"waterway_cost[Mississippi]": (-20, 150)},
    "electricity_split": {"aprim[CoalGen, *]": (-20, 50)},
}
# Each with any shock that it allows.
SWAPS = {
    "asub_c = wfrisch": {},
    "pfimp = fimpsup": {},
    "phi = NatMacro[CPI]": {"NatMacro[CPI]": (-5, 5)},
    "aprim[{s}, {r}] = xtot[{s}, {r}]": {"xtot[{s}, {r}]": (-90, 30)},
    "fgovtot = fgovtot3": {},
}


@pytest.fixture(scope="module")
def recipe(tmp_path_factory):
    path = tmp_path_factory.mktemp("random") / "recipe.toml"
    path.write_text(RECIPE)
    return path


def draw_scenario(seed):
    random = np.random.default_rng(seed)
    plugins, closure = MIXES[seed % len(MIXES)], str(random.choice(["short-run", "long-run"]))
    names = {"s": random.choice(SECTORS), "r": random.choice(REGIONS)}
    swaps = [str(swap) for swap in random.choice(list(SWAPS), random.integers(3), replace=False)]
    freed = [swap.split()[0].partition("[")[0] for swap in swaps]
    freed += ["xcap"] if closure == "long-run" or "dynamics" in plugins else []
    usable = [text for text in SHOCKS if text.partition("[")[0] not in freed]
    ranges = {str(text): SHOCKS[text] for text in random.choice(usable, 2, replace=False)}
    for more in (*(PLUGINS_SHOCKS.get(name, {}) for name in plugins), *map(SWAPS.get, swaps)):
        ranges |= more
    size = random.choice([1e-6, 0.01, 0.3, 1, 1])
    settings = {
        "plugins": plugins,
        "closure": closure,
        "swaps": [swap.format(**names) for swap in swaps],
        "shocks": {
            text.format(**names): size * random.uniform(*ends) for text, ends in ranges.items()
        },
    }
    if random.random() < 0.5:
        kept = {str(names["r"]), str(random.choice(REGIONS))}
        settings["aggregate"] = {"regions": {"keep": sorted(kept), "rest": "Others"}}
    if "dynamics" in plugins:
        settings["dynamics"] = {"periods": 3}
    if "topdown" in plugins:
        settings["topdown"] = {"within": [str(names["r"])]}
    return settings


def confirm_refusal(error, settings):
    message = str(error)
    if isinstance(error, termcore.NoSolutionError):
        limit = re.search(r"exists up to (\d+)%", message)
        assert limit or "would have to be negative" in message, message
        part = 0.9 * int(limit[1]) / 100 if limit and "dynamics" not in settings else 0.1
        smaller = {text: part * size for text, size in settings["shocks"].items()}
        termcore.simulate(**settings | {"shocks": smaller})
        return
    assert re.search("flow.* is zero", message), message
    unshocked = termcore.simulate(**settings | {"shocks": {}, "swaps": []})
    named = [*settings["shocks"], *(s for swap in settings["swaps"] for s in swap.split(" = "))]
    assert any(unshocked[text].isnull().all() for text in named if text in message), message


def check_scenario(seed, recipe):
    settings = draw_scenario(seed) | {"database": recipe}
    try:
        result = termcore.simulate(**settings)
    except termcore.TermcoreError as error:
        confirm_refusal(error, settings)
        return
    assert all(check["passed"] for check in result.run["checks"].values()), result.run["warnings"]
    assert np.isfinite(result["xgdpexp"]).all() and abs(result["xtot"]).max() > 0
    gentle = min(settings["shocks"].values()) > -70  # even steps are too long for a closure
    # In steps, a twist is neutral at each step's shares, and so is a slightly different shock.
    twisted = any("srctwist" in text and abs(size) > 5 for text, size in settings["shocks"].items())
    if seed % 5 == 0 and gentle and not twisted and not result.periods:
        stepped = data_of(termcore.simulate(**settings, method="gragg", steps=[2, 4, 6]))
        wanted = [stepped.select(name)[1] for name in ("xgdpexp", "xlab_io")]
        for part, values in zip(wanted, compute_changes(stepped.outcome, wanted), strict=True):
            floor = min(1e-3, 1e-2 * abs(values).max())
            np.testing.assert_allclose(result[part.name], values, 0.01, floor, err_msg=part.name)


@pytest.mark.parametrize("seed", range(len(MIXES)))
def test_a_scenario_for_each_pair_of_plugins(seed, recipe):
    check_scenario(seed, recipe)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(len(MIXES), 330))
def test_many_more(seed, recipe):
    check_scenario(seed, recipe)

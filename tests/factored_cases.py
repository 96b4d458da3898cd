"""A random database that balances exactly, with its large arrays held as formulas."""

from contextlib import contextmanager
from unittest.mock import patch

import numpy as np

from termcore import Database, Set
from termcore.algebra import Formula, Space, keep_values, ratio, where
from termcore.database import STANDARD
from termcore.database.holdings import Expanded
from termcore.database.sets import REGIONAL_AXES, add_derived_sets, make_space
from termcore.support import memory


def factored_database(seed=0, sectors=4, regions=5, margins=2):
    """The last sectors are margins. The last region lacks Ind0, and imports land in two."""
    rng = np.random.default_rng(seed)
    sizes = {"COM": sectors, "IND": sectors, "OCC": 1, "REG": regions}
    sets = {name: Set([f"{name.title()}{k}" for k in range(n)]) for name, n in sizes.items()}
    sets["MAR"] = Set(sets["COM"].labels[sectors - margins :])
    labels = make_space(add_derived_sets(sets)).labels
    space = Space({"KERNEL": ["far", "near"], **labels}, dense=REGIONAL_AXES)

    def random(axes, where=1.0):
        shape = [space.axes[axis].size for axis in axes.split()]
        return space.constant(rng.uniform(0.2, 1.0, shape) * where, axes)

    def settle(array, axes):
        return space.constant(np.array(array.evaluate(axes)), axes)

    present = np.ones((sectors + 4, regions))
    present[0, -1] = 0
    weights = np.ones((sectors, 2, sectors + 4)) * np.array([1.0, 0.3])[:, None]
    weights[:, :, :sectors] *= 0.5 / sectors
    weights[:, 1, -1] = weights[1, 1] = 0  # no re-exports, and Com1 is never imported
    use = random("COM SRC USR", weights) * random("USR REG", present) * random("COM SRC REG")
    tax = use * (0.15 * random("COM SRC USR") - 0.05)

    places = rng.random((regions, 2))
    distance = 0.05 + np.hypot(*(np.subtract.outer(along, along) for along in places.T))
    apart = space.constant(distance, "ORG REG")
    kernels = keep_values(apart ** space.constant([-0.5, -1.5], "KERNEL"), "KERNEL ORG REG")
    supplies = np.stack([present[:sectors], np.tile(np.arange(regions) < 2, (sectors, 1))], 1)
    pull = random("COM SRC ORG", supplies) * kernels.look_up(
        "KERNEL", "COM", np.arange(sectors) % 2
    )
    goods = (np.arange(sectors) < sectors - margins)[:, None, None, None]
    haul = keep_values(apart ** random("MAR"), "MAR ORG REG")
    rates = haul * random("COM SRC MAR REG", 0.2 * goods)
    reach = pull.sum("ORG") + (pull * rates).sum("MAR ORG")
    trade = pull * settle(use.sum("USR") / reach, "COM SRC REG")
    trade_margins = trade * rates
    carriers = random("MAR PRD") * keep_values(space.constant(distance, "REG PRD") ** -1, "REG PRD")
    carriers = keep_values(carriers / carriers.sum("PRD"), "MAR REG PRD")
    needed = keep_values(trade_margins.sum("COM SRC"), "MAR ORG REG")
    margin_supply = needed * (0.4 * carriers.relabel(REG="ORG") + 0.6 * carriers)

    carried = margin_supply.sum("ORG REG").relabel(PRD="REG").spread(MAR="COM")
    sales = settle(trade.sum("REG").at(SRC="dom").relabel(ORG="REG") + carried, "COM REG")
    make = space.constant(np.eye(sectors), "COM IND") * sales
    output = make.sum("COM")
    bought = (use + tax).sum("SRC")
    investors = random("COM IND") * where(output > 0, random("IND REG"), 0.0)
    invest = investors * settle(ratio(bought.at(USR="Inv"), investors.sum("IND")), "COM REG")
    added = (0.97 * output - bought.sum("COM").relabel(USR="IND")).evaluate("IND REG")
    stocks = np.maximum(0.2 * output.evaluate("IND REG") - added, 0.0)  # so that factors are paid
    added = added + stocks

    large = {"use": use, "tax": tax, "trade": trade, "trade_margins": trade_margins}
    large |= {"margin_supply": margin_supply, "make": make, "invest": invest}
    arrays = {name: Formula.of(array, STANDARD[name].axes) for name, array in large.items()}
    arrays |= {
        "stocks": stocks,
        "wages": 0.6 * added[:, None],
        "capital_income": 0.3 * added,
        "land_income": 0.1 * added,
        "production_tax": 0.03 * output.evaluate("IND REG"),
        "population": 1000 * random("REG").evaluate("REG"),
        "distance": distance,
        "occupation_elasticity": 0.35,
        "factor_elasticity": 0.5,
        "import_elasticity": np.linspace(1.0, 3.0, sectors),
        "origin_elasticity": np.linspace(4.0, 1.5, sectors),
        "margin_elasticity": np.linspace(0.2, 0.6, margins),
        "transformation_elasticity": 0.5,
        "export_elasticity": 4.0,
        "expenditure_elasticity": 1.0,
        "frisch": -2.0,
    }
    return Database(sets, arrays, about={"title": "Factored"})


@contextmanager
def never_expanding():
    """Fail if any array that a database holds as a formula is asked for whole."""

    def look_up(self, name):
        assert not isinstance(self.held[name], Formula), f"{name} was expanded"
        return self.held[name]

    with patch.object(Expanded, "__getitem__", look_up):
        yield


def leave_no_memory(monkeypatch, spare=0):
    monkeypatch.setattr(memory, "_ALWAYS_FITS", 0)
    monkeypatch.setattr(memory, "available_memory", lambda: spare)


def make_dense_twin(database):
    return database.replace(**database.arrays)

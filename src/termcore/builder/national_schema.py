"""The national database: what the national stage hands to the regional stage.

It is an ordinary `Database` without regions. Users are TERM's: industries, then households,
investment, government and exports. Stock building is by industry and outside MAKE.
"""

from attrs import evolve

from termcore.algebra import Array
from termcore.database import STANDARD, Data, Schema, identity


def _purchases(basic: Array, margins: Array, tax: Array) -> Array:
    return (basic + margins.sum("MAR") + tax).sum("SRC")


def _household_purchases(basic: Array, margins: Array, tax: Array) -> Array:
    return _purchases(basic, margins, tax).at(USR="Hou")


def _drop_region(name: str, **changes: object) -> Data:
    """A standard array without its regional axis."""
    data = STANDARD[name]
    return evolve(data, axes=[axis for axis in data.axes if axis != "REG"], **changes)  # type: ignore[arg-type]


def _imports(basic: Array) -> Array:
    return basic.at(SRC="imp").sum("USR")


ARRAYS = (
    Data("basic", "COM SRC USR", "Use at basic value", header="UBAS"),
    Data("margins", "COM SRC USR MAR", "Margins on that use", header="UMAR"),
    Data(
        "duties",
        "COM",
        "Import duties. A memorandum item: they are part of the tax on imports",
        header="0TAR",
        optional=True,
    ),
    *map(_drop_region, ("tax", "make", "invest", "stocks", "wages", "jobs")),
    *map(_drop_region, ("capital_income", "land_income", "production_tax")),
    _drop_region("household_purchases", default=_household_purchases),
    _drop_region("occupation_elasticity", weights=lambda wages: wages.sum("OCC")),
    _drop_region(
        "factor_elasticity",
        weights=lambda wages, capital_income, land_income: (
            wages.sum("OCC") + capital_income + land_income
        ),
    ),
    _drop_region("import_elasticity", weights=_imports),
    _drop_region(
        "transformation_elasticity", weights=lambda make, stocks: make.sum("COM") + stocks
    ),
    _drop_region(
        "export_elasticity",
        weights=lambda basic, margins, tax: _purchases(basic, margins, tax).at(USR="Exp"),
    ),
    _drop_region("expenditure_elasticity"),
    _drop_region("frisch"),
)


@identity
def industry_costs(
    basic: Array,
    margins: Array,
    tax: Array,
    wages: Array,
    capital_income: Array,
    land_income: Array,
    production_tax: Array,
    make: Array,
    stocks: Array,
) -> tuple[Array, Array]:
    """An industry's costs equal its output, stock building included."""
    materials = _purchases(basic, margins, tax).sum("COM").relabel(USR="IND")
    costs = materials + wages.sum("OCC") + capital_income + land_income + production_tax
    return costs, make.sum("COM") + stocks


@identity
def sales(make: Array, basic: Array, margins: Array) -> tuple[Array, Array]:
    """A commodity's output equals its direct use and its use as a margin."""
    as_margin = margins.sum("COM SRC USR").spread(MAR="COM")
    return make.sum("IND"), basic.at(SRC="dom").sum("USR") + as_margin


@identity
def investment_goods(
    invest: Array, basic: Array, margins: Array, tax: Array
) -> tuple[Array, Array]:
    """Industries' investment in a good equals investors' purchases of it."""
    return invest.sum("IND"), _purchases(basic, margins, tax).at(USR="Inv")


@identity
def household_goods(
    household_purchases: Array, basic: Array, margins: Array, tax: Array
) -> tuple[Array, Array]:
    """The household types' purchases of a good add up to those of all households."""
    return household_purchases.sum("HOU"), _household_purchases(basic, margins, tax)


NATIONAL = Schema(ARRAYS, (industry_costs, sales, investment_goods, household_goods))

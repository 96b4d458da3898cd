"""What industries sell, and the conditions that clear the markets for it."""

import numpy as np

from termcore.algebra import Array, Basket, Values, mean, ratio
from termcore.database import Database
from termcore.model import Pairing, condition, derived, equation, shifter, updates
from termcore.model.declarations import Locality

# Different industries' output of one commodity are close substitutes: the elasticity is 20.
DIFFERENTIATION = 0.05

STOCK_SHIFT = shifter(
    "stock_shift", "IND REG", "Stock building per unit of output", term="fxstocks", flow="stocks"
)


@equation("IND REG", term="xstocks", flow="stocks")
def stock_building(output: Array, stock_shift: Array) -> Array:
    """Additions to an industry's stocks of its own output. (45)"""
    return output * stock_shift


@derived()
def marketed_output(output: Array, stock_shift: Array, stocks: Array, make: Array) -> Array:
    """Output less stock building. It moves with output unless `fxstocks` changes."""
    return output * (1 - ratio(stocks, make.sum("COM"), 0.0) * (stock_shift - 1))


@derived()
def market_demand(outflows: Basket, margin_output: Basket) -> Basket:
    """Open to plugins: all sales of a region's commodity, as goods and as margins."""
    return outflows.at(SRC="dom") + margin_output.spread(MAR="COM")


@equation("COM REG", term="xcom", flow="make")
def commodity_output(market_demand: Basket) -> Array:
    """Output of a commodity, which meets the demand for it. (T53, T54)"""
    return market_demand.volume


@equation("COM IND REG", term="pmake", flow="make")
def product_price(
    domestic_price: Array,
    commodity_output: Array,
    maker_preference: Array,
    output_price: Array,
    marketed_output: Array,
    transformation_elasticity: Array,
) -> Array:
    """Price that an industry gets for a commodity. (T20)

    It is where buyers' demand for this industry's variety, (T20), meets its supply, (T19).
    """
    demand = domestic_price * (commodity_output * maker_preference) ** DIFFERENTIATION
    supply = (marketed_output / output_price**transformation_elasticity) ** DIFFERENTIATION
    return (demand / supply) ** (1 / (1 + DIFFERENTIATION * transformation_elasticity))


@equation("COM IND REG", term="xmake", flow="make")
def product_output(
    marketed_output: Array,
    product_price: Array,
    output_price: Array,
    transformation_elasticity: Array,
) -> Array:
    """An industry's output of a commodity. (T19)"""
    return marketed_output * (product_price / output_price) ** transformation_elasticity


@derived()
def product_revenue(product_price: Array, product_output: Array) -> Array:
    return product_price * product_output


@condition("IND REG", flow="make")
def zero_profit(
    product_revenue: Array, make: Array, output_price: Array, marketed_output: Array
) -> tuple[Array, Array]:
    """An industry's revenue equals its costs. (20)"""
    return mean(product_revenue, make, "COM", if_empty=1.0), output_price * marketed_output


@condition("COM REG", flow="make")
def market_clearing(
    product_revenue: Array, make: Array, domestic_price: Array, commodity_output: Array
) -> tuple[Array, Array]:
    """Industries supply as much of a commodity as is bought. (T52)"""
    return mean(product_revenue, make, "IND", if_empty=1.0), domestic_price * commodity_output


@updates("make")
def updated_make(make: Array, product_revenue: Array) -> Array:
    return make * product_revenue


@updates("stocks")
def updated_stocks(stocks: Array, output_price: Array, stock_building: Array) -> Array:
    return stocks * output_price * stock_building


def _main_producers(database: Database) -> Values:
    """For each commodity, the industry whose main product it is and that makes most of it."""
    national = database.total("make", "COM IND")
    main = national * (national == national.max(axis=0))
    return np.where(main.any(axis=1), main.argmax(axis=1), -1)


MAIN_PRODUCERS = Pairing("COM", "IND", _main_producers)
REGIONS = Locality("REG")

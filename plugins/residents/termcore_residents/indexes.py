"""The indexes and small tools that all of the plugin's equations share."""

import numpy as np

from termcore.plugin import Array, Basket, Space, derived, mean, shifter, where

INPUTS = (
    shifter(
        "living_standard",
        "",
        "Real transfers, grants and tax brackets per head",
        grows_with="productivity",
    ),
)


def mark(space: Space, axis: str, *labels: str) -> Array:
    """1 at these elements of an axis, and 0 at the others."""
    return space.constant(np.isin(space.labels[axis], labels) * 1.0, axis)


def total_nation(values: Array, in_country: Array) -> Array:
    """For each region, the total of its nation."""
    return ((values * in_country).sum("REG") * in_country).sum("CTY")


def _index_nation(spending: Basket, in_country: Array, exchange_rate: Array) -> Array:
    prices = (spending * in_country).sum("REG").price_index
    return where(in_country.sum("CTY") > 0, (prices * in_country).sum("CTY"), exchange_rate)


@derived()
def national_prices(household_spending: Basket, in_country: Array, exchange_rate: Array) -> Array:
    """For each region, the consumer prices of its nation."""
    return _index_nation(household_spending, in_country, exchange_rate)


@derived()
def bargaining_prices(
    consumption_flows: Basket,
    housing_share: Array,
    make: Array,
    in_country: Array,
    exchange_rate: Array,
) -> Array:
    """The same without housing. Rents on a fixed stock swing far more than any wage follows."""
    housing = mean(housing_share, make, "IND REG", if_empty=0.0)
    spending = (consumption_flows * (1 - housing)).sum("COM HOU")
    return _index_nation(spending, in_country, exchange_rate)


@derived()
def entitlement(population_index: Array, national_prices: Array, living_standard: Array) -> Array:
    """The index of what is owed by the head, and keeps its real value."""
    return population_index * national_prices * living_standard

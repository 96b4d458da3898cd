"""A world's values are in US dollars, so another year's are found by the USA's prices."""

from termcore.builder.national.prices import describe_prices
from termcore.builder.national.settings import NationalSettings
from termcore.builder.recipe import read_recipe
from termcore.datasets import RECIPES


def describe_dollars(year: int) -> dict[str, str]:
    national = read_recipe("us-detail-2023", RECIPES).table("national", NationalSettings)
    return {"unit": "$ million", "year": str(year), **describe_prices(national)}

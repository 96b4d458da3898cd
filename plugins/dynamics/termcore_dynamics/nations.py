"""The nation's foreign liabilities, its spending out of income, and what welfare is made of.

On a database of several countries, each of these is by country.
"""

from collections.abc import Iterator
from typing import Any

from termcore import Database, Set
from termcore.plugin import Array, Basket, Categories, Nations, derived, equation, mean, shifter
from termcore_dynamics.settings import Dynamics

SIDES = Categories("TRADESIDE", Set(["Exports", "Imports"]))


def list_declarations(database: Database, settings: Dynamics) -> Iterator[Any]:
    nation = Nations.of(database).axis
    yield from (SIDES, nation_trade, current_spending, *_declare_membership(nation))
    yield from _declare_countries() if nation else [nation_labour_driver]
    yield from _declare_migration(nation)
    yield from _declare_liabilities(nation, settings)
    yield from _declare_welfare_accounts(nation)


def _declare_membership(nation: str) -> Iterator[Any]:
    """With one nation, the axis CTY is dropped, and so its results are plain numbers."""
    dropped = "" if nation else "CTY"

    @derived()
    def in_nation(in_country: Array) -> Array:
        return in_country.sum(dropped)

    @derived()
    def nation_product(country_gdp: Basket) -> Basket:
        return country_gdp.sum(dropped)

    yield from (in_nation, nation_product)


@derived()
def nation_labour_driver() -> float:
    return 1.0  # blabnat serves


def _declare_countries() -> Iterator[Any]:
    yield shifter("country_labour_driver", "CTY", "Adds to alab_o", term="blabcty")

    @derived()
    def nation_labour_driver(country_labour_driver: Array, in_nation: Array) -> Array:
        return 1 + ((country_labour_driver - 1) * in_nation).sum("CTY")

    @equation("CTY", term="ctybot", change=True, scale=100, unit="points")
    def own_balance(trade_balance: Array, common_saving: Array) -> Array:
        """Change in a country's trade balance, in per cent of GDP, beyond that common to all."""
        return trade_balance - common_saving

    yield from (nation_labour_driver, own_balance)


@derived()
def nation_trade(final_spending: Basket, imports_landed: Basket, in_nation: Array) -> Basket:
    sides = {"Exports": final_spending.at(FINDEM="Exp"), "Imports": imports_landed}
    return (Basket.stack(SIDES.name, **sides) * in_nation).sum("REG")


@derived()
def current_spending(final_spending: Basket) -> tuple[Basket, Basket]:
    return final_spending.at(FINDEM="Hou"), final_spending.at(FINDEM="Gov")


def _declare_migration(nation: str) -> Iterator[Any]:
    yield shifter("migration_slack", nation, "Scales every region's labour force", term="migslack")

    @equation("REG", term="fmigrate", flow="wages")
    def labour_force_shift(
        labour_force: Array, wage_pull: Array, migration_slack: Array, in_nation: Array
    ) -> Array:
        """A region's labour force relative to its real wage; fixing it lets workers move."""
        return labour_force / (wage_pull * (1 + ((migration_slack - 1) * in_nation).sum(nation)))

    @equation(nation, term="natlabforce")
    def national_labour_force(
        labour_force: Array, regional_employment: Array, regional_wages: Basket, in_nation: Array
    ) -> Array:
        """The nation's labour force, weighted as its employment is."""
        paid = regional_wages * in_nation
        slack = mean(labour_force / regional_employment, paid.base, "REG")
        return paid.sum("REG").quantity_index * slack

    yield from (labour_force_shift, national_labour_force)


def _declare_liabilities(nation: str, settings: Dynamics) -> Iterator[Any]:
    """Liabilities are owed in foreign currency, so the choice of numeraire does not matter."""
    yield shifter(
        "opening_liabilities",
        nation,
        "Net foreign liabilities at the start of the period, in foreign currency",
        term="delNFL",
        scale="nation_product",
        carries="closing_liabilities",
        change=True,
        unit="money",
    )

    @derived()
    def liabilities_owed(opening_liabilities: Array, nation_product: Basket) -> Array:
        return nation_product.base * (settings.foreign_liabilities / 100) + opening_liabilities

    @equation(f"TRADESIDE {nation}", change=True, unit="money")
    def trade_abroad(nation_trade: Basket, exchange_rate: Array) -> Array:
        """The level of trade, at an annual rate, in foreign currency."""
        return nation_trade.current / exchange_rate

    @equation(nation, change=True, unit="money")
    def closing_liabilities(
        opening_liabilities: Array, liabilities_owed: Array, trade_abroad: Array
    ) -> Array:
        """Net foreign liabilities at the end of the period, in foreign currency."""
        deficit = trade_abroad.at(TRADESIDE="Imports") - trade_abroad.at(TRADESIDE="Exports")
        interest = settings.per_period(settings.interest_rate) * liabilities_owed
        return opening_liabilities + interest + settings.years_per_period * deficit

    @derived()
    def outlay_share(
        current_spending: tuple[Basket, Basket],
        in_nation: Array,
        nation_product: Basket,
        liabilities_owed: Array,
        exchange_rate: Array,
    ) -> Array:
        interest = settings.per_period(settings.interest_rate) / settings.years_per_period
        service = (interest + settings.repayment_rate / 100) * liabilities_owed * exchange_rate
        households, government = current_spending
        spent = ((households.current + government.current) * in_nation).sum("REG")
        return 100 * (spent + service) / nation_product.current

    @equation(nation, term="natapc", change=True, scale=100, unit="points")
    def national_propensity(
        outlay_share: Array, base_outlay_share: Array, common_saving: Array
    ) -> Array:
        """Change in consumption and the service of foreign liabilities, in per cent of GDP."""
        return outlay_share - base_outlay_share + common_saving

    yield from (liabilities_owed, trade_abroad, closing_liabilities)
    yield from (outlay_share, national_propensity)


def _declare_welfare_accounts(nation: str) -> Iterator[Any]:
    @equation(nation, term="delCON", change=True, unit="money")
    def real_spending_change(current_spending: tuple[Basket, Basket], in_nation: Array) -> Array:
        """Change in real household and government spending, at an annual rate."""
        households, government = (
            part.base * (part.quantity_index - 1) for part in current_spending
        )
        return ((households + government) * in_nation).sum("REG")

    @equation(nation, term="delKSTOCK", change=True, unit="money")
    def real_capital_change(
        closing_capital: Array, capital_stock: Array, in_nation: Array
    ) -> Array:
        """Change in capital at the end of the period, at base-year prices."""
        return ((capital_stock * (closing_capital - 1)).sum("IND") * in_nation).sum("REG")

    @equation(f"TRADESIDE {nation}")
    def trade_abroad_price(nation_trade: Basket, exchange_rate: Array) -> Array:
        """Prices of exports and imports, in foreign currency."""
        return nation_trade.price_index / exchange_rate

    @equation(nation)
    def foreign_currency_cpi(
        household_spending: Basket, in_nation: Array, exchange_rate: Array
    ) -> Array:
        """Consumer prices, in foreign currency."""
        return (household_spending * in_nation).sum("REG").price_index / exchange_rate

    yield from (real_spending_change, real_capital_change, trade_abroad_price)
    yield foreign_currency_cpi

"""The whole world: no exchange rate, and no one outside it to lend to or borrow from."""

from termcore.plugin import Array, Basket, condition, equation, shifter, unknown

INPUTS = (
    # It takes the exchange rate's place, so that all that TERM ties to phi moves with it.
    shifter(
        "exchange_rate",
        "",
        "World consumer prices: the numeraire",
        term="pgcpi phi",
        nominal=True,
        replaces=True,
    ),
    unknown(
        "world_slack",
        "",
        "Scales consumption everywhere, so that the world spends what it earns",
        term="worldslack lambda",
    ),
    shifter(
        "balance_slack",
        "",
        "Moves all trade balances together: 1% is one point of GDP",
        term="botslack",
    ),
)


@condition()
def world_prices(household_spending: Basket, exchange_rate: Array) -> tuple[Array, Array]:
    """The numeraire is the world's consumer price index. (s2)"""
    return household_spending.sum("REG").price_index, exchange_rate


@equation("CTY", term="fbot", change=True, scale=100, unit="points")
def relative_balance(trade_balance: Array, balance_slack: Array) -> Array:
    """Change in a country's trade balance, in per cent of its GDP, less botslack.

    Balances add up to zero, so they cannot all keep their shares of GDPs that move apart.
    """
    return trade_balance - 100 * (balance_slack - 1)

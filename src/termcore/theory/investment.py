"""Investment by industry: its make-up, its price, and the rules that set its size."""

from termcore.algebra import Array, Basket, ces_demand, mean
from termcore.model import derived, equation, shifter, updates

# The ORANI rule (Dixon, Parmenter, Sutton and Vincent, 1982): this power of the squared return.
INVESTMENT_RESPONSE = 0.33

INPUTS = (
    shifter(
        "investment_shift",
        "IND REG",
        "Shifts the rule that links investment to returns",
        term="finv1",
        flow="invest",
        alive="uses_capital",
    ),
    shifter(
        "investment_technology",
        "COM IND REG",
        "A good per unit of investment",
        term="ainv",
        flow="invest",
    ),
    shifter("investment_slack", "", "Lowers investment everywhere", term="invslack"),
    shifter("return_slack", "", "Moves all rates of return together", term="capslack"),
)


@equation("COM REG", term="pinvest", flow="invest")
def investment_goods_price(composite_price: Array) -> Array:
    """Price of a good to investors. (T4c)"""
    return composite_price.at(USR="Inv")


@equation("IND REG", term="pinvitot", flow="invest", alive="uses_capital")
def investment_price(
    investment_goods_price: Array, investment_technology: Array, invest: Array, exchange_rate: Array
) -> Array:
    """Price of an industry's new capital; the region's, if the industry does not invest. (T36)"""
    regional = mean(investment_goods_price, invest.sum("IND"), "COM", if_empty=exchange_rate)
    return mean(investment_goods_price * investment_technology, invest, "COM", if_empty=regional)


@equation("IND REG", term="gret", flow="capital_income", alive="uses_capital")
def rate_of_return(capital_rental: Array, investment_price: Array) -> Array:
    """Gross rate of return: rental over the price of new capital. (T37a)"""
    return capital_rental / investment_price


@derived()
def required_return() -> float:
    """Open to plugins: an index of the return at which an industry's capital is supplied."""
    return 1.0


@equation("IND REG", term="fgret", flow="capital_income", alive="uses_capital")
def relative_return(rate_of_return: Array, return_slack: Array, required_return: Array) -> Array:
    """Rate of return, relative to capslack. (T37b)"""
    return rate_of_return / (return_slack * required_return)


@equation("IND REG", term="ggro", flow="invest", alive="uses_capital")
def capital_growth(
    rate_of_return: Array, investment_slack: Array, investment_shift: Array
) -> Array:
    """Gross growth rate of capital: investment over capital. (T39)"""
    return investment_shift * (rate_of_return**2 / investment_slack) ** INVESTMENT_RESPONSE


@equation("IND REG", term="xinvitot", flow="invest")
def investment(capital: Array, capital_growth: Array) -> Array:
    """An industry's investment. (T38)"""
    return capital * capital_growth


@equation("IND REG", term="finv2", flow="invest")
def investment_share(investment: Array, real_gdp: Array) -> Array:
    """An industry's investment relative to the region's real GDP."""
    return investment / real_gdp


@equation("COM IND REG", term="xinvi", flow="invest")
def investment_inputs(investment: Array, investment_technology: Array) -> Array:
    """Goods that go into an industry's investment. (34)"""
    return investment * investment_technology


@derived()
def investment_flows(
    invest: Array, investment_goods_price: Array, investment_inputs: Array
) -> Basket:
    return Basket.of(invest, investment_goods_price, investment_inputs)


@equation("COM REG", term="xinv_s", flow="invest")
def investment_composite(investment_flows: Basket) -> Array:
    """Investors' demand for a good, domestic and imported. (T35)"""
    return investment_flows.sum("IND").volume


@equation("COM SRC REG", term="xinv", flow=lambda use: use.at(USR="Inv"))
def investment_demand(
    investment_composite: Array,
    purchaser_price: Array,
    investment_goods_price: Array,
    import_elasticity: Array,
    source_preference: Array,
) -> Array:
    """Investors' demand for a good, by source. (T3c)"""
    price = purchaser_price.at(USR="Inv")
    demand = ces_demand(investment_composite, price, investment_goods_price, import_elasticity)
    return demand * source_preference.at(USR="Inv")


@derived()
def investment_spending(
    purchases: Array, investment_goods_price: Array, investment_composite: Array
) -> Basket:
    value = purchases.at(USR="Inv").sum("SRC")
    return Basket.of(value, investment_goods_price, investment_composite).sum("COM")


@updates("invest")
def updated_invest(investment_flows: Basket) -> Array:
    return investment_flows.current

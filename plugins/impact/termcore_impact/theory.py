"""The shifters through which events enter the model. None does anything until it is shocked."""

from termcore.plugin import (
    Array,
    Basket,
    adds_to,
    derived,
    equation,
    ratio,
    shifter,
    updates,
    where,
)

INPUTS = (
    shifter("varieties", "IND REG", "Plants, and so the weight that buyers give", flow="make"),
    *(
        shifter(name, axes, meaning, flow=flow, change=True, unit="money")
        for name, axes, flow, meaning in (
            ("outside_sales", "IND REG", "make", "Sales that are taken from no rival"),
            ("visitor_purchases", "COM REG", "household_purchases", "Purchases by outsiders"),
            ("project_purchases", "COM REG", "invest", "Investment that adds no capital"),
            ("outside_income", "REG", "household_purchases", "Households' further income"),
        )
    ),
)


@adds_to("plant_varieties")
def further_varieties(varieties: Array) -> Array:
    return varieties - 1


@equation("IND REG", flow="make")
def plant_size(varieties: Array, labour: Array, output: Array, wages: Array) -> Array:
    """The jobs of the plants that open, or the share that closes, over the base year's.

    New plants have their share of the industry's jobs, so its rivals' losses are not counted.
    """
    work = where(wages.sum("OCC") > 0, labour, output)
    return where(varieties > 1, 1 + (1 - 1 / varieties) * work, varieties)


@adds_to("marketed_output")
def output_sold_outside(outside_sales: Array, make: Array) -> Array:
    return -1 * ratio(outside_sales, make.sum("COM"), 0.0)


def _add_flows(amounts: Array, size: Array, price: Array) -> Basket:
    """Flows that the base year lacks. `size` is any base-year flow at the same price."""
    return Basket.of(size, price, 1 + ratio(amounts, size, 0.0)) - Basket.of(
        size, price, size.space.array(1.0)
    )


@derived()
def outside_flows(outside_sales: Array, make: Array, output_price: Array) -> Basket:
    return _add_flows(outside_sales, make.sum("COM"), output_price)


@adds_to("stock_spending")
def sales_without_buyer(outside_flows: Basket) -> Basket:
    """The accounts have one place for output that no market takes, which is stocks."""
    return outside_flows.sum("IND")


@updates("stocks", replaces=True)
def updated_stocks(
    stocks: Array, output_price: Array, stock_building: Array, outside_flows: Basket
) -> Array:
    return stocks * output_price * stock_building + outside_flows.current


@derived()
def visitor_flows(
    visitor_purchases: Array, household_purchases: Array, household_price: Array
) -> Basket:
    shares = ratio(household_purchases, household_purchases.sum("HOU"), 0.0)
    return _add_flows(visitor_purchases * shares, household_purchases, household_price)


@adds_to("consumption_flows")
def purchases_of_visitors(visitor_flows: Basket) -> Basket:
    """Visitors pay the prices and taxes that households pay."""
    return visitor_flows


@adds_to("budgets")
def budgets_of_visitors(visitor_flows: Basket) -> Basket:
    """But not out of households' budgets."""
    return -visitor_flows.sum("COM")


@adds_to("final_spending")
def exports_to_visitors(visitor_flows: Basket) -> Basket:
    spent = visitor_flows.sum("COM HOU")
    return Basket.stack("FINDEM", Hou=spent * 0.0, Inv=spent * 0.0, Gov=spent * 0.0, Exp=spent)


@adds_to("investment_flows")
def purchases_for_projects(
    project_purchases: Array, invest: Array, investment_goods_price: Array
) -> Basket:
    shares = ratio(invest, invest.sum("IND"), 0.0)
    return _add_flows(project_purchases * shares, invest, investment_goods_price)


@derived()
def income_from_outside(
    outside_income: Array, household_purchases: Array, exchange_rate: Array
) -> Array:
    spent = household_purchases.sum("COM")
    return outside_income * ratio(spent, spent.sum("HOU"), 0.0) * exchange_rate


@adds_to("household_income")
def further_income(income_from_outside: Array) -> Array:
    return income_from_outside

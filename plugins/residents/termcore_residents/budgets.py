"""Each government's spending, grants and balance, and the saving that they add up with."""

from termcore.plugin import (
    Array,
    Basket,
    Space,
    adds_to,
    derived,
    equation,
    identity,
    shifter,
    updates,
)
from termcore_residents.indexes import mark


def measure_purchases(government_purchases: Array, buyer_share: Array) -> Array:
    return (government_purchases.sum("SRC") * buyer_share).sum("COM")


INPUTS = (
    shifter(
        "public_spending",
        "GOV REG",
        "A government's real purchases, apart from those that follow migrants",
        flow=measure_purchases,
        level=measure_purchases,
    ),
    shifter(
        "grants",
        "GOV REG",
        "Real federal grants per head",
        flow="federal_grants",
        level="federal_grants",
    ),
    shifter(
        "state_aid",
        "REG",
        "The state's real grants to local governments, per head",
        flow="local_aid",
        level="local_aid",
    ),
)


@derived()
def public_demand(
    public_spending: Array,
    state_spending: Array,
    in_state: Array,
    net_migration: Array,
    space: Space,
) -> Array:
    """By government. State and local services follow the people who move."""
    statewide = 1 + mark(space, "GOV", "State") * ((state_spending - 1) * in_state).sum("STATE")
    followers = 1 + mark(space, "GOV", "State", "Local") * (net_migration - 1)
    return public_spending * statewide * followers


@derived()
def public_need(public_demand: Array, buyer_share: Array) -> Array:
    return 1 + ((public_demand - 1) * buyer_share).sum("GOV")


@adds_to("government_need")
def services_to_residents(public_need: Array) -> Array:
    return public_need - 1


@derived()
def current_buyer_share(buyer_share: Array, public_demand: Array, public_need: Array) -> Array:
    return buyer_share * public_demand / public_need


@derived()
def public_purchases(government_flows: Basket, current_buyer_share: Array) -> Array:
    return (government_flows.current.sum("SRC") * current_buyer_share).sum("COM")


@derived()
def public_investment(investment_flows: Basket, surplus: Array, public_share: Array) -> Array:
    """Net of the surplus on public capital, which a government pays to itself."""
    return ((investment_flows.current.sum("COM") - surplus) * public_share).sum("IND")


@derived()
def grants_received(
    federal_grants: Array,
    grants: Array,
    local_aid: Array,
    state_aid: Array,
    entitlement: Array,
    space: Space,
) -> Array:
    """Less those that are paid, so they add up to nothing over the governments."""
    federal = federal_grants * grants
    down = mark(space, "GOV", "Local") - mark(space, "GOV", "State")
    paid = mark(space, "GOV", "Federal") * federal.sum("GOV")
    return entitlement * (federal - paid + down * local_aid * state_aid)


@derived()
def public_transfers(
    transfers_paid: Array, welfare_outlays: Array, entitlement: Array, space: Space
) -> Array:
    """States and localities pay a fixed real sum per head. Any other change is federal."""
    own = welfare_outlays * entitlement
    return own + mark(space, "GOV", "Federal") * (transfers_paid.sum("KIND") - own.sum("GOV"))


@derived()
def public_saving(
    taxes_collected: Array,
    grants_received: Array,
    public_purchases: Array,
    public_investment: Array,
    public_transfers: Array,
) -> Array:
    outlays = public_purchases + public_investment + public_transfers
    return taxes_collected.sum("TAX") + grants_received - outlays


@derived()
def budget_size(tax_collections: Array, government_purchases: Array, buyer_share: Array) -> Array:
    return abs(tax_collections).sum("TAX") + measure_purchases(government_purchases, buyer_share)


@equation("GOV REG", change=True, level="public_saving", flow="budget_size", scale="budget_size")
def budget_balance(
    public_saving: Array, base_public_saving: Array, national_prices: Array
) -> Array:
    """Change in a government's balance in a region, at the nation's base-year prices."""
    return public_saving / national_prices - base_public_saving


def _measure_federal_budget(budget_size: Array, in_country: Array) -> Array:
    return (budget_size.at(GOV="Federal") * in_country).sum("REG")


@equation("CTY", change=True, unit="money", scale=_measure_federal_budget)
def federal_balance(budget_balance: Array, in_country: Array) -> Array:
    """Change in the federal balance, in all regions."""
    return (budget_balance.at(GOV="Federal") * in_country).sum("REG")


@derived()
def household_saving(income_kept: Array, household_spending: Basket) -> Array:
    return income_kept.sum("CLASS") - household_spending.current


@derived()
def company_saving(
    company_surplus: Array,
    labour_pay: Array,
    commuting: Array,
    pay_index: Array,
    indirect_taxes: Array,
    taxes_collected: Array,
    dividends_received: Array,
    space: Space,
) -> Array:
    """What is left in the pool, by the region where it arises.

    The pool also holds what the database's pay and indirect taxes have beyond the accounts'.
    """
    earnings = commuting.sum("REG").relabel(ORG="REG") * pay_index
    taxes = (taxes_collected * (1 - mark(space, "TAX", "Income"))).sum("GOV TAX")
    received = company_surplus + labour_pay.sum("IND") + indirect_taxes
    return received - earnings - taxes - dividends_received


@identity
def saving_and_investment(
    household_saving: Array,
    company_saving: Array,
    public_saving: Array,
    public_share: Array,
    investment_flows: Basket,
    stock_spending: Basket,
    final_spending: Basket,
    imports_landed: Basket,
    interregional_goods: Basket,
    interregional_margins: Basket,
    gdp: Basket,
    in_country: Array,
) -> tuple[Array, Array]:
    """Private saving and the budget balances pay for private investment and the trade balance."""
    private = investment_flows.current.sum("COM") * (1 - public_share.sum("GOV"))
    between = (interregional_goods + interregional_margins).current
    sold = final_spending.at(FINDEM="Exp").current + between.sum("REG").relabel(ORG="REG")
    balance = sold - imports_landed.current - between.sum("ORG")
    saved = household_saving + company_saving + public_saving.sum("GOV")
    used = private.sum("IND") + stock_spending.current + balance
    # With GDP on both sides, a gap is judged against the size of the economy.
    saved, used = (((gdp.current + side) * in_country).sum("REG") for side in (saved, used))
    return saved, used


@updates("federal_grants")
def updated_federal_grants(federal_grants: Array, grants: Array, entitlement: Array) -> Array:
    return federal_grants * grants * entitlement


@updates("local_aid")
def updated_local_aid(local_aid: Array, state_aid: Array, entitlement: Array) -> Array:
    return local_aid * state_aid * entitlement


@updates("welfare_outlays")
def updated_welfare_outlays(welfare_outlays: Array, entitlement: Array) -> Array:
    return welfare_outlays * entitlement


@updates("buyer_share")
def updated_buyer_share(current_buyer_share: Array) -> Array:
    return current_buyer_share

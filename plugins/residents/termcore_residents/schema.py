"""The sets, accounts and parameters that the plugin adds to a database."""

from collections.abc import Callable

from termcore import Set
from termcore.plugin import Array, Data

KINDS = Set(
    ["Retirement", "IncomeSupport", "Unemployment"],
    titles=["Retirement and medical benefits", "Income support", "Unemployment insurance"],
)
GOVERNMENTS = Set(["Federal", "State", "Local"])
_TAXES = {
    "Sales": "General sales tax",
    "Excise": "Excises, duties and selective sales taxes",
    "Income": "Personal income tax",
    "Payroll": "Social contributions",
    "Corporate": "Corporate income tax",
    "Property": "Property tax",
    "Severance": "Taxes on oil, gas and mining",
    "Other": "Licences and other taxes",
}
TAXES = Set(_TAXES, titles=_TAXES.values())
SETS = {"KIND": KINDS, "GOV": GOVERNMENTS, "TAX": TAXES}
QUINTILES = Set(["Q1", "Q2", "Q3", "Q4", "Q5"])

Weights = Callable[..., Array | float]


def _declare_account(
    name: str, axes: str, header: str, description: str, weights: Weights | None = None
) -> Data:
    """The default lets a model's variables be listed. A solve always has the accounts."""
    signed = name == "tax_collections"
    return Data(
        name, axes, description, header=header, weights=weights, signed=signed, default=lambda: 0.0
    )


def _declare_parameter(name: str, header: str, description: str, default: float) -> Data:
    return Data(
        name, "REG", description, header=header, weights=_weigh_wages, default=lambda: default
    )


def _weigh_wages(wages: Array) -> Array:
    return wages.sum("IND OCC")


def _weigh_surplus(capital_income: Array, land_income: Array) -> Array:
    return capital_income + land_income


def _weigh_consumption(household_purchases: Array) -> Array:
    return household_purchases.sum("HOU")


def _weigh_business(use: Array) -> Array:
    return use.relabel(USR="IND").sum("SRC IND") + use.at(USR="Inv").sum("SRC")


def _weigh_government(use: Array) -> Array:
    return use.space.expand(use.at(USR="Gov").sum("SRC"), "COM GOV REG")


def _weigh_owners(capital_income: Array, land_income: Array) -> Array:
    return capital_income.space.expand(capital_income + land_income, "IND GOV REG")


def _weigh_occupations(wages: Array) -> Array:
    return wages.space.expand(wages.sum("IND REG"), "OCC CLASS")


def _weigh_goods(household_purchases: Array) -> Array:
    return household_purchases.space.expand(household_purchases.sum("HOU REG"), "COM CLASS")


def _weigh_trade(trade: Array) -> Array:
    return trade.sum("SRC ORG REG")


def _weigh_equally() -> float:
    return 1.0


AMOUNTS = tuple(
    _declare_account(*row)
    for row in (
        ("commuting", "ORG REG", "RCOM", "Earnings less contributions, by workplace and home"),
        ("dividends", "REG", "RDIV", "Property income, apart from that of one's own home"),
        ("benefits", "KIND REG", "RBEN", "Transfers to persons"),
        ("tax_collections", "GOV TAX REG", "RTAX", "Taxes collected"),
        ("taxable_income", "REG", "RAGI", "Income on which income tax is levied"),
        ("federal_grants", "GOV REG", "RGRA", "Federal grants received"),
        ("local_aid", "REG", "RAID", "The state's grants to local governments"),
        ("welfare_outlays", "GOV REG", "RWEL", "Transfers that states and localities pay"),
        ("household_counts", "CLASS REG", "RHOU", "Households, in number; zero if unknown"),
    )
)

SHARES = tuple(
    _declare_account(*row)
    for row in (
        ("proprietor_share", "IND REG", "RPRO", "Of surplus, the proprietors'", _weigh_surplus),
        ("housing_share", "IND REG", "RDWE", "Of surplus, that of housing", _weigh_surplus),
        ("owner_share", "IND REG", "ROWN", "Of surplus, owner-occupiers'", _weigh_surplus),
        ("extraction_share", "IND REG", "REXT", "Of surplus, that of mining", _weigh_surplus),
        ("public_share", "IND GOV REG", "RPUB", "Of capital, a government's", _weigh_owners),
        (
            "buyer_share",
            "COM GOV REG",
            "RBUY",
            "Of public purchases, one level's",
            _weigh_government,
        ),
        ("taxed_consumption", "COM REG", "RTXC", "Sales tax base per dollar", _weigh_consumption),
        ("taxed_business", "COM REG", "RTXB", "The same, for industries", _weigh_business),
        ("occupation_shares", "OCC CLASS", "ROCC", "A class's share of wages", _weigh_occupations),
        ("spending_shares", "COM CLASS", "RSPE", "Its share of its type's purchases", _weigh_goods),
        ("business_shares", "CLASS", "RSBU", "Its share of proprietors' income", _weigh_equally),
        ("dividend_shares", "CLASS", "RSDI", "Its share of dividends", _weigh_equally),
        ("home_shares", "CLASS", "RSHO", "Its share of owner-occupied homes", _weigh_equally),
        ("federal_tax_shares", "CLASS", "RSTX", "Its share of federal income tax", _weigh_equally),
        ("benefit_shares", "CLASS KIND", "RSBE", "Its share of a transfer", _weigh_equally),
    )
)

# docs/how-to/plugin-residents.md gives each one's source.
PARAMETERS = (
    *(
        _declare_parameter(*row)
        for row in (
            ("wage_curve_elasticity", "RWAG", "Fall of wages as unemployment rises", 0.07),
            ("unemployment_response", "RUNE", "Rise of unemployment as employment falls", 4.7),
            ("support_elasticity", "RSUP", "Rise of income support with unemployment", 0.3),
            ("migration_elasticity", "RMIG", "Response of population to real income", 3.0),
            ("commuting_elasticity", "RCEL", "Response of commuters to a workplace's wage", 3.0),
            ("migration_speed", "RMSP", "Part of the long-run move that is made in a year", 0.1),
            ("housing_supply_elasticity", "RHSE", "Response of housing to its return", 1.75),
            ("federal_progression", "RFPR", "Federal income tax: marginal over mean rate", 1.32),
            ("state_progression", "RSPR", "The same for state and local income tax", 1.1),
        )
    ),
    Data(
        "utilisation_elasticity",
        "IND",
        "Response of the use of capital to its return",
        header="RUTI",
        weights=lambda capital_income: capital_income.sum("REG"),
        default=lambda: 0.83,
    ),
    Data(
        "switching_share",
        "COM",
        "Part of buyers' substitution between regions that happens in the short run",
        header="RSWI",
        weights=_weigh_trade,
        default=lambda: 0.38,
    ),
)
ORIGIN_RESPONSE = Data(
    "origin_response",
    "COM",
    "Set for each solve: switching_share, or in the long run 1",
    header="RORI",
    weights=_weigh_trade,
    default=lambda: 1.0,
)

ACCOUNTS = (*AMOUNTS, *SHARES)
ARRAYS = (*ACCOUNTS, *PARAMETERS, ORIGIN_RESPONSE)

"""The bundled US estimates, fitted to a database's regions, sectors and household types."""

import csv
from functools import cache

import numpy as np

from termcore import Database, Set
from termcore.plugin import Values, quotient
from termcore_residents.accounts import FEDERAL, LOCAL, STATE, TAX, Accounts
from termcore_residents.counties import FOLDER, YEARS, find_membership, read_counties
from termcore_residents.schema import KINDS, QUINTILES
from termcore_residents.states import States

PEOPLE_PER_HOUSEHOLD = 2.5  # Consumer Expenditure Survey, 2017
FEDERAL_EXCISES = 0.18  # assumed: of the database's taxes on products, duties included
FEDERAL_CORPORATE_TAX = 0.06  # assumed: of companies' gross surplus
_SAME_MONEY = 0.05  # wages this near to the estimates' are in their dollars
_COPIED = ("benefits", "tax_collections", "taxable_income", "federal_grants", "local_aid")


@cache
def _read_table(name: str) -> dict[str, list[str]]:
    with (FOLDER / name).open(encoding="utf-8", newline="") as stream:
        return {heading: cells for heading, *cells in zip(*csv.reader(stream), strict=True)}


def match_sectors(sectors: Set) -> Values | None:
    """[sector, detailed US sector]: 1 where the first holds the second. None if it is not BEA's."""
    table = _read_table("us-sectors.csv")
    names = {name: k for column in ("code", "label") for k, name in enumerate(table[column])}
    holds = np.zeros((len(sectors), len(table["code"])))
    for k, parts in enumerate(sectors.places or zip(sectors.labels)):
        holds[k, [names[part] for part in parts if part in names]] = 1.0
    for column in ("code", "summary"):  # a sector that was split is still in its parent's group
        unmatched = holds.sum(1) == 0
        for k, code in enumerate(table[column]):
            holds[[at for at in sectors.find(code) if unmatched[at]], k] = 1.0
    # Other countries number their industries too, but none has BEA's code for defense.
    is_american = holds[:, names["S00500"]].any() and holds.any(0).mean() > 0.5
    return holds if is_american else None


def _average(holds: Values, column: str | Values, weight: str) -> Values:
    """A column of the sectors' table, for the database's sectors."""
    table = _read_table("us-sectors.csv")
    values = np.array(table[column] if isinstance(column, str) else column, float)
    weights = holds * (np.array(table[weight], float) + 1e-6)
    return quotient(weights @ values, weights.sum(1))


def estimate_sectors(accounts: Accounts, industries: Values, goods: Values) -> None:
    def by_industry(column: str) -> Values:
        return _average(industries, column, "surplus")[:, None]

    accounts["proprietor_share"][:] = by_industry("proprietors")
    accounts["housing_share"][:] = by_industry("housing")
    accounts["owner_share"][:] = by_industry("owned")
    accounts["extraction_share"][:] = by_industry("extraction")
    accounts["public_share"][:, FEDERAL] = by_industry("federal")
    accounts["public_share"][:, STATE] = by_industry("state_local")
    federal, others = (_average(goods, name, "government") for name in ("federal", "state_local"))
    federal = np.where(federal + others > 0, quotient(federal, federal + others), 0.5)[:, None]
    accounts["buyer_share"][:, FEDERAL], accounts["buyer_share"][:, STATE] = federal, 1 - federal
    accounts["taxed_consumption"][:] = _average(goods, "taxed_consumption", "consumption")[:, None]
    accounts["taxed_business"][:] = _average(goods, "taxed_business", "business")[:, None]


def estimate_classes(accounts: Accounts, goods: Values | None) -> None:
    """The incomes of the five quintiles and, within a single household type, their spending."""
    table, detail = _read_table("us-quintiles.csv"), _read_table("us-sectors.csv")
    columns = np.array([table[label] for label in QUINTILES.labels], float)
    shares = dict(zip(table["item"], (columns / columns.sum(0)).T, strict=True))
    occupations = accounts.database.sets["OCC"]
    for k, parts in enumerate(occupations.places or zip(occupations.labels)):
        accounts["occupation_shares"][k] = np.mean(
            [shares.get(part, shares["Wages"]) for part in parts], 0
        )
    accounts["business_shares"][:] = shares["Proprietors"]
    accounts["dividend_shares"][:] = shares["Dividends"]
    accounts["federal_tax_shares"][:] = shares["FederalTax"]
    accounts["benefit_shares"].T[:] = [shares[kind] for kind in KINDS.labels]
    homes = np.array([detail[q][detail["owned"].index("1")] for q in QUINTILES.labels], float)
    accounts["home_shares"][:] = homes / homes.sum()
    if goods is not None and len(accounts.database.sets["HOU"]) == 1:
        goods = np.where(goods.any(1, keepdims=True), goods, 1.0)
        spent = np.array([_average(goods, label, "consumption") for label in QUINTILES.labels])
        accounts["spending_shares"][:] = (spent / spent.sum(0)).T
    accounts["household_counts"][:] = accounts["population"] / PEOPLE_PER_HOUSEHOLD / len(QUINTILES)


def estimate_regions(accounts: Accounts, goods: Values | None) -> Values:
    """Fill in the regions that are made of US counties, and say which they are."""
    database, year = accounts.database, _choose_year(accounts.database)
    data = read_counties(year)
    membership, notes = find_membership(database, data["people"])
    if not (known := membership.sum(1) > 0).any():
        return known
    scale = accounts["wages"][:, :, known].sum() / (membership @ data["compensation"]).sum()
    if abs(scale - 1) < _SAME_MONEY:
        scale = 1.0
    else:
        notes.append(
            f"The US accounts of {year} are scaled by {scale:.3g}, to the database's wages."
        )
    accounts.notes += notes
    if len(accounts.classes) == 1:
        accounts["household_counts"][:, known] = (
            accounts["population"][known] / PEOPLE_PER_HOUSEHOLD
        )

    def total(name: str) -> Values:
        return scale * data[name] @ membership[known].T

    for name in (*_COPIED, "welfare_outlays"):
        accounts[name][..., known] = total(name)
    accounts.proprietors[known], accounts.property[known] = total("proprietors"), total("property")
    accounts["commuting"][np.ix_(known, known)] = scale * _total_routes(data, membership[known])

    services = total("public_services")
    local = quotient(services[LOCAL], services.sum(0))
    for name in ("public_share", "buyer_share"):
        shares = accounts[name]
        shares[:, LOCAL, known] = shares[:, STATE, known] * local
        shares[:, STATE, known] *= 1 - local
    if goods is not None:
        groceries = quotient(total("taxed_grocery_buyers"), total("people"))
        share = _average(goods, "grocery", "consumption")
        accounts["taxed_consumption"][:, known] += np.outer(share, groceries)
    _fit_sales_tax(accounts, known, total("taxable_sales"))
    _assume_federal_taxes(accounts, known)
    return known


def _choose_year(database: Database) -> int:
    stated = database.about.get("year", "")
    return min(YEARS, key=lambda year: abs(year - int(stated))) if stated.isdigit() else YEARS[0]


def _total_routes(data: dict[str, Values], membership: Values) -> Values:
    """[work, home]"""
    from scipy.sparse import csr_array

    count = membership.shape[1]
    flows = csr_array((data["route_earnings"], tuple(data["routes"])), (count, count))
    return membership @ (flows @ membership.T)


def _fit_sales_tax(accounts: Accounts, known: Values, implied: Values) -> None:
    """A state's base is as broad as its collections and its rate imply, in all its regions."""
    members = States.of(accounts.database).members[:, known]
    usual = accounts.measure_taxed_sales()[known]
    breadth = quotient(members @ implied, members @ usual) @ members
    for name in ("taxed_consumption", "taxed_business"):
        accounts[name][:, known] *= np.where(breadth > 0, breadth, 1.0)
    collected = accounts["tax_collections"][:, TAX["Sales"]]
    collected[:, known] = (
        collected[:, known] @ members.T @ members * quotient(usual, members @ usual @ members)
    )


def _assume_federal_taxes(accounts: Accounts, known: Values) -> None:
    private = 1 - accounts["owner_share"] - accounts["public_share"].sum(1)
    companies = (private * accounts.measure_surplus()).sum(0) - accounts.proprietors
    federal = accounts["tax_collections"][FEDERAL]
    federal[TAX["Corporate"], known] = FEDERAL_CORPORATE_TAX * companies.clip(0)[known]
    federal[TAX["Excise"], known] = FEDERAL_EXCISES * accounts.measure_commodity_taxes()[known]

"""Checks before the regional arrays are made, and the report's view of the result."""

import numpy as np
import psutil
from attrs import asdict

from termcore.algebra import Values
from termcore.builder.regional.estimator import BY_INDUSTRY
from termcore.builder.regional.users import Shares
from termcore.builder.report import Report
from termcore.database import Database, require_sound
from termcore.database.database import as_array
from termcore.database.labels import Flags, list_flagged
from termcore.database.sets import EXPORTS, make_space
from termcore.database.shares import quotient
from termcore.errors import InputError, listing

BALANCED = 1e-9


def require_supply(national: Database) -> None:
    """Refuse a national table that no regional shares could balance."""
    output, exports = national.values("make").sum(1), national.values("basic")[:, 0, EXPORTS]
    if (over := np.flatnonzero(exports > output * (1 + BALANCED))).size:
        goods = national.sets["COM"].labels
        cases = listing(f"{goods[k]} ({exports[k]:.6g} against {output[k]:.6g})" for k in over)
        raise InputError(
            f"Exports exceed domestic output for {cases}. Record re-exports as imported goods, "
            "or correct the national table."
        )
    try:
        require_sound(national, BALANCED)
    except InputError as error:
        raise InputError(f"In the national table: {error}") from None


def require_whole(shares: Shares, national: Database, regions: int) -> None:
    """Refuse shares, perhaps a plugin's, that would not add back to the national table."""
    for kind, values in asdict(shares, recurse=False).items():
        sectors = national.sets["IND" if kind in BY_INDUSTRY else "COM"]
        types = (len(national.sets["HOU"]),) if kind == "households" else ()
        if np.shape(values) != (shape := (len(sectors), *types, regions)):
            raise InputError(
                f"The shares of {kind} have the shape {np.shape(values)}, not {shape}. A step "
                "that changes the sectors must come before the step 'shares'."
            )
        totals = values.sum(-1)
        whole = (np.abs(totals - 1) < 1e-12) | ((totals == 0) & (kind == "imports"))
        if (wrong := ~(whole & (values >= 0).all(-1)).reshape(len(sectors), -1).all(1)).any():
            raise InputError(
                f"The shares of {kind} must not be negative and must add to 1 over regions, but "
                f"those of {list_flagged(sectors.labels, wrong)} do not."
            )


def require_memory(national: Database, regions: int, factored: bool = False) -> None:
    """Refuse at once a database that cannot fit in this computer's memory."""
    goods, users, margins = (len(national.sets[name]) for name in ("COM", "USR", "MAR"))
    routes = 4 * goods + np.count_nonzero(national.values("margins").any(2))
    dense = 8 * goods * users * regions + routes * regions**2 + margins * regions**3
    # Kernels and each margin's routes; each market's factors by zone, and its margins.
    factors = (16 + 4 * margins) * regions**2 + 2 * goods * (128 + 10 * margins) * regions
    cells, memory = factors if factored else dense, psutil.virtual_memory().total
    if 8 * cells > memory:
        remedy = "Group the places in [regions], or the sectors in [sectors]."
        if 8 * factors < memory:
            remedy += (
                " Or add a table [factored], which holds the large arrays as formulas and needs "
                f"about {np.ceil(8 * factors / 1e9):.0f} GB."
            )
        raise InputError(
            f"A database of {goods} commodities and {regions} regions needs about "
            f"{8 * cells / 1e9:,.0f} GB of memory, and this computer has {memory / 1e9:.0f} GB. "
            + remedy
        )


def review_database(database: Database, report: Report) -> None:
    """Describe the database, and point out regions that look odd."""
    values, sets = database.values, database.sets
    regions = sets["REG"].labels
    factors = values("wages").sum(1) + values("capital_income") + values("land_income")
    space = make_space(sets)
    use, tax, trade, make = (as_array(database, n, space) for n in ("use", "tax", "trade", "make"))

    def sum_purchases(user: str) -> Values:
        return (use.at(USR=user) + tax.at(USR=user)).sum("COM SRC").evaluate("REG")

    product = (factors + values("production_tax")).sum(0) + tax.sum("COM SRC USR").evaluate("REG")
    sizes = ", ".join(f"{len(sets[name])} {name}" for name in ("COM", "IND", "MAR", "HOU", "REG"))
    unit = f" {database.about['unit']}" if "unit" in database.about else ""
    report.built(f"The database has {sizes}, and a GDP of {product.sum():,.0f}{unit}.")
    if len(regions) == 1:
        return

    domestic = trade.at(SRC="dom").sum("COM").evaluate("ORG REG")
    at_home = quotient(domestic.trace(), domestic.sum())
    absent = np.count_nonzero(make.sum("COM").evaluate("IND REG") == 0)
    report.built(
        f"{1 - at_home:.0%} of domestic shipments leave their region. {absent:,} of "
        f"{factors.size:,} industry-region cells have no output."
    )
    spending = sum_purchases("Hou")
    consumed = quotient(spending, product)
    usual = quotient(spending.sum(), product.sum())
    unusual = (product > 0) & ((consumed < usual / 2) | (consumed > 2 * usual))
    _point_out(report, "Nothing is produced in", regions, product <= 0)
    text = f"Household spending is far from the nation's {usual:.0%} of GDP in"
    _point_out(report, text, regions, unusual, consumed)
    public = sum_purchases("Gov")
    governed, usual = quotient(public, product), quotient(public.sum(), product.sum())
    unusual = (product > 0) & ((governed < usual / 5) | (governed > 4 * usual))
    text = f"Government spending is far from the nation's {usual:.0%} of GDP in"
    _point_out(report, text, regions, unusual, governed)
    per_head = quotient(
        quotient(product, values("population")), quotient(product.sum(), values("population").sum())
    )
    unusual = (per_head > 0) & ((per_head < 1 / 4) | (per_head > 4))
    _point_out(report, "GDP a head is far from the nation's in", regions, unusual, per_head)


def _point_out(
    report: Report, text: str, labels: tuple[str, ...], which: Flags, shares: Values | None = None
) -> None:
    found = np.flatnonzero(which)
    if found.size:
        named = (labels[k] + ("" if shares is None else f" ({shares[k]:.0%})") for k in found)
        report.odd(f"{text} {listing(named)}.")

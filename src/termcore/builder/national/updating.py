"""Scale a national database to newer totals and keep it balanced, as Horridge's ADJUSTER does."""

from collections.abc import Mapping

import numpy as np
from attrs import evolve
from scipy import linalg, sparse

from termcore.algebra import Values
from termcore.builder.national.flows import VALUE_ADDED, gdp, purchases
from termcore.builder.national.ledger import Ledger, Totals, multiply_blocks
from termcore.builder.national.selection import select_positions
from termcore.builder.report import Report, format_money
from termcore.builder.scaling import UnreachableError
from termcore.database import Database
from termcore.database.sets import IMP, FinalUser
from termcore.database.shares import quotient
from termcore.errors import InputError, listing

# For each kind of total, its value by sector or group of sectors; "*" is all of them.
Targets = Mapping[str, Mapping[str, float]]

BY_INDUSTRY = ("output", "value_added", "wages", "stocks")
ROUNDING = 1e-4  # by how much, relatively, published totals may contradict each other
FAR = 3.0  # a sector that outgrows GDP, or lags it, by this factor is reported


def update_database(database: Database, targets: Targets, report: Report) -> Database:
    """The balanced database that meets the targets and is nearest to a first guess.

    In that guess every industry keeps its technology and grows with its own target.
    """
    if not any(targets.values()):
        raise InputError("[national.update] has no target. Give gdp, value_added or another.")
    ledger = Ledger(_guess_growth(database, targets))
    wanted = _reconcile_targets(ledger, _collect_totals(ledger, targets), report)
    try:
        result = ledger.scale_cells([wanted])
    except UnreachableError as error:
        at_fault = [name for name in error.names if name in wanted.names] or error.names
        raise InputError(
            f"The targets of [national.update] cannot all be met unless a flow changes sign; "
            f"furthest off: {listing(at_fault, 6)}. Check their values and unit, or drop some."
        ) from None
    before, after = gdp(database.arrays), gdp(result.arrays)
    report.moved(
        f"Scaling to {len(wanted.names)} targets changed GDP by", after - before, of=before
    )
    growth = quotient(result.arrays["make"].sum(0), database.arrays["make"].sum(0), after / before)
    far = np.flatnonzero(np.abs(np.log(growth * before / after)) > np.log(FAR))
    if far.size:
        named = (f"{database.sets['IND'].labels[k]} (x{growth[k]:.2g})" for k in far)
        report.odd(f"The update changed output far more than GDP in {listing(named)}.")
    return result


def convert_to_money(database: Database, ratios: Targets) -> Targets:
    """Targets that are given as multiples of the database's own values."""
    ledger, targets = Ledger(database), {}
    for kind, by_sector in ratios.items():
        now = _collect_terms(ledger, kind).sum(1)
        targets[kind] = {
            name: multiple * float(now[find_target_sectors(database, kind, name)].sum())
            for name, multiple in by_sector.items()
        }
    return targets


def find_target_sectors(database: Database, kind: str, name: str) -> list[int]:
    """The industries or commodities that a target covers."""
    if kind == "gdp" and name != "*":
        raise InputError(f"[national.update] gdp is one total, but is given for {name!r}.")
    axis = "IND" if kind in BY_INDUSTRY else "COM"
    return select_positions([name], database.sets[axis], f"the sectors of [national.update] {kind}")


def _collect_terms(ledger: Ledger, kind: str) -> sparse.csr_array:
    """The terms of one kind of total, with a row for each sector."""
    sets, flows = ledger.database.sets, ledger.database.arrays
    n, k = len(sets["IND"]), len(sets["COM"])
    industry, commodity = np.arange(n), np.arange(k)[:, None, None]
    if kind == "value_added":
        return ledger.value_added(n, industry)
    if kind == "wages":
        return ledger.terms(n, "wages", industry[:, None])
    if kind == "stocks":
        return ledger.terms(n, "stocks", industry)
    if kind == "output":
        return ledger.terms(n, "make", industry) + ledger.terms(n, "stocks", industry)
    if kind == "imports":
        return ledger.terms(k, "basic", np.where(np.arange(2)[:, None] == IMP, commodity, -1))
    if kind == "gdp":  # only the total of these rows is used
        return ledger.value_added(k, 0 * industry) + ledger.terms(k, "basic", 0, flows["tax"])
    user = np.arange(-len(sets["USR"]), 0) == FinalUser[kind.upper()]
    return ledger.terms(k, "basic", np.where(user, commodity, -1), purchases(flows))


def _collect_totals(ledger: Ledger, targets: Targets) -> Totals:
    names, rows, values, faults = [], [], [], []
    for kind, by_sector in targets.items():
        terms = _collect_terms(ledger, kind)
        for name, value in by_sector.items():
            members = find_target_sectors(ledger.database, kind, name)
            row = sparse.csr_array(np.ones((1, len(members)))) @ terms[members]
            title = kind if name == "*" else f"{kind} of {name}"
            positive, negative = (row.data > 0).any(), (row.data < 0).any()
            possible = positive if value > 0 else negative if value < 0 else positive == negative
            if not (possible and np.isfinite(value)):
                faults.append(f"{title} from {format_money(row.sum())} to {format_money(value)}")
            names.append(title)
            rows.append(row)
            values.append(value)
    if faults:
        raise InputError(
            f"[national.update] cannot scale {listing(faults, 5)}: scaling never creates, removes "
            "or reverses a flow. Drop the target, or set it for a wider group of sectors."
        )
    return Totals(names, sparse.vstack(rows, "csr"), np.array(values))


def _guess_growth(database: Database, targets: Targets) -> Database:
    """Every flow grown with its buyer: an industry by its target, a final user by GDP."""
    ledger = Ledger(database)
    wanted = _collect_totals(ledger, targets)
    overall = float(np.abs(wanted.values).sum() / (np.abs(wanted.terms.sum(1)).sum() or np.inf))
    growth = np.full(len(database.sets["IND"]), overall or 1.0)
    for kind in ("wages", "value_added", "output"):  # the later says more about an industry's size
        now = _collect_terms(ledger, kind).sum(1)
        groups = [
            (find_target_sectors(database, kind, n), v) for n, v in targets.get(kind, {}).items()
        ]
        for members, value in sorted(groups, key=lambda group: -len(group[0])):
            if value > 0 and now[members].sum() > 0:
                growth[members] = value / now[members].sum()
    factors = dict.fromkeys(("make", "stocks", *VALUE_ADDED), growth)
    factors["wages"] = growth[:, None]
    factors["basic"] = np.r_[growth, [overall or 1.0] * len(FinalUser)]
    return multiply_blocks(database, factors)


def _reconcile_targets(ledger: Ledger, wanted: Totals, report: Report) -> Totals:
    """The targets, less any rounding by which they contradict the accounts or each other."""
    identities = [total.terms for total in ledger.identities()]
    terms = sparse.vstack([*identities, wanted.terms], "csr")
    # Columns and rows of unit length let small sectors count as much as large ones.
    terms = terms @ sparse.diags_array(quotient(1, np.sqrt(terms.multiply(terms).sum(0))))
    products = (terms @ terms.T).toarray()
    weight = quotient(1, np.sqrt(products.diagonal()), 1.0)
    strength, vectors = linalg.eigh(products * weight * weight[:, None])
    count = len(wanted.names)
    # Each row of `ties` is a combination of the targets that the accounts force to be zero.
    ties = linalg.orth(vectors[-count:, strength < 1e-11], 1e-7).T * weight[-count:]
    ties[np.abs(ties) < 1e-9 * weight[-count:]] = 0
    slack: Values = np.sqrt(np.abs(wanted.values))
    relative = np.linalg.lstsq(ties * slack, ties @ wanted.values, rcond=1e-10)[0]
    excess = relative * slack
    clashing = np.flatnonzero(np.abs(excess) > ROUNDING * np.abs(wanted.values))
    if clashing.size:
        largest = clashing[np.argsort(-np.abs(excess[clashing]))]
        named = (f"{wanted.names[k]} ({format_money(wanted.values[k])})" for k in largest)
        raise InputError(
            f"The targets of [national.update] contradict each other by "
            f"{format_money(np.abs(excess[clashing]).sum())}: {listing(named, 10)}. Parts must "
            "add to their total, and GDP from expenditure must equal GDP from income. Correct or "
            "drop one."
        )
    if np.abs(excess).sum() > 1e-12 * np.abs(wanted.values).sum():
        report.moved("Rounding was removed from targets that must add up", np.abs(excess).sum())
    return evolve(wanted, values=wanted.values - excess)

"""The economist's view of GDP: by expenditure, by income, by industry, and by region."""

from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from operator import add

import numpy as np

from termcore.algebra import Array, Basket, Values, ratio
from termcore.model.model import Formulas
from termcore.model.selection import Selection
from termcore.results.explain.span import Labels, Part, Span, Split

# For each part of GDP: its meaning, the variable to look at next, and that variable's elements.
_Rows = Mapping[str, tuple[str, str, Labels]]
_HERE = ""  # stands for the region being explained

_EXPENDITURE: _Rows = {
    "HOU": ("Household consumption", "real_consumption", {"REG": _HERE}),
    "INV": ("Investment", "investment", {"REG": _HERE}),
    "GOV": ("Government", "final_quantity", {"FINDEM": "Gov", "REG": _HERE}),
    "STOCKS": ("Stock building", "stock_building", {"REG": _HERE}),
    "EXP": ("Exports abroad", "final_quantity", {"FINDEM": "Exp", "REG": _HERE}),
    "Imports": ("Less imports from abroad", "landed_import_volume", {"REG": _HERE}),
    "RExports": ("Sales to other regions", "shipments", {"ORG": _HERE}),
    "RImports": ("Less purchases from other regions", "shipments", {"REG": _HERE}),
    "NetMar": ("Net sales of margins", "total_margin_sales", {"REG": _HERE}),
}
_INTERNAL = ("RExports", "RImports", "NetMar")  # for the nation, these cancel
_INCOME: _Rows = {
    "Labour": ("Labour", "regional_employment", {"REG": _HERE}),
    "Capital": ("Capital", "capital", {"REG": _HERE}),
    "Land": ("Land", "land", {"REG": _HERE}),
    "ProdTax": ("Production taxes", "output", {"REG": _HERE}),
    "ComTax": ("Commodity taxes", "regional_use", {"REG": _HERE}),
}
# Each technology shifter, by the flows whose use it saves.
_SAVES = {
    name: flows
    for flows, names in {
        "costs": "all_input_technology",
        "factors": "factor_technology factor_driver industry_factor_driver national_factor_driver",
        "labour": "labour_technology labour_driver industry_labour_driver national_labour_driver",
        "capital": "capital_technology",
        "land": "land_technology",
        "materials": "intermediate_technology intermediate_driver industry_intermediate_driver",
    }.items()
    for name in names.split()
}
_TECHNICAL, _REAL_REST = "Technical change in industries", "Sourcing, margins and any other taxes"
_NOMINAL = {
    "real_consumption": "nominal_consumption",
    "final_quantity": "final_value",
    "regional_employment": "wage_bill",
    "capital": "regional_capital_income",
    "land": "regional_land_income",
}


def real(span: Span, cell: Selection, at: Labels) -> Iterator[Split]:
    """Contributions to the index. Value added is deflated twice, as in national accounts."""
    return _Accounts(span, cell, at.get("REG"), real=True).splits()


def nominal(span: Span, cell: Selection, at: Labels) -> Iterator[Split]:
    return _Accounts(span, cell, at.get("REG"), real=False).splits()


def split_every_region(span: Span) -> dict[str, tuple[list[str], Values]]:
    """The splits that `real` gives, for all regions at once.

    Each has the names of its parts, and their percentage points by [REG, part]. The split by
    industry starts with the industries, which it leaves unnamed.
    """
    technologies = _list_moved_technologies(span)

    def list_shares(f: Formulas) -> list[tuple[Array, list[str]]]:
        gdp = f["gdp"]
        flows = [
            (f["gdp_parts"], "GDPEXPCAT"),
            (_find_value_added(f), "IND"),
            *((own, "") for own in _incomes(f).values()),
            *((_find_saving(f, name), "") for name in technologies),
        ]
        return [
            (ratio(own.real_change(gdp), gdp.base, 0.0), ["REG", *axis.split()])
            for own, axis in flows
        ]

    if span.start.point:
        ends = span.both(list_shares)
    else:  # in the base year nothing has changed yet
        ends = [(0 * end, end) for end in span.end.evaluate(list_shares(span.end.formulas))]
    first, last = (1 + parts.sum(1) for parts in ends[0])
    spending, industries, *incomes = (
        100 * (end - start).reshape(len(first), -1) / first[:, None] for start, end in ends
    )
    paid, saved = incomes[: len(_INCOME)], sum(incomes[len(_INCOME) :], 0 * incomes[0])

    def add_rest(names: list[str], parts: list[Values]) -> tuple[list[str], Values]:
        rest = 100 * (last / first - 1) - np.hstack(parts).sum(1)
        return [*names, _REAL_REST], np.column_stack([*parts, rest])

    uses = span.model.sets["GDPEXPCAT"].labels
    return {
        "industry": add_rest([_INCOME["ComTax"][0]], [industries, paid[-1]]),
        "expenditure": ([_EXPENDITURE.get(use, (use,))[0] for use in uses], spending),
        "income": add_rest([*(row[0] for row in _INCOME.values()), _TECHNICAL], [*paid, saved]),
    }


def _list_moved_technologies(span: Span) -> list[str]:
    start, end = span.start.point, span.end.point
    return [name for name in _SAVES if np.any(end.get(name, 1.0) != start.get(name, 1.0))]


class _Accounts:
    """The GDP of one region, or with None of the nation."""

    def __init__(self, span: Span, cell: Selection, region: str | None, real: bool) -> None:
        self._span, self._cell, self._region, self._real = span, cell, region, real

    def splits(self) -> Iterator[Split]:
        cell, other = self._cell, "Other"
        kept = {k: row for k, row in _EXPENDITURE.items() if self._region or k not in _INTERNAL}
        spending = self._rows(kept, lambda f, key: f["gdp_parts"].at(GDPEXPCAT=key))
        yield Split("GDP by expenditure", cell, spending, other)

        outputs = self._select("output", {"REG": _HERE})
        if self._region is None:
            outputs = self._select("national_output", {})
        added = self._along(
            outputs, "IND", "Value added in ", lambda f: self._own(_find_value_added(f))
        )
        *paid, commodity_taxes = self._rows(_INCOME, lambda f, key: _incomes(f)[key])
        rest = _REAL_REST if self._real else "Other taxes"
        if self._real:  # real value added moves by more than the inputs that earn it
            paid += self._rows(self._find_technologies(), _find_saving)
        unpaid = f"{rest}; any change in the use of capacity" if self._real else rest
        yield Split("GDP by income", cell, [*paid, commodity_taxes], unpaid)
        yield Split("GDP by industry", cell, [added, commodity_taxes], rest)

        if self._region is None:
            regions = self._along(self._select("real_gdp", {}), "REG", "", lambda f: f["gdp"])
            yield Split("GDP by region", cell, [regions], other)

    def _find_technologies(self) -> _Rows:
        """The technical changes that the run has."""
        moved = _list_moved_technologies(self._span)
        return {name: (_TECHNICAL, name, {"REG": _HERE}) for name in moved}

    def _rows(self, rows: _Rows, flows: Callable[[Formulas, str], Basket]) -> list[Part]:
        ends = self._span.both(
            lambda f: [(self._share(f, self._own(flows(f, key))), ()) for key in rows]
        )
        return [
            Part(self._select(name, at), last - first, meaning)
            for (meaning, name, at), (first, last) in zip(rows.values(), ends, strict=True)
        ]

    def _along(
        self, selection: Selection, axis: str, meaning: str, flows: Callable[[Formulas], Basket]
    ) -> Part:
        ((first, last),) = self._span.both(lambda f: [(self._share(f, flows(f)), [axis])])
        return Part(selection, (last - first).reshape(selection.shape), meaning, axis)

    def _share(self, f: Formulas, part: Basket) -> Array:
        gdp = f["national_gdp"] if self._region is None else self._own(f["gdp"])
        return (part.real_change(gdp) if self._real else part.current) / gdp.base

    def _own(self, flows: Basket) -> Basket:
        return flows.sum("REG") if self._region is None else flows.at(REG=self._region)

    def _select(self, name: str, at: Labels) -> Selection:
        labels = {axis: label or self._region for axis, label in at.items()}
        chosen = {axis: label for axis, label in labels.items() if label}
        return self._span.select(name if self._real else _NOMINAL.get(name, name), **chosen)


def _incomes(f: Formulas) -> dict[str, Basket]:
    commodity_taxes = (
        _tax(f["tax"].relabel(USR=users), f["unit_tax"].relabel(USR=users), f[demand]).sum(
            f"COM SRC {users}"
        )
        for users, demand in (("IND", "intermediate_demand"), ("FINDEM", "final_demand"))
    )
    return {
        "Labour": f["regional_wages"],
        "Capital": f["capital_payments"].sum("IND"),
        "Land": f["land_payments"].sum("IND"),
        "ProdTax": _tax(f["production_tax"], f["unit_production_tax"], f["output"]).sum("IND"),
        "ComTax": reduce(add, commodity_taxes),
    }


def _tax(before: Array, at_new_rates: Array, quantity: Array) -> Basket:
    return Basket.of_repriced(before, at_new_rates, quantity)


def _find_saving(f: Formulas, technology: str) -> Basket:
    """Flows whose quantity is what a unit of each input does."""
    labour, capital, land = f["wage_payments"].sum("OCC"), f["capital_payments"], f["land_payments"]
    materials = Basket.of(f["materials"], f["material_price"], f["intermediate_composite"])
    paid = {"labour": labour, "capital": capital, "land": land, "materials": materials}
    paid["factors"] = labour + capital + land
    paid["costs"] = paid["factors"] + materials.sum("COM")
    flows, needed = paid[_SAVES[technology]], f[technology]
    saved = Basket.of_repriced(flows.base, flows.current * needed, 1 / needed)
    return saved.sum("COM IND" if flows is materials else "IND")


def _find_value_added(f: Formulas) -> Basket:
    """Each industry's output less its intermediate inputs."""
    output = Basket.of(f["costs"] + f["production_tax"], f["output_price"], f["output"])
    paid, price = (f[name].relabel(USR="IND") for name in ("purchases", "purchaser_price"))
    return output - Basket.of(paid, price, f["intermediate_demand"]).sum("COM SRC")

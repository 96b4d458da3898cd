"""The economist's view of output and prices: sales by market, and costs by input."""

from collections.abc import Callable, Iterator

import numpy as np
from attrs import evolve

from termcore.algebra import Array, Basket, mean, ratio, where
from termcore.model.model import Formulas
from termcore.model.selection import Selection
from termcore.results.explain.equations import by_terms
from termcore.results.explain.span import Labels, Part, Span, Split

_COSTS = ("unit_cost", "factor_price", "intermediate_price")
_Weights = Callable[[Formulas], Array]  # of each commodity's sales, at base-year prices


def industry_output(span: Span, cell: Selection, at: Labels) -> Iterator[Split]:
    def weights(f: Formulas) -> Array:
        own = f["make"].at(IND=at["IND"], REG=at["REG"])
        return ratio(own / own.sum(), f["market_demand"].base.at(REG=at["REG"]), 0.0)

    made = span.model.base["make"].at(IND=at["IND"], REG=at["REG"]).evaluate("COM")
    main = span.model.sets["COM"].labels[int(np.argmax(made))]
    rest = "Its share of its products' markets, and stocks", span.select("product_output", **at)
    for title, parts in _sales(span, weights, main, at["REG"]).items():
        yield Split(title, cell, parts, *rest)
    yield from costs(span, span.select("output_price", **at), at)


def commodity_output(span: Span, cell: Selection, at: Labels) -> Iterator[Split]:
    def weights(f: Formulas) -> Array:
        return _only(f, "COM", at["COM"]) / f["market_demand"].base.at(**at)

    for title, parts in _sales(span, weights, at["COM"], at["REG"]).items():
        yield Split(title, cell, parts)


def costs(span: Span, cell: Selection, at: Labels) -> Iterator[Split]:
    yield Split("Costs by input", cell, _name_parts(span, by_terms(span, cell, _COSTS)))


def commodity_price(span: Span, cell: Selection, at: Labels) -> Iterator[Split]:
    def producers_price(f: Formulas) -> Array:
        return mean(f["output_price"], f["make"], "IND", if_empty=1.0)

    parts = by_terms(span, cell, ("output_price", *_COSTS), producers_price)
    rest = "Demand for it, against its makers' other products"
    yield Split(
        "Costs by input",
        cell,
        _name_parts(span, parts),
        rest,
        span.select("commodity_output", **at),
    )


def wages(span: Span, cell: Selection, at: Labels) -> Iterator[Split]:
    parts = by_terms(span, cell, ("average_wage", "wage"))
    yield Split("By what sets the wage", cell, parts)


def _name_parts(span: Span, parts: list[Part]) -> list[Part]:
    """Intermediate inputs go by their own names."""
    goods = [part for part in parts if span.variable(part.selection).name == "composite_price"]
    return [evolve(p, meaning="Price of ", along="COM") if p in goods else p for p in parts]


def _sales(span: Span, weights: _Weights, product: str, region: str) -> dict[str, list[Part]]:
    """Two splits of a region's sales. Rows point to the main `product`, but cover all."""

    def select(name: str, **at: str) -> Selection:
        margin = {"MAR": product} if product in span.model.sets["MAR"].labels else {}
        return span.select(name, COM=product, **margin, **at)

    def beside_shipments(f: Formulas) -> list[Basket]:
        added = (f.call(term.formula, term.name) for term in terms)
        return [f["margin_output"].spread(MAR="COM"), *added]

    def amounts(f: Formulas) -> list[tuple[Array, list[str]]]:
        others = (sales.at(REG=region).at_base_prices for sales in beside_shipments(f))
        totals = [(weights(f) * sales).sum() for sales in (*_effects(f, region), *others)]
        by_market = (weights(f) * _sent(f, region).at_base_prices).sum("COM")
        return [(by_market, ["REG"]), *((total, []) for total in totals)]

    terms = span.model.registry.terms.get("market_demand", [])
    routes = select("shipments", SRC="dom", ORG=region)
    effects = {
        "Local market: use in its own region": select("regional_use", REG=region),
        "Interregional: use in other regions": select("regional_use", SRC="dom"),
        "Import substitution": select("regional_use", SRC="imp"),
        "Interregional: share won from other origins": routes,
        "Exports": select("exports", SRC="dom"),
    }
    others = {"Sales as a margin": select("total_margin_sales", REG=region)} | {
        term.name.replace("_", " ").capitalize(): select("shipments", ORG=region) for term in terms
    }
    by_market, *totals = (last - first for first, last in span.both(amounts))
    rows = zip((*effects.items(), *others.items()), totals, strict=True)
    parts = [Part(selection, total, meaning) for (meaning, selection), total in rows]
    markets = Part(routes, by_market.reshape(routes.shape), "Sales in or through ", "REG")
    return {"Sales by effect": parts, "Sales by market": [markets, *parts[len(effects) :]]}


def _sent(f: Formulas, region: str) -> Basket:
    return f["trade_flows"].at(SRC="dom", ORG=region)


def _effects(f: Formulas, region: str) -> list[Array]:
    """Changes in a region's shipments at base-year prices, in the order that `_sales` names them.

    Sales at home are the product of the market's size, the domestic share of it, and this
    region's share of that; the three share their interactions equally.
    """
    demand, abroad = f["local_demand"], f["use"].at(USR="Exp")
    before, after = demand.base - abroad, demand.at_base_prices - abroad * f["exports"]
    size = ratio(after.sum("SRC"), before.sum("SRC"))
    domestic = ratio(after, before).at(SRC="dom") / size
    share = (f["shipments"].at(ORG=region) / f["regional_use"]).at(SRC="dom")
    sent = _sent(f, region).base
    exported = sent * ratio(abroad, demand.base, 0.0).at(SRC="dom")

    def due_to(own: Array, second: Array, third: Array) -> Array:
        a, b = second - 1, third - 1
        return _weight_change(sent - exported, (own - 1) * (1 + (a + b) / 2 + a * b / 3))

    here, growth = _only(f, "REG", region), due_to(size, domestic, share)
    return [
        growth * here,
        growth * (1 - here),
        due_to(domestic, size, share),
        due_to(share, size, domestic),
        _weight_change(exported, share * f["exports"].at(SRC="dom") - 1),
    ]


def _weight_change(flow: Array, change: Array) -> Array:
    return where(flow.nonzero(), flow * change, 0.0)


def _only(f: Formulas, axis: str, label: str) -> Array:
    """1 for one element, and 0 for the others."""
    return f.model.space.constant(1.0 * (np.array(f.model.sets[axis].labels) == label), axis)

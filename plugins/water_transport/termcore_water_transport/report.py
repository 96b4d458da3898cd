"""The report's section on freight by mode and by waterway."""

import numpy as np

from termcore import Result
from termcore.plugin import PathResult, RegionMap, ReportTable, Section, quotient


def report_freight(result: Result) -> Section:
    database, when = result.base_database, ""
    if isinstance(result, PathResult):
        when = f", in {result.peak}"
        result = result.at(result.peak)
    margins, regions = database.sets["MAR"], database.sets["REG"]
    water_first = np.argsort(-database.values("water_mode"), kind="stable")
    modes = water_first[database.values("transport_mode")[water_first] > 0.5]
    labels = [margins.labels[k] for k in modes]
    bills = database.values("margin_supply").sum(-1)  # [MAR, ORG, REG]
    by_water = np.tensordot(database.values("water_mode"), bills, 1)
    base = f"Base-year margins, {database.about.get('unit', 'money')}"
    sent = result["freight_sent"].values

    by_mode = {
        "Mode": labels,
        base: bills[modes].sum((1, 2)),
        "Freight, % change": result["freight_carried"].values[modes],
    }
    by_origin = {
        "Region": regions.labels,
        "Water, % of base-year bill": 100 * quotient(by_water.sum(1), bills[modes].sum((0, 2))),
        **{f"{margins.labels[k]}, % change": sent[k] for k in modes},
    }
    tables = [ReportTable("Freight by mode", by_mode)]
    if "waterway_shares" in database:
        by_waterway = {
            "Waterway": database.sets["WATERWAY"].labels,
            base: (database.values("waterway_shares") * by_water).sum((1, 2)),
            "Transport per tonne, % change": result["waterway_cost"].values.ravel(),
            "Traffic, % change": result["waterway_traffic"].values.ravel(),
        }
        tables.append(ReportTable("Waterways", by_waterway))
    selections = [f"freight_sent[{label}, *]" for label in labels]
    maps = [RegionMap("Freight sent", selections)] if selections else []
    choice = "can" if database.values("mode_elasticity").any() else "cannot"
    return Section(
        "Water transport",
        [
            f"Changes in the freight that each mode carries{when}, weighted by its base-year "
            f"cost. Shippers {choice} switch modes on a route (mode_elasticity).",
            *tables,
            *maps,
            ReportTable("Freight by region of origin", by_origin),
        ],
    )

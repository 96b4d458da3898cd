"""Settings that had no effect, and limits of the plugin that decide an answer."""

from collections.abc import Iterator

import numpy as np

from termcore import Result

_WORTH_NOTING = 0.05


def list_notes(result: Result) -> Iterator[str]:
    database = result.base_database
    switches = database.values("mode_elasticity").any()
    if switches and np.count_nonzero(database.values("transport_mode") > 0.5) < 2:
        yield (
            "Shippers cannot switch modes, whatever mode_elasticity is, because the aggregation "
            "has merged them. Keep water and land freight apart."
        )
    if "waterway_shares" not in database:
        return
    costs = result["waterway_cost"]
    moved = (costs.fillna(0) != 0).values.reshape(len(database.sets["WATERWAY"]), -1).any(1)
    if not moved.any():
        return
    yield (
        "waterway_cost reaches only the shipments that start and end near the water, and none "
        "that goes by rail and then by ship."
    )
    if not switches:
        yield (
            "Shippers cannot switch to road or rail, so they bear all of the waterway's cost. To "
            "let them, set mode_elasticity under [parameters]."
        )
    by_route = database["margin_supply"].sum("PRD").dot(database["water_mode"])
    reached = float((database["waterway_shares"] * by_route).sum() / by_route.sum())
    if moved.all() and reached < 1 - _WORTH_NOTING:
        yield (
            f"Routes on no waterway have {1 - reached:.0%} of water freight, and waterway_cost "
            "leaves them as they were. Shock atradmar_cs for those."
        )

"""Where a limit of the plugin or of its data decides an answer."""

from collections.abc import Iterator

import numpy as np

from termcore import Result
from termcore.plugin import Nations, listing

_TARIFF = {"tariff", "mt"}


def list_notes(result: Result) -> Iterator[str]:
    scenario, database = result.scenario, result.base_database
    nations = Nations.of(database)
    unused = "duties" if nations.is_world else "foreign_elasticity"
    for text in scenario.parameters:
        if database.schema[text.partition("[")[0]].name == unused:
            kind = "several countries" if nations.is_world else "one country"
            yield f"Setting {text} has no effect on a database of {kind}."
    if nations.is_world and "jobs" in database:
        counted = nations.members @ database.values("jobs").sum(0) > 0
        if not counted.all():
            known = listing(np.array(nations.names.labels)[counted])
            yield f"Jobs are counted only in {known}. Elsewhere, read employment in per cent."
    shocks = (*scenario.each_shock(), *scenario.overrides.items())
    names = {text.partition("@")[0].partition("[")[0].strip().casefold() for text, _ in shocks}
    if names.isdisjoint(_TARIFF):
        return
    if not database.values("import_taxes" if nations.is_world else "duties").any():
        yield (
            "This database has no tariffs, so every rate starts at zero: there is none to remove, "
            "and a cut is a subsidy."
        )
    if nations.is_world and (within := np.einsum("crr->r", database.values("trade")[:, 1])).any():
        yield (
            f"{listing(np.array(nations.regions.labels)[within > 0])}: the trade among merged "
            "countries is an import from the region itself, so a tariff on all origins falls on it."
        )
    if not nations.is_world:
        if "pfimp" in result.run["exogenous"]:
            yield (
                "Foreign prices are given, so buyers at home bear all of a tariff. To share it "
                "with foreign sellers, swap pfimp = fimpsup, or use a world."
            )
    elif not result.periods:
        gains, balances = (np.atleast_1d(result[name].values) for name in ("EV", "delBoT"))
        most = int(np.nanargmax(np.abs(gains)))
        if abs(balances[most]) > abs(gains[most]) > 0:
            yield (
                f"The trade balance of {nations.names.labels[most]} changes by more than its "
                "equivalent variation (EV), which leaves that out. Read EV in the long run."
            )

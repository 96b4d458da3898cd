"""Another model's national results, from a table of selections and percentage changes."""

from pathlib import Path

import numpy as np

from termcore import Database, InputError, Result
from termcore.plugin import Scenario, Values, listing, pick, read_table
from termcore_topdown.named import DOM, Named, apply, divide, read_array
from termcore_topdown.totals import (
    FINAL_DEMANDS,
    INDUSTRIES,
    Totals,
    compute_totals,
    find_margin_goods,
)

_VARIABLES = {
    "xtot": "IND",
    "xlab_o": "IND",
    "xinvitot": "IND",
    "xint": "COM SRC IND",
    "xinvi": "COM IND",
    **dict.fromkeys(FINAL_DEMANDS, "COM SRC"),
    "xtradmar": "COM SRC MAR",
    "xstocks": "IND",
    "xgdpexp": "",
    "xlab_io": "",
}


def read_national_totals(path: Path, result: Result) -> Totals:
    """The totals that the table implies. What it omits follows what it gives."""
    database, scenario = result.base_database, result.scenario
    if "path" in result.run:
        raise InputError("[topdown] `national` is for a single solve, not a run over periods.")
    if len(database.sets["REG"]) > 1:
        raise InputError(
            "[topdown] `national` needs a database of one region. Add to the scenario: "
            '[aggregate] regions = { keep = [], rest = "Nation" }'
        )
    if scenario.shocks or scenario.overrides:
        raise InputError("[topdown] `national` takes the place of shocks. Remove one or the other.")
    ratios = _complete_national(_read_changes(path, database, scenario), database, path)

    def look_up(name: str, margin: str) -> Named:
        margins = database.sets["MAR"].labels
        return ratios[name].at(MAR=margins.index(margin)) if margin else ratios[name]

    return compute_totals(database, look_up)


def _read_changes(path: Path, database: Database, scenario: Scenario) -> dict[str, Values]:
    """Ratios to the base year, and NaN where there is none."""
    table = read_table(path, columns=("variable", "value"))
    arrays = {k: {a: database.sets[a] for a in axes.split()} for k, axes in _VARIABLES.items()}
    given = {k: np.full([*map(len, sets.values())], np.nan) for k, sets in arrays.items()}
    changes = table.numbers("value", in_per_cent=True)
    for row, (text, change) in enumerate(zip(table.texts("variable"), changes, strict=True)):
        try:
            name, positions = pick(text, arrays, scenario.groups)
        except InputError as error:
            raise InputError(f"{table.place(row, 'variable')}: {error}") from None
        if not change >= -100:
            raise InputError(f"{table.place(row, 'value')}: give a change of -100% or more.")
        cells = np.ix_(*positions)
        if not np.isnan(given[name][cells]).all():
            raise InputError(
                f"{table.place(row, 'variable')}: some of {text} already has a value. Keep one."
            )
        given[name][cells] = 1 + change / 100
    return given


def _complete_national(
    given: dict[str, Values], database: Database, path: Path
) -> dict[str, Named]:
    ratios: dict[str, Named] = {}

    def read_national(name: str) -> Named:
        flows = read_array(database, name)
        return flows.at(**{axis: 0 for axis in ("ORG", "REG", "PRD") if axis in flows.axes})

    def fill(name: str, default: Named | float) -> Named:
        own = Named(given[name], _VARIABLES[name])
        ratios[name] = apply(np.where, apply(np.isnan, own), default, own)
        return ratios[name]

    def average(changes: Named, weights: Named, over: str) -> Named:
        return divide((weights * changes).sum(over), weights.sum(over), 1.0)

    make, use, wages = (
        read_national("make"),
        read_national("use"),
        read_national("wages").sum("OCC"),
    )
    if (lacking := np.flatnonzero(np.isnan(given["xtot"]) * make.sum("COM").values)).size:
        labels = listing(database.sets["IND"].labels[j] for j in lacking)
        raise InputError(f"{path} needs xtot for every industry, but has none for {labels}.")
    output = fill("xtot", 1.0)
    incomes = wages + read_national("capital_income") + read_national("land_income")
    fill("xlab_io", average(fill("xlab_o", output), wages, "IND"))
    fill("xgdpexp", average(output, incomes, "IND"))
    fill("xstocks", output)
    invested = average(fill("xinvi", fill("xinvitot", output)), read_national("invest"), "IND")
    used = (use.at(USR=INDUSTRIES).relabel(USR="IND") * fill("xint", output)).sum("IND")
    for name, user in FINAL_DEMANDS.items():
        used += use.at(USR=user) * fill(name, invested if name == "xinv" else 1.0)
    ratios["xtrad"] = divide(used, use.sum("USR"), 1.0)
    carried = fill("xtradmar", ratios["xtrad"])
    ratios["xsuppmar"] = average(carried, read_national("trade_margins"), "SRC COM")
    sales, rows = (
        (read_national("trade") * ratios["xtrad"]).at(SRC=DOM),
        find_margin_goods(database),
    )
    as_margins = (read_national("margin_supply") * ratios["xsuppmar"]).relabel(MAR="COM")
    sales = sales.put("COM", rows, sales.at(COM=rows) + as_margins)
    return ratios | {"xcom": divide(sales, make.sum("IND"), 1.0)}

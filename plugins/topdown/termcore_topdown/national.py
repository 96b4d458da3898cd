"""Another model's national results, from a table of selections and percentage changes."""

from pathlib import Path

import numpy as np

from termcore import Database, InputError, Result
from termcore.plugin import Scenario, Values, listing, pick, quotient, read_table
from termcore_topdown.totals import FINAL_DEMANDS, Totals, margin_positions, totals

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


def national_totals(path: Path, result: Result) -> Totals:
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
    ratios = _complete_national(_read(path, database, scenario), database, path)

    def lookup(name: str, axes: str, margin: str) -> Values:
        values = ratios[name]
        if margin:
            values = values[..., database.sets["MAR"].labels.index(margin)]
        values = values.swapaxes(0, 1) if axes.startswith("SRC") else values
        return values.reshape(values.shape + (1,) * (len(axes.split()) - values.ndim))

    return totals(database, lookup)


def _read(path: Path, database: Database, scenario: Scenario) -> dict[str, Values]:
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
) -> dict[str, Values]:
    values = {name: array[..., 0] for name, array in database.arrays.items() if array.ndim}
    ratios: dict[str, Values] = {}

    def fill(name: str, default: Values | float) -> Values:
        ratios[name] = np.where(np.isnan(given[name]), default, given[name])
        return ratios[name]

    def mean(changes: Values, weights: Values, axis: int | tuple[int, ...] = -1) -> Values:
        return quotient((weights * changes).sum(axis), np.asarray(weights.sum(axis)), 1.0)

    lacking = np.flatnonzero(np.isnan(given["xtot"]) & values["make"].any(0)).tolist()
    if lacking:
        labels = listing(database.sets["IND"].labels[j] for j in lacking)
        raise InputError(f"{path} needs xtot for every industry, but has none for {labels}.")
    output, wages = fill("xtot", 1.0), values["wages"].sum(1)
    fill("xlab_io", mean(fill("xlab_o", output), wages))
    fill("xgdpexp", mean(output, wages + values["capital_income"] + values["land_income"]))
    fill("xstocks", output)
    invested = mean(fill("xinvi", fill("xinvitot", output)), values["invest"])
    final = [fill(k, invested[:, None] if k == "xinv" else 1.0) for k in FINAL_DEMANDS]
    users = np.concatenate([fill("xint", output), np.stack(final, axis=-1)], axis=-1)
    ratios["xtrad"] = mean(users, values["use"])
    shipped = fill("xtradmar", ratios["xtrad"][..., None])
    ratios["xsuppmar"] = mean(shipped, values["trade_margins"][..., 0], (0, 1))
    sales = values["trade"][:, 0, 0] * ratios["xtrad"][:, 0]
    sales[margin_positions(database)] += values["margin_supply"][:, 0, 0] * ratios["xsuppmar"]
    return ratios | {"xcom": quotient(sales, values["make"].sum(1), 1.0)}

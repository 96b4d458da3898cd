"""Each parent's solution, put together as results over all sub-regions."""

import numpy as np
import xarray

from termcore import Database, Result, Set
from termcore.plugin import report_progress
from termcore_topdown.calibration import Parent, find_calibration
from termcore_topdown.equations import Shocks, Solution
from termcore_topdown.indexes import compute_indexes
from termcore_topdown.named import Named, apply, divide, read_array, share_out, stack
from termcore_topdown.national import read_national_totals
from termcore_topdown.settings import Settings
from termcore_topdown.totals import Totals, find_result_totals

PARTS = Set(
    ("Parent", "IndustryMix", "Ports", "Multiplier"),
    titles=("The parent region", "Industry mix", "Ports", "Local multiplier"),
)
_CHANGE, _LEVEL = "% change", "base-year level in money"
_RESULTS = {  # the axis before SUBREG, the meaning and the unit
    "gdp": ("", "Real gross product", _CHANGE),
    "employment": ("", "Employment, weighted by wages", _CHANGE),
    "output": ("IND", "Industry output", _CHANGE),
    "jobs": ("", "Jobs gained", "jobs"),
    "gdp_parts": ("TOPDOWNPART", "The causes of gross product", "points of topdown_gdp"),
    "employment_parts": ("TOPDOWNPART", "The causes of employment", "points of topdown_employment"),
    "base_income": ("", "Factor income", _LEVEL),
    "base_wages": ("", "Wages", _LEVEL),
    "base_jobs": ("", "Jobs", "base-year level in jobs"),
    "sales": ("COM", "Sales of a commodity", _CHANGE),
    "base_output": ("IND", "Industry output", _LEVEL),
    "base_sales": ("COM", "Sales of a commodity", _LEVEL),
}
_LEVELS = {  # the result that gives each one's base-year amount
    "gdp": "base_income",
    "output": "base_output",
    "sales": "base_sales",
}
_TOO_LARGE_FOR_PERIODS = ("sales", "base_output", "base_sales")


def spread_result(result: Result, settings: Settings) -> dict[str, xarray.DataArray]:
    """The sub-regions' results by name, for a single solve or for one period of a path."""
    database, path = result.base_database, result.run.get("path", "")
    calibration = find_calibration(result.scenario, database, settings)
    national = settings.national
    totals = read_national_totals(national, result) if national else find_result_totals(result)
    names, joined = calibration.names, {}
    for k, parent in enumerate(calibration.parents):
        report_progress("Spreading results over sub-regions", k / len(calibration.parents))
        own = totals.pick_region(parent.region)
        subject = f"The sub-regions of {database.sets['REG'].labels[parent.region]}"
        shocks = Shocks() if path == "baseline" else parent.shocks
        solution = parent.extension.solve(own, shocks, subject, closely=bool(path))
        for name, part in _list_results(parent, own, solution, database).items():
            if not (path and name in _TOO_LARGE_FOR_PERIODS):
                if name not in joined:
                    joined[name] = np.empty((*part.values.shape[:-1], len(names)))
                joined[name][..., parent.members] = part.values

    sets = {**database.sets, "SUBREG": names, "TOPDOWNPART": PARTS}
    results = {}
    for name, values in joined.items():
        first, meaning, unit = _RESULTS[name]
        axes = [*first.split(), "SUBREG"]
        about = {"long_name": meaning, "units": unit, "sets": {axis: sets[axis] for axis in axes}}
        if _LEVELS.get(name) in joined:
            about["level"] = f"topdown_{_LEVELS[name]}"
        labels = {axis: list(sets[axis].labels) for axis in axes}
        results[f"topdown_{name}"] = xarray.DataArray(values, labels, axes, attrs=about)
    if settings.indexes:
        results["topdown_index"] = compute_indexes(calibration, database, settings.indexes)
    if calibration.centres:
        latitude, longitude = (("SUBREG", degrees) for degrees in calibration.centres)
        results["topdown_gdp"].coords.update({"latitude": latitude, "longitude": longitude})
    return results


def _list_results(
    parent: Parent, totals: Totals, solution: Solution, database: Database
) -> dict[str, Named]:
    structure, relative = parent.extension.structure, solution.relative
    made, stocks = (read_array(database, name).at(REG=parent.region) for name in ("make", "stocks"))
    output = (made.sum("COM") + stocks) * structure.output
    income = structure.factor_incomes * structure.value_added
    wages = structure.wage_bills * structure.wages
    # A parent's employment in an industry is shared by wages times relative output. (2.6)
    labour = divide(totals.labour, (structure.wages * relative).sum("SUBREG"))
    gdp_parts = _split_by_cause(totals.gdp, income, totals.output, totals.output, solution)
    employment_parts = _split_by_cause(totals.employment, wages, totals.labour, labour, solution)
    results = {
        "gdp": gdp_parts.sum("PART"),
        "employment": employment_parts.sum("PART"),
        "output": _measure_change(totals.output * relative * output, output),
        "gdp_parts": gdp_parts,
        "employment_parts": employment_parts,
        "base_income": income.sum("IND"),
        "base_wages": wages.sum("IND"),
        "sales": _measure_change(solution.sales, parent.extension.sales),
        "base_output": output,
        "base_sales": parent.extension.sales,
    }
    if (jobs := parent.jobs) is not None:
        after = (totals.labour * jobs.sum("SUBREG")).dot(share_out(jobs * relative), "IND")
        results |= {"jobs": after - jobs.sum("IND"), "base_jobs": jobs.sum("IND")}
    return results


def _split_by_cause(
    parent: Named, weights: Named, growth: Named, scale: Named, solution: Solution
) -> Named:
    """T7 or T8 in percentage points, by cause; NaN where there is nothing to change.

    Args:
        parent: The parent's ratio to the base year, which the sub-regions' must average to.
        weights: [IND, SUBREG], in the base year.
        growth: [IND], the parent's.
        scale: [IND], which times relative output gives each sub-region's growth.
    """
    sizes, new = weights.sum("IND"), scale.dot(weights * solution.relative, "IND")
    size = sizes.sum("SUBREG")

    def measure_points(amounts: Named) -> Named:
        gaps = divide(amounts, sizes, np.nan) - divide(amounts.sum("SUBREG"), size)
        return 100 * parent * gaps * divide(size, new.sum("SUBREG"))

    mix = measure_points(growth.dot(weights, "IND"))
    ports = measure_points(scale.dot(weights * solution.ports, "IND"))
    common = apply(np.where, sizes.nonzero(), 100 * (parent - 1), np.nan)
    return stack("PART", common, mix, ports, measure_points(new) - mix - ports)


def _measure_change(new: Named, base: Named) -> Named:
    return 100 * divide(new, base, np.nan) - 100

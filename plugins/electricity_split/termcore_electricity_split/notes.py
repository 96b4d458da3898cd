"""Where a limit of the plugin, or the scenario's closure, decides an answer."""

from collections.abc import Iterator

import numpy as np

from termcore import Result
from termcore.plugin import PathResult, Values, listing, normalise_shares
from termcore_electricity_split.kinds import GENERATORS
from termcore_electricity_split.settings import DATED

_WEATHER_BOUND = ("HydroGen", "WindGen", "SolarGen")
_LARGE = 5.0  # per cent
_PRICE_GAP = 2.0  # points between the changes in two types' prices


def list_notes(result: Result) -> Iterator[str]:
    database = result.base_database
    shown = result.at(result.peak) if isinstance(result, PathResult) else result
    industries, gwh = np.array(database.sets["IND"].labels), database.values("generation")
    pure = gwh.any(1) & np.isin(industries, GENERATORS)
    if (merged := gwh.any(1) & ~pure).any():
        yield (
            f"Generators are merged into {listing(industries[merged])}, so their GWh follow the "
            "output of that whole sector."
        )

    if dated := database.about.get(DATED):
        yield dated

    def average(name: str) -> Values:
        """Each type's national change, with its regions weighted by GWh."""
        return np.nansum(shown[name].values * normalise_shares(gwh), 1)[pure]

    types, output, labour = industries[pure], average("xtot"), average("xlab_o")
    for k in np.flatnonzero((output < -_LARGE) & (labour > _LARGE)):
        yield (
            f"{types[k]} makes {-output[k]:.0f}% less power, but employs more people. That comes "
            "from the shocks and swaps: they raise the labour needed for each GWh. It is no "
            "forecast of jobs, and another swap gives another answer."
        )
    spent, invested = shown["NatMacro[RealHou|RealInv]"].values
    if "xtot" in result.run["exogenous"] and spent > 0 > invested and np.any(output < -_LARGE):
        yield (
            f"The rise of {spent:.2g}% in national consumption is no measure of the policy's "
            "worth: investment falls to help pay for it, and the swap that meets the targets for "
            "output decides the rest. Read the differences between regions."
        )
    if database.values("generation_elasticity") > 0:
        if (rising := np.isin(types, _WEATHER_BOUND) & (output > _LARGE)).any():
            yield (
                f"The output of {listing(types[rising])} rises by over {_LARGE:g}%. The model "
                "knows nothing of intermittency, or of limits to water and sites."
            )
    elif types.size and np.ptp(average("ptot")) > _PRICE_GAP:
        yield (
            "The types of generation change in price relative to each other, but buyers hardly "
            "switch among them. To let them, set generation_elasticity under [parameters]."
        )

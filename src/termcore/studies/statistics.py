"""What the runs of a sensitivity analysis say about each result."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from attrs import field, frozen

from termcore.algebra import Values
from termcore.errors import InputError, listing
from termcore.results import Result
from termcore.studies.designs import Design
from termcore.studies.study import RUN

if TYPE_CHECKING:
    import pandas
    import xarray

INPUT = "input"
NO_CHANGE = 1e-5  # a smaller change, or spread, may be only the solver's tolerance


@frozen(eq=False, repr=False)
class Sensitivity:
    """How sure a scenario's results are. Get one from `termcore.sensitivity`.

    `study["NatMacro[RealGDP]"]` is an `xarray.Dataset`: the scenario's own result `central`;
    `mean`, `sd`, `low` and `high`; the fractions of runs that are `positive` and `negative`;
    each input's `share` of the variance; and the input with the largest share, `driver`.

    Attributes:
        central: The result of the scenario as it stands.
        inputs: A row for each run, with the value of each input.
        failures: Why each run that failed did so, by its number. The statistics leave them out.
        marked: The checks that failed, by run. The statistics include these runs.
        design: The study's settings: its `method`, `interval`, `seed` and `results`.
        resumed: How many runs were taken from an earlier attempt.
    """

    central: Result
    inputs: "pandas.DataFrame"
    failures: Mapping[int, str]
    resumed: int
    design: Design
    _deviations: Values = field(alias="deviations")
    _followed: Mapping[str, "xarray.DataArray"] = field(alias="followed")
    marked: Mapping[int, str] = field(factory=dict)

    def __repr__(self) -> str:
        runs, inputs = self.inputs.shape
        return f"<Sensitivity: {inputs} inputs, {runs} runs, {len(self.failures)} failed>"

    def runs(self, selection: str) -> "xarray.DataArray":
        """A selection's value in every run, along the axis `run`; NaN where the run failed."""
        like = self.central[selection]
        wanted = {axis: own.values for axis, own in like.coords.items()}
        for values in self._followed.values():
            if values.name == like.name and all(
                np.isin(labels, values[axis]).all() for axis, labels in wanted.items()
            ):
                return values.sel(wanted).assign_coords({RUN: self.inputs.index.to_numpy()})
        raise InputError(
            f"The study did not follow {selection}, but only {listing(self._followed)}. "
            "Add it to `results` in [sensitivity]."
        )

    def __getitem__(self, selection: str) -> "xarray.Dataset":
        import xarray

        runs, central = self.runs(selection), self.central[selection]
        solved = ~self.inputs.index.isin(list(self.failures))
        values = runs.values.reshape(len(runs), -1)[solved]
        found = self._moments(values) | {
            "positive": (values > NO_CHANGE).mean(axis=0),
            "negative": (values < -NO_CHANGE).mean(axis=0),
        }
        absent = np.isnan(values).any(axis=0)
        shares = variance_shares(self._deviations[solved], np.nan_to_num(values))
        shares[:, absent | (found["sd"] < NO_CHANGE)] = np.nan
        names = np.array([*self.inputs.columns, ""], dtype=object)
        driver = np.where(np.nansum(shares, 0) > 1e-9, np.nan_to_num(shares).argmax(axis=0), -1)

        arrays = {name: np.where(absent, np.nan, own) for name, own in found.items()}
        arrays["driver"] = names[driver]
        summary = {name: (central.dims, own.reshape(central.shape)) for name, own in arrays.items()}
        summary["share"] = (INPUT, *central.dims), shares.reshape(-1, *central.shape)
        inputs = {INPUT: list(self.inputs.columns)}
        return xarray.Dataset({"central": central, **summary}, inputs, central.attrs)

    def _moments(self, values: Values) -> dict[str, Values]:
        mean, sd, outside = values.mean(axis=0), values.std(axis=0), 1 - self.design.interval
        if self.design.method == "stroud":  # its points are no sample, so Chebyshev's bound
            low, high = mean - sd / outside**0.5, mean + sd / outside**0.5
        else:
            low, high = np.quantile(values, [outside / 2, 1 - outside / 2], axis=0)
        return {"mean": mean, "sd": sd, "low": low, "high": high}


def variance_shares(deviations: Values, values: Values) -> Values:
    """For each input and each column of values, the share of the variance due to that input alone.

    The values are fitted by a sum of polynomials, one in each input: cubic if the runs are many,
    and straight for Stroud's few. What that leaves, such as interactions, belongs to no input.
    """
    runs, count = deviations.shape
    if runs <= count:
        return np.full((count, values.shape[1]), np.nan)
    degree = int(np.clip(runs // (4 * count), 1, 3))
    powers = deviations[:, :, None] ** np.arange(1, degree + 1)
    powers, values = powers - powers.mean(axis=0), values - values.mean(axis=0)
    fit = np.linalg.lstsq(powers.reshape(runs, -1), values, rcond=None)[0]
    left = (values - powers.reshape(runs, -1) @ fit).var(axis=0)
    fits = fit.reshape(count, degree, -1)
    own = np.array([(powers[:, k] @ fits[k]).var(axis=0) for k in range(count)])
    whole = own.sum(axis=0) + left
    return np.divide(own, whole, np.zeros_like(own), where=whole > 0)

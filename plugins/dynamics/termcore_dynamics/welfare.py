"""The present value of a policy, by equation 2.1 and Table 2.1 of Wittwer's USAGE-TERM paper."""

from typing import TYPE_CHECKING

import numpy as np

from termcore.plugin import PathResult
from termcore_dynamics.settings import Dynamics

if TYPE_CHECKING:
    from xarray import DataArray


def measure_welfare(deviations: PathResult, settings: Dynamics) -> dict[str, "DataArray"]:
    """In the database's money at base-year prices, discounted to the first period."""
    import xarray

    def stack_along(axis: str, **parts: "DataArray") -> "DataArray":
        joined: DataArray = xarray.concat(list(parts.values()), axis)
        return joined.assign_coords({axis: list(parts)})

    def measure_surplus(trade: "DataArray") -> "DataArray":
        return trade.sel(TRADESIDE="Exports", drop=True) - trade.sel(TRADESIDE="Imports", drop=True)

    baseline, length = deviations.baseline, settings.years_per_period
    consumption = length * deviations["delCON"]
    elapsed = xarray.DataArray(np.arange(consumption.sizes["period"]), dims="period")
    discount = 1 / (1 + settings.per_period(settings.discount_rate)) ** elapsed
    # The baseline's prices deflate both paths, so that the policy does not revalue old debt.
    prices = 1 + baseline["foreign_currency_cpi"] / 100
    balance = length * measure_surplus(deviations["trade_abroad"]) / prices
    repriced = baseline["trade_abroad"] * deviations["trade_abroad_price"] / 100
    terms = stack_along(
        "WELFTERM",
        Consumption=(consumption * discount).sum("period"),
        Liabilities=-(deviations["closing_liabilities"] / prices * discount).isel(
            period=-1, drop=True
        ),
        Capital=(deviations["delKSTOCK"] * discount).isel(period=-1, drop=True),
    )
    table = stack_along(
        "WELFROW",
        TermsOfTrade=length * measure_surplus(repriced) / prices,
        Consumption=consumption,
        TradeBalance=balance,
        Welfare=consumption + balance,
        Discounted=(consumption + balance) * discount,
    )
    described = {
        "welfare": (terms.sum("WELFTERM"), "Present value of the change in welfare"),
        "welfare_terms": (terms, "Consumption over the run, and the stocks left at its end"),
        "welfare_by_period": (table, "Simplified contributions to welfare in each period"),
    }
    return {
        name: values.drop_attrs().assign_attrs(long_name=meaning, units="change in money")
        for name, (values, meaning) in described.items()
    }

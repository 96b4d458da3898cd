"""The scenario's table [dynamics]. Rates are in per cent a year, whatever the frequency."""

from typing import Any, Literal

from attrs import field, frozen
from attrs.validators import ge, gt, le, lt, optional

MOST_PERIODS = 1000


@frozen(kw_only=True)
class Baseline:
    """[dynamics.baseline]: how the economy would grow without the policy.

    Attributes:
        growth: Of real GDP, in per cent a year. Labour productivity rises to meet it.
        employment_growth: Of employment, in per cent a year.
        shocks: Growth by selection, in place of the default for those elements.
        observed: Table files of levels by selection, from which growth is worked out.
    """

    growth: float = field(default=2.0, validator=[gt(-20), lt(20)])
    employment_growth: float = field(default=0.5, validator=[gt(-20), lt(20)])
    swaps: tuple[str, ...] = ()
    shocks: dict[str, Any] = field(factory=dict)
    observed: dict[str, str] = field(factory=dict)


@frozen(kw_only=True)
class Capital:
    """[dynamics.capital]: how a database without capital stocks is given them.

    Attributes:
        investment_bounds: On investment over rentals, as multiples of the region's ratio.
        target_return: Net of depreciation. By default, that at which all capital grows with GDP.
        growth_bounds: On capital's growth. By default, one point either side of GDP's.
        return_bounds: On the return, net of depreciation. By default 1 and 30, which give way in a
            region whose capital would otherwise grow too fast or too slowly.
    """

    investment_bounds: tuple[float, float] = (0.75, 1.5)
    target_return: float | None = field(default=None, validator=optional([gt(0), lt(100)]))
    growth_bounds: tuple[float, float] | None = None
    return_bounds: tuple[float, float] | None = None

    def __attrs_post_init__(self) -> None:
        if not 0 < self.investment_bounds[0] <= 1 <= self.investment_bounds[1]:
            raise ValueError("investment_bounds must be above 0 and either side of 1.")
        for name in ("growth_bounds", "return_bounds"):
            if (bounds := getattr(self, name)) and not -100 < bounds[0] <= bounds[1]:
                raise ValueError(f"{name} must give the lower bound, above -100, then the upper.")
        if self.return_bounds and not self.return_bounds[1] > 0:
            raise ValueError("return_bounds must allow a positive return.")


@frozen(kw_only=True)
class Dynamics:
    """[dynamics]

    Attributes:
        periods: How many years or quarters the run lasts.
        start: The first period, such as 2026 or 2026Q1. The database stands for the one before it.
        frequency: Whether a period is a year or a quarter.
        interest_rate: On foreign liabilities, in per cent a year.
        discount_rate: For the present value of welfare, in per cent a year.
        headline: The period that the summary and the report's tables show.
        foreign_liabilities: Net, in the base year, in per cent of GDP.
        repayment_rate: The part of those liabilities that consumers repay, in per cent a year.
    """

    periods: int | None = field(default=None, validator=optional([ge(1), le(MOST_PERIODS)]))
    start: str = ""
    frequency: Literal["annual", "quarterly"] = "annual"
    interest_rate: float = field(default=2.5, validator=[gt(-20), lt(50)])
    discount_rate: float = field(default=2.5, validator=[gt(-20), lt(50)])
    repayment_rate: float = field(default=5.0, validator=[ge(0), le(50)])
    foreign_liabilities: float = field(default=0.0, validator=[ge(-500), le(500)])
    baseline: Baseline = field(factory=Baseline)
    capital: Capital = field(factory=Capital)
    headline: str = ""

    def __attrs_post_init__(self) -> None:
        own = self.baseline
        timed = self.start or self.frequency != "annual" or own.swaps or own.shocks or own.observed
        if (timed or self.headline) and not self.periods:
            raise ValueError("give the number of periods, as in `periods = 10`.")

    @property
    def years_per_period(self) -> float:
        return 0.25 if self.frequency == "quarterly" else 1.0

    def per_period(self, per_cent_a_year: float) -> float:
        """The fraction by which something grows in one period."""
        return float((1 + per_cent_a_year / 100) ** self.years_per_period - 1)

"""An event, as the user states it. docs/reference/impact-events.md describes each key."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from attrs import field, frozen

from termcore import InputError
from termcore.plugin import in_field, listing

SIZES = ("jobs", "output", "payroll")
TAX_RATES = ("sales_tax", "income_tax")
AMOUNTS = (
    *SIZES,
    "project",
    "spending",
    "visitors",
    "income",
    "transfers",
    "government",
    *TAX_RATES,
)
PLANT = "plant"

_YEARS_SHOWN = 3  # of an event that has no end
_SPAN = re.compile(r"(\d{4})\s*(?:(-|\.\.|\u2013|to)\s*(\d{4})?)?")
_GOES_WITH = {
    "industry": (PLANT, "project", "spending", "government"),
    "new_demand": (PLANT,),
    "construction": ("project",),
    "mix": ("project", "spending", "visitors"),
    "local": ("spending", "visitors"),
    "benefit": ("transfers",),
}

Amount = float | tuple[float, ...] | None  # one number, or one for each year


@frozen(kw_only=True)
class Event:
    """One thing that happens in one place. The amount that is given says which kind it is.

    Money is in millions a year, and tax rates in points. A project's one number is its total.
    """

    name: str = ""
    place: str = ""
    industry: str = ""
    years: str = ""
    jobs: Amount = None
    output: Amount = None
    payroll: Amount = None
    close: bool = False
    new_demand: bool = False
    project: Amount = None
    construction: float | None = None
    spending: Amount = None
    visitors: Amount = None
    mix: dict[str, float] = field(factory=dict)
    local: bool | None = None
    income: Amount = None
    transfers: Amount = None
    benefit: str = ""
    government: Amount = None
    sales_tax: Amount = None
    income_tax: Amount = None

    @property
    def given(self) -> list[str]:
        """The keys of its amounts."""
        return [key for key in AMOUNTS if getattr(self, key) is not None]

    @property
    def kind(self) -> str:
        return PLANT if self.close or self.given[0] in SIZES else self.given[0]

    @property
    def span(self) -> tuple[int, int | None] | None:
        """Its first year and any last; None if it has no years."""
        if not self.years:
            return None
        if not (found := _SPAN.fullmatch(self.years.strip())):
            raise InputError(
                f'Write years as 2026, "2026-2028" or "2026-", not as {self.years!r}.',
                field=["years"],
            )
        first, count = int(found[1]), self._count_amounts()
        if found[3]:
            return first, int(found[3])
        return first, None if found[2] else first + count - 1

    def spread(self, key: str, years: tuple[int, ...]) -> list[float]:
        """An amount in each year of the study. The last of a list holds until the event ends."""
        given = 1.0 if key == "close" else getattr(self, key)
        amounts = list(given) if isinstance(given, tuple) else [given]
        if not years:
            return amounts
        first, last = self.span or (years[0], None)
        last = last or years[-1]
        if key == "project" and not isinstance(given, tuple):
            amounts = [given / (last - first + 1)]
        return [
            amounts[min(year - first, len(amounts) - 1)] if first <= year <= last else 0.0
            for year in years
        ]

    def _count_amounts(self) -> int:
        amounts = (getattr(self, key) for key in self.given)
        return max((len(own) for own in amounts if isinstance(own, tuple)), default=1)

    def require_usable(self, is_dated: bool) -> None:
        self._require_one_kind()
        for key, kinds in _GOES_WITH.items():
            if getattr(self, key) not in (None, "", {}) and self.kind not in kinds:
                if key == "new_demand" and not self.new_demand:
                    continue
                amount = (*self.given, "close")[0]
                raise InputError(f"{key} has no effect with {amount}.", field=[key])
        needs_industry = self.kind == PLANT or (self.kind == "spending" and not self.mix)
        if not self.place or (needs_industry and not self.industry):
            key = "industry" if self.place else "place"
            raise InputError(f"Give the event's {key}.", field=[key])
        if self.mix and (self.industry or self.construction is not None):
            raise InputError("Give a mix, or an industry and its shares; not both.", field=["mix"])
        if self.mix and (min(self.mix.values()) < 0 or not any(self.mix.values())):
            raise InputError("The shares of a mix must be positive.", field=["mix"])
        if not 0 <= (self.construction or 0) <= 1:
            raise InputError("construction is a share, from 0 to 1.", field=["construction"])
        self._require_fitting_years(is_dated)

    def _require_one_kind(self) -> None:
        kinds = {PLANT if key in SIZES else key for key in self.given}
        if not kinds and not self.close:
            raise InputError(f"Give one of {listing(AMOUNTS, 12)}, or close.", field=["jobs"])
        if len(kinds) + self.close > 1:
            raise InputError(
                f"{' and '.join([*self.given, *['close'] * self.close])} are different events. "
                "Give each its own, in a study file.",
                field=[self.given[-1]],
            )
        signs = set()
        for key in self.given:
            given = getattr(self, key)
            amounts = given if isinstance(given, tuple) else (given,)
            if not any(amounts):
                raise InputError(f"{key} is zero, so nothing would happen.", field=[key])
            signs |= {amount > 0 for amount in amounts if amount}
            if len(signs) > 1:
                raise InputError(
                    "An event's amounts must all be gains or all be losses. Give a loss a minus "
                    "sign in each, or make two events.",
                    field=[key],
                )

    def _require_fitting_years(self, is_dated: bool) -> None:
        first, last = self.span or (0, None)
        if last is not None and last < first:
            raise InputError(f"The years {self.years} end before they begin.", field=["years"])
        for key in (key for key in self.given if isinstance(getattr(self, key), tuple)):
            count = len(getattr(self, key))
            if count > 1 and not self.years:
                raise InputError(f"{key} is a list by year, so give `years`.", field=["years"])
            if last and count != last - first + 1:
                raise InputError(
                    f"{key} has {count} amounts for {last - first + 1} years.", field=[key]
                )
        if self.kind == "project" and is_dated and last is None:
            raise InputError(
                'Give the years in which the project is built, as in "2026-2028".', field=["years"]
            )

    def find_last_year(self, fewest: int = _YEARS_SHOWN) -> int:
        """The last year that a study must show, with the `fewest` years of an endless event."""
        first, last = self.span or (0, 0)
        return first + max(self._count_amounts(), fewest) - 1 if last is None else last


@contextmanager
def blame_event(events: Sequence[Event], k: int) -> Iterator[None]:
    """An error in this block points to the event, and names it if there are several."""
    with in_field("events", k):
        try:
            yield
        except InputError as error:
            which = f"Event {events[k].name or k + 1}: " * (len(events) > 1)
            raise InputError(f"{which}{error}", field=error.field) from None

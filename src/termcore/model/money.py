"""A database's money: its unit and year, and what it is worth in another year's prices."""

import re
from collections.abc import Mapping
from math import prod

from attrs import frozen

from termcore.errors import InputError, in_field, warn_user

MULTIPLES = {
    **dict.fromkeys(("thousand", "thousands", "k"), 1e3),
    **dict.fromkeys(("lakh", "lakhs"), 1e5),
    **dict.fromkeys(("million", "millions", "mn", "mln", "mio", "m"), 1e6),
    **dict.fromkeys(("crore", "crores"), 1e7),
    **dict.fromkeys(("billion", "billions", "bn", "bln", "mrd"), 1e9),
    **dict.fromkeys(("trillion", "trillions", "tn"), 1e12),
}
_CURRENCIES = (
    {"$", "dollar", "dollars", "usd"},
    {"€", "euro", "euros", "eur"},
    {"£", "pound", "pounds", "gbp"},
    {"¥", "yuan", "rmb", "cny"},
    {"¥", "yen", "jpy"},
)
# Such a word is some multiple, but which depends on the language: "mil" may be a thousand.
_OTHER_MULTIPLE = re.compile(r"(mil|mld|bil|tril|trn|thou|tsd|taus|tuh|tus|tys).*|mm|md|b|t")
_MOST_YEARS = 100


@frozen
class Money:
    """The money in which amounts are stated.

    Attributes:
        about: A database's description, with any `unit`, `year`, `price_index` and `inflation`.
        year: That of the prices, if it is not the data's own.
        inflation: Per cent a year beyond the price index, in place of the database's rate.
    """

    about: Mapping[str, str]
    year: int | None = None
    inflation: float | None = None

    @property
    def unit(self) -> str:
        """Such as "$ million", or in another year's prices "2025 $ million"."""
        unit = self.about.get("unit") or "money"
        return f"{self.year} {unit}" if self.year else unit

    @property
    def factor(self) -> float:
        """What one unit of the data's money is worth at the prices of `year`."""
        if not self.year:
            return 1.0
        return self._find_price_level(self.year) / self._find_price_level(self._read_data_year())

    def require_usable(self) -> None:
        """Find any fault now, before the work whose results are to be restated."""
        with in_field("dollars"):
            self.describe()
        if self.inflation is not None and not self.year:
            warn_user("`inflation` has no effect without `dollars`, a year for prices.")

    def record(self) -> dict[str, object]:
        """What run.json says. `factor` is the price level of `prices_of` over the data's."""
        year, unit = self.about.get("year"), self.about.get("unit")
        prices = str(self.year) if self.year else year
        return {"data_year": year, "unit": unit, "prices_of": prices, "factor": self.factor}

    def describe(self) -> str:
        """Sentences that give the data's year, the unit, and any change of prices."""
        year, unit = self.about.get("year"), self.about.get("unit")
        text = f"Data are for {year}" if year else "The data's year is not stated"
        text += f"; money is in {unit}." if unit else "; the unit of money is not stated."
        if not self.year or self.year == self._read_data_year():
            return text
        index, ways = read_price_index(self.about), []
        first, last = sorted((self.year, self._read_data_year()))
        if index and first < max(index) and last > min(index):
            ways.append(f"the database's price index, which covers {min(index)} to {max(index)}")
        if not (index and min(index) <= first and last <= max(index)):
            ways.append(f"an assumed {self._read_rate():g}% a year" + " beyond it" * len(ways))
        return (
            f"{text} Amounts are at {self.year} prices, {self.factor:.4f} times those of {year}, "
            f"by {', and '.join(ways)}."
        )

    def convert(self, amount: float, currency: str) -> float:
        """An amount in single dollars or the like, as the database would have it."""
        unit = self.about.get("unit", "")
        words = _split_unit(unit)
        names = set(words).union(*(own for own in _CURRENCIES if own & set(words)))
        if currency and unit and currency.casefold() not in names and set(words) - set(MULTIPLES):
            raise InputError(f"The database's money is in {unit}, not in {currency}.")
        return amount / _read_scale(unit, words) / self.factor

    def find_scale(self) -> float | None:
        """How many dollars or the like make one unit; None if the unit does not say."""
        return _find_scale(_split_unit(self.about.get("unit", "")))

    def _read_data_year(self) -> int:
        if not (year := str(self.about.get("year", ""))).isdigit():
            raise InputError(
                "The database does not say which year its money is of, so it cannot be restated. "
                "Give `year` in its recipe, under [national] or [world]."
            )
        if self.year and abs(self.year - int(year)) > _MOST_YEARS:
            raise InputError(f"{self.year} is no year for prices: the data are for {year}.")
        return int(year)

    def _read_rate(self) -> float:
        rate = self.about.get("inflation") if self.inflation is None else self.inflation
        if rate is None:
            raise InputError(
                f"The database has no price index from {self.about['year']} to {self.year}. State "
                "a rate in per cent a year, as with --inflation 2, or give its recipe a "
                "`price_index`."
            )
        if not -50 < float(rate) < 1000:
            raise InputError(f"Inflation of {rate}% a year cannot be used. Give one such as 2.")
        return float(rate)

    def _find_price_level(self, year: int) -> float:
        index = read_price_index(self.about) or {self._read_data_year(): 1.0}
        nearest = min(max(year, min(index)), max(index))
        if nearest == year or self.year == self._read_data_year():
            return index[nearest]
        return index[nearest] * (1 + self._read_rate() / 100) ** (year - nearest)


def write_price_index(index: Mapping[int, float]) -> str:
    """An index as the text that a database's description holds."""
    return " ".join(f"{year}={level:.7g}" for year, level in sorted(index.items()))


def read_price_index(about: Mapping[str, str]) -> dict[int, float]:
    pairs = re.findall(r"(\d+)=([\d.e+]+)", about.get("price_index", ""))
    return {int(year): float(level) for year, level in pairs}


def _split_unit(unit: str) -> list[str]:
    return re.findall(r"[$€£¥]|[^\W\d_]+|\d[\d,]*", unit.casefold())


def _find_scale(words: list[str]) -> float | None:
    """How many dollars or the like make one of a database's units, such as "10,000 yuan"."""
    if any(_OTHER_MULTIPLE.fullmatch(word) for word in words if word not in MULTIPLES):
        return None
    numbers = [word.replace(",", "") for word in words if re.fullmatch(r"1?[0,]+", word)]
    scales = [MULTIPLES[word] for word in words if word in MULTIPLES]
    scales += [float(f"1{number.lstrip('1')}") for number in numbers]
    return prod(scales) if scales or any(own & set(words) for own in _CURRENCIES) else None


def _read_scale(unit: str, words: list[str]) -> float:
    if scale := _find_scale(words):
        return scale
    stated = f"its unit of money, {unit!r}, has no known size" if unit else "it states no unit"
    warn_user(f"The database's money is taken to be in millions, since {stated}.")
    return MULTIPLES["million"]

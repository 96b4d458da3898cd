"""Shocks that are given as amounts, such as "-1000 million" and "+2500 jobs"."""

import re

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.errors import InputError, warn_user
from termcore.model.levels import Reader, find_levels, require_counts
from termcore.model.model import Model
from termcore.model.money import MULTIPLES, Money
from termcore.model.selection import Selection
from termcore.model.units import JOBS, MONEY, PEOPLE, name_count

_AMOUNT = re.compile(
    r"(?P<sign>[-+]?)\s*(?P<symbol>[$€£¥]?)\s*(?P<inner_sign>[-+]?)"
    r"(?P<number>(?:[1-9]\d{0,2}(?:,\d{3})+|\d+|(?=\.\d))(?:\.\d*)?(?:e[-+]?\d+)?)"
    rf"\s*(?:(?P<multiple>{'|'.join(MULTIPLES)})\b)?\s*(?P<word>[$€£¥]|[^\W\d_]*)",
    re.IGNORECASE,
)
_SINGULARS = {"job": JOBS, "person": PEOPLE}


@frozen
class Amount:
    """So many of what `word` names: jobs, people, a currency, or with no word money."""

    size: float
    word: str
    multiple: float  # such as a million, if it was written in millions

    def write_size(self, size: float) -> str:
        """The text of another amount of the same thing."""
        return f"{size:+.17g} {self.word}" if self.word else f"{size / 1e6:+.17g} million"

    def convert(self, counts: str, money: Money) -> float:
        """Its size in the units of a level that `counts` something."""
        named = name_count(_SINGULARS.get(self.word.lower(), self.word))
        if counts == MONEY and named not in (JOBS, PEOPLE):
            return money.convert(self.size, "" if named == MONEY else self.word)
        if named.casefold() != counts.casefold():
            example = "+100 million" if counts == MONEY else f"+100 {counts}"
            raise InputError(f'It is counted in {counts}. Give an amount such as "{example}".')
        return self.size


def read_amount(value: object) -> Amount | None:
    """The amount that a shock's value spells, if it is one."""
    text = value.replace("\u2212", "-").strip() if isinstance(value, str) else ""
    found = _AMOUNT.fullmatch(text)
    if not found or (found["sign"] and found["inner_sign"]):
        return None
    word, multiple = found["word"] or found["symbol"], (found["multiple"] or "").lower()
    if not (word or multiple) or re.fullmatch("points?|percent|pct", word.lower()):
        return None
    number = float(found["sign"] + found["inner_sign"] + found["number"].replace(",", ""))
    times = MULTIPLES.get(multiple, 1.0)
    return Amount(number * times, word, times) if np.isfinite(number) else None


def share_amount(
    model: Model, part: Selection, amount: Amount, money: Money, growth: Reader | None
) -> Values:
    """The shock under which some elements, all in proportion, change by an amount in all.

    `growth` gives the changes since the base year on top of which the shock comes.
    """
    variable = model.registry.variable(part.name)
    counts, *others = dict.fromkeys(require_counts(model, part))
    if others:
        raise InputError(f"It mixes {counts} and {others[0]}. Give each its own amount.")
    size = amount.convert(counts, money)
    if variable.change:
        weights = np.abs(part.of_data(model.measure(variable.level or variable.flow, variable)))
        weights = weights if weights.any() else np.ones(part.shape)
        return np.asarray(size * weights / weights.sum())
    total = float(find_levels(model, part, growth).sum())
    if growth and variable.total_of:
        warn_user(f"Over periods, an amount for {part.name} is met only roughly: it is an index.")
    if not total:
        raise InputError("It is zero in this database, so no amount is a proportion of it.")
    if size / total <= -1:
        shown = (total * money.factor, money.unit) if counts == MONEY else (total, counts)
        raise InputError(
            f"There is only {shown[0]:,.6g} ({shown[1]}) in all. "
            "To shut something down, give a fall a little short of that."
        )
    return np.full((1,) * len(part.axes), size / total)

"""Amounts and lists as a client would read them."""

import math
import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from termcore.plugin import Money

_SIGNS = {"$": "$", "dollar": "$", "usd": "$", "€": "€", "eur": "€", "£": "£", "pound": "£"}
_SIGNS |= {"gbp": "£", "¥": "¥", "yuan": "¥", "rmb": "¥", "yen": "¥"}


def find_sign(money: Money) -> str:
    """The currency's sign, if its unit shows it."""
    unit = money.about.get("unit", "").casefold()
    return next((sign for word, sign in _SIGNS.items() if word in unit), "")


def round_number(value: float, digits: int = 3) -> str:
    """Without its sign, to a few significant digits."""
    if not (size := abs(value)):
        return "0"
    places = digits - 1 - math.floor(math.log10(size))
    text = f"{round(size, places):,.{max(places, 0)}f}"
    return re.sub(r"\.0*$|(?<=\d)0+$", "", text) if "." in text else text


def write_jobs(count: float) -> str:
    text = f"{abs(count):,.0f}" if abs(count) >= 10 else round_number(round(count, 1), 2)
    return f"{text} job" + "s" * (text != "1")


def write_money(millions: float, money: Money) -> str:
    size, word = abs(millions), " million"
    if size >= 999.5:
        size, word = size / 1000, " billion"
    elif size < 0.9995:
        size, word = round(size * 1e6), ""
    return f"{find_sign(money)}{round_number(size)}{word}"


def join_words(words: Iterable[str]) -> str:
    *others, last = list(words) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def lower_first(title: str) -> str:
    """A title inside a sentence. A label or an abbreviation stays as it is."""
    first = title.split()[0]
    if title.istitle():
        return title.lower()
    return title[0].lower() + title[1:] if first[1:].islower() else title


def write_figures(rows: ArrayLike) -> list[list[str]]:
    """A table's numbers, each column with the decimals that show three digits of its largest."""
    table = np.asarray(rows, float)
    largest = np.nan_to_num(np.abs(table)).max(0)
    places = np.clip(2 - np.floor(np.log10(np.where(largest > 0, largest, 100))), 0, 4).astype(int)
    return [
        ["" if math.isnan(v) else f"{v:z,.{own}f}" for v, own in zip(row, places, strict=True)]
        for row in table
    ]

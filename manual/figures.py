"""Finding the figures in a text, and deciding whether two printings of one agree."""

import re
from decimal import Decimal

# Digits that touch a letter belong to a label, such as 111CA.
FIGURE = re.compile(r"(?<![\w.])[-+]?\$?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?(?!\w|\.\d)")


def read_figure(text: str) -> Decimal:
    return Decimal(re.sub("[$,]", "", text))


def figures_agree(shown: str, computed: str) -> bool:
    """Machines may round a last digit differently. A rounding error, as 1e-09, may be tenfold."""
    first, second = read_figure(shown), read_figure(computed)
    if "e-" in shown and "e-" in computed:
        return abs(first) <= 10 * abs(second) and abs(second) <= 10 * abs(first)
    last_digit = min(int(figure.as_tuple().exponent) for figure in (first, second))
    return abs(first - second) <= Decimal(10) ** last_digit


def texts_agree(shown: str, computed: str) -> bool:
    """Whether the words are the same, and the figures agree."""
    if FIGURE.split(shown) != FIGURE.split(computed):
        return False
    return all(map(figures_agree, FIGURE.findall(shown), FIGURE.findall(computed)))

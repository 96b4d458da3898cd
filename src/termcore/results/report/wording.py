"""Names, amounts and changes, as a reader who is no modeller would say them."""

import re
from collections.abc import Iterable

import numpy as np

from termcore.database import Set
from termcore.database.remainders import REST_OF
from termcore.model.money import MULTIPLES, Money
from termcore.results.data import ResultData
from termcore.results.tables import names_of

NOISE = 1e-6  # per cent; the solver's tolerance leaves about this much

_JOINTS = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=Of)(?=[A-Z])|(?<=\w)_(?=\w)")
_LARGE = ("trillion", "billion", "million")


def word_names(set_: Set) -> list[str]:
    """Each element's title. A label that stands in for one is taken apart into its words."""
    names = names_of(set_)
    worded = [
        space_words(name) if name.removeprefix(REST_OF) == label else name
        for name, label in zip(names, set_.labels, strict=True)
    ]
    return worded if len(set(worded)) == len(worded) else names


def space_words(label: str) -> str:
    return re.sub(r"^Rest (?:[Oo]f )?", REST_OF, _JOINTS.sub(" ", label))


def word_group(name: str) -> str:
    """The name of a scenario's table, such as `united_states`."""
    return re.sub(r"^\w|(?<=_)\w(?=[^\W_]{3})", lambda first: first[0].upper(), name).replace(
        "_", " "
    )


def word_whole(result: ResultData) -> str:
    """What all the regions make up together."""
    whole = str(result.run["database"].get("whole", ""))
    return {"": "the whole economy", "World": "the whole world"}.get(whole, whole.lower())


def word_list(texts: Iterable[str]) -> str:
    *others, last = texts
    comma = "; " if any(", " in re.sub(r"\(.*\)", "", text) for text in others) else ", "
    return f"{comma.join(others)}{comma.strip(', ')} and {last}" if others else last


def word_size(value: float) -> str:
    """Three digits, with no sign."""
    rounded = float(f"{abs(value):.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else np.format_float_positional(rounded, trim="-")


def word_percentage(change: float) -> str:
    return f"{word_size(change)}%" if abs(change) > NOISE else "0%"


def word_count(count: float) -> str:
    return f"{abs(count):,.0f}"


def word_money(amount: float, money: Money) -> str:
    """An amount in the database's unit, as "$1.25 billion" or "340 million yuan", with no sign."""
    unit = money.about.get("unit", "")
    words = [w for w in unit.split() if w.casefold() not in (*MULTIPLES, "of") and w[0] not in "01"]
    if len(words) != 1 or not (scale := money.find_scale()):
        return f"{word_size(amount)} ({unit or 'in the money of the database'})"
    size = float(f"{abs(amount) * scale:.3g}")
    multiple = next((name for name in _LARGE if size >= MULTIPLES[name]), "")
    number = f"{word_size(size / MULTIPLES[multiple])} {multiple}" if multiple else word_count(size)
    if symbol := re.match(r"\w{0,3}[$€£¥]", words[0]):
        return symbol[0] + number
    return f"{number} {words[0]}"


def add_sign(value: float, size: str) -> str:
    """A size that was rounded to nothing has no sign."""
    sign = "+" if value > 0 else "\N{MINUS SIGN}"
    return sign + size if re.search("[1-9]", size) else size


def word_move(change: float, size: str) -> str:
    verb = "falls" if change < 0 else "rises"
    return f"{verb} by {size}" if abs(change) > NOISE else "does not change"

"""The units of results, which decide how two changes compound, compare and add up."""

import re
from enum import Enum, auto

from attrs import frozen

MONEY, JOBS, PEOPLE = "money", "jobs", "people"
POINTS, RATE = "points", "rate"


class Kind(Enum):
    PERCENTAGE = auto()  # a change in per cent, which compounds
    DIFFERENCE = auto()  # an ordinary change, which adds
    PARTS = auto()  # points that add up to another result's percentage change
    BASE_LEVEL = auto()  # no change at all
    UNKNOWN = auto()  # treated as a difference


# The first that fits the whole of a text, in any letter case, gives its kind.
_SPELLINGS = {
    Kind.PARTS: r"points of (?P<whole>\w+)",
    Kind.BASE_LEVEL: r"base.year level(?:,? in (?P<counts>.+)|.*)",
    Kind.PERCENTAGE: r"(?:%|pct\.?|per ?cent(?:age)?)(?:[ _-]?(?:change|deviation|from).*)?",
    Kind.DIFFERENCE: (
        r"(?:change in |(?=(?:money|jobs|people|persons)$))(?P<counts>.+)"
        r"|(?:ordinary )?change|difference"
        r"|(?:% |percentage )?points?|p\.?p\.?|(?:%|per ?cent) of .+"
    ),
}
KNOWN_SPELLINGS = '"% change", "change in tonnes", "percentage points" or "base-year level"'


@frozen
class Unit:
    """What a result's numbers are.

    Attributes:
        text: As it is shown and stored.
        counts: What a difference or a level is an amount of, such as "money", "jobs" or "GWh".
        whole: The result that parts add up to.
    """

    text: str
    kind: Kind
    counts: str = ""
    whole: str = ""

    @property
    def is_percentage(self) -> bool:
        return self.kind is Kind.PERCENTAGE

    def __str__(self) -> str:
        return self.text


def read_unit(text: str | Unit) -> Unit:
    """The unit that a text spells. A text that spells none is kept, with the kind UNKNOWN."""
    if isinstance(text, Unit):
        return text
    for kind, spelling in _SPELLINGS.items():
        if found := re.fullmatch(spelling, " ".join(text.split()), re.IGNORECASE):
            named = found.groupdict("")
            return Unit(text, kind, name_count(named.get("counts", "")), named.get("whole", ""))
    return Unit(text, Kind.UNKNOWN)


def find_change_unit(counts: str) -> Unit:
    """The unit of a change variable that is declared with `unit=counts`."""
    texts = {"": "ordinary change", POINTS: "percentage points"}
    return read_unit(texts.get(counts, f"change in {counts}"))


def name_count(text: str) -> str:
    """The one name for money, jobs or people; any other as it is; none for a rate or points."""
    usual = {MONEY: MONEY, JOBS: JOBS, PEOPLE: PEOPLE, "persons": PEOPLE, RATE: "", POINTS: ""}
    return usual.get(text.strip().lower(), text.strip())


PERCENTAGE = read_unit("% change")

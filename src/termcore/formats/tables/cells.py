"""What one cell may hold, and the ways in which numbers are written."""

import re
import unicodedata
from enum import Enum

Cell = str | float  # a blank cell is ""
MOST_CELLS = 50_000_000


class Percentage(float):
    """A spreadsheet's number that is shown times 100, with a per cent sign."""


class Clash(str):
    """Stands in a cell to which two sheets give different values, and says so."""


class Mark(Enum):
    """The decimal mark."""

    POINT = "."
    COMMA = ","


_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_PLAIN_SIGNS = _FULL_WIDTH | str.maketrans("\u2212\u2013\u2014\u2019", "---'")
_SUPPRESSED = re.compile(
    r"[(\[]([a-z]{1,2}|n/a|low)[)\]]|[cdnsx]|n[./]?a\.?|n\.?d\.?|#n/a|nan|null|none|[-.:*\u2026]+"
    r"|: ?[a-z]{1,3}|#nv|#n/[bd]"  # Eurostat's colon with its flags; #N/A in other languages
)
_ERROR = re.compile(r"#(N/[ABD]|NV|[^\W\d][\w/]*[!?]|#+)|#[¡¿].*|Err:\d+|=.+")
_REMARKS = ("note", "comment", "remark", "description", "title")
_SIGN_AND_UNIT = re.compile(r"[$€£¥]? ?([-+]?) ?[$€£¥]? ?(.*?) ?([$€£¥%]?)")
_DIGITS = {
    Mark.POINT: re.compile(
        r"(?=\.?\d)(\d*|[1-9]\d{0,2}([, ']\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?(e[-+]?\d+)?",
        re.ASCII | re.IGNORECASE,
    ),
    Mark.COMMA: re.compile(
        r"(?=,?\d)(\d*|[1-9]\d{0,2}([. ']\d{3})+)(,\d+)?(e[-+]?\d+)?", re.ASCII | re.IGNORECASE
    ),
}
_TO_PYTHON = {Mark.POINT: str.maketrans("", "", ", '"), Mark.COMMA: str.maketrans(",", ".", ". '")}


def tidy(text: str) -> str:
    """Text without invisible characters, with accents composed and single spaces between words."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def as_text(cell: Cell) -> str:
    """A cell as a name or code. A spreadsheet's 19001.0 is "19001"."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def key(text: object) -> str:
    """The form in which names are compared."""
    name = tidy(as_text(text) if isinstance(text, float) else str(text))
    return (name if name.isascii() else name.translate(_PLAIN_SIGNS)).casefold()


def is_remark(heading: str) -> bool:
    """Whether a column with this heading is for people to read, and holds no data."""
    return key(heading).removesuffix("s") in _REMARKS


def is_suppressed(text: str) -> bool:
    """Whether text is one of the marks that statistical offices print for an unknown value."""
    return _SUPPRESSED.fullmatch(text.translate(_PLAIN_SIGNS).casefold()) is not None


def is_error(text: str) -> bool:
    """Whether text stands where a spreadsheet failed to work out or show a value."""
    return _ERROR.fullmatch(text) is not None


def readings(text: str) -> dict[Mark, float]:
    """The number that text stands for under each decimal mark that makes sense of it."""
    if text.isascii() and text.isdigit():
        return dict.fromkeys(Mark, float(text))
    if len(text) > 64 or not (parts := _SIGN_AND_UNIT.fullmatch(text.translate(_PLAIN_SIGNS))):
        return {}
    sign, digits, unit = parts.groups()
    found = {}
    for mark, pattern in _DIGITS.items():
        if pattern.fullmatch(digits):
            number = float(sign + digits.translate(_TO_PYTHON[mark]))
            found[mark] = Percentage(number / 100) if unit == "%" else number
    return found


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(readings(cell))

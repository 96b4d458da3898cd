"""Finding the elements that a cell names, even if a spreadsheet took a code for a number."""

import re
from functools import lru_cache

from termcore.database import Set
from termcore.formats.tables.cells import key

_WHOLE_NUMBER = re.compile(r"'?([0-9]{1,30})(?:[.,]0+)?")


def find_code(set_: Set, text: str) -> tuple[int, ...]:
    """As `Set.find`, but 1001 also finds the code 01001, provided that no other code fits."""
    if found := set_.find(text):
        return found
    spaced, padded, longest = _index_names(set_.names)
    if name := spaced.get(key(text)):
        return set_.find(name)
    if not (number := _WHOLE_NUMBER.fullmatch(text.strip())):
        return ()
    digits = number[1]
    # Either side may have lost its zeros. But 011 is not 11 in a set of two-digit codes.
    fitting = {
        set_.find(code)
        for code in padded.get(int(digits), ())
        if len(code) >= len(digits) or len(digits) == longest
    }
    return set_.find(digits) or (fitting.pop() if len(fitting) == 1 else ())


@lru_cache(maxsize=16)
def _index_names(names: tuple[str, ...]) -> tuple[dict[str, str], dict[int, list[str]], int]:
    """Names with tidy spacing, codes by their value as numbers, and the longest code's length."""
    codes = [name for name in names if name.isdigit() and _WHOLE_NUMBER.fullmatch(name)]
    padded: dict[int, list[str]] = {}
    for code in codes:
        padded.setdefault(int(code), []).append(code)
    return {key(name): name for name in reversed(names)}, padded, max(map(len, codes), default=0)


def is_same_code(text: str, wanted: object) -> bool:
    """Whether a cell holds a wanted value, whatever its case or leading zeros."""
    ours, theirs = key(text), key(wanted)
    numbers = _WHOLE_NUMBER.fullmatch(ours), _WHOLE_NUMBER.fullmatch(theirs)
    return int(numbers[0][1]) == int(numbers[1][1]) if numbers[0] and numbers[1] else ours == theirs

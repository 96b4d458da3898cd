"""The one way in which a cell names elements: by code, by title, by both, or as a run."""

import re
from collections.abc import Iterable
from functools import lru_cache

from termcore.database import Set
from termcore.formats.tables.cells import key, tidy

RUN = ".."

_WHOLE_NUMBER = re.compile(r"'?([0-9]{1,30})(?:[.,]0+)?")
_CODE = r"(?P<code>[A-Za-z0-9][A-Za-z0-9_.&/+-]{0,29}?)"
_CODE_AND_TITLE = tuple(
    map(
        re.compile,
        (
            rf"(?P<title>.+?) ?\[{_CODE}\]",
            rf"[\[(]{_CODE}[\])] ?(?P<title>.+)",
            rf"{_CODE}(?: ?[:\uff1a] ?| [-|\u2013\u2014] )(?P<title>.+)",
            # After a mere space, the first word of "NSW balance" is no code.
            rf"(?=\S*\d|[A-Z] [A-Z]){_CODE}(?:\.? |(?=[\u3040-\ud7a3]))(?P<title>.+)",
            rf"(?P<title>.+?) ?\({_CODE}\)",
        ),
    )
)
_WORD = re.compile(r"[^\W\d_]{3}|[\u3040-\ud7a3]{2}")
# Eurostat's mark of a product, and the OECD's of a table's coverage.
_PREFIX = re.compile(r"^(cpa|ttl|dom|imp)_(?=.)", re.IGNORECASE)


def find_code(set_: Set, text: str) -> tuple[int, ...]:
    """As `Set.find`, but in all the forms that tables use.

    1001 finds the code 01001, provided that no other code fits. "A01 Crops", "Crops [A01]" and
    "CPA_A01" find A01, and the other way round. "A01..C10" finds those two and all between.
    """
    if found := _find_one(set_, text):
        return found
    start, _, end = text.partition(RUN)
    if end and (first := _find_one(set_, start)) and (last := _find_one(set_, end)):
        return tuple(range(min(first), max(last) + 1))
    return ()


@lru_cache(maxsize=2**14)
def split_label(text: str) -> tuple[str, str] | None:
    """The code and the title of a cell that holds both."""
    text = tidy(text)
    if len(text) > 400 or RUN in text.rstrip("."):
        return None
    for pattern in _CODE_AND_TITLE:
        found = pattern.fullmatch(text)
        if found and _is_code(found["code"]) and _WORD.search(found["title"]):
            return found["code"], found["title"]
    return None


def remove_prefix(code: str) -> str:
    return _PREFIX.sub("", code)


def is_same_code(text: str, wanted: object) -> bool:
    """Whether a cell holds a wanted value, whatever its case or leading zeros."""
    ours, theirs = key(text), key(wanted)
    numbers = _WHOLE_NUMBER.fullmatch(ours), _WHOLE_NUMBER.fullmatch(theirs)
    return int(numbers[0][1]) == int(numbers[1][1]) if numbers[0] and numbers[1] else ours == theirs


def is_same_label(text: str, wanted: str) -> bool:
    """As `is_same_code`, but either may have a prefix, or be a code and a title together."""
    ours, theirs = split_label(text), split_label(wanted)
    pairs = (
        [(ours[0], theirs[0])]
        if ours and theirs
        else [(a, b) for a in ours or [text] for b in theirs or [wanted]]
    )
    return any(is_same_code(remove_prefix(a), remove_prefix(b)) for a, b in pairs)


def match_labels(texts: Iterable[str], wanted: str) -> set[str]:
    """Those of the texts that are most nearly the one wanted; none if none means the same."""
    distinct = set(texts)
    for is_same in (lambda a, b: key(a) == key(b), is_same_code, is_same_label):
        if found := {text for text in distinct if is_same(text, wanted)}:
            return found
    return set()


def _is_code(text: str) -> bool:
    return text.isupper() or _has_digit(text)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _find_one(set_: Set, text: str) -> tuple[int, ...]:
    if found := _find_part(set_, text):
        return found
    if (parts := split_label(text)) is None:
        return ()
    by_code, by_title = (_find_part(set_, part) for part in parts)
    if by_title:
        # The set may know no codes. If it does, a strange one belongs to something else.
        return by_title if by_code == by_title or not (by_code or _has_codes(set_)) else ()
    # Titles are often cut or translated, so a code suffices. But "Story (IA)" is not Iowa.
    untitled = len(by_code) == 1 and not set_.titles and parts[0] not in set_.groups
    return by_code if _has_digit(parts[0]) or untitled else ()


def _has_codes(set_: Set) -> bool:
    return any(map(_is_code, (*set_.codes, *set_.labels)))


def _find_part(set_: Set, text: str) -> tuple[int, ...]:
    """What a whole name stands for, or else the one label or code of which it is a part."""
    bare = remove_prefix(text.strip())
    if found := _find_name(set_, text) or (bare != text and _find_name(set_, bare)):
        return found
    fitting = {set_.find(n) for n in _index_parts(set_.labels + set_.codes).get(key(bare), ())}
    return fitting.pop() if len(fitting) == 1 else ()


def _find_name(set_: Set, text: str) -> tuple[int, ...]:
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


@lru_cache(maxsize=16)
def _index_parts(names: tuple[str, ...]) -> dict[str, list[str]]:
    """Names by their code, their title, or what follows their prefix."""
    index: dict[str, list[str]] = {}
    for name in names:
        for part in split_label(name) or [name]:
            if (bare := remove_prefix(part)) != name:
                index.setdefault(key(bare), []).append(name)
    return index

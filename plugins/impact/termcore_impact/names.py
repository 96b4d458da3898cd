"""Finding a place or an industry from what a user calls it. Several matches are listed."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from attrs import frozen

from termcore import InputError, Set
from termcore.plugin import Values, find_code, suggest

_MOST_CHOICES = 40
_SHORT_FORMS = {"saint": "st", "sainte": "ste", "co": "county", "ft": "fort"}
_FILLERS = {"and", "of", "the", "plant", "factory", "industry"}
_BUILDING = re.compile(r"constr(?!\w* ?(mach|mat|prod|equip))|building trade", re.IGNORECASE)
_AREA_WORDS = {"metro", "metropolitan", "msa", "area", "statistical"}


@frozen
class Named:
    """A place or an industry, and the positions of the smallest units that make it up."""

    label: str
    title: str
    members: frozenset[int]
    aliases: tuple[str, ...] = ()


def list_elements(elements: Set) -> list[Named]:
    blank = ("",) * len(elements)
    rows = zip(elements.labels, elements.titles or blank, elements.codes or blank, strict=True)
    return [
        Named(label, title or label, frozenset([k]), (code,) * bool(code))
        for k, (label, title, code) in enumerate(rows)
    ]


def list_groups(elements: Set) -> list[Named]:
    """One for each set of members. Its shortest name is its label, and its longest its title."""
    names: dict[frozenset[int], list[str]] = {}
    for name in elements.groups:
        names.setdefault(frozenset(elements.find(name)), []).append(name)
    return [
        Named(min(own, key=len), max(own, key=len), members, tuple(own))
        for members, own in names.items()
    ]


def split_words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text.casefold()).replace("'", "")
    return re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))


def find_place(name: str, places: Sequence[Named], states: Mapping[str, str]) -> list[Named]:
    """The places that fit a name best. `states` gives the code of each state's full name."""
    wanted = name.strip().casefold()
    padded = wanted.zfill(5 if len(wanted) > 2 else 2) if wanted.isdigit() else wanted
    for text in (wanted, padded):
        labelled = [p for p in places if text == p.label.casefold()]
        titled = [p for p in places if text in map(str.casefold, (p.title, *p.aliases))]
        if labelled or titled:
            return labelled or titled
    for full in sorted(states, key=len, reverse=True):
        wanted = re.sub(rf"[\s,]+{re.escape(full.casefold())}$", f", {states[full]}", wanted)
    words = _shorten_words(wanted)
    is_area = bool(_AREA_WORDS & set(words))
    words = [word for word in words if word not in _AREA_WORDS]
    worded = [(place, _shorten_words(place.title)) for place in places if words]
    if is_area:
        worded = [(place, own) for place, own in worded if "area" in own]
    same = [place for place, own in worded if own == words]
    return same or [place for place, own in worded if _holds_in_order(own, words)]


def _shorten_words(text: str) -> list[str]:
    words = split_words(text)
    return [_SHORT_FORMS.get(word, word) for word in words[:-1]] + words[-1:]


def _holds_in_order(words: Iterable[str], wanted: Iterable[str]) -> bool:
    left = iter(words)
    return all(word in left for word in wanted)


def has_bea_codes(sectors: Set) -> bool:
    return bool(sectors.find("S00500"))  # BEA's code for defense


def find_industry(name: str, industries: Set) -> list[Named]:
    """By label, code, title or group; then by NAICS code; then by words of the title."""
    each = list_elements(industries)
    if found := frozenset(find_code(industries, name)):
        return [
            next(own for own in (*each, *_list_sectors(industries, found)) if own.members == found)
        ]
    if digits := re.fullmatch(r"(?:naics\s*)?(\d{2,6})", name.strip().casefold()):
        codes = translate_naics(digits[1], industries.codes) if has_bea_codes(industries) else ()
        known = (code for code in codes if industries.find(code))
        return [own for code in known for own in find_industry(code, industries)]
    stems = [
        re.sub(r"(?<=...)(ies|y|ing|s)$", "", w) for w in split_words(name) if w not in _FILLERS
    ]

    def fits(own: Named) -> bool:
        words = split_words(f"{own.title} {re.sub('(?<=[a-z])(?=[A-Z])', ' ', own.label)}")
        return all(any(word.startswith(stem) for word in words) for stem in stems)

    return [own for own in each if stems and fits(own)]


def _list_sectors(industries: Set, members: frozenset[int]) -> list[Named]:
    """The group with these members, labelled by a word rather than a code."""
    names = [name for name in industries.names if frozenset(industries.find(name)) == members]
    label = min(names, key=lambda name: (name[0].isdigit(), name.isupper(), len(name)))
    return [Named(label, max(names, key=len), members)]


@cache
def read_naics() -> dict[str, list[str]]:
    path = Path(__file__).parent / "data" / "us-naics.csv"
    starts: dict[str, list[str]] = {}
    with path.open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            for start in row["naics"].split():
                starts.setdefault(start, []).append(row["bea"])
    return starts


def translate_naics(naics: str, codes: Iterable[str]) -> list[str]:
    """The BEA codes that a NAICS code touches. Most are NAICS codes, filled out with zeros."""
    listed = read_naics()
    irregular = {code for own in listed.values() for code in own}
    regular = (code for code in codes if code.isdigit() and code not in irregular)
    starts = {code.rstrip("0"): [code] for code in regular} | listed
    within = [code for start, own in starts.items() if start.startswith(naics) for code in own]
    above = max((start for start in starts if naics.startswith(start)), key=len, default="")
    found = [*starts.get(above, ()), *within]
    if not found and len(naics) == 6 and naics.endswith("0"):  # a later edition merged some
        return translate_naics(naics[:5], codes)
    return list(dict.fromkeys(found))


def flag_buildings(sectors: Set) -> Values:
    """Construction: the sector or group of that name, or else those whose names say so."""
    by_name = [
        k
        for k, own in enumerate(list_elements(sectors))
        if _BUILDING.search(f"{own.label} {own.title}")
    ]
    group = [
        k
        for k, code in enumerate(sectors.codes)
        if has_bea_codes(sectors) and code.startswith("23")
    ]
    return np.isin(np.arange(len(sectors)), group or sectors.find("Construction") or by_name)


def choose_one(name: str, found: Sequence[Named], known: Iterable[str], key: str) -> Named:
    """The only match; otherwise an error that lists the choices."""
    if len({own.members for own in found}) == 1:
        return found[0]
    if not found:
        raise InputError(f"There is no {key} {name!r}. {suggest(name, known)}", field=[key])
    codes = [own.aliases[0] if key == "industry" and own.aliases else own.label for own in found]
    lines = [f"  {code:8} {own.title}" for code, own in zip(codes, found, strict=True)]
    more = [f"  and {len(found) - _MOST_CHOICES} more"] * (len(found) > _MOST_CHOICES)
    heading = f"{name!r} could be more than one {key}. Give one of these, by code or by name:"
    raise InputError("\n".join([heading, *lines[:_MOST_CHOICES], *more]), field=[key])

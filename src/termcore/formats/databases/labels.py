"""Fitting labels and names into the few characters that a HAR file allows."""

import itertools
import re
import unicodedata
from collections.abc import Iterable

from termcore.formats.har.header import LABEL_WIDTH, NAME_WIDTH

_FITS = re.compile(rf"[!-~\xa1-\xff]{{1,{LABEL_WIDTH}}}")


def shorten_labels(labels: Iterable[str]) -> dict[str, str]:
    """A form of each label that fits, the label itself if possible. No two become alike."""
    labels = list(labels)
    short = {label: label for label in labels if _FITS.fullmatch(label)}
    taken = {label.casefold() for label in short}
    for label in labels:
        if label not in short:
            plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
            stem = re.sub(r"\W+", "_", plain).strip("_")
            short[label] = _make_unique(
                stem if stem[:1].isalpha() else f"E{stem}", LABEL_WIDTH, taken
            )
    return short


def find_free_header(name: str, taken: set[str]) -> str:
    """A header name like `name` that is not in `taken`, to which it is added in lower case."""
    return _make_unique(re.sub(r"[^A-Z0-9]", "", name.upper()) or "H", NAME_WIDTH, taken)


def _make_unique(stem: str, width: int, taken: set[str]) -> str:
    endings = itertools.chain([""], map(str, itertools.count(2)))
    candidates = (stem[: width - len(ending)] + ending for ending in endings)
    found = next(candidate for candidate in candidates if candidate.casefold() not in taken)
    taken.add(found.casefold())
    return found

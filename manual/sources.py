"""Finding figures that no program writes, and for which a page names no source.

A table or paragraph is excused by a comment on the lines before it: `<!-- facts: SOURCE -->` for
published figures and constants, or `<!-- measured: COMMAND -->` for timings.
"""

import re
from collections.abc import Iterator

from manual.blocks import MARKED
from manual.examples import BLOCK
from manual.figures import FIGURE

DECLARED = re.compile(r"^<!-- (?:facts|measured): (\S.*?) -->\n+(?:.+\n)+", re.MULTILINE)
# Inputs are round, so a decimal share or a sum in billions is most likely a result.
QUOTED_RESULT = re.compile(
    r"\d\.\d+ ?(?:%|per cent|points|million)|[$£€]\d[\d,.]* ?(?:billion|bn|trillion)"
)
_NO_RESULTS = re.compile(r"\b(?:default|year)$", re.IGNORECASE)  # the headings of such columns


def find_unsourced(page: str) -> Iterator[str]:
    """The figures in a page's own tables, and the results that its prose quotes."""
    text = DECLARED.sub("\n", MARKED.sub("", BLOCK.sub("", page + "\n")))
    text = re.sub(r"`[^`\n]*`|\]\([^)]*\)", "", text)
    for table in re.findall(r"(?:^ *\|.*\n){2,}", text, re.MULTILINE):
        headings, _, *rows = (line.strip().strip("|").split("|") for line in table.splitlines())
        for row in rows:
            for heading, cell in list(zip(headings, row, strict=False))[1:]:
                if _is_figure(cell) and not _NO_RESULTS.search(heading.strip()):
                    yield f"{cell.strip()}, in the table of {' | '.join(headings)}"
    yield from QUOTED_RESULT.findall(" ".join(text.split()))


def _is_figure(cell: str) -> bool:
    """Whether the cell has a figure and little else, as "about 5 jobs" does."""
    cell = re.sub(r"\b(?:Table|equation) [\d.]+|(?<![\d.,])(?:19|20)\d\d(?![\d.])", "", cell)
    words = re.findall(r"[^\W\d]{2,}", cell)
    return bool(FIGURE.search(cell)) and len(words) <= 2 and "=" not in cell

"""Splitting text into cells, at whichever separator it uses."""

import csv
import io
import re
from collections import Counter

from termcore.errors import InputError
from termcore.formats.csv_files import remove_guard
from termcore.formats.tables.cells import MOST_CELLS, Cell, tidy
from termcore.support.memory import require_memory

_SEPARATORS = "\t;|,"
_SAMPLE_CHARACTERS = 2**17
_BYTES_A_CELL = 100
_END = "\x03"
# A separator that might be mere punctuation, or part of a number or selection, is weaker evidence.
_DOUBTFUL = {
    "\t": (re.compile(r"^\t+|\t+$"), 0.1),
    ";": (re.compile(r"(?<=\S); "), 0.6),
    "|": (re.compile(r"\|"), 0.7),
    ",": (re.compile(r"(?<=\S), |(?<=\d),(?=\d)"), 0.4),
}


def split_text(text: str, name: str) -> tuple[list[tuple[Cell, ...]], str]:
    """The rows, and the separator."""
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError(f"{name} is a web page or XML. Open it in Excel; save it as xlsx or CSV.")
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):  # Excel's convention
        separator, text = declared[1], text[declared.end() - 1 :]
    elif re.search(r"^\w+(,\w+)+\\\w+ ?\t", text[:_SAMPLE_CHARACTERS], re.MULTILINE):
        separator = "\t"  # Eurostat joins the keys in the first column with commas
    else:
        separator = _recognise_separator(text[:_SAMPLE_CHARACTERS])
    if (cells := text.count(separator) + text.count("\n")) > MOST_CELLS:
        raise InputError(f"{name} has more than {MOST_CELLS:,} cells, the limit.")
    require_memory(_BYTES_A_CELL * cells, name, "Delete the rows and columns that are not needed.")
    rows: list[tuple[Cell, ...]] = []
    lines = io.StringIO(f"{text}\n{_END}")
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            rows.append(tuple(map(_unwrap_cell, row)))
    except csv.Error:  # a cell of more than 128 kB
        rows.append(())
    if rows.pop() != (_END,):
        raise InputError(f'{name}, line {len(rows) + 1}: a quotation mark (") is never closed.')
    return rows, separator


def _unwrap_cell(text: str) -> str:
    """A cell without the ="01" wrapper by which some exports stop Excel from dropping zeros."""
    text = tidy(remove_guard(text))
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def _recognise_separator(sample: str) -> str:
    lines = re.sub(r'"[^"]*"', "q", sample).split("\n")

    def support(separator: str) -> float:
        """How many lines agree on the number of columns."""
        doubtful, weight = _DOUBTFUL[separator]
        lines_by_count: Counter[int] = Counter()
        for line in lines:
            if count := line.count(separator):
                plain = separator in doubtful.sub("", line)
                lines_by_count[count] += round(10 * (1 if plain else weight))
        return max(lines_by_count.values(), default=0)

    best = max(_SEPARATORS, key=support)
    return best if support(best) else ","

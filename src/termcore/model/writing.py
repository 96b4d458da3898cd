"""Selections written out as users would type them."""

import re

from termcore.model.selection import Selection


def write_selection(selection: Selection, period: str = "") -> str:
    """The text that selects these elements, in any one `period`."""
    triples = zip(selection.positions, selection.labels, selection.sets, strict=True)
    elements = [
        "|".join(map(quote_label, labels)) if chosen or len(set_) == 1 else "*"
        for chosen, labels, set_ in triples
    ]
    elements += [quote_label(period)] if period else []
    whole = all(element == "*" for element in elements)
    return selection.name if whole else f"{selection.name}[{', '.join(elements)}]"


def quote_label(label: str) -> str:
    quote = "'" if '"' in label else '"'
    return f"{quote}{label}{quote}" if re.search(r"""[,|\[\]()=]|^['"]""", label) else label

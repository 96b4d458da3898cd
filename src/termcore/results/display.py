"""A result as tables, for a notebook."""

import html

import numpy as np
import pandas

from termcore.results.periods import headline
from termcore.results.report.record import extract_of, verdict
from termcore.results.result import Result
from termcore.results.tables import REGIONAL_ITEMS, format_number, macro_table, names_of

_REGIONS_SHOWN = 10


def result_html(result: Result) -> str:
    shown, period = headline(result)
    table = macro_table(shown)
    items = np.array(names_of(table.items))
    columns = [table.items.labels.index(item) for item in REGIONAL_ITEMS]
    ranked = table.ranked_by("RealGDP")
    frames = (
        pandas.DataFrame({"% change": table.national}, items),
        pandas.DataFrame(
            table.regional[np.ix_(ranked, columns)], list(map(table.name, ranked)), items[columns]
        ),
    )
    tables = "".join(
        frame.to_html(float_format=format_number, na_rep="", max_rows=most, border=0)
        for frame, most in zip(frames, (None, _REGIONS_SHOWN), strict=True)
    )
    title = html.escape(result.scenario.title or "Simulation")
    about = ", ".join(filter(None, ["Changes in per cent", period, extract_of(result)]))
    about = html.escape(f"{about}. {verdict(result)}")
    plain = "tex2jax_ignore mathjax_ignore"  # or a dollar sign would start a formula
    return f'<div class="{plain}"><b>{title}</b><p>{about}</p>{tables}</div>'

"""A result as tables, for a notebook."""

import html

import numpy as np
import pandas

from termcore.results.amounts import choose_money
from termcore.results.data import ResultData
from termcore.results.macro import REGIONAL_ITEMS, macro_table
from termcore.results.paths import choose_headline, describe_extract
from termcore.results.report.record import verdict
from termcore.results.sources import GempackSource
from termcore.results.tables import format_number, names_of

_REGIONS_SHOWN = 10


def write_html(result: ResultData, summary: str) -> str:
    """`summary` is all that is said of a solution that has no macro tables."""
    if isinstance(result.source, GempackSource):
        return html.escape(summary)
    shown, period = choose_headline(result)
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
    about = ", ".join(filter(None, ["Changes in per cent", period, describe_extract(result)]))
    about = html.escape(f"{about}. {choose_money(result).describe()} {verdict(result)}")
    plain = "tex2jax_ignore mathjax_ignore"  # or a dollar sign would start a formula
    return f'<div class="{plain}"><b>{title}</b><p>{about}</p>{tables}</div>'

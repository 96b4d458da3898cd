"""The regional stage. Takes a national database and places' activity; gives a TERM database."""

from termcore.builder.regional.compact import write_activity
from termcore.builder.regional.distances import mean_distances
from termcore.builder.regional.gravity import (
    blend,
    exponent_from_gaps,
    gravity_shares,
    home_share_from_gaps,
    lmpst_shares,
    term_shares,
)
from termcore.builder.regional.mending import rebalance
from termcore.builder.regional.trade import Market
from termcore.builder.regional.users import Shares

__all__ = [
    "Market",
    "Shares",
    "blend",
    "exponent_from_gaps",
    "gravity_shares",
    "home_share_from_gaps",
    "lmpst_shares",
    "mean_distances",
    "rebalance",
    "term_shares",
    "write_activity",
]

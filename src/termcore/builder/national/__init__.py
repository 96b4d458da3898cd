"""The national stage. Takes a country's published tables; gives a balanced national database."""

from termcore.builder.national.balancing import balance
from termcore.builder.national.cleaning import clean
from termcore.builder.national.flows import make_national_database
from termcore.builder.national.settings import NationalSettings
from termcore.builder.national.splitting import split_sector
from termcore.builder.national.stage import build_national

__all__ = [
    "NationalSettings",
    "balance",
    "build_national",
    "clean",
    "make_national_database",
    "split_sector",
]

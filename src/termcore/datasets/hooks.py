"""Offers the databases and examples that come with termcore, as a plugin would."""

from collections.abc import Mapping
from pathlib import Path

from termcore import datasets
from termcore.support.hooks import hook


@hook
def termcore_databases() -> Mapping[str, Path]:
    return datasets.RECIPES


@hook
def termcore_examples() -> Mapping[str, Path]:
    return {path.stem: path for path in sorted(datasets.EXAMPLES.glob("*.toml"))}

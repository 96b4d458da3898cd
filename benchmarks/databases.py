"""The real databases of the benchmark, and smaller ones aggregated from them."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import termcore
from benchmarks import ROOT
from benchmarks.processes import apart
from termcore.database.aggregation import aggregate
from termcore.datasets import locate_database
from termcore.formats.databases import write_database
from termcore.run.databases import gather_build_additions
from termcore.run.setup import enable_plugins

FINLAND = "gempack/finland-term/premod.har"
RECIPES = {
    name: ROOT / f"examples/us/{name}.toml" for name in ("county-groups", "county-groups-factored")
}


class Unavailable(Exception):
    """A case needs something that this machine lacks."""


def prepare_database(
    folder: Path,
    name: str,
    sectors: int | None = None,
    regions: int | None = None,
    plugins: tuple[str, ...] = (),
) -> Path:
    """The file of a database, or of its aggregate of a given size, which is put in `folder`."""
    if name != "finland":
        whole = apart(_locate, RECIPES.get(name, name), plugins)
    elif not (whole := Path(os.environ.get("TERMCORE_DATA", ""), FINLAND)).exists():
        raise Unavailable("it needs the published data: set TERMCORE_DATA to their folder")
    if not (sectors or regions):
        return whole
    smaller = folder / f"{name}-{sectors or 'all'}x{regions or 'all'}.nc"
    apart(_write_aggregate, whole, smaller, sectors, regions)
    return smaller


def _locate(recipe: str | Path, plugins: tuple[str, ...]) -> Path:
    return locate_database(recipe, *gather_build_additions(enable_plugins(plugins)))


def _write_aggregate(source: Path, path: Path, sectors: int | None, regions: int | None) -> None:
    database = termcore.load(source)
    groups = {}
    if sectors:
        # Margins stay apart from other goods; when sectors are few they are one sector.
        margins = database.sets["MAR"].labels
        goods = [label for label in database.sets["COM"].labels if label not in margins]
        kept = _runs("Margin", margins, len(margins) if sectors > 3 * len(margins) else 1)
        groups["sectors"] = kept | _runs("Sector", goods, sectors - len(kept))
    if regions:
        groups["regions"] = _runs("Region", database.sets["REG"].labels, regions)
    write_database(aggregate(database, **groups), path)


def _runs(prefix: str, labels: Sequence[str], count: int) -> dict[str, list[str]]:
    """Labels cut into `count` groups of neighbours."""
    parts = np.array_split(labels, min(count, len(labels)))
    return {f"{prefix}{k + 1}": part.tolist() for k, part in enumerate(parts)}

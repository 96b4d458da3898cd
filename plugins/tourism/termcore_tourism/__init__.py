"""Holidays at home and abroad, foreign visitors and foreign students, as industries."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from termcore import Database, Result
from termcore.plugin import BuildStep, Section, declarations_in, hook
from termcore_tourism import demand
from termcore_tourism.packages import require_packages
from termcore_tourism.settings import TABLE

if TYPE_CHECKING:
    import xarray

_FOLDER = Path(__file__).parent
_STEPS = f"{__name__}.steps"


@hook
def termcore_build_steps() -> Iterable[BuildStep]:
    estimates = tuple(sorted(_FOLDER.glob("data/*.csv")))
    return (
        BuildStep("tourism_packages", f"{_STEPS}.add_packages", after="activity", optional=True),
        BuildStep("tourism_sourcing", f"{_STEPS}.buy_on_the_spot", after="observed", optional=True),
        BuildStep(
            TABLE, f"{_STEPS}.finish_database", before="balance", table=TABLE, version=estimates
        ),
    )


@hook
def termcore_equations(database: Database) -> Iterator[object]:
    require_packages(database)
    yield from declarations_in(demand)


@hook
def termcore_after_solve(result: Result) -> Mapping[str, "xarray.DataArray"]:
    from termcore_tourism.report import compute_holiday_index

    return {"holiday_index": compute_holiday_index(result.base_database)}


@hook
def termcore_report(result: Result) -> Iterator[Section]:
    from termcore_tourism.report import report_tourism

    yield report_tourism(result)


@hook
def termcore_examples() -> Mapping[str, Path]:
    return {"fewer-visitors": _FOLDER / "examples" / "fewer-visitors.toml"}

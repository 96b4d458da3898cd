"""The bundled databases. Each is built from its recipe on first use, and then cached."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from termcore.builder import BuildStep, Recipe, build_cached, read_recipe
from termcore.builder.recipe import BUNDLED
from termcore.formats.files import read_toml

if TYPE_CHECKING:
    from termcore.database import Data, Identity

__all__ = ["RECIPES", "database_path", "title_of"]

RECIPES: dict[str, Path] = BUNDLED


def title_of(recipe: Path) -> str:
    """A recipe's title, without opening its data."""
    return str(read_toml(recipe).get("title", recipe.stem))


def database_path(
    recipe: str | Path | Recipe,
    steps: Sequence[BuildStep] = (),
    declarations: "Sequence[Data | Identity]" = (),
) -> Path:
    """The netCDF file of a bundled database, or of any recipe's; built if it is not cached."""
    return build_cached(read_recipe(recipe, RECIPES), steps, declarations)

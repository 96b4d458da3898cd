"""Takes the name of a bundled database; gives its recipe, or its file, built on first use.

Each country has a folder of inputs. Any NAME.toml in one is a recipe, offered as the database NAME.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from termcore.builder import BuildStep, Recipe, build_cached, read_recipe
from termcore.formats.files import read_toml

if TYPE_CHECKING:
    from termcore.database import Data, Identity

__all__ = ["EXAMPLES", "RECIPES", "locate_database", "read_title"]

EXAMPLES = Path(__file__).parent / "examples"
RECIPES: dict[str, Path] = {
    path.stem: path
    for path in sorted(Path(__file__).parent.glob("*/*.toml"), key=lambda path: path.stem)
    if path.parent != EXAMPLES
}


def read_title(recipe: Path) -> str:
    """A recipe's title, without opening its data."""
    return str(read_toml(recipe).get("title", recipe.stem))


def locate_database(
    recipe: str | Path | Recipe,
    steps: Sequence[BuildStep] = (),
    declarations: "Sequence[Data | Identity]" = (),
) -> Path:
    """The netCDF file of a bundled database, or of any recipe's; built if it is not cached."""
    return build_cached(read_recipe(recipe, RECIPES), steps, declarations)

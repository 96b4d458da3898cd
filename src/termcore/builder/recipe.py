"""Recipes: TOML files that say how to build a database, and may extend one another."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import Any, TypeVar

from attrs import evolve, field, frozen

from termcore.errors import InputError, in_field, listing, suggest
from termcore.formats.files import located, read_toml
from termcore.formats.settings import structure

T = TypeVar("T")

FORMAT_VERSION = 1

# A table that names a new source takes the place of the inherited table, whose other keys
# described the old source.
_SOURCE_KEYS = {"regions": {"column", "mapping"}, "sectors": {"mapping"}}
_FILE_KEYS = {
    *("file", "mapping", "names", "database", "shares", "regsupp"),
    *("distances", "neighbours", "other_codes"),
}


@frozen
class Recipe:
    """A recipe, merged with those that it extends.

    Attributes:
        name: How messages refer to it.
        document: Its TOML data. The names of inherited files are absolute.
        folder: The folder that other file names are relative to.
        base: The named recipe that it is, or at last extends; blank if there is none.
        layers: What each recipe after that one adds, with the names of files absolute.
        named: The recipes that are known by name.
    """

    name: str
    document: Mapping[str, Any]
    folder: Path
    base: str = ""
    layers: tuple[Mapping[str, Any], ...] = ()
    named: Mapping[str, Path] = field(factory=dict, eq=False, repr=False)

    @property
    def title(self) -> str:
        title = self.document.get("title", Path(self.name).stem)
        with in_field("title"):
            return structure(title, str, f"{self.name}, title")

    def __contains__(self, table: str) -> bool:
        return table in self.document

    def table(self, name: str, settings: type[T]) -> T:
        """A table as an instance of an attrs class; an absent table is an empty one.

        Keys are checked against the class's fields and type hints. A field of type `Path` is
        a file that exists, named relative to the recipe that names it.
        """
        where = f"{self.name}, [{name}]"
        with in_field(name):
            return structure(self.document.get(name, {}), settings, where, self.folder)

    def require_known(self, tables: Iterable[str]) -> None:
        """Refuse any top-level key but `tables`, since nothing would read it."""
        known = ["title", *tables]
        for name in self.document:
            if name not in known:
                raise InputError(
                    f"{self.name}: this build does not use {name!r}. {suggest(name, known)} "
                    "If a plugin reads it, enable that plugin.",
                    field=[name],
                )

    def with_files(self, replacement: Callable[[Path], object]) -> dict[str, Any]:
        """The document, with something else in place of each name of a file."""
        return _replace_files(self.document, self.folder, replacement)

    def extend(self, name: str, document: Mapping[str, Any], folder: Path) -> "Recipe":
        """The recipe that extends this one with `document`, whose files are in `folder`."""
        inherited = self.with_files(str)
        inherited.pop("title", None)
        return evolve(
            self,
            name=name,
            document=_merge_settings(inherited, dict(document), ""),
            folder=folder,
            layers=(*self.layers, _replace_files(document, folder, str)),
        )


RecipeSource = Recipe | str | PathLike[str] | Mapping[str, Any]


def read_recipe(source: RecipeSource, named: Mapping[str, Path] = MappingProxyType({})) -> Recipe:
    """A recipe from its file, its name among `named`, or a dictionary laid out like the file."""
    if isinstance(source, Recipe):
        return source
    if isinstance(source, Mapping):
        return _apply_extends(dict(source), Path("recipe"), named, ())
    recipe = _read_file(_find_recipe_file(source, Path(), named), named, ())
    return evolve(recipe, name=str(source))


def _read_file(path: Path, named: Mapping[str, Path], heirs: tuple[Path, ...]) -> Recipe:
    recipe = _apply_extends(read_toml(path), path, named, heirs)
    own = (name for name, file in named.items() if file.resolve() == path.resolve())
    return evolve(recipe, base=base, layers=()) if (base := next(own, "")) else recipe


def _find_recipe_file(source: str | PathLike[str], folder: Path, named: Mapping[str, Path]) -> Path:
    if isinstance(source, str) and source.casefold() in named:
        return named[source.casefold()]
    path = folder / source
    if not path.suffix and not path.exists():
        raise InputError(
            f"{str(source)!r} is neither a file nor a bundled recipe. {suggest(str(source), named)}"
        )
    return path


def _apply_extends(
    document: dict[str, Any], path: Path, named: Mapping[str, Path], heirs: tuple[Path, ...]
) -> Recipe:
    if (version := document.pop("format", FORMAT_VERSION)) != FORMAT_VERSION:
        raise InputError(
            f"{path} has recipe format {version!r}, but this termcore reads format "
            f"{FORMAT_VERSION}. Upgrade termcore."
        )
    folder = path.absolute().parent
    inherited = Recipe("", {}, folder, named=named)
    if "extends" in document:
        with in_field("extends"):
            name = structure(document.pop("extends"), str, f"{path}, extends")
            parent = _find_recipe_file(name, path.parent, named)
        heirs = (*heirs, path.resolve())
        if parent.resolve() in heirs:
            raise InputError(f"Recipes extend each other in a circle: {listing(heirs)}.")
        inherited = _read_file(parent, named, heirs)
    return inherited.extend(str(path), document, folder)


def _merge_settings(inherited: Any, own: Any, key: str) -> Any:
    if inherited and isinstance(own, list) and own and isinstance(own[0], dict):
        return [*inherited, *own] if isinstance(inherited, list) else [inherited, *own]
    if not (isinstance(inherited, dict) and isinstance(own, dict)):
        return own
    if own.keys() & _SOURCE_KEYS.get(key, {"file"}):
        return own
    return inherited | {name: _merge_settings(inherited.get(name), own[name], name) for name in own}


def _replace_files(
    value: Any, folder: Path, replacement: Callable[[Path], object], key: str = ""
) -> Any:
    if isinstance(value, Mapping):
        return {
            name: _replace_files(item, folder, replacement, name) for name, item in value.items()
        }
    if isinstance(value, list | tuple):
        return [_replace_files(item, folder, replacement, key) for item in value]
    if isinstance(value, str | Path) and ("." in str(value) or key in _FILE_KEYS):
        with suppress(InputError):
            if (path := located(value, folder)).is_file():
                return replacement(path)
    return value

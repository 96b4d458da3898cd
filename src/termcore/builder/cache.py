"""Built databases, kept on disk under a key made from everything that went into them."""

import hashlib
import inspect
import json
import os
import re
import shutil
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from termcore.builder.pipeline import Build, build, locate_report
from termcore.builder.recipe import Recipe, RecipeSource, read_recipe
from termcore.builder.steps import BuildStep, NamedFunction
from termcore.errors import InputError, warn_user
from termcore.formats.files import move, open_bytes
from termcore.support.cache import cache_folder
from termcore.support.progress import report_progress

if TYPE_CHECKING:
    from termcore.database import Data, Identity

_PACKAGE = Path(__file__).parent.parent
_BUILD_CODE = ("builder", "database", "formats", "algebra")
_KEPT_SECONDS = 30 * 24 * 3600
_DEEPEST = 12  # stops at functions and objects that refer to themselves


def build_cached(
    recipe: RecipeSource,
    steps: Sequence[BuildStep] = (),
    declarations: "Sequence[Data | Identity]" = (),
    *,
    renew: bool = False,
) -> Path:
    """The netCDF file of a recipe's database, built now unless the cache has it, or to `renew` it.

    The file appears in one move, after its report, so an interrupted build leaves no entry.
    Processes that want the same entry wait for the one that is building it.
    """
    recipe = read_recipe(recipe)
    path = locate_entry(recipe, steps, declarations)
    if path.exists() and not renew:
        return path
    with _hold_lock(path, recipe.title):
        if renew or not path.exists():
            _remove_outdated(path.parent)
            built = build(recipe, steps, declarations)
            if locate_entry(recipe, steps, declarations) != path:
                raise InputError(f"An input of {recipe.name} changed during the build. Run again.")
            _store_entry(built, path)
            for text in dict.fromkeys(n.text for n in built.report.notes if n.is_warning):
                warn_user(text)
    return path


def _store_entry(built: Build, path: Path) -> None:
    """Write in a folder of the entry's own, where only the lock's holder can have left anything."""
    workshop = path.with_suffix(".partial")
    shutil.rmtree(workshop, ignore_errors=True)
    try:
        move(built.save(workshop / path.name), locate_report(path))
        move(workshop / path.name, path)
    finally:
        shutil.rmtree(workshop, ignore_errors=True)


def locate_entry(
    recipe: Recipe, steps: Iterable[BuildStep] = (), declarations: "Iterable[Data | Identity]" = ()
) -> Path:
    """Where the cache keeps this build, whether or not it has it yet."""
    ingredients = {
        "recipe": recipe.with_files(partial(_digest_input, recipe.named)),
        "title": recipe.title,
        "steps": sorted(json.dumps(_describe_item(step), default=str) for step in steps),
        "declarations": sorted(
            json.dumps(_describe_item(item), default=str) for item in declarations
        ),
    }
    key = hashlib.sha256(json.dumps(ingredients, default=str).encode()).hexdigest()[:16]
    stem = re.sub(r"[^\w-]", "_", Path(recipe.name).stem.lower())[:40]
    return cache_folder() / f"{stem}-{key}-{_digest_builder()}.nc"


def _digest_builder() -> str:
    return _digest_code(tuple(_PACKAGE / name for name in _BUILD_CODE))[:8]


def _remove_outdated(folder: Path) -> None:
    """Free the space of old entries that only another version of termcore could use."""
    for path in folder.iterdir():
        entry = re.fullmatch(
            r".*-[0-9a-f]{16}-([0-9a-f]{8})\.(nc|report\.md|lock|partial)", path.name
        )
        with suppress(OSError):
            if (
                entry
                and entry[1] != _digest_builder()
                and time.time() - path.stat().st_mtime > _KEPT_SECONDS
            ):
                (shutil.rmtree if path.is_dir() else os.remove)(path)


@contextmanager
def _hold_lock(path: Path, title: str) -> Iterator[None]:
    """Hold the entry's lock, which the system releases if this process dies."""
    from filelock import FileLock, Timeout

    lock = FileLock(path.with_suffix(".lock"))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            report_progress(f"Waiting for another process that is building {title}")
            lock.acquire()
    except OSError as error:
        raise InputError(
            f"Cannot write to the cache {path.parent}: {error.strerror}. Set TERMCORE_CACHE to "
            "a folder that you may write to."
        ) from None
    try:
        yield
    finally:
        lock.release()


def _digest_input(named: Mapping[str, Path], path: Path) -> str:
    """A recipe that another names as an input stands for its own inputs too."""
    if path.suffix.lower() == ".toml":
        with suppress(InputError):
            return json.dumps(read_recipe(path, named).with_files(_digest_file), default=str)
    return _digest_file(path)


def _digest_file(path: Path) -> str:
    with open_bytes(path) as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[call-overload]


@cache
def _digest_code(roots: tuple[Path, ...]) -> str:
    """Of the Python files in some folders, as this process first saw them."""
    digest = hashlib.sha256()
    for root in roots:
        for path in sorted(root.rglob("*.py")) if root.is_dir() else [root]:
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _describe_item(item: Any, depth: int = 0) -> Any:
    """A step, a declaration or a value bound into one, as data that every process agrees on."""
    inner = partial(_describe_item, depth=depth + 1)
    if item is None or isinstance(item, str | int | float):
        return item
    if depth > _DEEPEST:
        return type(item).__qualname__
    if isinstance(item, Path):
        return _digest_file(item) if item.is_file() else str(item)
    if isinstance(item, Mapping):
        return [[inner(key), inner(value)] for key, value in item.items()]
    if isinstance(item, list | tuple):
        return list(map(inner, item))
    if isinstance(item, set | frozenset):
        return sorted(map(inner, item), key=repr)
    if isinstance(item, NamedFunction):
        return [item.name, _digest_package(item)]
    if isinstance(item, partial):
        return inner([item.func, item.args, item.keywords])
    if inspect.ismethod(item):
        return inner([item.__func__, item.__self__])
    if inspect.isfunction(item):
        bound = [cell.cell_contents for cell in item.__closure__ or ()]
        defaults = [item.__defaults__, item.__kwdefaults__]
        return [_describe_source(item), item.__code__.co_firstlineno, inner([bound, defaults])]
    if inspect.isclass(item) or inspect.ismodule(item):
        return item.__name__
    if hasattr(item, "tolist"):
        return item.tolist()
    source = _describe_source(type(item)) if callable(item) else type(item).__qualname__
    if attrs.has(type(item)):
        return [source, inner(attrs.asdict(item, recurse=False))]
    return [source, inner(getattr(item, "__dict__", None) or repr(item))]


def _describe_source(definition: Callable[..., Any]) -> str:
    """A function's name, and a digest of its package or lone file."""
    name = f"{definition.__module__}.{definition.__qualname__}"
    file = Path(getattr(inspect.getmodule(definition), "__file__", None) or "")
    if not file.is_file():  # a notebook or a prompt: there is no source to tell versions apart
        return f"{name}:{os.getpid()}:{id(definition)}"
    in_package = (file.parent / "__init__.py").exists()
    return f"{name}:{_digest_code((file.parent if in_package else file,))}"


def _digest_package(function: NamedFunction) -> str:
    """Of the package or lone file that holds a function, without importing it."""
    spec = find_spec(function.package) if function.package.isidentifier() else None
    if spec is None:
        raise InputError(f"A build step names {function.name!r}, which is in no installed package.")
    return _digest_code(tuple(map(Path, spec.submodule_search_locations or [spec.origin or ""])))

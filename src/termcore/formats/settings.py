"""Turning a TOML table into attrs classes, with a message for each key that is wrong."""

import math
import re
import types
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeVar, Union, get_args, get_origin

import attrs
from cattrs import Converter
from cattrs.cols import list_structure_factory, mapping_structure_factory
from cattrs.errors import ClassValidationError, ForbiddenExtraKeysError, IterableValidationError
from cattrs.gen import make_dict_structure_fn

from termcore.errors import InputError, suggest
from termcore.formats.files import SheetPath, located

T = TypeVar("T")
Keys = tuple[str | int, ...]

_SIMPLE = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text in quotes",
    Path: "a file name in quotes",
}
_LISTS = (tuple, list, Sequence)
_TABLES = (dict, Mapping)
_UNIONS = (Union, types.UnionType)


def structure(table: Any, kind: type[T], where: str, folder: Path | None = None) -> T:
    """Plain values as an instance of `kind`, following its type hints.

    Nothing is coerced, except that a whole number serves as a number or as a code, and a lone
    value as a list of one. A `Path` is taken from `folder` and must exist; `{file, sheet}` gives
    one that names a sheet.

    Args:
        where: How messages name the table, such as "recipe.toml" or "recipe.toml, [trade]".
    """
    converter = Converter(forbid_extra_keys=True)
    hook = partial(_check_shape, converter, folder or Path())
    converter.register_structure_hook_func(_is_checked, hook)
    for simple in _SIMPLE:
        converter.register_structure_hook(simple, hook)
    try:
        return converter.structure(table, kind)
    except (ExceptionGroup, InputError) as error:
        faults = list(_list_faults(error, ()))
        lines = (f"{where}{_write_keys(keys)}: {fault}" for keys, fault in faults)
        raise InputError("\n".join(lines), field=faults[0][0]) from None


def _is_checked(hint: Any) -> bool:
    return attrs.has(hint) or get_origin(hint) in (*_LISTS, *_TABLES, *_UNIONS, Literal)


def _check_shape(converter: Converter, folder: Path, value: Any, hint: Any) -> Any:
    """cattrs would make True of "no" and a list of letters of a word, so shapes come first."""
    origin, parts = get_origin(hint), get_args(hint)
    if not _fits_type(value, hint):
        close = suggest(value, map(str, parts)) if origin is Literal and type(value) is str else ""
        close = close if close.startswith("Did") else ""
        raise InputError(
            f"expected {_describe_type(hint)}, not {_show_value(value)}. {close}".strip()
        )
    if origin in _UNIONS:
        return None if value is None else converter.structure(value, _choose_type(value, parts))
    if origin is Literal:
        return next(part for part in parts if str(part).casefold() == str(value).casefold())
    if origin in _TABLES:
        return mapping_structure_factory(hint, converter)(value, hint)
    if origin is tuple and parts[-1] is not ...:
        return tuple(map(converter.structure, value, parts))
    if origin in _LISTS:
        items = value if isinstance(value, list | tuple) else [value]
        listed: Any = types.GenericAlias(list, parts[0])
        found = list_structure_factory(listed, converter)(items, listed)
        return found if origin is list else tuple(found)
    if attrs.has(hint):
        if isinstance(value, hint):
            return value
        return make_dict_structure_fn(hint, converter)(value, hint)
    if hint is Path and _names_sheet(value):
        path = SheetPath(located(value["file"], folder))
        path.sheet = str(value["sheet"])
        return path
    return located(value, folder) if hint is Path else hint(value)


def _names_sheet(value: Any) -> bool:
    is_pair = isinstance(value, Mapping) and value.keys() == {"file", "sheet"}
    return is_pair and _fits_type(value["sheet"], str) and isinstance(value["file"], str | Path)


def _choose_type(value: Any, options: tuple[Any, ...]) -> Any:
    """The member of a union that a value is meant as: its own type if possible."""

    def distance(option: Any) -> tuple[int, bool]:
        if attrs.has(option) and isinstance(value, Mapping):
            return len(value.keys() - attrs.fields_dict(option).keys()), False
        made_a_list = get_origin(option) in _LISTS and not isinstance(value, list | tuple)
        made_text = option is str and not isinstance(value, str)
        return made_a_list + made_text, get_origin(option) in _TABLES

    return min((option for option in options if _fits_type(value, option)), key=distance)


def _fits_type(value: Any, hint: Any) -> bool:
    origin, parts = get_origin(hint), get_args(hint)
    if origin in _UNIONS:
        return any(_fits_type(value, part) for part in parts)
    if origin is Literal:
        return str(value).casefold() in (str(part).casefold() for part in parts)
    if origin is tuple and parts[-1] is not ...:
        return isinstance(value, list | tuple) and len(value) == len(parts)
    if origin in _LISTS:
        return isinstance(value, list | tuple) or _fits_type(value, parts[0])
    if origin in _TABLES or attrs.has(hint):
        return isinstance(value, Mapping) or type(value) is hint
    if isinstance(value, bool) and hint in _SIMPLE:
        return hint is bool
    if hint is float:
        return isinstance(value, int | float) and abs(value) < math.inf
    if hint is Path and _names_sheet(value):
        return True
    accepted: Any = {str: (str, int), Path: (str, Path), Any: object}.get(hint, origin or hint)
    return isinstance(value, accepted)


def _describe_type(hint: Any) -> str:
    origin, parts = get_origin(hint), get_args(hint)
    if origin in _UNIONS:
        return " or ".join(
            dict.fromkeys(_describe_type(p) for p in parts if p is not types.NoneType)
        )
    if origin is Literal:
        return " or ".join(map(_show_value, parts))
    if origin is tuple and parts[-1] is not ...:
        return f"a list of {len(parts)}"
    if origin in _LISTS:
        return f"a list, each item {_describe_type(parts[0])}"
    return _SIMPLE.get(hint, "a table")


def _show_value(value: Any) -> str:
    if isinstance(value, Mapping | list | tuple):
        return "a table" if isinstance(value, Mapping) else f"a list of {len(value)}"
    return f'"{value}"' if isinstance(value, str) else str(value).lower()


def _write_keys(keys: Keys) -> str:
    """Dotted, as in TOML. People count the items of a list from 1."""
    dotted = "".join(f"[{key + 1}]" if type(key) is int else f".{key}" for key in keys)
    return dotted and f", key {dotted.removeprefix('.')}"


def _list_faults(error: BaseException, keys: Keys) -> Iterator[tuple[Keys, str]]:
    """Each fault, with the keys that lead to it."""
    if isinstance(error, ClassValidationError):
        in_fields, others = error.group_exceptions()
        for inner, field in in_fields:
            if type(inner) is KeyError:
                yield (*keys, field.name), "it is required, but missing."
            else:
                yield from _list_faults(inner, (*keys, field.name))
        for inner in others:
            yield from _list_faults(inner, keys)
    elif isinstance(error, IterableValidationError):
        in_items, others = error.group_exceptions()
        for inner, item in in_items:
            yield from _list_faults(inner, (*keys, item.index))
        for inner in others:
            yield from _list_faults(inner, keys)
    elif isinstance(error, ForbiddenExtraKeysError):
        known = [field.name for field in attrs.fields(error.cl) if field.init]
        for name in sorted(error.extra_fields):
            yield (*keys, name), f"there is no such key. {suggest(name, known)}"
    elif isinstance(error, InputError | ValueError):
        message = str(error.args[0])
        yield (*keys, *re.findall(r"^'(\w+)' must be", message)), message  # as attrs words it
    else:
        raise error

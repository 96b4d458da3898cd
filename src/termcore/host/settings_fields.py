"""Fields of a form for a plugin's table in a scenario, from the class of its settings."""

import inspect
import re
import types
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin

import attrs

from termcore.host.forms import FormField, Kind

_DESCRIBED = re.compile(r"^    (\w+): (.*(?:\n        .*)*)", re.MULTILINE)
_KINDS: dict[Any, Kind] = {
    **dict.fromkeys((int, float, tuple[float, float], tuple[float, ...]), "number"),
    **dict.fromkeys((str, Path), "text"),
    tuple[str, ...]: "texts",
}
_HINTS = {
    Path: "Give the name of a file in the project.",
    **dict.fromkeys((tuple[str, ...], tuple[float, ...]), "Put semicolons between them."),
    tuple[float, float]: "Give two numbers, with a semicolon between them.",
}


def list_setting_fields(settings: type, table: str) -> Iterator[FormField]:
    """One for each key with a plain value that the docstring's Attributes describe."""
    meanings = dict(_DESCRIBED.findall(inspect.getdoc(settings) or ""))
    for own in attrs.fields(settings) if attrs.has(settings) else ():
        hint, key = _choose_plain_type(own.type), f"{table}.{own.name}"
        if attrs.has(hint):
            yield from list_setting_fields(hint, key)
        if own.name not in meanings:
            continue
        label = ": ".join(key.split(".")[1:]).replace("_", " ").capitalize()
        make_field = partial(FormField, key, label, advanced="." in table)
        notes = meanings[own.name].split()
        if get_origin(hint) is Literal:
            usual = f"By default: {own.default}" if own.default else "By default"
            options = [("", usual), *((str(one), str(one)) for one in get_args(hint))]
            yield make_field("choice", " ".join(notes), options=options.copy)
        elif hint is bool and not own.default:
            yield make_field("flag", " ".join(notes))
        elif hint in _KINDS:
            notes += filter(None, [_HINTS.get(hint), _word_default(own.default)])
            yield make_field(_KINDS[hint], " ".join(notes))


def _choose_plain_type(hint: Any) -> Any:
    """The first of a union's members. A value of another kind is still written as TOML."""
    return get_args(hint)[0] if get_origin(hint) in (Union, types.UnionType) else hint


def _word_default(default: Any) -> str:
    values = default if isinstance(default, tuple) else [default]
    texts = [str(own).removesuffix(".0") for own in values if type(own) in (int, float, str)]
    return f"By default, {'; '.join(texts)}." if any(texts) else ""

"""Between what is typed into a form and the table that its file holds, in both directions.

An input is named by its key, or in a list by `LIST.ROW.KEY`. Whatever a form has no field for is
shown as TOML under the key `more`, so that no setting of a file is lost.
"""

import math
import re
import tomllib
from collections.abc import Mapping, Sequence
from typing import Any

import tomli_w

from termcore import InputError
from termcore.plugin import Form, FormField, FormList
from termcore_serve.guard import Typed

MORE, KIND = "more", "kind"
Faults = dict[str, str]  # by the name of an input or of a row; "" is the whole form

_BOUNDS = {">": "above", ">=": "at least", "<": "below", "<=": "at most"}
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def count_rows(typed: Typed, rows: FormList) -> int:
    return next(k for k in range(len(typed) + 1) if f"{rows.key}.{k}.{KIND}" not in typed)


def add_row(typed: Typed, rows: FormList) -> Typed:
    return typed | {f"{rows.key}.{count_rows(typed, rows)}.{KIND}": [next(iter(rows.kinds), "")]}


def remove_row(typed: Typed, key: str, row: int) -> Typed:
    kept = {}
    for name, values in typed.items():
        if not (found := re.fullmatch(rf"{re.escape(key)}\.(\d+)\.(.*)", name)):
            kept[name] = values
        elif (k := int(found[1])) != row:
            kept[f"{key}.{k - (k > row)}.{found[2]}"] = values
    return kept


def fill_form(form: Form, table: Mapping[str, Any]) -> Typed:
    """What a user would have typed to get this table."""
    table, typed = dict(table), {}
    for rows in form.lists:
        listed = table.get(rows.key, [])
        if isinstance(listed, list) and all(isinstance(row, dict) for row in listed):
            for k, row in enumerate(table.pop(rows.key, [])):
                kinds = rows.kinds
                kind = max(kinds, key=lambda own: len(row.keys() & kinds[own]), default="")
                typed[f"{rows.key}.{k}.{KIND}"] = [kind]
                typed |= _fill_fields(_list_shown(rows, kind), row, f"{rows.key}.{k}.")
    return typed | _fill_fields(form.fields, table, "")


def read_form(form: Form, typed: Typed) -> tuple[dict[str, Any], Faults]:
    """The table, and what could not be read. An empty row stays in its list, as an empty table."""
    faults: Faults = {}
    table = _read_fields(form.fields, typed, "", faults)
    for rows in form.lists:
        starts = (f"{rows.key}.{k}." for k in range(count_rows(typed, rows)))
        listed = [
            _read_fields(_list_shown(rows, typed[start + KIND][0]), typed, start, faults)
            for start in starts
        ]
        if listed and rows.key in table:
            faults[MORE] = f"{rows.key} is set by the list above. Take it out of one of the two."
        table = ({rows.key: listed} | table) if listed else table
    return table, faults


def locate_fault(form: Form, typed: Typed, keys: Sequence[str | int]) -> str:
    """The input or row that an error's field leads to."""
    match keys:
        case (str(key), int(row), *rest) if f"{key}.{row}.{KIND}" in typed:
            rows = next(own for own in form.lists if own.key == key)
            shown = _list_shown(rows, typed[f"{key}.{row}.{KIND}"][0])
            return ".".join([key, str(row), *(own.key for own in shown if own.key in rest[:1])])
        case _ if fitting := [own.key for own in form.fields if _leads_to(own.key, keys)]:
            return fitting[0]
        case (str(key), *_) if key in "".join(typed.get(MORE, ())):
            return MORE
    return ""


def word_fault(name: str, text: str) -> str:
    """Beside its own input, a fault of a table's key needs no address."""
    plain = (
        re.sub(r"^\[\w+\], key [\w.]+: ", "", text) if "." in name and "\n" not in text else text
    )
    if bound := re.fullmatch(r"'(\w+)' must be ([<>]=?) (\S+): (\S+)", plain):
        key, sign, limit, given = bound.groups()
        return f"{key.replace('_', ' ').capitalize()} must be {_BOUNDS[sign]} {limit}, not {given}."
    return plain


def read_number(text: str) -> float:
    plain = text.strip().replace("\N{MINUS SIGN}", "-")
    try:
        number = float(plain.replace(",", "") if _GROUPED.fullmatch(plain) else plain)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"Give a number, such as -1200 or 2.5, not {text.strip()!r}.")
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def write_number(number: float) -> str:
    return str(number).removesuffix(".0")


def _leads_to(key: str, keys: Sequence[str | int]) -> bool:
    path = key.split(".")
    return path == list(keys[: len(path)])


def _find_value(table: Any, key: str) -> Any:
    """By a key that may have dots. None if there is none."""
    for name in key.split("."):
        table = table.get(name) if isinstance(table, dict) else None
    return table


def _drop_value(table: Mapping[str, Any], key: str) -> dict[str, Any]:
    """A table that is left empty goes too."""
    name, _, inner = key.partition(".")
    rest = _drop_value(table[name], inner) if inner else {}
    return {k: rest if k == name else v for k, v in table.items() if k != name or rest}


def _join_tables(first: dict[str, Any], second: dict[str, Any], faults: list[str]) -> Any:
    """Keys that both tables set are added to `faults`."""
    joined = first | second
    for key in first.keys() & second.keys():
        if isinstance(first[key], dict) and isinstance(second[key], dict):
            joined[key] = _join_tables(first[key], second[key], faults)
        else:
            faults.append(key)
    return joined


def _list_shown(rows: FormList, kind: str) -> list[FormField]:
    """The fields of a row of this kind: its own, and those that belong to no kind."""
    owned = {key for keys in rows.kinds.values() for key in keys}
    return [f for f in rows.fields if f.key not in owned or f.key in rows.kinds.get(kind, ())]


def _fill_fields(fields: Sequence[FormField], table: Mapping[str, Any], start: str) -> Typed:
    typed, others = {}, dict(table)
    for field in fields:
        value = _find_value(others, field.key)
        items = value if isinstance(value, list) else [value]
        if field.kind == "flag" and isinstance(value, bool):
            texts = ["on"] * value
        elif field.kind == "number" and all(type(item) in (int, float) for item in items):
            texts = ["; ".join(map(write_number, items))]
        elif field.kind == "texts" and items and all(_is_plain_text(item) for item in items):
            texts = ["; ".join(items)]
        elif field.kind == "choices" and isinstance(value, list):
            texts = list(map(str, items))
        elif field.kind not in ("flag", "number", "texts") and type(value) in (str, int):
            texts = [str(value)]
        else:
            continue
        typed[start + field.key] = texts
        others = _drop_value(others, field.key)
    return typed | ({start + MORE: [_write_toml(others)]} if others else {})


def _is_plain_text(item: Any) -> bool:
    return isinstance(item, str) and bool(item) and ";" not in item


def _write_toml(table: Mapping[str, Any]) -> str:
    """With each plain list on one line."""

    def join_items(found: re.Match[str]) -> str:
        return "[" + found[1].strip().removesuffix(",").replace(",\n    ", ", ") + "]"

    return re.sub(r"\[\n((?:    [^\n\[{]*,\n)+)\]", join_items, tomli_w.dumps(table))


def _read_fields(
    fields: Sequence[FormField], typed: Typed, start: str, faults: Faults
) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for field in fields:
        if texts := [text.strip() for text in typed.get(start + field.key, ()) if text.strip()]:
            try:
                value = _read_value(field, texts)
                for name in reversed(field.key.split(".")):
                    value = {name: value}
                table = _join_tables(table, value, [])
            except InputError as error:
                faults[start + field.key] = str(error)
    try:
        others = tomllib.loads("".join(typed.get(start + MORE, ())))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        others, faults[start + MORE] = {}, f"This is not TOML: {error}."
    twice: list[str] = []
    table = _join_tables(table, others, twice)
    for key in twice:
        faults[start + MORE] = f"{key} has a field of its own. Set it in one place."
    return table


def _read_value(field: FormField, texts: list[str]) -> Any:
    if field.kind == "number":
        numbers = [read_number(part) for part in texts[0].split(";")]
        return numbers if len(numbers) > 1 else numbers[0]
    if field.kind == "texts":
        return [part.strip() for part in texts[0].split(";") if part.strip()]
    return {"flag": True, "choices": texts}.get(field.kind, texts[0])

"""Databases as HAR files, with the headers and set names that TERM's own programs use."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np
from attrs import asdict, evolve, field, frozen

from termcore.algebra import Values
from termcore.database import STANDARD, Data, Database, Schema, Set
from termcore.database.expansion import expand_database
from termcore.database.sets import ALL_HOUSEHOLDS, DERIVED_SETS, add_derived_sets
from termcore.errors import InputError, listing, warn_user
from termcore.formats.databases.description import (
    FORMAT_VERSION,
    declare_stored_array,
    describe_array,
)
from termcore.formats.databases.har_checksums import add_checksums, mention_changes
from termcore.formats.databases.labels import find_free_header, shorten_labels
from termcore.formats.files import require_known_version
from termcore.formats.har import Axis, Har, Header, read_har, write_har
from termcore.formats.har.header import LABEL_WIDTH

_NOTES = "TCMD"
_NOTES_WIDTH = 70
_BY_HOUSEHOLD = "household_purchases"
_CREATION = ("XXCR", "XXCD", "XXCP")
_SET_HEADERS = {
    "COM": "COM",
    "MAR": "MAR",
    "IND": "IND",
    "OCC": "OCC",
    "HOU": "HOU",
    "REG": "REGD",
    "ORG": "REGS",
    "PRD": "REGP",
}
# A dimension named just REG might be any of the three regional axes, so it goes by position.
_AXIS_OF_SET = {"DST": "REG", "REGD": "REG", "REGS": "ORG", "REGP": "PRD", "REG": ""}


@frozen
class _SetNotes:
    header: str
    short: list[str]
    labels: list[str]
    codes: list[str]
    titles: list[str]
    groups: dict[str, list[str]]
    places: tuple[tuple[str, ...], ...] = ()


@frozen
class _ArrayNotes:
    header: str
    axes: list[str]
    description: dict[str, str]


@frozen
class _Notes:
    """What a database knows and the standard layout has no place for."""

    about: dict[str, str] = field(factory=dict)
    sets: dict[str, _SetNotes] = field(factory=dict)
    arrays: dict[str, _ArrayNotes] = field(factory=dict)


def write_term_har(database: Database, path: Path) -> None:
    remedy = "Save it as .nc, which keeps the formulas, or aggregate it first."
    write_har(path, _make_headers(expand_database(database, "A HAR file", remedy)))


def _make_headers(database: Database) -> Iterator[Header]:
    short = shorten_labels(label for set_ in database.sets.values() for label in set_.labels)
    labels = {name: [short[label] for label in set_.labels] for name, set_ in database.sets.items()}
    one_household = len(labels["HOU"]) == 1
    stored = [database.schema[name] for name in database.arrays]
    reserved = [*_SET_HEADERS.values(), *(data.header for data in database.schema.arrays)]
    taken = {name.casefold() for name in (*reserved, *database.unused, _NOTES)}
    notes = _Notes(dict(database.about))

    headers = [Header.of_strings("XXCR", ["termcore"], "Creating program")]
    for name, set_ in database.sets.items():
        if name in DERIVED_SETS and name not in _SET_HEADERS:
            continue
        header = _SET_HEADERS.get(name) or find_free_header(name, taken)
        if name != "HOU" or not one_household:
            headers.append(Header.of_strings(header, labels[name], f"Set {_name_set(name)}"))
        if name not in DERIVED_SETS:
            notes.sets[name] = _SetNotes(header, labels[name], **asdict(set_))
    for data in stored:
        if one_household and data.name == _BY_HOUSEHOLD:
            continue
        axes = [axis for axis in data.axes if axis != "HOU" or not one_household]
        values = database.arrays[data.name].reshape([len(labels[axis]) for axis in axes])
        header = data.header or find_free_header(data.title, taken)
        on_file = [Axis(_name_set(axis), labels[axis]) for axis in axes]
        headers.append(Header(header, values, data.description, on_file, data.title))
        notes.arrays[data.name] = _ArrayNotes(header, list(data.axes), describe_array(data))
    ours = {header.name.upper() for header in headers}
    yield from headers
    yield from (header for name, header in database.unused.items() if name.upper() not in ours)

    text = json.dumps(add_checksums({"format": FORMAT_VERSION, **asdict(notes)}, headers[1:]))
    # The bar protects a line's last spaces, which HAR would take for padding.
    lines = (text[k : k + _NOTES_WIDTH] + "|" for k in range(0, len(text), _NOTES_WIDTH))
    yield Header.of_strings(_NOTES, lines, "Full labels, codes, titles and groups, for termcore")


def _name_set(axis: str) -> str:
    return "DST" if axis == "REG" else axis[:LABEL_WIDTH]


def is_term_database(har: Har) -> bool:
    return all(data.header in har for data in STANDARD.arrays if data.required)


def read_term_har(path: Path, schema: Schema, sets_file: Path | None) -> Database:
    har = read_har(path)
    set_sources = [har] if sets_file is None else [read_har(sets_file), har]
    if sets_file and not any(name in set_sources[0] for name in (*_SET_HEADERS.values(), "REG")):
        warn_user(f"{sets_file} has no effect: it has none of the headers COM, IND, OCC and REGD.")
    try:
        return _assemble_database(har, set_sources, schema)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _assemble_database(har: Har, set_sources: list[Har], schema: Schema) -> Database:
    notes = _read_notes(har)
    names, headers = ({getattr(d, key) for d in schema.arrays} for key in ("name", "header"))
    schema = schema.extended(
        declare_stored_array(name, tuple(array.axes), array.description)
        for name, array in notes.arrays.items()
        if name not in names and array.header not in headers and array.header in har
    )
    noted = {name: array.header for name, array in notes.arrays.items()}
    on_file = [
        evolve(data, header=data.header or noted.get(data.name, "")) for data in schema.arrays
    ]
    present = [data for data in on_file if _holds_array(har, data)]
    _require_arrays(har, [data for data in on_file if data.required and data not in present])

    for data in on_file:
        if data.header in har and data not in present and data.name != _BY_HOUSEHOLD:
            warn_user(
                f"{har.path}: header {data.header} has no effect. To be read as {data.title}, "
                f"it must hold numbers over {' '.join(map(_name_set, data.axes))}."
            )

    set_headers = _SET_HEADERS | {name: set_.header for name, set_ in notes.sets.items()}
    by_household = any("HOU" in _place_axes(data, har[data.header]) for data in present)
    wanted = [axis for data in present for axis in data.axes]
    sets = {}
    for name in dict.fromkeys([*wanted, *notes.sets]):
        if name == "HOU" and not by_household:
            one = name in notes.sets and len(notes.sets[name].short) == 1
            sets[name] = Set(notes.sets[name].short if one else [ALL_HOUSEHOLDS])
        elif name not in DERIVED_SETS:
            candidates = [set_headers.get(name, name), name]
            labels = _find_labels(set_sources, candidates) or _find_labels_on_arrays(
                name, present, har
            )
            if labels is not None:
                sets[name] = Set(labels)
            elif name in wanted:
                raise InputError(
                    f"nothing lists the elements of {_name_set(name)}. Add them as header "
                    f"{candidates[0]}, or name the sets file."
                )
    if "MAR" in sets and "COM" in sets:
        spelling = {label.casefold(): label for label in sets["COM"].labels}
        sets["MAR"] = Set(spelling.get(label.casefold(), label) for label in sets["MAR"].labels)

    arrays = claim_arrays(present, har, add_derived_sets(sets))
    used = {_NOTES, *_CREATION, *(data.header.upper() for data in present)}
    used |= {set_headers.get(name, name).upper() for name in add_derived_sets(sets)}
    unused = {name: header for name, header in har.items() if name.upper() not in used}
    return Database(_restore_sets(sets, notes), arrays, schema, notes.about, unused)


def _holds_array(headers: Mapping[str, Header], data: Data) -> bool:
    if not data.header or (header := headers.get(data.header)) is None:
        return False
    if data.name == _BY_HOUSEHOLD:  # without households, 3PUR is only a weight for aggregation
        return header.values.ndim == len(data.axes)
    # In a user's file, an optional header such as JOBS may mean something else.
    foreign = header.kind == "1C" or header.values.ndim != len(_list_axes_on_file(data, header))
    return not (data.optional and foreign)


def _require_arrays(har: Har, missing: list[Data]) -> None:
    if not missing:
        return
    hint = ""
    if "1BAS" in har or "UBAS" in har:
        hint = " It looks like a national database: `termcore build` gives it regions."
    elif "CUMS" in har:
        hint = " It is a solution file."
    names = (f"{data.header} ({data.title})" for data in missing)
    raise InputError(f"the database lacks the headers {listing(names)}.{hint}")


def _read_notes(har: Har) -> _Notes:
    """The notes, or none if an edit has spoilt them: the numbers do not depend on them."""
    import cattrs

    if _NOTES not in har:
        return _Notes()
    try:
        lines = har[_NOTES].values.tolist()
        stored = json.loads("".join(line.removesuffix("|") for line in lines))
        require_known_version(int(stored["format"]), FORMAT_VERSION)
        mention_changes(har, stored, _NOTES)
        return cattrs.structure(stored, _Notes)
    except (ValueError, TypeError, KeyError, AttributeError, cattrs.BaseValidationError):
        warn_user(
            f"{har.path}: header {_NOTES} is damaged, so full labels, codes, titles and groups "
            "are lost. Copy the file again, or delete that header."
        )
        return _Notes()


def _find_labels(sources: list[Har], names: list[str]) -> tuple[str, ...] | None:
    found = (har[name] for har in sources for name in names if name in har)
    return next((tuple(map(str.strip, h.strings)) for h in found if h.kind == "1C"), None)


def _find_labels_on_arrays(name: str, present: list[Data], har: Har) -> tuple[str, ...] | None:
    """A set's elements as the arrays' labels give them, which is all that a .upd file has."""
    for data in present:
        header = har[data.header]
        place = _place_axes(data, header).get(name)
        if header.axes and place is not None and (labels := header.axes[place].labels) is not None:
            return tuple(map(str.strip, labels))
    return None


def _restore_sets(sets: dict[str, Set], notes: _Notes) -> dict[str, Set]:
    """Sets with their full labels, codes, titles and groups, unless their elements have changed."""
    restored = dict(sets)
    for name, noted in notes.sets.items():
        position = {label.casefold(): k for k, label in enumerate(noted.short)}
        now = [label.casefold() for label in sets[name].labels] if name in sets else None
        if now is not None and sorted(now) == sorted(position) and len(now) == len(noted.labels):
            full = Set(noted.labels, noted.codes, noted.titles, noted.groups, noted.places)
            labels = tuple(full.labels[position[label]] for label in now)
            restored[name] = full if labels == full.labels else full.subset(labels)
    if "MAR" in sets and "COM" in sets:  # margins are spelt as their commodities are
        spelling = dict(zip(sets["COM"].labels, restored["COM"].labels, strict=True))
        restored["MAR"] = Set(spelling[label] for label in sets["MAR"].labels)
    return restored


def claim_arrays(
    wanted: Iterable[Data], headers: Mapping[str, Header], sets: Mapping[str, Set]
) -> dict[str, Values]:
    """The values of those arrays that the headers hold, in the order of `sets`."""
    return {
        data.name: _arrange_header(data, headers[data.header], sets)
        for data in wanted
        if _holds_array(headers, data) and all(axis in sets for axis in data.axes)
    }


def _arrange_header(data: Data, header: Header, sets: Mapping[str, Set]) -> Values:
    places = _place_axes(data, header)
    if "HOU" in data.axes and "HOU" not in places and len(sets["HOU"]) > 1 and not data.weights:
        raise InputError(f"header {header.name} ({data.title}) lacks the household types.")
    values = header.aligned([sets[axis].labels for axis in sorted(places, key=places.__getitem__)])
    values = values.transpose([places[axis] for axis in data.axes if axis in places])
    shape = [len(sets[axis]) for axis in data.axes]
    if len(places) < len(shape):
        lacking = [k for k, axis in enumerate(data.axes) if axis not in places]
        values = np.broadcast_to(np.expand_dims(values, lacking), shape)
    return np.asarray(values, dtype=float, order="C")


def _list_axes_on_file(data: Data, header: Header) -> list[str]:
    """One value may serve all household types, and a parameter's all regions too."""
    axes = list(data.axes)
    for axis in ("HOU", "REG") if data.weights and header.axes and "ORG" not in axes else ("HOU",):
        if header.values.ndim < len(axes) and axis in axes:
            axes.remove(axis)
    return axes


def _place_axes(data: Data, header: Header) -> dict[str, int]:
    """Which of a header's dimensions each axis is: by its set's name, or else in order."""
    axes = _list_axes_on_file(data, header)
    if not header.axes:
        return {axis: k for k, axis in enumerate(axes)}
    if len(header.axes) != len(axes):
        raise InputError(
            f"header {header.name} ({data.title}) is over "
            f"{' '.join(axis.name for axis in header.axes)}, "
            f"where {' '.join(map(_name_set, data.axes))} is expected."
        )
    names = [_AXIS_OF_SET.get(axis.name.upper(), axis.name.upper()) for axis in header.axes]
    places = {axis: names.index(axis) for axis in axes if names.count(axis) == 1}
    free = (k for k in range(len(axes)) if k not in places.values())
    return places | {axis: next(free) for axis in axes if axis not in places}

"""The right-hand side of a shock: a number, a list, a text file or a header."""

import re
from collections.abc import Sequence
from math import prod
from pathlib import Path

import numpy as np
from attrs import evolve

from termcore.algebra import Values
from termcore.errors import InputError, suggest
from termcore.formats.files import located, read_text
from termcore.formats.har import Header, is_har, read_har
from termcore.gempack.references import Reference, References
from termcore.gempack.statements import HEADER, is_word, strip_quotes
from termcore.model.selection import Selection

_NUMBER = re.compile(r"(?:(\d{1,9})\*)?([-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?)", re.I | re.A)
_SELECT = re.compile(r"select\s+from\s+", re.IGNORECASE)
_SLICE = r'(?:\s+|(?<="))slice(?:\s+|(?="))("[^"]*"|[^\s"]+)'
_FILE = re.compile(rf'file\s+("[^"]*"|[^"\n]*?)(?:\s+{HEADER})?(?:{_SLICE})?', re.IGNORECASE)
_SIZES = re.compile(
    r"\s*((?:\d{1,9}\s+)*\d{1,9})(?:\s+(?:real|integer))?(?:\s+(row|col|spread)\w*)?"
    r'(?:\s+(?:header|longname|coefficient)\s*(?:"[^"]*"|\S+))*\s*',
    re.IGNORECASE,
)


def read_shock_values(
    text: str, shocked: Reference, references: References, folder: Path
) -> float | Values:
    """One number for all components, or one for each with the first index varying fastest."""
    word, number = (*text.split(maxsplit=1), "")[:2]
    if is_word(word, "uniform"):
        return float(_parse_numbers(number, 1, "a uniform shock")[0])
    covered, selecting = shocked, _SELECT.match(text)
    if selecting:
        whole = references.model.whole(shocked.variable)
        covered, text = Reference(shocked.variable, (whole,), whole.name), text[selecting.end() :]
    if not (form := _FILE.fullmatch(text)):
        values = _parse_numbers(text, covered.size, covered.text)
    elif not is_har(path := located(strip_quotes(form[1]), folder)):
        if form[2] or form[3]:
            raise InputError(f"{path} is not a GEMPACK Header Array (HAR) file.")
        values = _read_text_file(path, covered)
    elif form[2] is None:
        raise InputError(f'{path} is a HAR file. Say which of its headers to use: header "ABCD".')
    else:
        header = read_har(path)[strip_quotes(form[2])]
        values = _read_header(
            _slice_header(header, strip_quotes(form[3])) if form[3] else header, covered, references
        )
    if not selecting:
        return values
    values = values.reshape(covered.blocks[0].shape, order="F")
    return np.concatenate([block.read(values).ravel(order="F") for block in shocked.blocks])


def _parse_numbers(text: str, count: int, subject: str, commas: bool = False) -> Values:
    """Exactly `count` numbers. `3*1.5` stands for three."""
    numbers, repeats = [], []
    for word in re.sub("," if commas else r",\s", " ", text).split():
        if not ((form := _NUMBER.fullmatch(word)) and np.isfinite(number := _parse_float(form[2]))):
            hint = "Write a decimal point, and spaces between numbers." if "," in word else ""
            hint = hint or "Give numbers, `uniform` and a number, or `file` and its name."
            raise InputError(f"{word[:40]!r} is not a number. {hint}")
        numbers.append(number)
        repeats.append(int(form[1] or 1))
    if sum(repeats) != count:
        hint = " For the same shock to all, write `uniform` before it." * (sum(repeats) == 1)
        raise InputError(
            f"The count of values is {sum(repeats)}, but {subject} needs {count}.{hint}"
        )
    return np.repeat(numbers, repeats)


def _parse_float(text: str) -> float:
    return float(text.lower().replace("d", "e"))


def _read_text_file(path: Path, covered: Reference) -> Values:
    """A GEMPACK text data file: the sizes and their order, a semicolon, and the numbers."""
    text = "\n".join(line.partition("!")[0] for line in read_text(path).split("\n"))
    heading, ended, body = text.partition(";")
    if not (ended and (form := _SIZES.fullmatch(heading))):
        raise InputError(f"{path} must start with its sizes, as in `30 19 real row_order;`.")
    shape, order = [int(size) for size in form[1].split()], (form[2] or "row").lower()
    blocks = covered.blocks
    wanted = _drop_ones(blocks[0].shape if len(blocks) == 1 else [covered.size])
    if _drop_ones(shape) not in (wanted, _drop_ones([covered.size])):
        raise InputError(
            f"{path} has the size {' x '.join(map(str, shape))}, but {covered.text} needs "
            f"{' x '.join(map(str, wanted)) or 1}."
        )
    try:
        values = _parse_numbers(body, covered.size, covered.text, commas=order == "spread")
    except InputError as error:
        raise InputError(f"In {path}: {error}") from None
    if order == "col" or len(shape) < 2:
        return values
    # Each matrix of the first two indices is written a row at a time.
    return values.reshape(prod(shape[2:]), shape[0], shape[1]).swapaxes(1, 2).ravel()


def _slice_header(header: Header, element: str) -> Header:
    """The part of a header for one element, such as a year, of one of its sets."""
    places = [
        (k, position)
        for k, axis in enumerate(header.axes)
        for position, label in enumerate(axis.labels or ())
        if label.strip().casefold() == element.strip().casefold()
    ]
    if not places:
        known = (label for axis in header.axes for label in axis.labels or ())
        raise InputError(f"Header {header.name} has no slice {element}. {suggest(element, known)}")
    if len(places) > 1:
        raise InputError(f"{element!r} is in more than one set of header {header.name}.")
    [(k, position)] = places
    axes = header.axes[:k] + header.axes[k + 1 :]
    return evolve(header, values=header.values.take(position, k), axes=axes)


def _read_header(header: Header, covered: Reference, references: References) -> Values:
    block = covered.blocks[0]
    unlabelled = header.kind != "1C" and all(axis.labels is None for axis in header.axes)
    if len(covered.blocks) > 1 or (unlabelled and len(_drop_ones(header.values.shape)) < 2):
        if header.kind == "1C" or header.values.size != covered.size:
            raise InputError(
                f"Header {header.name} does not hold the {covered.size} numbers that "
                f"{covered.text} needs."
            )
        values = header.values
    else:
        values = _align_header(header, block, references)
    if not np.isfinite(values).all():
        raise InputError(f"Header {header.name} has values that are not finite numbers.")
    return np.asarray(values, float).ravel(order="F")


def _align_header(header: Header, block: Selection, references: References) -> Values:
    """A header may leave out the axes along which just one element is shocked."""
    axes = list(zip(block.sets, block.labels, strict=True))
    if header.values.ndim != len(axes):
        axes = [(set_, labels) for set_, labels in axes if len(labels) > 1]
    if len(header.axes) == len(axes):
        respelt = [
            evolve(axis, labels=[references.label_of(k, set_) or k for k in axis.labels])
            if axis.labels
            else axis
            for axis, (set_, _) in zip(header.axes, axes, strict=True)
        ]
        header = evolve(header, axes=respelt)
    try:
        return header.aligned([labels for _, labels in axes])
    except InputError as error:
        hint = "" if block.is_whole else " If it covers the whole variable, write `select from`."
        raise InputError(f"{error}{hint}") from None


def _drop_ones(shape: Sequence[int]) -> list[int]:
    return [size for size in shape if size != 1]

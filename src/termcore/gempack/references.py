"""How a command file names components: `v`, `v(SET, "element")` and `v 3 5-8`."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.database import Set
from termcore.errors import InputError, listing, suggest
from termcore.formats.databases.labels import shorten_labels
from termcore.formats.har import read_har
from termcore.gempack.statements import HEADER, Statement, strip_quotes
from termcore.model.declarations import Variable
from termcore.model.model import Model
from termcore.model.selection import Selection, compact, split_outside_quotes
from termcore.theory.variants.conventions import SET_NAMES
from termcore.theory.variants.macro_2013 import NATIONAL

_MOST_NUMBERED = 5000
_NUMBERS = r"\d{1,10}(?:\s*-\s*\d{1,10})?"
_REFERENCE = re.compile(
    rf'\s*([^\W\d][\w@]*)\s*(?:\(((?:"[^"]*"|[^()"])*)\)|((?:{_NUMBERS}(?!\w)[\s,]*)*))[\s,]*'
)
_XSET = re.compile(r"(\w[\w@]*)\s*(?:#[^#]*#)?\s*(.*)", re.DOTALL)
_READ = re.compile(rf"read\s+elements\s+from\s+file\s+(\S+)\s+{HEADER}", re.IGNORECASE)
_SUBSET = re.compile(r"(?:\(\s*\w+\s*\)\s*)?(\S+)\s+is\s+(?:a\s+)?subset\s+of\s+(\S+)", re.I)
_RANGE = re.compile(r"(\w*?)(\d{1,4})\s*-\s*\1(\d{1,4})", re.IGNORECASE)
_OPERATOR = re.compile(r"\s*([-+\\]|\bunion\b|\bintersect\b)\s*", re.IGNORECASE)


@frozen(eq=False)
class Reference:
    """Some components of a variable: one block of them, or several that were given by number."""

    variable: Variable
    blocks: tuple[Selection, ...]
    text: str

    @property
    def size(self) -> int:
        return sum(block.size for block in self.blocks)

    def read(self, values: Values) -> list[Values]:
        return [compact(block.read(values)) for block in self.blocks]

    def written(self, values: Values, new: float | Values) -> Values:
        """`new` is one value, or one for each component with the first index varying fastest."""
        start = 0
        for block in self.blocks:
            own = new
            if isinstance(new, np.ndarray):
                own = new[start : start + block.size].reshape(block.shape, order="F")
            values, start = block.written(values, own), start + block.size
        return values


def list_names_in(text: str) -> Iterator[str]:
    """The variables that a list of references names."""
    return (found[1] for found in _match_references(text))


class References:
    """Finds what references stand for, in a model and in the sets that the file adds to it."""

    def __init__(self, model: Model, file_named: Callable[[str], Path]) -> None:
        self.model = model
        self._file_named = file_named
        self._sets = {name.upper(): set_.labels for name, set_ in model.sets.items()}
        self._sets |= {theirs: self._sets.get(own, ()) for theirs, own in SET_NAMES.items()}
        self._sets["NONMAR"] = _combine_sets(self._sets["COM"], "-", self._sets["MAR"])

    def all_in(self, text: str, skipped: frozenset[str] = frozenset()) -> list[Reference]:
        return [
            self._resolve_reference(m)
            for m in _match_references(text)
            if m[1].lower() not in skipped
        ]

    def one(self, text: str) -> Reference:
        if len(found := self.all_in(text)) > 1:
            raise InputError(f"One variable is expected, not {listing(r.text for r in found)}.")
        return found[0]

    def label_of(self, element: str, set_: Set) -> str | None:
        """The set's label for an element, which may have been shortened for a HAR file."""
        found = set_.find(element) or set_.find(self._long.get(element.strip().casefold(), ""))
        return set_.labels[found[0]] if len(found) == 1 else None

    def declare(self, statement: Statement) -> None:
        """Take in an `xset`, or check an `xsubset`."""
        if statement.keyword == "xsubset":
            if not (form := _SUBSET.fullmatch(statement.rest)):
                raise InputError("Write it as `xsubset SMALL is subset of BIG`.")
            whole = self.model.sets.get(SET_NAMES.get(form[2].upper(), form[2].upper()))
            for element in self._find_set(form[1]):
                self._find_position(
                    element, Set(self._find_set(form[2])) if whole is None else whole, form[2]
                )
            return
        if not (form := _XSET.fullmatch(statement.rest)):
            raise InputError("Write it as `xset NAME (a, b, c)`.")
        if form[1].upper() in self._sets:
            raise InputError(f"There is already a set {form[1]}. Choose another name.")
        self._sets[form[1].upper()] = Set(self._list_elements(form[2].strip())).labels

    @cached_property
    def _long(self) -> dict[str, str]:
        sets = self.model.database.sets.values()
        short = shorten_labels(label for set_ in sets for label in set_.labels)
        return {form.casefold(): label for label, form in short.items()}

    def _list_elements(self, definition: str) -> tuple[str, ...]:
        if definition.startswith("(") and definition.endswith(")"):
            listed = definition[1:-1].split(",") if definition[1:-1].strip() else []
            return tuple(
                element for item in listed for element in _expand_range(strip_quotes(item))
            )
        if form := _READ.fullmatch(definition):
            header = read_har(self._file_named(form[1]))[strip_quotes(form[2])]
            return tuple(map(str.strip, header.strings))
        first, *others = _OPERATOR.split(definition.removeprefix("=").strip())
        if not (definition.startswith("=") and all(map(str.isidentifier, (first, *others[1::2])))):
            raise InputError(
                "termcore can make a set from a list of elements, from a header, or from other "
                "sets joined by -, +, union or intersect."
            )
        elements = self._find_set(first)
        for operator, other in zip(others[::2], others[1::2], strict=True):
            elements = _combine_sets(elements, operator.lower(), self._find_set(other))
        return elements

    def _find_set(self, name: str) -> tuple[str, ...]:
        if (labels := self._sets.get(name.upper())) is None:
            raise InputError(
                f"There is no set {name}. {suggest(name, self._sets)} An element needs quotes."
            )
        return labels

    def _find_position(self, element: str, set_: Set, set_name: str) -> int:
        if (label := self.label_of(element, set_)) is None:
            raise InputError(f"{element!r} is not in {set_name}. {suggest(element, set_.labels)}")
        return set_.labels.index(label)

    def _resolve_reference(self, found: re.Match[str]) -> Reference:
        name, text = found[1], found[0].strip(" ,\t\n")
        given = [] if found[2] is None else split_outside_quotes(found[2], ",")
        arguments = [argument.strip() for argument in given]
        national = [argument.lower() for argument in arguments[1:]] == [f'"{NATIONAL}"'.lower()]
        if name.lower() == "mainmacro" and national:
            name, arguments = "NatMacro", arguments[:1]
        variable = self.model.registry.variable(name)
        whole = self.model.whole(variable)
        if found[3]:
            return Reference(variable, tuple(_select_by_number(whole, found[3])), text)
        if arguments and len(arguments) != len(whole.axes):
            form = f"{whole.name}({', '.join(whole.axes)})" if whole.axes else whole.name
            raise InputError(f"{text} has the wrong count of arguments. The form is {form}.")
        chosen = tuple(map(self._find_positions, arguments, whole.sets, whole.axes))
        return Reference(variable, (evolve(whole, positions=chosen or whole.positions),), text)

    def _find_positions(self, argument: str, set_: Set, axis: str) -> tuple[int, ...] | None:
        if argument.startswith('"'):
            return (self._find_position(strip_quotes(argument), set_, axis),)
        if not (elements := self._find_set(argument)):
            raise InputError(f"The set {argument} is empty.")
        positions = tuple(dict.fromkeys(self._find_position(name, set_, axis) for name in elements))
        return None if positions == tuple(range(len(set_))) else positions


def _match_references(text: str) -> Iterator[re.Match[str]]:
    start = 0
    while found := _REFERENCE.match(text, start):
        yield found
        start = found.end()
    if not start or text[start:].strip():
        raise InputError(
            f"{text[start:].strip()[:60]!r} is not a variable. Write one like xcap or "
            'xcap("Mining", DST), with straight quotes.'
        )


def _select_by_number(whole: Selection, numbers: str) -> Iterator[Selection]:
    seen: set[int] = set()
    for span in re.findall(_NUMBERS, numbers):
        first, last = int(span.partition("-")[0]), int(span.rpartition("-")[2])
        if not 1 <= first <= last <= whole.size:
            raise InputError(f"{whole.name} has the components 1 to {whole.size}, not {span}.")
        if len(seen) + last - first >= _MOST_NUMBERED:
            raise InputError(f"Name more than {_MOST_NUMBERED:,} components by their sets.")
        if not seen.isdisjoint(range(first, last + 1)):
            raise InputError(f"{span} repeats a component of {whole.name}.")
        seen.update(range(first, last + 1))
        for number in range(first - 1, last):
            cell = np.unravel_index(number, whole.shape, order="F")
            yield evolve(whole, positions=tuple((int(k),) for k in cell))


def _expand_range(item: str) -> list[str]:
    """`ind1 - ind3` stands for three elements."""
    if not (form := _RANGE.fullmatch(item)):
        return [item]
    numbers = range(int(form[2]), int(form[3]) + 1)
    return [f"{form[1]}{number:0{len(form[2])}}" for number in numbers] or [item]


def _combine_sets(
    first: tuple[str, ...], operator: str, second: tuple[str, ...]
) -> tuple[str, ...]:
    if operator in ("+", "union"):
        return first + _combine_sets(second, "-", first)
    others = {label.casefold() for label in second}
    return tuple(k for k in first if (k.casefold() in others) == (operator == "intersect"))

"""The arrays that a factored database holds as formulas, in a group of its netCDF file.

The group's text `formulas` is JSON. It lists each formula after those that are its factors, and
says which are the database's arrays. Numbers stand once in the file, whoever shares them.
"""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from termcore.algebra import Formula, Values
from termcore.database import Database
from termcore.errors import InputError
from termcore.formats.databases.description import describe_array
from termcore.formats.databases.steps import DEEPEST, count_depth, require_valid_steps
from termcore.support.memory import require_memory

GROUP = "factors"
_TEXT = "formulas"
_SAMPLE = 64  # cells, which tell nearly all unequal factors apart

Reference = tuple[str, str | int]  # an array of the database, a variable of the group, or a formula


def write_formulas(file: Any, database: Database, compress: bool) -> None:
    writer = _Writer(file.createGroup(GROUP), compress)
    formulas = {}
    for name, held in database.held.items():
        if isinstance(held, Formula):
            formulas[name] = held
        else:
            writer.remember(held, ("array", name))
    arrays = {
        name: {"formula": writer.add_formula(held), **describe_array(database.schema[name])}
        for name, held in formulas.items()
    }
    text = json.dumps({"formulas": [*map(json.loads, writer.formulas)], "arrays": arrays})
    writer.add_variable(_TEXT, np.frombuffer(text.encode(), "u1"))


class _Writer:
    def __init__(self, group: Any, compress: bool) -> None:
        self._group, self._compress = group, compress
        self._stored: dict[object, list[tuple[Values, Reference]]] = {}
        self._positions: dict[Formula, int] = {}
        self.formulas: list[str] = []

    def add_formula(self, formula: Formula) -> int:
        if formula not in self._positions:
            if count_depth(formula) > DEEPEST:
                raise InputError(
                    "This factored database has been through too many shocks to be saved. Give "
                    "them together to the first database, or aggregate this one."
                )
            factors = [
                ("formula", self.add_formula(f)) if isinstance(f, Formula) else self._add_numbers(f)
                for f in formula.factors
            ]
            parts = {key: getattr(formula, key) for key in ("axes", "shape", "inner_axes", "steps")}
            if (text := json.dumps({**parts, "factors": factors})) not in self.formulas:
                self.formulas.append(text)
            self._positions[formula] = self.formulas.index(text)
        return self._positions[formula]

    def remember(self, values: Values, reference: Reference) -> None:
        self._stored.setdefault(_sample_cells(values), []).append((values, reference))

    def add_variable(self, name: str, values: Values) -> None:
        axes = [f"length_{length}" for length in values.shape]
        for axis, length in zip(axes, values.shape, strict=True):
            if axis not in self._group.dimensions:
                self._group.createDimension(axis, length)
        kind = "f8" if values.dtype.kind == "f" else "u1"
        packing = "zlib" if self._compress and values.ndim else None
        variable = self._group.createVariable(name, kind, axes, packing, fill_value=False)
        variable.set_auto_maskandscale(False)
        if values.size:
            variable[...] = values

    def _add_numbers(self, values: Values) -> Reference:
        for other, reference in self._stored.get(_sample_cells(values), ()):
            if other is values or np.array_equal(other, values):
                return reference
        name = f"factor_{len(self._group.variables)}"
        self.add_variable(name, values)
        self.remember(values, ("variable", name))
        return "variable", name


def _sample_cells(values: Values) -> object:
    return values.shape, values.dtype, values.flat[:: 1 + values.size // _SAMPLE].tobytes()


def read_formulas(
    file: Any, arrays: Mapping[str, Values]
) -> dict[str, tuple[Formula, Mapping[str, Any]]]:
    """Each array's formula and description. `arrays` are those that the file holds whole."""
    if GROUP not in file.groups:
        raise InputError(
            "its formulas are missing: a program has saved it without the group "
            f"'{GROUP}'. Change a factored database with `Database.replace`."
        )
    group = file[GROUP]
    size = sum(8 * variable.size for variable in group.variables.values())
    require_memory(size, "Its factors", "Open it on a larger computer.")
    known: dict[Reference, Values | Formula] = {("array", k): v for k, v in arrays.items()}
    try:
        for name, variable in group.variables.items():
            kind = bool if variable.dtype == "u1" else float
            known["variable", name] = values = np.asarray(variable[...], kind)
            values.flags.writeable = False
        listed = json.loads(group[_TEXT][...].tobytes())
        formulas = []
        for position, entry in enumerate(listed["formulas"]):
            formulas.append(_read_formula(entry, known))
            known["formula", position] = formulas[-1]
        by_position = dict(enumerate(formulas))
        return {k: (by_position[entry["formula"]], entry) for k, entry in listed["arrays"].items()}
    except (LookupError, TypeError, OverflowError, RecursionError) as error:
        raise ValueError(f"a formula cannot be read: {error!r}") from error


def _read_formula(entry: Mapping[str, Any], known: Mapping[Reference, Values | Formula]) -> Formula:
    formula = Formula(
        tuple(entry["axes"]),
        tuple(entry["shape"]),
        entry["steps"],
        [known[kind, name] for kind, name in entry["factors"]],
        {name: (size, following) for name, (size, following) in entry["inner_axes"].items()},
    )
    require_valid_steps(formula)
    return formula

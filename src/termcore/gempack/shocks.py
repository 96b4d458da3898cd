"""A command file's shocks and subtotals, as a scenario has them."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from termcore.algebra import Values
from termcore.errors import InputError
from termcore.formats.scenario import Scenario
from termcore.gempack.blocks import cut_blocks, write_block
from termcore.gempack.references import Reference, References
from termcore.gempack.statements import Statement
from termcore.gempack.values import read_shock_values
from termcore.model.closure import Exogenous
from termcore.model.declarations import Variable
from termcore.model.selection import compact
from termcore.model.shocks import Shocker

_ORDER = {"ashock": 1, "tshock": 2}


class FileShocks:
    """Reads the statements that act on exogenous components. Files are looked for in `folder`."""

    def __init__(self, references: References, exogenous: Exogenous, folder: Path) -> None:
        self._references, self._model = references, references.model
        self._shocker = Shocker.of(self._model, exogenous, Scenario(folder=folder))
        self.without_flow: list[str] = []  # GEMPACK lets these be shocked, to no effect

    def shocks(self, statements: Sequence[Statement]) -> dict[str, Any]:
        """Values by selection. Additional and target shocks come after all the others."""
        totals: dict[Variable, Values] = {}
        for statement in sorted(statements, key=lambda s: _ORDER.get(s.keyword, 0)):
            with statement.blamed():
                left, right = statement.sides()
                shocked = self._references.one(left)
                _require_own_unit(statement.keyword, shocked.variable)
                values = read_shock_values(right, shocked, self._references, self._shocker.folder)
                new = self._check_values(shocked, values)
                before = totals.get(shocked.variable, np.array(np.nan))
                totals[shocked.variable] = _join_shocks(statement.keyword, shocked, before, new)
        return dict(entry for pair in totals.items() for entry in self._list_entries(*pair))

    def subtotals(self, statements: Sequence[Statement]) -> dict[str, tuple[str, ...]]:
        subtotals: dict[str, tuple[str, ...]] = {}
        for statement in statements:
            with statement.blamed():
                left, right = statement.sides()
                listed = [
                    (r.variable, self._check_values(r, 0.0)) for r in self._references.all_in(left)
                ]
                texts = tuple(text for pair in listed for text, _ in self._list_entries(*pair))
                title = " ".join(right.split())
                subtotals[
                    f"{title} (line {statement.line})"
                    if title.casefold() in map(str.casefold, subtotals)
                    else title
                ] = texts
        return subtotals

    def _check_values(self, shocked: Reference, values: float | Values) -> Values:
        """The values over the whole variable, NaN where none is given, if they can be shocks."""
        placed = shocked.written(np.full((1,) * len(shocked.variable.axes), np.nan), values)
        if not self._shocker.gathered(self._list_entries(shocked.variable, placed)):
            self.without_flow.append(" ".join(shocked.text.split()))
        return placed

    def _list_entries(self, variable: Variable, values: Values) -> Iterator[tuple[str, Any]]:
        for block in cut_blocks(self._model.whole(variable), ~np.isnan(values)):
            if block.is_whole or block.of_data(self._model.alive(variable)).any():
                own = block.read(values)
                uniform = (compact(own) == own.flat[0]).all()
                yield write_block(block), float(own.flat[0]) if uniform else own.squeeze().tolist()


def _require_own_unit(keyword: str, variable: Variable) -> None:
    if keyword in ("final_level", "percent_change" if variable.change else "change"):
        unit = "an ordinary" if variable.change else "a percentage"
        raise InputError(
            f"TERM gives {variable.title} no initial level to work from. "
            f"Write `shock` and {unit} change."
        )


def _join_shocks(keyword: str, shocked: Reference, before: Values, new: Values) -> Values:
    twice = ~np.isnan(before) & ~np.isnan(new)
    if keyword == "ashock":
        if not shocked.variable.change and (np.nan_to_num(before * new) != 0).any():
            raise InputError(
                f"{shocked.text} has a percentage shock already, and termcore will not guess "
                "whether the two add or compound. Give their total with `tshock`."
            )
        new = np.where(twice, before + new, new)
    elif twice.any() and keyword != "tshock":
        raise InputError(f"An earlier statement shocks part of {shocked.text}. Give it one shock.")
    return np.where(np.isnan(new), before, new)

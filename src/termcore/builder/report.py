"""The report of a build: what was assumed, what was moved and by how much, what looks odd."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

from attrs import define, field, frozen

Kind = Literal["built", "assumed", "moved", "odd"]

_HEADINGS: dict[Kind, str] = {
    "built": "Built",
    "assumed": "Assumed",
    "moved": "Moved",
    "odd": "Looks odd",
}


def format_money(amount: float) -> str:
    return f"{amount:,.0f}" if abs(amount) >= 100 else f"{amount:.3g}"


@frozen
class Note:
    """One line of a report. `amount` is the value moved, in the database's money."""

    kind: Kind
    text: str
    amount: float | None = None
    is_warning: bool = False


@define
class Report:
    """The log that build steps write to. `str(report)` is Markdown."""

    title: str = ""
    notes: list[Note] = field(factory=list)

    def built(self, text: str) -> None:
        """Record a fact about the result."""
        self.notes.append(Note("built", text))

    def assumed(self, text: str) -> None:
        """Record something taken for granted because the inputs do not say."""
        self.notes.append(Note("assumed", text))

    def moved(self, text: str, amount: float, of: float | None = None) -> None:
        """Record a change to the data: its size and, if given, the total that it is part of."""
        size = format_money(amount)
        part = f" ({100 * abs(amount / of):.3g}% of {of:,.0f})" if of else ""
        self.notes.append(Note("moved", f"{text.rstrip('.')}: {size}{part}.", float(amount)))

    def odd(self, text: str) -> None:
        """Record something that the user should look at."""
        self.notes.append(Note("odd", text))

    @contextmanager
    def collect_warnings(self) -> Iterator[None]:
        """Take what is said by `warn_user` in this block, such as of unused input, as odd."""
        show = warnings.showwarning

        def collect(message: Warning | str, category: type[Warning], *others: Any) -> None:
            if category is UserWarning:
                self.notes.append(Note("odd", str(message), is_warning=True))
            else:
                show(message, category, *others)

        with warnings.catch_warnings(action="always", category=UserWarning):
            warnings.showwarning = collect  # type: ignore[assignment]
            yield

    def __str__(self) -> str:
        lines = [f"# Build report: {self.title}" if self.title else "# Build report"]
        for kind, heading in _HEADINGS.items():
            texts = dict.fromkeys(note.text for note in self.notes if note.kind == kind)
            lines += ["", f"## {heading}", "", *(f"- {text}" for text in texts or ["Nothing."])]
        return "\n".join(lines) + "\n"

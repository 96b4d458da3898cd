"""How a plugin describes a form for its command, as plain data that any front end can show."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Literal

from attrs import field, frozen

from termcore.results.sections import ReportTable

Kind = Literal[
    "text",
    "texts",
    "number",
    "flag",
    "choice",
    "choices",
    "search",
    "place",
    "variable",
    "elements",
]


@frozen
class FormField:
    """One key of a file of settings.

    Attributes:
        key: With dots, a key inside a table, such as "carbon.rate".
        kind: A "choice" takes one of its options, and "choices" several. A "search" is a text
            for which options are offered; a "place" is also offered on a map. A "variable" and
            its "elements" are for scenarios. Semicolons divide "texts", or a list of numbers.
        options: Gives each option's code, its title, and perhaps further words to find it by.
        advanced: It is folded away until it is wanted.
    """

    key: str
    label: str
    kind: Kind = "text"
    help: str = ""
    options: Callable[[], Iterable[Sequence[str]]] = field(default=tuple, kw_only=True)
    advanced: bool = field(default=False, kw_only=True)


@frozen
class FormList:
    """A key that holds any number of tables, such as events. `label` names one of them.

    Attributes:
        kinds: By its title, the keys of each kind of table. A key in none of them belongs to all.
    """

    key: str
    label: str
    fields: Sequence[FormField]
    kinds: Mapping[str, Sequence[str]] = field(factory=dict, kw_only=True)
    help: str = field(default="", kw_only=True)


@frozen
class Form:
    """A form whose answers make a TOML file for `termcore COMMAND FILE`.

    Attributes:
        run: Runs such a file, and writes a folder with a report.html. An `InputError` should
            have its `field`.
        summarise: Gives a few tables of such a folder, by which two can be compared.
        source: The name of the folder's copy of the file.
        workbook: The name of its workbook, if it has one of its own.
        examples: Files by name, which `termcore list examples` and `termcore init` also offer.
    """

    command: str
    title: str
    description: str
    fields: Sequence[FormField]
    lists: Sequence[FormList]
    run: Callable[[Path, Path], object] = field(kw_only=True)
    summarise: Callable[[Path], Iterable[ReportTable]] = field(kw_only=True)
    source: str = field(kw_only=True)
    workbook: str = field(default="", kw_only=True)
    examples: Mapping[str, Path] = field(factory=dict, kw_only=True)

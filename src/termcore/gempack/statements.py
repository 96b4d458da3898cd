"""A command file as a list of statements, each with its keyword and its line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from attrs import frozen

from termcore.errors import InputError, suggest
from termcore.formats.files import read_text

SHOCKS = ("shock", "ashock", "tshock", "percent_change", "change", "final_level")
_HONOURED = (
    *SHOCKS,
    *("exogenous", "endogenous", "rest endogenous", "swap", "subtotal", "xset", "xsubset"),
    *("file", "updated file", "verbal description"),
    *("method", "steps", "subintervals", "automatic accuracy"),
)
# These list what GEMPACK is to keep or write. termcore keeps every result.
_OUTPUTS = (
    *("cumulatively-retained", "individually-retained", "xac-retained"),
    *("xwrite", "xdisplay", "xtransfer"),
)
# The others steer GEMPACK's own arithmetic, checks and bookkeeping. Each takes one value or none.
HARMLESS = (
    *_OUTPUTS,
    *("auxiliary files", "solution file", "log file", "log only", "display file", "xfile"),
    *("check-on-read", "set elements read style", "assertions", "range test", "cpu", "postsim"),
    *("iz1", "iz2", "kz2", "nrp", "nwe", "nir", "m28", "ma48", "harwell parameter", "servants"),
    *("start with mmnz", "start with mmnz1", "start with mmnz2", "scale equations", "ssl", "sui"),
    *("condensation information file", "closure information file", "cvl file", "slc file"),
    *("extrapolation accuracy file", "equations file", "save environment file", "model", "version"),
    *("identifier", "nds", "dpn", "dws", "display width", "display length", "display decimals"),
    *("accuracy figures", "accuracy percent", "accuracy criterion", "minimum subinterval"),
    *("structurally singular solve modified equations", "intermediate extra data"),
)
_REFUSED = {
    "rest exogenous": (
        "termcore's model has more variables than yours, so it cannot tell which are meant. "
        "List the exogenous ones, then write `rest endogenous;`."
    ),
    "use environment file": "Write the closure out, with `exogenous` and `rest endogenous`.",
    "modify closure from environment file": "Write the closure out, then its swaps.",
    "use equations file": "Name the database with `file INFILE`.",
}
HEADER = r'header(?:\s+|(?="))("[^"]*"|[^\s"]{1,4})'  # GEMPACK's help has it without quotes too
_SHORTEST = 3  # letters of an abbreviated keyword
_WORD = re.compile(r"\s*([A-Za-z][\w-]*)")
# A later line that starts a statement of its own, which a forgotten semicolon would swallow.
_SWALLOWED = re.compile(
    r"\n\s*(?:(?:[at]?shock|swap|subtotal|xset|file|updated|method|steps|subintervals)\b[^=\n]*="
    r"|exogenous\s+\w+\s*$|rest\s+endog)",
    re.IGNORECASE,
)


@frozen
class Statement:
    """`keyword` is written in full and in lower case; `rest` is what follows it."""

    path: Path
    line: int
    keyword: str
    rest: str

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Errors in the block name this statement."""
        try:
            yield
        except InputError as error:
            text = " ".join(f"{self.keyword} {self.rest}".split())
            shown = text if len(text) < 150 else f"{text[:150]} ..."
            raise InputError(f"{self.path}, line {self.line}: {error}\n    {shown};") from None

    def sides(self) -> tuple[str, str]:
        """What stands before and after the equals sign."""
        left, equals, right = self.rest.partition("=")
        if not (equals and right.strip()):
            raise InputError("An equals sign and a value are expected.")
        return left.strip(), right.strip()

    def value(self) -> str:
        """The value of a statement such as `method = euler`."""
        left, right = self.sides()
        if left:
            raise InputError(f"{left!r} is not expected before the equals sign.")
        return right


def read_statements(path: Path, arguments: Sequence[str] = ()) -> list[Statement]:
    """The statements, with `<cmf>` replaced by the file's name and `<p1>`... by the arguments."""
    lines = [line.partition("!")[0] for line in read_text(path).split("\n")]
    names = {"cmf": path.stem} | {f"p{k}": str(text) for k, text in enumerate(arguments, 1)}
    used = {name.lower() for name in re.findall(r"<(\w+)>", "\n".join(lines))}
    if unused := [name for name in names if name not in used | {"cmf"}]:
        raise InputError(f"{path} has no <{unused[0]}> for the argument {names[unused[0]]!r}.")
    filled = (
        _fill_placeholders(line, names, f"{path}, line {k}") for k, line in enumerate(lines, 1)
    )
    *texts, tail = "\n".join(filled).split(";")
    statements, line = [], 1
    for text in texts:
        if text.strip():
            statements.append(_parse_statement(path, line + _count_blank_lines(text), text.strip()))
        line += text.count("\n")
    if tail.strip():
        raise InputError(
            f"{path}, line {line + _count_blank_lines(tail)}: the last statement has no semicolon. "
            "The file may have been cut short."
        )
    return statements


def strip_quotes(name: str) -> str:
    return name.strip().removeprefix('"').removesuffix('"')


def is_word(text: str, word: str) -> bool:
    """Whether a text is this keyword, whole or shortened."""
    return word.startswith(text.lower()) and len(text) >= min(_SHORTEST, len(word))


def _fill_placeholders(line: str, names: dict[str, str], place: str) -> str:
    def value(found: re.Match[str]) -> str:
        if found[1].lower() not in names:
            raise InputError(
                f"{place}: nothing is given for {found[0]}. Write the values of <p1>, <p2>... "
                "after the command file's name."
            )
        return names[found[1].lower()]

    return re.sub(r"<(\w+)>", value, line)


def _count_blank_lines(text: str) -> int:
    return text[: len(text) - len(text.lstrip())].count("\n")


def _parse_statement(path: Path, line: int, text: str) -> Statement:
    known = (*_HONOURED, *HARMLESS, *_REFUSED)
    ends = {keyword: end for keyword in known if (end := _find_keyword_end(keyword, text))}
    fitting = [keyword for keyword, end in ends.items() if end == max(ends.values())]
    exact = [keyword for keyword in fitting if keyword == " ".join(text[: ends[keyword]].split())]
    fitting = exact or fitting
    if len(fitting) != 1 and not (fitting and set(fitting) <= set(HARMLESS)):
        with Statement(path, line, "", text).blamed():
            start = " ".join(re.split(r"[=(\n]", text)[0].split()[:2])[:40]
            hint = suggest(
                start if _find_keyword_end("rest", text) else start.partition(" ")[0], known
            )
            hint = hint if hint.startswith("Did") else "If it changes no result, remove it."
            raise InputError(f"termcore cannot honour a statement that starts {start!r}. {hint}")
    statement = Statement(path, line, fitting[0], text[ends[fitting[0]] :].strip())
    with statement.blamed():
        if remedy := _REFUSED.get(statement.keyword):
            raise InputError(f"termcore cannot honour this statement. {remedy}")
        if _SWALLOWED.search(text) or (statement.keyword in HARMLESS and not _is_simple(statement)):
            raise InputError("This statement runs into the next. End it with a semicolon.")
    return statement


def _is_simple(statement: Statement) -> bool:
    """A list, or at most one value on one line."""
    if statement.keyword in _OUTPUTS:
        return "=" not in statement.rest
    value = statement.rest.partition("=")[2].strip() or statement.rest
    named = statement.keyword.endswith(("file", "files", "identifier"))
    return "=" not in value and "\n" not in value and (named or len(value.split()) == 1)


def _find_keyword_end(keyword: str, text: str) -> int:
    """Where the keyword ends, if the text starts with it; otherwise 0."""
    end = 0
    for word in keyword.split():
        if not ((found := _WORD.match(text, end)) and is_word(found[1], word)):
            return 0
        end = found.end()
    return end

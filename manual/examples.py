"""Running a page's examples, and comparing what they print with what the page shows.

The blocks run in order, in a folder that holds a copy of examples/. Before a block,
`<!-- file: NAME -->` saves it, and `<!-- tested in PATH -->` leaves it to that test.
In a console block, `...` stands for any text.
"""

import re
import shlex
import shutil
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path

import attrs
from click.testing import CliRunner

from manual import ROOT
from manual.figures import FIGURE, read_figure, texts_agree
from termcore.cli import main

BLOCK = re.compile(r"(?:^<!-- ([^\n]*) -->\n)?^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@attrs.frozen
class Line:
    """A line of output on a page, and the same with the figures that the command printed."""

    start: int
    shown: str
    printed: str

    def is_current(self) -> bool:
        return texts_agree(" ".join(self.shown.split()), " ".join(self.printed.split()))


def run_examples(page: Path, folder: Path) -> list[Line]:
    """Every line of output that the page shows. A line that no figures can mend is an error."""
    shutil.copytree(ROOT / "examples", folder / "examples")
    names = {"__name__": page.stem}
    lines: list[Line] = []
    with chdir(folder):
        for found in BLOCK.finditer(page.read_text("utf-8")):
            note, language, block = found.groups("")
            if note.startswith("file: "):
                path = Path(note.removeprefix("file: "))
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(block, "utf-8")
            elif note.startswith("tested in "):
                assert (ROOT / note.removeprefix("tested in ")).is_file(), note
            elif language == "python":
                exec(compile(block, page.name, "exec"), names)
            elif language == "console":
                lines += _run_console(block, found.start(3))
    return lines


def rewrite_examples(page: Path, folder: Path) -> None:
    text = page.read_text("utf-8")
    lines = run_examples(page, folder)
    if page.read_text("utf-8") != text:
        raise RuntimeError(f"{page.name} was edited while its examples ran. Run them again.")
    for line in reversed(lines):
        text = text[: line.start] + line.printed + text[line.start + len(line.shown) :]
    page.write_text(text, "utf-8")


def _run_console(block: str, start: int) -> Iterator[Line]:
    for entry in re.finditer(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        command, shown = entry[1].replace("\\\n", " "), entry[2]
        program, *arguments = shlex.split(command, comments=True)
        assert program == "termcore", f"No test runs: {command}"
        ran = CliRunner().invoke(main, arguments, catch_exceptions=False)
        fails = any(text.startswith("Error:") for text in shown.splitlines())
        assert (ran.exit_code != 0) == fails, f"{command}\n{ran.output}"
        for line in re.finditer(".+", shown):
            printed = _match_line(line[0], " ".join(ran.output.split()))
            assert printed is not None, f"{command}\nlacks: {line[0]}\n{ran.output}"
            yield Line(start + entry.start(2) + line.start(), line[0], printed)


def _match_line(shown: str, output: str) -> str | None:
    """The line with the figures of the closest passage that has its words."""
    parts = [" ".join(part.split()) for part in shown.split("...")]
    figures: list[str] = []
    for part in parts:
        shape = f"({FIGURE.pattern})".join(map(re.escape, FIGURE.split(part)))
        if not (passages := list(re.finditer(f"(?=({shape}))", output))):
            return None
        wanted = [read_figure(figure) for figure in FIGURE.findall(part)]
        distances = [
            sum(abs(read_figure(a) - b) for a, b in zip(p.groups()[1:], wanted, strict=True))
            for p in passages
        ]
        closest = passages[distances.index(min(distances))]
        figures += closest.groups()[1:]
        output = output[closest.end(1) :]
    remaining = iter(figures)

    def replace_figure(found: re.Match[str]) -> str:
        figure = next(remaining)
        return f"  {figure}".rjust(len(found[0])) if found[1] else figure  # keeps columns aligned

    return "...".join(
        re.sub(f"( {{2,}})?{FIGURE.pattern}", replace_figure, part) for part in shown.split("...")
    )

"""The `termcore` command.

It takes the command line, calls the API, and gives text and an exit status. Numerical libraries are
imported only by the command that runs.
"""

import atexit
import gc
import io
import sys
import warnings
from pathlib import Path
from typing import Any

import click

from termcore.cli import (
    aggregate,
    build,
    check,
    compare,
    convert,
    explain,
    export,
    init,
    listing,
    report,
    show,
    simulate,
    studies,
)
from termcore.errors import InputError, TermcoreError, warn_user
from termcore.support.version import __version__


class _Commands(click.Group):
    def main(self, *args: Any, **options: Any) -> Any:
        # Windows would write to a file or pipe in a code page that lacks most letters.
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper) and stream.isatty():
                stream.reconfigure(errors="replace")  # "?" for a letter that the terminal lacks
            elif isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        options["windows_expand_args"] = False  # xtot[*, IA] is no pattern of file names
        atexit.register(gc.freeze)  # or Python would search all its objects for garbage as it ends
        return super().main(*args, **options)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return super().get_command(ctx, cmd_name) or _find_plugin_command(cmd_name)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Plugins' commands are known by their entry points, since loading them is slow."""
        if names := _list_plugin_commands():
            with formatter.section("Commands of plugins, each with its own --help"):
                formatter.write_text(", ".join(names))

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        given = [text.partition("=")[0] for text in rest]
        for option in command.params if command else ():
            single = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
            if single and sum(map(given.count, option.opts)) > 1:
                warn_user(
                    f"{option.opts[0]} is given more than once. Only the last has any effect."
                )
        return name, command, rest

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except TermcoreError as error:
            failure = error
        except MemoryError:
            failure = InputError("Memory ran out. Aggregate the database, or close other programs.")
        except BrokenPipeError:
            raise  # as after `| head`; click ends quietly
        except OSError as error:
            failure = InputError(f"Reading or writing failed: {error}.")
        click.echo(f"Error: {failure}", err=True)
        raise click.exceptions.Exit(failure.exit_status)


def _list_plugin_commands() -> list[str]:
    """From the packages' own files: importlib.metadata would make the help half as slow again."""
    files = (own for folder in sys.path for own in Path(folder).glob("*-info/entry_points.txt"))
    texts = (own.read_text("utf-8", "replace") for own in files)
    groups = (text.partition("[termcore.commands]")[2].partition("\n[")[0] for text in texts)
    return sorted({line.split("=")[0].strip() for own in groups for line in own.split("\n")} - {""})


def _find_plugin_command(name: str) -> click.Command | None:
    """A command of the installed plugin with that name, or else of the project's plugins."""
    from termcore.host.plugins import find_installed
    from termcore.run.setup import enable_plugins

    plugins = enable_plugins([name] if name in find_installed() else None)
    return {command.name: command for _, command in plugins.each("termcore_commands")}.get(name)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"Warning: {message}", err=True)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="termcore")
def main() -> None:
    """TERM, the multi-regional general equilibrium model.

    Start with: termcore simulate us-drought
    """


for _command in (
    simulate.simulate,
    show.show,
    explain.explain,
    studies.sensitivity,
    studies.sweep,
    studies.table,
    report.report,
    export.export,
    compare.compare,
    check.check,
    convert.convert,
    build.build,
    aggregate.aggregate,
    init.init,
    listing.list_,
):
    main.add_command(_command)

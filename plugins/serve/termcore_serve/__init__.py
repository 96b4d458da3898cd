"""A web app for the project folder: forms, runs and reports, for people who type no commands."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from termcore.plugin import hook

if TYPE_CHECKING:
    import click


@hook
def termcore_commands() -> "Iterable[click.Command]":
    from termcore_serve.command import serve

    return (serve,)

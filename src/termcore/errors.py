"""The errors that users see, and help for wording them."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from typing import Any

_WARNED: ContextVar[list[str] | None] = ContextVar("warned", default=None)


class TermcoreError(Exception):
    """Root of every error that termcore raises on purpose."""

    exit_status = 1


class InputError(TermcoreError):
    """A file, name, closure, shock or plugin cannot be used as given."""

    exit_status = 2

    def __init__(self, *message: object, field: Iterable[str | int] = ()) -> None:
        super().__init__(*message)
        self._field = tuple(field)

    @property
    def field(self) -> tuple[str | int, ...]:
        """The keys that lead to the setting at fault, such as `("shocks", "aprim[Farms]")`.

        It is empty if no one setting is at fault. An error that rewords another, by
        `raise ... from`, has the other's field.
        """
        reworded = self.__cause__ or (self.__suppress_context__ and self.__context__)
        return self._field or (reworded.field if isinstance(reworded, InputError) else ())

    @field.setter
    def field(self, keys: Iterable[str | int]) -> None:
        self._field = tuple(keys)

    def __reduce__(self) -> Any:
        return type(self), self.args, {**self.__dict__, "_field": self.field}


class DamagedFileError(InputError):
    """A stored file is no longer as it was written."""


class NoSolutionError(TermcoreError):
    """The input is well formed, but no equilibrium was found."""

    exit_status = 3


@contextmanager
def in_field(*keys: str | int) -> Iterator[None]:
    """Bad input met in this block lies in the setting that these keys lead to."""
    try:
        yield
    except InputError as error:
        error.field = (*keys, *error.field)
        raise


@contextmanager
def blaming(culprit: str) -> Iterator[None]:
    """Report a crash in a plugin's code as an `InputError` that starts with these words."""
    try:
        yield
    except (TermcoreError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{culprit}. {type(error).__name__}: {error}") from error


def warn_user(message: str) -> None:
    """Mention input that has no effect, or a guess. The command line prints it as a warning."""
    if (warned := _WARNED.get()) is not None and message not in warned:
        warned.append(message)
    warnings.warn(message, stacklevel=2)


@contextmanager
def recording_warnings() -> Iterator[list[str]]:
    """A list that fills with what `warn_user` says in this block."""
    warned: list[str] = []
    token = _WARNED.set(warned)
    try:
        yield warned
    finally:
        _WARNED.reset(token)


def find_package(function: object) -> str:
    """The package that defines a function, which tells users whose it is."""
    return str(getattr(function, "func", function).__module__).partition(".")[0]


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few items, and how many were left out."""
    texts = [str(item) for item in items]
    shown = ", ".join(texts[:most])
    return shown if len(texts) <= most else f"{shown} and {len(texts) - most} more"


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence offering the known names that are closest to a misspelt one."""
    spelling = {candidate.casefold(): candidate for candidate in known}
    wanted = name.casefold()
    close = get_close_matches(wanted, spelling, n=3, cutoff=0.6)
    close = close or [candidate for candidate in spelling if wanted and wanted in candidate][:3]
    if close:
        return f"Did you mean {' or '.join(repr(spelling[match]) for match in close)}?"
    return f"Choose from {listing(spelling.values(), 12)}." if spelling else "There are none."

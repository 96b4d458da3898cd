"""How long tasks say where they are, without knowing who is listening."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float | None], None]

_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


def report_progress(task: str, fraction: float | None = None) -> None:
    """Say what is being done and, if known, the fraction of it that is finished."""
    if (listener := _listener.get()) is not None:
        listener(task, fraction)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send all progress reported inside the block to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def progress_shown() -> Iterator[None]:
    """A live line on a terminal; nothing when the output goes to a file or a pipe."""
    if not sys.stderr.isatty():
        yield
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.SpinnerColumn(),
        progress.BarColumn(bar_width=20),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as display:
        line = display.add_task("Starting", total=1.0)

        def update(task: str, fraction: float | None) -> None:
            display.update(line, description=task, completed=min(fraction or 0.0, 0.99))

        with listening(update):
            yield

"""How long tasks say where they are, without knowing who is listening."""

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

"""Runs lists of calls on several cores."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from termcore.algebra.kernels import Call, run_all

MOST_THREADS = 8


def thread_count() -> int:
    """The cores that this process may use, or TERMCORE_THREADS."""
    if (wanted := os.environ.get("TERMCORE_THREADS", "")).isdecimal():
        return max(int(wanted), 1)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_THREADS)


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(MOST_THREADS, "termcore")


def run_together(tasks: Sequence[Sequence[Call]]) -> None:
    """Each task's calls run in order, on whichever thread is free."""
    waiting = iter(tasks)
    helpers = range(min(thread_count(), len(tasks)) - 1)
    others = [_pool(os.getpid()).submit(_run_tasks, waiting) for _ in helpers]
    try:
        _run_tasks(waiting)
    finally:
        for other in others:
            other.result()


def _run_tasks(waiting: Iterator[Sequence[Call]]) -> None:
    for task in waiting:
        run_all(task)

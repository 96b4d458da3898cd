"""Work that has a process of its own: runs, which wait their turn, and questions.

A run's note in .termcore/jobs holds what was typed and how far it has got, so it outlasts both
the tab and the server. A process ends when its standard input is closed, as it is if the server
dies in any way.
"""

import json
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any, Self

import filelock

from termcore import InputError
from termcore_serve.project import Project

WAITING, RUNNING, DONE, FAILED = "waiting", "running", "done", "failed"
CANCELLED, SAVED = "cancelled", "saved"
ACTIVE = (WAITING, RUNNING)
MOST_AT_ONCE, _MOST_WAITING = 2, 20
GRACE = 3.0  # seconds in which a process may tidy up

Process = subprocess.Popen[bytes]


class Jobs:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._running: dict[str, Process] = {}
        self._asked: set[Process] = set()
        self._turn = threading.RLock()
        self._room_to_ask = threading.Semaphore(MOST_AT_ONCE)
        self._closing = threading.Event()
        self._folder_lock = filelock.FileLock(project.find_own("server.lock"), timeout=0)

    def __enter__(self) -> Self:
        self._project.find_own("jobs").mkdir(0o700, parents=True, exist_ok=True)
        self._project.find_own("").chmod(0o700)
        self._project.find_own(".gitignore").write_text("*\n")
        try:
            self._folder_lock.acquire()
        except filelock.Timeout:
            raise InputError(
                "termcore is already serving this folder. Use the address that it printed, or "
                "stop it with Ctrl+C."
            ) from None
        threading.Thread(target=self._supervise, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._turn:
            self._closing.set()
            _stop(*self._running.values(), *self._asked)
        self._folder_lock.release()

    def read(self, name: str) -> dict[str, Any]:
        note = self._project.read_note(f"jobs/{name}")
        return note if {"state", "form", "typed", "title", "time"} <= note.keys() else {}

    def read_all(self) -> dict[str, dict[str, Any]]:
        """By name, the oldest first."""
        notes = {p.stem: self.read(p.stem) for p in self._project.find_own("jobs").glob("*.json")}
        return dict(sorted(filter(lambda item: item[1], notes.items()), key=lambda i: i[1]["time"]))

    def require_room(self) -> None:
        if sum(note["state"] == WAITING for note in self.read_all().values()) >= _MOST_WAITING:
            raise InputError(f"{_MOST_WAITING} runs are waiting. Save this one, and run it later.")

    def add(self, name: str, **note: Any) -> None:
        with self._turn:
            self._dismiss(name)  # that of an attempt which has only just failed
            self._project.write_note(f"jobs/{name}", note | {"time": time.time()})

    def cancel(self, name: str) -> None:
        with self._turn:
            self._dismiss(name)
            self._end(name, CANCELLED)

    def ask(self, task: str, **arguments: Any) -> Any:
        """The answer of one of the worker's functions."""
        with self._room_to_ask:
            with self._turn:
                if self._closing.is_set():
                    raise InputError("The server is stopping.")
                self._asked.add(process := self._start(task, arguments))
            line = process.stdout.readline() if process.stdout else b""
            with self._turn:
                self._asked.discard(process)
            _stop(process)
        answer = json.loads(line) if line else {"error": _word_crash(process), "field": []}
        if "error" in answer:
            raise InputError(answer["error"], field=answer["field"])
        return answer["value"]

    def _supervise(self) -> None:
        while not self._closing.wait(0.2):
            with self._turn, suppress(OSError, InputError):  # a full disk may yet be cleared
                if not self._closing.is_set():
                    self._take_turns()

    def _take_turns(self) -> None:
        for name, process in list(self._running.items()):
            if process.poll() is not None:
                self._end(name, FAILED, error=_word_crash(process))
                self._dismiss(name)
        for name, note in self.read_all().items():
            if note["state"] == DONE and name not in self._running:
                self._project.remove_note(f"jobs/{name}")
                self._project.find_own(f"jobs/{name}.lock").unlink(missing_ok=True)
            # One that is running, but not here, was cut off when the last server stopped.
            is_due = note["state"] in ACTIVE and name not in self._running
            if is_due and len(self._running) < MOST_AT_ONCE:
                self._running[name] = self._start("run_job", {"name": name})

    def _dismiss(self, name: str) -> None:
        if process := self._running.pop(name, None):
            _stop(process)

    def _end(self, name: str, state: str, **more: Any) -> None:
        if (note := self.read(name)).get("state") in ACTIVE:
            self._project.write_note(f"jobs/{name}", note | {"state": state, **more})

    def _start(self, task: str, arguments: dict[str, Any]) -> Process:
        # -P keeps the project's own files from being imported.
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "termcore_serve.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=self._project.root,
            start_new_session=True,  # Ctrl+C is for the server, which then stops it
        )
        assert process.stdin
        process.stdin.write(json.dumps([task, arguments]).encode() + b"\n")
        process.stdin.flush()
        return process


def _stop(*processes: Process) -> None:
    for process in processes:
        if process.stdin:
            process.stdin.close()
    for process in processes:
        with suppress(subprocess.TimeoutExpired):
            process.wait(GRACE + 1)
        process.kill()
        process.wait()
        if process.stdout:
            process.stdout.close()


def _word_crash(process: Process) -> str:
    return (
        f"The process ended unexpectedly, with status {process.returncode}. Memory may have run "
        "out: close other programs, or choose a smaller database."
    )

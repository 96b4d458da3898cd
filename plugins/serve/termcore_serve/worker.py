"""The process that does one task. It reads a line that names the task, and writes the answer."""

import _thread
import json
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import filelock
from attrs import asdict

import termcore
from termcore import InputError, TermcoreError
from termcore.plugin import confining, list_choices, listening
from termcore_serve.jobs import ACTIVE, DONE, FAILED, GRACE, RUNNING
from termcore_serve.project import RESULTS, Project

_BETWEEN_NOTES = 0.3  # seconds


def run_job(project: Project, name: str) -> None:
    # The process of a server that has just died may still be on its way out.
    with filelock.FileLock(project.find_own(f"jobs/{name}.lock")):
        if (note := project.read_note(f"jobs/{name}")).get("state") not in ACTIVE:
            return
        began, noted = time.time(), 0.0

        def note_progress(task: str, fraction: float | None) -> None:
            nonlocal noted
            if fraction is None or time.time() > noted + _BETWEEN_NOTES:
                progress = {"state": RUNNING, "task": task, "fraction": fraction, "began": began}
                project.write_note(f"jobs/{name}", note | progress)
                noted = time.time()

        def run() -> None:
            file, out = project.find(f"{name}.toml"), project.find(f"{RESULTS}/{name}")
            with listening(note_progress):
                project.forms[note["form"]].run(file, out)

        note_progress("Starting", None)
        ending = _attempt(run)
        state = FAILED if "error" in ending else DONE
        project.write_note(f"jobs/{name}", note | ending | {"state": state})


def describe_model(project: Project, table: dict[str, Any]) -> dict[str, Any]:
    choices = list_choices(table)
    sets = {
        axis: {"labels": own.labels, "titles": own.titles, "codes": own.codes, "groups": own.groups}
        for axis, own in choices.sets.items()
    }
    return asdict(choices, filter=lambda field, _: field.name != "sets") | {"sets": sets}


def summarise_results(project: Project, names: list[str]) -> list[dict[str, Any]]:
    return [
        {table.title: table.columns for table in saved.form.summarise(saved.path)}
        for saved in map(project.open_result, names)
    ]


def write_workbook(project: Project, name: str, path: str) -> None:
    termcore.load_result(project.open_result(name).path).export(project.find(path))


def _attempt(work: Callable[[], Any]) -> dict[str, Any]:
    try:
        return {"value": work()}
    except TermcoreError as error:
        return {"error": str(error), "field": error.field if isinstance(error, InputError) else []}
    except MemoryError:
        return {"error": "Memory ran out. Choose a smaller database.", "field": []}
    except Exception as error:
        traceback.print_exc()
        return {"error": f"termcore failed. {type(error).__name__}: {error}", "field": []}


def _end_with_server() -> None:
    """An interrupt lets half-written files be removed, but a long computation may not heed it."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    _thread.interrupt_main()
    time.sleep(GRACE)
    os._exit(1)


def main() -> None:
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # whatever a plugin prints is no part of the answer
    if not (line := sys.stdin.buffer.readline()):
        return
    name, arguments = json.loads(line)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background server ignores it
    threading.Thread(target=_end_with_server, daemon=True).start()
    tasks: list[Callable[..., Any]] = [run_job, describe_model, summarise_results, write_workbook]
    task, project = {own.__name__: own for own in tasks}[name], Project(Path.cwd().resolve())
    with confining(project.root):
        print(json.dumps(_attempt(lambda: task(project, **arguments))), file=answers, flush=True)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, BrokenPipeError):
        main()
    sys.stderr.flush()
    os._exit(0)  # the server's interrupt must not meet the interpreter as it shuts down

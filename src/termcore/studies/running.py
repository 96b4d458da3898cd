"""Getting the answers to a study's cases: from an interrupted attempt, or by solving them."""

import os
import re
import warnings
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from importlib.util import find_spec
from pathlib import Path

from attrs import frozen

from termcore.errors import DamagedFileError, InputError, TermcoreError
from termcore.formats.checksums import read_sealed_json, write_sealed_json
from termcore.formats.files import replacing
from termcore.studies.job import Answer, Case, Job
from termcore.support.memory import available_memory
from termcore.support.progress import listening, report_progress

_FORMAT_VERSION = 1
_ENTRY = re.compile(r"\.?run-[0-9a-f]{32}(\.partial-[0-9a-f]{8})?\.json")
_PROCESS_BYTES = 300e6  # a worker, before it has any data


@frozen
class Journal:
    """The runs that have finished, each in a file named by all that determines its answer."""

    folder: Path

    @classmethod
    def beside(cls, out: Path) -> "Journal":
        """Or inside it, if it is a disk of its own or its surroundings cannot be written."""
        out = out.resolve()
        if out.is_dir() and (os.path.ismount(out) or not os.access(out.parent, os.W_OK)):
            return cls(out / ".unfinished")
        return cls(out.with_name(f"{out.name}.unfinished"))

    def recall(self, case: Case) -> Answer | None:
        with suppress(OSError, DamagedFileError):  # damage costs only a solve
            entry = read_sealed_json(self._file(case))
            if entry["termcore_format"] == _FORMAT_VERSION:
                return entry["answer"]
        return None

    def keep(self, case: Case, answer: Answer) -> None:
        with replacing(self._file(case)) as temporary:
            write_sealed_json(temporary, {"termcore_format": _FORMAT_VERSION, "answer": answer})

    def discard(self) -> None:
        with suppress(OSError):
            for file in list(self.folder.iterdir()):
                if _ENTRY.fullmatch(file.name):
                    file.unlink()
            self.folder.rmdir()

    def _file(self, case: Case) -> Path:
        return self.folder / f"run-{case.key}.json"


@frozen
class Runner:
    """Where cases are solved: on `workers` local processes (0 for this one), or on a cluster."""

    workers: int | None
    scheduler: str | None
    journal: Journal | None

    def __attrs_post_init__(self) -> None:
        if self.workers is not None and (self.scheduler or self.workers < 0):
            raise InputError("Give a number of local workers, 0 or more, or else a scheduler.")
        if (self.scheduler or self.workers) and not find_spec("distributed"):
            raise InputError('Workers need dask.distributed: pip install "termcore[cluster]".')

    def answers(self, job: Job, cases: Sequence[Case]) -> tuple[list[Answer], int]:
        """An answer for each case, and how many were found in the journal."""
        known: dict[str, Answer] = {}
        for case in cases if self.journal else ():
            if self.journal and (answer := self.journal.recall(case)):
                known[case.key] = answer
        resumed = sum(case.key in known for case in cases)
        waiting = list({case.key: case for case in cases if case.key not in known}.values())
        total = len(known) + len(waiting)
        report_progress(f"Solving {len(waiting)} runs", len(known) / max(total, 1))
        try:
            with closing(self._solve_cases(job, waiting)) as solved:
                for case, answer in solved:
                    if self.journal and "failure" not in answer:  # a failure is tried again
                        self.journal.keep(case, answer)
                    known[case.key] = answer
                    report_progress(f"Solved {len(known)} of {total} runs", len(known) / total)
        except TermcoreError as error:
            if self.journal and known:
                kept = f"The runs so far are kept in {self.journal.folder}: ask again to resume."
                raise type(error)(f"{error} {kept}") from error
            raise
        return [known[case.key] for case in cases], resumed

    def _solve_cases(
        self, job: Job, cases: Sequence[Case]
    ) -> Generator[tuple[Case, Answer], None, None]:
        workers = self._suitable(job, len(cases)) if self.workers is None else self.workers
        if cases and (self.scheduler or workers):
            from termcore.studies.cluster import solve_all

            yield from solve_all(job, cases, min(workers, len(cases)), self.scheduler)
            return
        for case in cases:
            with listening(lambda *_: None):
                answer = job.solve(case)
            yield case, answer

    def _suitable(self, job: Job, count: int) -> int:
        """A worker for each core, as far as memory goes. If that is one, this process will do."""
        if self.scheduler or count < 2:
            return 0
        if not find_spec("distributed"):
            hint = 'With pip install "termcore[cluster]" they would use all cores.'
            warnings.warn(f"The runs are solved one by one. {hint}", stacklevel=2)
            return 0
        from dask.system import CPU_COUNT

        fitting = int(available_memory() // (job.bytes_to_solve + _PROCESS_BYTES))
        return workers if (workers := min(CPU_COUNT, fitting)) > 1 else 0

"""Opening users' files, and replacing files so that a failure never leaves half of one."""

import errno
import os
import re
import secrets
import shutil
import tempfile
import time
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

from termcore.errors import InputError, suggest
from termcore.formats.encodings import decode

File = str | PathLike[str]

MOST_TEXT_BYTES = 2**30
_MOST_TOML_BYTES = 2**25
_DEEPEST_TOML = 50
_ABANDONED_AFTER_SECONDS = 24 * 3600
_WINDOWS_PATH = "Write a Windows path with forward slashes, or in 'single quotes'."
_READABLE: ContextVar[tuple[Path, ...]] = ContextVar("readable", default=())


class SheetPath(type(Path())):  # type: ignore[misc]  # Python 3.11 cannot extend Path itself
    """A workbook's path, which also says the sheet to read."""

    sheet: str | None = None

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and self.sheet == getattr(other, "sheet", None)

    def __hash__(self) -> int:
        return hash(Path(self))


@contextmanager
def limiting_reading(folders: Iterable[Path]) -> Iterator[None]:
    """In this block, only files in these folders are found or opened."""
    token = _READABLE.set(tuple(folder.resolve() for folder in folders))
    try:
        yield
    finally:
        _READABLE.reset(token)


def is_readable(path: Path) -> bool:
    """Whether it lies within any limit on reading, wherever links lead."""
    folders = _READABLE.get()
    return not folders or any(map(Path(os.path.realpath(path)).is_relative_to, folders))


def _require_readable(path: Path) -> Path:
    if not is_readable(path):
        raise InputError(f"{path} is outside the project folder. Copy it into the folder.")
    return path


@contextmanager
def open_bytes(path: str | PathLike[str]) -> Iterator[BinaryIO]:
    """A file open for reading bytes; any failure says what to do about it."""
    path = _require_readable(Path(path))
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, where a file is expected.")
        with path.open("rb") as stream:
            yield stream
    except (FileNotFoundError, NotADirectoryError):
        raise _explain_absence(path) from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {_explain_failure(error)}") from None


def located(name: str | PathLike[str], folder: Path) -> Path:
    """The existing file that a recipe or scenario in `folder` names, as an absolute path.

    A name written on Windows, with backslashes or in another letter case, is found anywhere.
    """
    path = folder / Path(os.path.expanduser(name))  # noqa: PTH111 (Path's raises on "~$book.xlsx")
    if not os.path.exists(_require_readable(path)):  # noqa: PTH110 (Path's raises on an impossible name)
        path = folder
        for part in Path(os.fspath(name).replace("\\", "/")).parts:
            alike = []
            with suppress(OSError):
                alike = [entry for entry in path.iterdir() if entry.name.lower() == part.lower()]
            path = alike[0] if len(alike) == 1 else path / part
        if not os.path.exists(_require_readable(path)):  # noqa: PTH110
            raise _explain_absence(path)
    return path.resolve()


def read_bytes(path: str | PathLike[str], most: int = MOST_TEXT_BYTES) -> bytes:
    """A file's contents, unpacked if it is gzipped."""
    import gzip
    import zlib

    with open_bytes(path) as stream:
        packed = stream.read(2) == b"\x1f\x8b"
        size = stream.seek(0, os.SEEK_END)
        stream.seek(0)
        source = gzip.GzipFile(fileobj=stream) if packed else stream
        pieces: list[bytes] = []
        try:
            while size <= most and (piece := source.read(2**24)):
                pieces.append(piece)
                size = max(size, sum(map(len, pieces)))
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise InputError(f"{path} is damaged or cut short. Copy it again.") from None
    if size > most:
        raise InputError(f"{path} is larger than {most >> 20} MB, the limit for such a file.")
    return b"".join(pieces)


def read_text(path: str | PathLike[str], encoding: str | None = None) -> str:
    """A text file in any usual encoding, without byte-order mark, its lines ended by LF."""
    return decode(read_bytes(path), str(path), encoding)


def read_toml(path: str | PathLike[str]) -> dict[str, Any]:
    """The tables of a TOML file; a syntax error quotes its line."""
    text = decode(read_bytes(path, _MOST_TOML_BYTES), str(path))
    try:
        document = tomllib.loads(text)
        _require_shallow(document, _DEEPEST_TOML)
        return document
    except RecursionError:
        raise InputError(f"{path} nests its lists or tables too deeply.") from None
    except ValueError as error:
        cause, _, place = str(error).partition(" (at ")
        lines = text.rstrip().split("\n")
        found = re.match(r"line (\d+)", place)
        number = min(int(found[1]), len(lines)) if found else len(lines)
        line = lines[number - 1].strip()
        message = f"{path}, line {number}: {cause}. {_suggest_toml_remedy(cause, line)}".strip()
        raise InputError(f"{message}\n    {line[:200]}") from None


def _require_shallow(value: Any, levels: int) -> None:
    if levels < 0:
        raise RecursionError
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            _require_shallow(item, levels - 1)


def require_known_version(version: int, newest: int, subject: object = "it") -> None:
    """Refuse a stored file that a later termcore wrote."""
    if version > newest:
        raise InputError(
            f"{subject} has format version {version}, but this termcore reads up to "
            f"{newest}. Upgrade termcore to open it."
        )


def _suggest_toml_remedy(cause: str, line: str) -> str:
    if re.search("[\u201c\u201d\u2018\u2019]", line):
        return "Use straight quotes in place of curly ones."
    if re.search("[\xa0\u3000]", line):
        return "The line has a no-break space, as pasted text often does. Retype its spaces."
    if "\\" in line:
        return _WINDOWS_PATH
    if "overwrite" in cause or "twice" in cause:
        return "Each key and table may be given only once."
    if re.match(r"\w+\s*[\[(].*=", line):
        return 'Put a key that has brackets in "quotes".'
    if re.search(r"=\s*[-+]?\d+,\d+\s*(#|$)", line):
        return "Write numbers with a decimal point and no thousands separator."
    return 'Text needs "quotes".' if cause == "Invalid value" else ""


def require_writable(path: File, inputs: Iterable[File | None] = ()) -> None:
    """Find out before long work that a file could not be written, or is one of the job's inputs."""
    target = Path(path)
    try:
        _require_ordinary_file(path)
        for source in filter(None, inputs):
            if target.exists() and Path(source).exists() and target.samefile(source):
                raise InputError(
                    f"Writing {path} would replace a file that is read here. Choose another name."
                )
        if target.exists() and not target.stat().st_mode & 0o222:
            raise InputError(f"Cannot write {path}: it is marked read-only. Choose another name.")
        folder = next(parent for parent in target.resolve().parents if parent.exists())
        with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
            trial.write(b"\0")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {_explain_failure(error)}") from None


def _require_ordinary_file(path: File) -> None:
    if Path(path).is_dir():
        raise InputError(f"Cannot write {path}: it is a folder. Give a file name.")
    if Path(path).exists() and not Path(path).is_file():
        raise InputError(f"Cannot write {path}: it is not an ordinary file.")


@contextmanager
def replacing(path: str | PathLike[str]) -> Iterator[Path]:
    """A temporary path to write to. It takes the place of `path` only if the block succeeds."""
    with stage_beside(path, path) as (target, temporary):
        _require_ordinary_file(path)
        yield temporary
        flush_file(temporary)
        if target.exists():
            shutil.copymode(target, temporary)
        move(temporary, target)


@contextmanager
def stage_beside(place: File, path: File) -> Iterator[tuple[Path, Path]]:
    """The real target and a free name beside it, which is cleared away afterwards.

    `path` is the name by which the user knows it.
    """
    target = Path(place).resolve()
    prefix = f".{target.stem[:40].encode('ascii', 'ignore').decode()}.partial-"  # for netCDF
    temporary = target.parent / f"{prefix}{secrets.token_hex(4)}{target.suffix}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(target.parent, prefix)
        yield target, temporary
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {_explain_failure(error)} Nothing was changed."
        ) from error
    finally:
        _remove_path(temporary)


def _remove_abandoned(folder: Path, prefix: str) -> None:
    """Clear away what a killed process left; a recent one may belong to a living process."""
    with suppress(OSError):
        for entry in folder.iterdir():
            ours = re.fullmatch(re.escape(prefix) + r"[0-9a-f]{8}(\.[^.]*)?", entry.name)
            if ours and time.time() - entry.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                _remove_path(entry)


def _remove_path(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink()


def flush_file(path: Path) -> None:
    """Get the bytes onto the disk, which is also when some systems first report it full."""
    with path.open("r+b") as stream:
        os.fsync(stream.fileno())


def move(source: Path, target: Path) -> None:
    """Rename in one step, in place of any file that is there."""
    for pause in (0.05, 0.2, 0.5):  # on Windows a virus scanner holds a new file for a moment
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def _explain_failure(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full. Free some space, or write to another disk."
    if isinstance(error, PermissionError):
        return "permission is denied. Close it if another program, such as Excel, has it open."
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "a file has the name of one of its folders."
    return f"{error.strerror or error}."


def _explain_absence(path: Path) -> InputError:
    if re.search("[\b\t\n\f\r]", str(path)):  # "data\new.csv"
        return InputError(f"There is no file {str(path)!r}. {_WINDOWS_PATH}")
    hint = ""
    with suppress(OSError):
        hint = suggest(path.name, sorted(entry.name for entry in path.parent.iterdir()))
    return InputError(f"There is no file {path}. {hint if hint.startswith('Did') else ''}".strip())

"""Replacing our own files in a folder, all or none, and leaving the user's as they are."""

import ctypes
import os
import secrets
import shutil
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from filecmp import cmp
from itertools import count
from pathlib import Path

from termcore.errors import InputError, warn_user
from termcore.formats.files import File, flush_file, move, stage_beside

_EXCHANGE = 2  # RENAME_EXCHANGE
_INCOMING = ".incoming"  # complete new files, on their way into the folder that holds this one


@contextmanager
def replacing_folder(
    path: File, ours: Collection[str] = (), *, amending: bool = False
) -> Iterator[Path]:
    """An empty folder to fill. Only if the block succeeds do its files go into `path`.

    Args:
        ours: The files there that may be overwritten. Any other in the way gets a new name.
        amending: Those of `ours` that are not written again stay. Otherwise they are deleted.
    """
    target = Path(path).resolve()
    if target.exists() and not target.is_dir():
        raise InputError(f"Cannot write the folder {path}: a file has that name.")
    in_place = target.exists() and (amending or not _can_swap(target))
    with stage_beside(target / _INCOMING if in_place else target, path) as (_, new):
        new.mkdir()
        yield new
        written = [file.name for file in new.iterdir()]
        for name in written:
            flush_file(new / name)
        if not target.exists():
            move(new, target)
            return
        replaced = {*ours, *(name for name in written if _make_way(target, new, name, ours))}
        if in_place or not _swap_folders(target, new, replaced):
            move(new, target / _INCOMING)
            finish_replacing(target)
            for name in () if amending else replaced.difference(written):
                (target / name).unlink(missing_ok=True)


def finish_replacing(folder: Path) -> None:
    """Move in any complete set of new files that a killed process left on its way."""
    if not (incoming := folder / _INCOMING).is_dir():
        return
    try:
        for file in sorted(incoming.iterdir()):
            with suppress(FileNotFoundError):  # another process is doing the same
                move(file, folder / file.name)
        incoming.rmdir()
    except FileNotFoundError:
        return
    except OSError as error:
        raise InputError(
            f"The new files in {incoming} cannot take the place of those in {folder}: "
            f"{error.strerror}. Close any program that has one open, and use the folder again."
        ) from None


def _can_swap(folder: Path) -> bool:
    """Whether another folder can take its place, with links to the user's files."""
    return not (
        os.path.ismount(folder)
        or Path.cwd().resolve().is_relative_to(folder)
        or not os.access(folder.parent, os.W_OK)
        or any(entry.is_dir() for entry in folder.iterdir())
    )


def _make_way(folder: Path, new: Path, name: str, ours: Collection[str]) -> bool:
    """Whether a file may be overwritten. One of the user's is given another name instead."""
    old = folder / name
    if name in ours or (old.is_file() and cmp(old, new / name, shallow=False)):
        return True
    if os.path.lexists(old):
        names = (old.with_stem(f"{old.stem}.kept-{number}") for number in count(1))
        move(old, kept := next(free for free in names if not os.path.lexists(free)))
        warn_user(f"{name} in {folder} is not as termcore wrote it, so it is kept as {kept.name}.")
    return False


def _swap_folders(folder: Path, new: Path, replaced: Collection[str]) -> bool:
    """Put the new folder in the old one's place; False if this system cannot."""
    linked = []
    try:
        for name in (entry.name for entry in folder.iterdir() if entry.name not in replaced):
            os.link(folder / name, new / name, follow_symlinks=False)  # an open file stays open
            linked.append(name)
        shutil.copymode(folder, new)
        earlier = new if _exchange_at_once(folder, new) else _exchange_in_turn(folder, new)
    except (OSError, NotImplementedError):
        for name in linked:
            (new / name).unlink()
        return False
    with suppress(OSError):
        for entry in list(earlier.iterdir()):
            if entry.name not in replaced:  # it may have been saved since the links were made
                move(entry, folder / entry.name)
            entry.unlink(missing_ok=True)
        earlier.rmdir()
    return True


def _exchange_at_once(first: Path, second: Path) -> bool:
    """Most of Linux's file systems can, by renameat2, which Python does not offer."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    return rename is not None and rename(0, bytes(first), 0, bytes(second), _EXCHANGE) == 0


def _exchange_in_turn(folder: Path, new: Path) -> Path:
    """A kill between the two moves leaves the earlier folder whole, under the name returned."""
    earlier = folder.with_name(f"{folder.name}.earlier-{secrets.token_hex(4)}")
    try:
        move(folder, earlier)
        move(new, folder)
    finally:
        if earlier.exists() and not folder.exists():
            move(earlier, folder)
    return earlier

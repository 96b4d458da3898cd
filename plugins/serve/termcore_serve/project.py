"""The project folder: its files, its results, and the app's own notes in .termcore."""

import html
import json
import re
import secrets
import shutil
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

from attrs import frozen

from termcore import InputError
from termcore.plugin import Form, Offers, find_offers, listing, read_toml, replacing
from termcore_serve.scenarios import make_scenario_form

RESULTS, REPORT = "results", "report.html"
UPLOADS = (".csv", ".xlsx", ".xls", ".toml", ".nc", ".har", ".geojson", ".topojson", ".json")
_SETTINGS = ("termcore.toml", "pyproject.toml")
_DEEPEST = 3  # folders down, in the search for results
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # on Windows


@frozen
class Saved:
    """A result's folder, or a file of settings. `name` is its path within the project."""

    name: str
    path: Path
    form: Form
    title: str
    time: float


@frozen(slots=False)
class Project:
    root: Path

    @cached_property
    def offers(self) -> Offers:
        return find_offers()

    @cached_property
    def forms(self) -> dict[str, Form]:
        """Plugins' forms, and last the one for any scenario."""
        own = make_scenario_form(self.offers, self._offer_databases)
        return {form.command: form for form in (*self.offers.forms, own)}

    @cached_property
    def token(self) -> str:
        """It is kept, so that a form left open over a restart can still be sent."""
        if not (token := self.read_note("token").get("token")):
            self.write_note("token", {"token": (token := secrets.token_urlsafe(32))})
        return str(token)

    def find(self, name: str) -> Path:
        """A path inside the project, wherever any links in it lead."""
        with suppress(OSError, ValueError, RuntimeError):
            if (path := (self.root / name).resolve()).is_relative_to(self.root):
                return path
        raise InputError(f"{name} is outside the project folder.")

    def find_own(self, name: str) -> Path:
        return self.find(f".termcore/{name}")

    def read_note(self, name: str) -> dict[str, Any]:
        """Empty if it is missing or damaged."""
        with suppress(OSError, ValueError):
            if isinstance(note := json.loads(self.find_own(f"{name}.json").read_bytes()), dict):
                return note
        return {}

    def write_note(self, name: str, note: dict[str, Any]) -> None:
        with replacing(self.find_own(f"{name}.json")) as new:
            new.write_text(json.dumps(note), "utf-8")

    def remove_note(self, name: str) -> None:
        self.find_own(f"{name}.json").unlink(missing_ok=True)

    def choose_name(self, title: str) -> str:
        """For a new file and its result: nothing is ever run over an earlier one."""
        plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
        stem = "-".join(re.findall(r"[a-z0-9]+", plain))[:60].strip("-") or "scenario"
        for name in (f"{stem}-{k}" if k > 1 else stem for k in count(1)):
            paths = (f"{name}.toml", f"{RESULTS}/{name}", f".termcore/jobs/{name}.json")
            is_taken = any((self.root / p).exists() or (self.root / p).is_symlink() for p in paths)
            if not (is_taken or paths[0] in _SETTINGS or _DEVICES.fullmatch(name)):
                return name
        raise AssertionError

    def find_room_for(self, upload: str) -> Path:
        """Where an uploaded file goes."""
        if not re.fullmatch(r"\w[\w .,()+-]{0,119}", upload) or _DEVICES.fullmatch(upload):
            raise InputError("Give the file a name of letters, digits, spaces and hyphens.")
        if Path(upload).suffix.lower() not in UPLOADS or upload.lower() in _SETTINGS:
            raise InputError(f"Add tables, databases, maps and scenarios: {listing(UPLOADS, 12)}.")
        if (path := self.find(upload)).exists():
            raise InputError(f"The project already has {upload}. Give the new file another name.")
        return path

    def list_results(self) -> list[Saved]:
        def search(folder: Path, depth: int) -> Iterator[Saved]:
            for path in self._list_entries(folder):
                if path.is_dir() and not path.is_symlink():
                    with suppress(InputError, OSError):
                        yield self.open_result(path.relative_to(self.root).as_posix())
                        continue
                    yield from search(path, depth - 1) if depth > 1 else ()

        return sorted(search(self.root, _DEEPEST), key=lambda saved: -saved.time)

    def open_result(self, name: str) -> Saved:
        folder, report = self.find(name), self.find(f"{name}/{REPORT}")
        forms = [form for form in self.forms.values() if (folder / form.source).is_file()]
        if not (forms and report.is_file()):
            raise InputError(f"The project has no result in {name}.")
        with report.open(encoding="utf-8", errors="replace") as page:
            title = re.search(r"<title>(.*?)</title>", page.read(8000), re.DOTALL)
        time = (folder / forms[0].source).stat().st_mtime
        return Saved(name, folder, forms[0], html.unescape(title[1]) if title else name, time)

    def list_settings(self) -> list[Saved]:
        """The scenarios and studies at the top of the folder."""
        found = []
        for path in self._list_entries(self.root):
            if path.suffix == ".toml" and path.name not in _SETTINGS:
                with suppress(InputError):
                    found.append(self.open_settings(path.name))
        return sorted(found, key=lambda saved: -saved.time)

    def open_settings(self, name: str) -> Saved:
        table = read_toml(path := self.find(name))
        for form in self.forms.values():
            if any(rows.key in table for rows in form.lists):
                return Saved(name, path, form, str(table.get("title", name)), path.stat().st_mtime)
        raise InputError(f"{name} is no scenario or study.")

    def list_databases(self) -> list[str]:
        """The files that may be databases or recipes."""
        others = {*_SETTINGS, *(saved.name for saved in self.list_settings())}
        paths = (p for p in self._list_entries(self.root) if p.suffix in (".nc", ".har", ".toml"))
        return [path.name for path in paths if path.name not in others]

    def read_settings(self, path: Path) -> dict[str, Any]:
        """A file's table, in which other files are named as from the top of the project."""

        def rename(text: str, file: Path) -> str:
            inside = file.is_relative_to(self.root)
            return file.relative_to(self.root).as_posix() if inside else text

        return _map_files(read_toml(self.find(str(path))), path.parent, rename)

    def copy_tables(self, example: Path) -> None:
        """Give the project the files that an example reads, unless it has them."""

        def copy(text: str, file: Path) -> str:
            if not (target := self.find(text)).exists():
                with replacing(target) as new:
                    shutil.copyfile(file, new)
            return text

        _map_files(read_toml(example), example.parent, copy)

    def _offer_databases(self) -> list[tuple[str, str]]:
        usual = [("", f"As in {_SETTINGS[0]}")] * (self.root / _SETTINGS[0]).is_file()
        return [*usual, *((name, name) for name in self.list_databases())]

    def _list_entries(self, folder: Path) -> list[Path]:
        with suppress(OSError):
            return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
        return []


def _map_files(value: Any, folder: Path, change: Callable[[str, Path], str]) -> Any:
    """The value, with each text in it that names a file changed."""
    if isinstance(value, dict):
        return {key: _map_files(item, folder, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_map_files(item, folder, change) for item in value]
    if isinstance(value, str) and re.search(r"\.[A-Za-z]+$", value) and len(value) < 250:
        file = folder / value
        return change(value, file.resolve()) if file.is_file() else value
    return value

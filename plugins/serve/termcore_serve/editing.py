"""The pages of a form: starting one, filling it in, sending it, and following its run."""

import json
import threading
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import tomli_w
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from termcore import InputError
from termcore.plugin import Form, read_toml, replacing
from termcore_serve import entries
from termcore_serve.entries import Faults
from termcore_serve.guard import Typed
from termcore_serve.jobs import ACTIVE, DONE, FAILED, SAVED, WAITING, Jobs
from termcore_serve.pages import jobs_of, lead_to, project_of, show_page
from termcore_serve.project import RESULTS
from termcore_serve.scenarios import SIMULATE, Keys, gather_scenario, spread_scenario

_NAMING = threading.Lock()  # two forms sent at once must not take the same name


def show_start(request: Request) -> Response:
    form = _find_form(request)
    titles = {name: read_toml(path).get("title", name) for name, path in form.examples.items()}
    return show_page(request, "start", form=form, examples=titles)


def take_example(request: Request, typed: Typed) -> Response:
    form, name = _find_form(request), typed.get("example", [""])[0]
    project_of(request).copy_tables(_find_example(form, name))
    return lead_to("/form", form=form.command, example=name)


def show_form(request: Request) -> Response:
    """A new one: blank, as it was left, or as an example, a file or a result has it."""
    project, query = project_of(request), request.query_params
    if "result" in query:
        saved = project.open_result(query["result"])
        form, table = saved.form, project.read_settings(saved.path / saved.form.source)
    elif "file" in query:
        saved = project.open_settings(query["file"])
        form, table = saved.form, project.read_settings(saved.path)
    elif "draft" in query and (draft := project.read_note(f"draft-{_find_form(request).command}")):
        return _show_form(request, _find_form(request), draft)
    elif "example" in query:
        table = read_toml(_find_example(form := _find_form(request), query["example"]))
    else:
        form, table = _find_form(request), {}
    typed = entries.fill_form(form, spread_scenario(table) if form.command == SIMULATE else table)
    for rows in form.lists[:1] if not table else ():
        typed = entries.add_row(typed, rows)
    return _show_form(request, form, typed)


def take_form(request: Request, typed: Typed) -> Response:
    form, project = _find_form(request), project_of(request)
    action, *rest = typed.pop("action", ["keep"])[0].split()
    lists, focus = {rows.key: rows for rows in form.lists}, ""
    if action == "add" and rest and rest[0] in lists:
        focus = f"{rest[0]}.{entries.count_rows(typed, lists[rest[0]])}"
        typed = entries.add_row(typed, lists[rest[0]])
    elif action == "remove" and rest[1:] and rest[1].isdecimal():
        typed, focus = entries.remove_row(typed, rest[0], int(rest[1])), rest[0]
    project.write_note(f"draft-{form.command}", typed)
    if action == "keep":
        return Response(status_code=204)
    if action not in ("run", "save"):
        return _show_form(request, form, typed, focus=focus)
    table, places, faults = _read_table(form, typed)
    if not faults:
        try:
            name = _save_job(request, form, typed, table, places, action == "run")
        except InputError as error:
            faults = {"": str(error)}
        else:
            project.remove_note(f"draft-{form.command}")
            return lead_to("/job", name=name)
    return _show_form(request, form, typed, faults)


def show_job(request: Request) -> Response:
    """Its progress; afterwards its result, or else its form again."""
    name = request.query_params.get("name", "")
    if (note := jobs_of(request).read(name)).get("state", DONE) == DONE:
        return lead_to("/run", name=f"{RESULTS}/{name}")
    if note["state"] in ACTIVE:
        return show_page(request, "job", name=name, job=note)
    form, faults = _find_form(request, note["form"]), {}
    if note["state"] == FAILED:
        keys = _translate_field(note.get("field", ()), note.get("places", ()))
        at = entries.locate_fault(form, note["typed"], keys)
        faults = {at: entries.word_fault(at, note["error"])}
    typed = note["typed"] | {"job": [name]}
    return _show_form(request, form, typed, faults, state=note["state"])


def tell_progress(request: Request) -> Response:
    note = jobs_of(request).read(request.query_params.get("name", ""))
    progress = {key: note.get(key) for key in ("task", "fraction", "began")}
    return JSONResponse(progress | {"active": note.get("state") in ACTIVE})


def cancel_job(request: Request, typed: Typed) -> Response:
    jobs_of(request).cancel(name := typed.get("name", [""])[0])
    return lead_to("/job", name=name)


def list_options(request: Request) -> Response:
    """Those of a field that is searched, which are too many to send with each page."""
    form, key = _find_form(request), request.query_params.get("key")
    fields = (*form.fields, *(field for rows in form.lists for field in rows.fields))
    return JSONResponse(next((list(own.options()) for own in fields if own.key == key), []))


def describe_model(request: Request, typed: Typed) -> Response:
    """The closures, variables and sets of the scenario that is being typed."""
    project = project_of(request)
    table = entries.read_form(project.forms[SIMULATE], typed)[0]
    unused = ("title", "shocks", "swaps", "overrides", "closure", "dollars")
    settings = json.dumps({k: v for k, v in table.items() if k not in unused}, default=str)
    files = [(name, project.find(name).stat().st_mtime) for name in project.list_databases()]
    return JSONResponse(_describe_model(jobs_of(request), settings, tuple(files)))


@lru_cache(8)
def _describe_model(jobs: Jobs, settings: str, _files: object) -> Any:
    return jobs.ask("describe_model", table=json.loads(settings))


def _find_form(request: Request, command: str = "") -> Form:
    command = command or request.query_params.get("form", "")
    if command not in (forms := project_of(request).forms):
        raise InputError(f"There is no form {command!r}. Its plugin may not be installed.")
    return forms[command]


def _find_example(form: Form, name: str) -> Path:
    if name not in form.examples:
        raise InputError(f"There is no example {name!r}.")
    return form.examples[name]


def _read_table(form: Form, typed: Typed) -> tuple[dict[str, Any], list[Keys], Faults]:
    table, faults = entries.read_form(form, typed)
    table, places = gather_scenario(table, faults) if form.command == SIMULATE else (table, [])
    return table, places, faults


def _save_job(
    request: Request, form: Form, typed: Typed, table: dict[str, Any], places: list[Keys], run: bool
) -> str:
    """Only a file that the app wrote, and that has no result yet, is written again."""
    project, jobs = project_of(request), jobs_of(request)
    title, text = str(table.get("title") or _make_title(form, typed)), tomli_w.dumps(table)
    with _NAMING:
        if run:
            jobs.require_room()
        name = typed.get("job", [""])[0]
        earlier = jobs.read(name)
        file = project.find(f"{name}.toml")
        is_ours = file.is_file() and file.read_text("utf-8", "replace") == earlier.get("text")
        if not is_ours or earlier["state"] in (*ACTIVE, DONE):
            name = project.choose_name(title)
        with replacing(project.find(f"{name}.toml")) as new:
            new.write_text(text, "utf-8")
        note = {"form": form.command, "title": title, "typed": typed, "text": text}
        jobs.add(name, **note, places=places, state=WAITING if run else SAVED)
    return name


def _make_title(form: Form, typed: Typed) -> str:
    fields = [(field, "") for field in form.fields]
    fields += [(field, f"{rows.key}.0.") for rows in form.lists for field in rows.fields]
    places = ("".join(typed.get(start + f.key, ())) for f, start in fields if f.kind == "place")
    return ": ".join(filter(None, [form.title, next(filter(None, places), "")]))


def _translate_field(field: Sequence[str | int], places: Sequence[Any]) -> Sequence[str | int]:
    """`places` has keys in the file, each followed by those in the form."""
    pairs = zip(places[::2], places[1::2], strict=True)
    return next((own for keys, own in pairs if list(field[: len(keys)]) == keys), field)


def _show_form(
    request: Request, form: Form, typed: Typed, faults: Faults | None = None, **values: Any
) -> Response:
    counts = {rows.key: entries.count_rows(typed, rows) for rows in form.lists}
    values |= {"form": form, "typed": typed, "faults": faults or {}, "counts": counts}
    tables = defaultdict(list)
    for field in form.fields:
        tables[field.key.partition(".")[0] if "." in field.key else ""].append(field)
    return show_page(request, "form", tables=tables, **values)

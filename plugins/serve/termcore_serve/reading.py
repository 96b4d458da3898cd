"""The pages of what a project has: its runs, their reports and files, and comparisons."""

import secrets

from starlette.background import BackgroundTask
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response

from termcore import InputError
from termcore.plugin import replacing
from termcore_serve.comparing import pair_settings, pair_tables
from termcore_serve.guard import MOST_UPLOAD_BYTES, SANDBOX, require_size, require_token
from termcore_serve.jobs import DONE
from termcore_serve.pages import jobs_of, project_of, show_page
from termcore_serve.project import REPORT, RESULTS, Saved


def show_home(request: Request) -> Response:
    project = project_of(request)
    jobs = {k: job for k, job in jobs_of(request).read_all().items() if job["state"] != DONE}
    results = project.list_results()
    known = {*jobs, *(saved.name.removeprefix(f"{RESULTS}/") for saved in results)}
    return show_page(
        request,
        "home",
        jobs=jobs,
        results=results,
        files=[saved for saved in project.list_settings() if saved.path.stem not in known],
        drafts=[f for f in project.forms.values() if project.read_note(f"draft-{f.command}")],
    )


def show_run(request: Request) -> Response:
    saved = _open_result(request)
    tables = sorted(path.name for path in saved.path.glob("*.csv"))
    return show_page(request, "run", run=saved, files=[saved.form.source, *tables])


def send_report(request: Request) -> Response:
    path = project_of(request).find(f"{_open_result(request).name}/{REPORT}")
    return FileResponse(path, headers={"Content-Security-Policy": SANDBOX})


def send_file(request: Request) -> Response:
    saved, name = _open_result(request), request.query_params.get("file", "")
    if name not in (path.name for path in saved.path.iterdir() if path.is_file()):
        raise InputError(f"The result has no file {name}.")
    path = project_of(request).find(f"{saved.name}/{name}")
    return FileResponse(path, filename=name, media_type="application/octet-stream")


def send_workbook(request: Request) -> Response:
    project, saved = project_of(request), _open_result(request)
    name = f"{saved.path.name}.xlsx"
    if saved.form.workbook:
        if not (path := project.find(f"{saved.name}/{saved.form.workbook}")).is_file():
            raise InputError(f"{saved.name} has lost its workbook. Copy the run, and run it again.")
        return FileResponse(path, filename=name)
    path = project.find_own(f"{secrets.token_hex(8)}.xlsx")
    jobs_of(request).ask("write_workbook", name=saved.name, path=str(path))
    return FileResponse(path, filename=name, background=BackgroundTask(path.unlink))


def show_comparison(request: Request) -> Response:
    project, names = project_of(request), request.query_params.getlist("name")
    if len(names) != 2:
        raise InputError("Tick exactly two runs to compare.")
    runs = list(map(project.open_result, names))
    if runs[0].form is not runs[1].form:
        kinds = " and ".join(run.form.title.lower() for run in runs)
        raise InputError(f"Compare two runs of one kind. These are of two: {kinds}.")
    runs.sort(key=lambda run: run.time)
    tables = jobs_of(request).ask("summarise_results", names=[run.name for run in runs])
    settings = pair_settings(*(project.read_settings(run.path / run.form.source) for run in runs))
    return show_page(request, "compare", runs=runs, settings=settings, tables=pair_tables(*tables))


async def take_upload(request: Request) -> Response:
    """The body is the file itself, so that it goes nowhere but into the project."""
    require_token(request, request.headers.get("x-token", ""))
    require_size(request, MOST_UPLOAD_BYTES)
    path = project_of(request).find_room_for(request.query_params.get("name", ""))
    with replacing(path) as new, new.open("wb") as file:
        async for piece in request.stream():
            file.write(piece)
    return JSONResponse({"name": path.name})


def _open_result(request: Request) -> Saved:
    return project_of(request).open_result(request.query_params.get("name", ""))

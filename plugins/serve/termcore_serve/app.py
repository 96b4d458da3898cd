"""The app's addresses, and what it shows when a request cannot be met."""

from pathlib import Path

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from termcore import InputError
from termcore.plugin import read_vendored
from termcore_serve import editing, reading
from termcore_serve.guard import Guard
from termcore_serve.jobs import Jobs
from termcore_serve.pages import show_page, take_post
from termcore_serve.project import Project

_VENDORED = {"charts.js": "text/javascript", "counties.json": "application/json"}
_ROUTES = [
    Route("/", reading.show_home),
    Route("/run", reading.show_run),
    Route("/report", reading.send_report),
    Route("/file", reading.send_file),
    Route("/workbook", reading.send_workbook),
    Route("/compare", reading.show_comparison),
    Route("/upload", reading.take_upload, methods=["POST"]),
    Route("/start", editing.show_start),
    Route("/start", take_post(editing.take_example), methods=["POST"]),
    Route("/form", editing.show_form),
    Route("/form", take_post(editing.take_form), methods=["POST"]),
    Route("/options", editing.list_options),
    Route("/model", take_post(editing.describe_model), methods=["POST"]),
    Route("/job", editing.show_job),
    Route("/progress", editing.tell_progress),
    Route("/cancel", take_post(editing.cancel_job), methods=["POST"]),
    Mount("/static", StaticFiles(directory=Path(__file__).parent / "static")),
]


def make_app(project: Project, jobs: Jobs, port: int) -> Starlette:
    app = Starlette(
        routes=[*_ROUTES, *(Route(f"/vendor/{name}", _send_vendored) for name in _VENDORED)],
        middleware=[Middleware(Guard, port)],
        exception_handlers=dict.fromkeys((HTTPException, InputError, OSError, 500), _show_fault),
    )
    app.state.project, app.state.jobs = project, jobs
    assert project.token  # made now, so that two first requests do not each make one
    return app


def _send_vendored(request: Request) -> Response:
    name = request.url.path.rpartition("/")[2]
    return Response(read_vendored(name), media_type=_VENDORED[name])


def _show_fault(request: Request, error: Exception) -> Response:
    status, text = 400, str(error)
    if isinstance(error, HTTPException):
        status, text = error.status_code, error.detail
    elif not isinstance(error, InputError | OSError):
        status, text = 500, f"The app met a fault of its own ({error!r}). Its terminal says more."
    if "text/html" not in request.headers.get("accept", ""):
        return JSONResponse({"error": text}, status)
    return show_page(request, "fault", status, text=text)

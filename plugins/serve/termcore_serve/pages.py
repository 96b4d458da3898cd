"""What every page needs: the project, the templates, and handling of a post."""

import time
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.templating import Jinja2Templates

from termcore_serve.guard import Typed, read_post
from termcore_serve.jobs import Jobs
from termcore_serve.project import UPLOADS, Project


def make_link(path: str, **query: str) -> str:
    return f"{path}?{urlencode(query)}"


_TEMPLATES = Jinja2Templates(Path(__file__).parent / "templates")
_TEMPLATES.env.globals |= {"link": make_link, "uploads": UPLOADS}
_TEMPLATES.env.filters["date"] = lambda at: time.strftime("%d %b %Y, %H:%M", time.localtime(at))


def project_of(request: Request) -> Project:
    return request.app.state.project


def jobs_of(request: Request) -> Jobs:
    return request.app.state.jobs


def show_page(request: Request, template: str, status: int = 200, **values: Any) -> Response:
    values["project"] = project_of(request)
    return _TEMPLATES.TemplateResponse(request, f"{template}.html", values, status)


def lead_to(path: str, **query: str) -> Response:
    return RedirectResponse(make_link(path, **query) if query else path, 303)


def take_post(
    handle: Callable[[Request, Typed], Response],
) -> Callable[[Request], Awaitable[Response]]:
    async def answer(request: Request) -> Response:
        return await run_in_threadpool(handle, request, await read_post(request))

    return answer

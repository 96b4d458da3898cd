"""What keeps other sites, open in the same browser, from using the app."""

import secrets
from urllib.parse import parse_qsl

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

Typed = dict[str, list[str]]  # what a form holds, by the names of its inputs

MOST_UPLOAD_BYTES = 100 * 10**6
_MOST_FORM_BYTES = 2 * 10**6
# A report may have come from anyone, so it runs as a stranger to the app.
SANDBOX = "sandbox allow-scripts allow-downloads allow-modals; frame-ancestors 'self'"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class Guard:
    """Refuses a request that names another host, or that another site has caused."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        names = ("127.0.0.1", "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = self._find_refusal(Headers(scope=scope), scope)
        app = PlainTextResponse(refusal, 403) if refusal else self._app
        await app(scope, receive, send_with_headers)

    def _find_refusal(self, headers: Headers, scope: Scope) -> str:
        if (host := headers.get("host", "").lower()) not in self._hosts:
            return "termcore answers only at the address that it printed."
        # A link from elsewhere may lead to a page that starts no work.
        is_link = scope["method"] == "GET" and headers.get("sec-fetch-mode") == "navigate"
        is_harmless = is_link and scope["path"] in ("/", "/run", "/report")
        is_foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if headers.get("origin", f"http://{host}") != f"http://{host}" or is_foreign > is_harmless:
            return "termcore answers only its own pages."
        return ""


async def read_post(request: Request) -> Typed:
    """A posted form, if it has the token that only the app's own pages know."""
    require_size(request, _MOST_FORM_BYTES)
    typed: Typed = {}
    for name, value in parse_qsl((await request.body()).decode(errors="replace"), True):
        typed.setdefault(name, []).append(value.replace("\r\n", "\n"))
    require_token(request, typed.pop("token", [""])[0])
    return typed


def require_token(request: Request, token: str) -> None:
    if not secrets.compare_digest(token.encode(), request.app.state.project.token.encode()):
        raise HTTPException(403, "This was not sent by a page of this project. Open it again.")


def require_size(request: Request, most: int) -> None:
    if "transfer-encoding" in request.headers:
        raise HTTPException(411, "A request must state its length.")
    if int(request.headers.get("content-length", 0)) > most:
        raise HTTPException(413, f"That is more than {most // 10**6} MB, the most that is taken.")

"""termcore serve"""

import os
import socket
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import click

from termcore import InputError

_LOOPBACK, _USUAL_PORT = "127.0.0.1", 8765


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help=f"By default {_USUAL_PORT}, or any free one if that is taken.",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(port: int | None, no_browser: bool) -> None:
    """Open a web app on this folder, to set up studies, run them and read their reports."""
    import uvicorn

    from termcore_serve.app import make_app
    from termcore_serve.jobs import Jobs
    from termcore_serve.project import Project

    project = Project(Path.cwd().resolve())
    with _listen(port) as listener, Jobs(project) as jobs:
        bound = listener.getsockname()[1]
        config = uvicorn.Config(
            make_app(project, jobs, bound),
            log_level="error",
            lifespan="off",
            proxy_headers=False,
            ws="none",
            timeout_graceful_shutdown=1,
        )
        address = f"http://{_LOOPBACK}:{bound}/"
        click.echo(f"Serving {project.root} at {address}\nPress Ctrl+C to stop.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        cause = os.strerror(error.errno or 0)
        raise InputError(f"Cannot use port {port}: {cause}. Give another --port.") from None

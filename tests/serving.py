"""A real `termcore serve`, on a loopback port of its own, for a test to talk to."""

import http.client
import json
import re
import subprocess
import sys
import time
from urllib.parse import urlencode

import filelock
import psutil


class Server:
    def __init__(self, folder):
        self.folder, self.port = folder, 0

    def start(self):
        """Nothing is sent until this very process is seen to be listening."""
        command = ["-m", "termcore", "serve", "--no-browser", "--port", str(self.port)]
        self.process = subprocess.Popen(
            [sys.executable, *command], cwd=self.folder, stdout=subprocess.PIPE, text=True
        )
        with self.process.stdout:
            printed = self.process.stdout.readline() + self.process.stdout.readline()
        self.port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", printed)[1])
        sockets = psutil.Process(self.process.pid).net_connections()
        listening = [tuple(own.laddr) for own in sockets if own.status == "LISTEN"]
        assert listening == [("127.0.0.1", self.port)]
        self.address = f"http://127.0.0.1:{self.port}"
        self.token = re.search(r'name="token" content="(.*?)"', self.ask("/").text)[1]
        return self

    def stop(self):
        self.process.terminate()
        self.process.wait()

    def hold(self, name):
        """A run of this name gets its process, which then waits until the lock is released."""
        return filelock.FileLock(self.folder / f".termcore/jobs/{name}.lock")

    def list_workers(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def ask(self, path, body=None, **headers):
        assert self.process.poll() is None
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request("GET" if body is None else "POST", path, body, named)
        response = connection.getresponse()
        response.content = response.read()
        response.text = response.content.decode(errors="replace")
        connection.close()
        return response

    def post(self, path, typed, **headers):
        return self.ask(path, urlencode({"token": self.token} | typed), **headers)

    def read_job(self, name):
        return json.loads(self.ask(f"/progress?name={name}").text)

    def finish(self, name):
        wait_until(lambda: not self.read_job(name)["active"])


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return answer

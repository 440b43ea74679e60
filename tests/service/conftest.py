"""The service in a process of its own, spoken to as the panel does."""

import json
import subprocess
import sys

import pytest


class Service:
    def __init__(self):
        line = [sys.executable, "-m", "blockplan._service"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen(line, encoding="utf-8", **pipes)

    def send(self, task, **details):
        request = json.dumps({"task": task, **details}, default=str)
        print(request, file=self.process.stdin, flush=True)

    def hear(self):
        return json.loads(self.process.stdout.readline())

    def events(self):
        """Up to the last of one request."""
        heard = [self.hear()]
        while heard[-1]["event"] not in ("done", "error"):
            heard.append(self.hear())
        return heard

    def answer(self, task, **details):
        self.send(task, **details)
        last = self.events()[-1]
        assert last["event"] == "done", last
        return last

    def refusal(self, task, **details):
        self.send(task, **details)
        last = self.events()[-1]
        assert last["event"] == "error", last
        return last["message"]


@pytest.fixture(scope="session")
def service():
    running = Service()
    with running.process:
        yield running


@pytest.fixture
def own_service():
    """For a test that ends it."""
    running = Service()
    with running.process:
        yield running

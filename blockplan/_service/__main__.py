"""Answers requests, a line of JSON each, until its input closes."""

import gc
import json
import os
import queue
import threading
import traceback
from typing import IO, Any

from blockplan._errors import BlockplanError


def serve() -> None:
    os.environ["PROJ_NETWORK"] = "OFF"
    gc.set_threshold(100_000)  # or searching the libraries for garbage would stall some edits
    # What a library prints must not pass for an answer. And on Windows, loading a library hangs
    # while another thread waits on standard input.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    waiting: queue.Queue[tuple[dict[str, Any], threading.Event]] = queue.Queue()
    writing = threading.Lock()
    threading.Thread(target=_listen, args=(requests, waiting, writing), daemon=True).start()

    def tell(event: str, **details: Any) -> None:
        print(json.dumps({"event": event, **details}), file=answers, flush=True)

    from blockplan._service.tasks import Tasks

    tasks = Tasks(tell, writing)
    while True:
        request, stop = waiting.get()
        try:
            tell("done", **tasks.do(request, stop.is_set))
        except BlockplanError as error:
            tell("error", message=str(error))
        except Exception as error:  # the panel must hear of it, or it would wait for ever
            traceback.print_exc()
            tell("error", message=f"The engine failed: {error!r}.")


def _listen(requests: IO[bytes], waiting: queue.Queue[Any], writing: threading.Lock) -> None:
    stop = threading.Event()
    for line in requests:
        request = json.loads(line)
        if request["task"] != "stop":
            waiting.put((request, stop := threading.Event()))
        if request["task"] == "stop" or request.get("is_stopped"):
            stop.set()
    with writing:
        os._exit(0)  # in mid-search too


if __name__ == "__main__":
    serve()

"""Exit statuses, errors and output, for every verb."""
from __future__ import annotations

import json
import os
import select
import sys
from typing import Any, Dict

Json = Dict[str, Any]

STATUS_USAGE = 2
STATUS_TIMEOUT = 124
STATUS_PANIC = 125
STATUS_SIGNAL = 128

CHUNK = 1 << 16


class PagelabError(Exception):
    """Ends the command with a message and a status. An empty message has been given already."""

    def __init__(self, message: str, status: int = STATUS_USAGE) -> None:
        super().__init__(message)
        self.status = status


def write_all(descriptor: int, data: bytes) -> None:
    """Write without buffering. QEMU makes a terminal that it shares with us non-blocking."""
    view = memoryview(data)
    while view:
        try:
            view = view[os.write(descriptor, view):]
        except BlockingIOError:
            select.select([], [descriptor], [])


def notice(message: str) -> None:
    print(f"pagelab: {message}", file=sys.stderr)


def print_json(value: Json) -> None:
    print(json.dumps(value), flush=True)

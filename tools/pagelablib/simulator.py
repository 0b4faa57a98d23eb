"""Runs build/pagelab-sim, which also checks options and knows which policies there are."""
from __future__ import annotations

import functools
import json
import subprocess
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Iterator, Mapping, Sequence

from . import tree
from .common import STATUS_PANIC, STATUS_USAGE, Json, PagelabError
from .traces import Trace

Keys = Mapping[str, str]


def words_of(keys: Keys) -> list[str]:
    return [f"{key}={value}" for key, value in keys.items()]


def raise_for(status: int) -> None:
    if status in (STATUS_USAGE, STATUS_PANIC):
        raise PagelabError("", status)
    if status != 0:
        raise PagelabError(f"the simulator crashed (status {status}); is a policy at fault?",
                           STATUS_PANIC)


@functools.lru_cache(maxsize=None)
def catalogue() -> Json:
    """The version, the boot keys and the policies."""
    done = subprocess.run([tree.built(tree.SIMULATOR), "--catalogue"], stdout=subprocess.PIPE)
    raise_for(done.returncode)
    described: Json = json.loads(done.stdout)
    return described


def policy_named(name: str | None) -> Json:
    """Describe a policy as the user typed it, or the default one."""
    wanted = catalogue()["default_policy"] if name is None else name
    policies: list[Json] = catalogue()["policies"]
    for policy in policies:
        if policy["name"].lower().replace("_", "-") == wanted.lower().replace("_", "-"):
            return policy
    allowed = " ".join(policy["name"] for policy in policies)
    raise PagelabError(f"unknown policy '{name}'; allowed: {allowed}")


def check_keys(keys: Keys) -> None:
    """Refuse bad options in the kernel's own words, without the wait for a boot."""
    command = [str(tree.built(tree.SIMULATOR)), "--check", "--run", *words_of(keys)]
    raise_for(subprocess.run(command, stdin=subprocess.DEVNULL).returncode)


@dataclass
class Feeder:
    """Copies a trace into the simulator, and keeps any error for the main thread."""

    chunks: Iterator[bytes]
    process: subprocess.Popen[bytes]
    error: Exception | None = None

    def feed(self, pipe: IO[bytes]) -> None:
        try:
            for chunk in self.chunks:
                pipe.write(chunk)
        except BrokenPipeError:
            pass  # the simulator has found a mistake, and says so itself
        except (PagelabError, OSError) as error:
            self.error = error
            self.process.kill()  # before it can take half a trace for a whole one
        with suppress(BrokenPipeError):
            pipe.close()


def simulate(trace: Trace, keys: Keys, runs: Sequence[Keys], *, plan: Path | None = None,
             jobs: int = 1) -> Iterator[Json]:
    """Read the trace once. Yield its `trace` event, then each run's events and `report`.

    With several jobs, the reports come in the order in which the runs finish.
    """
    command = [str(tree.built(tree.SIMULATOR)), "--name", trace.name, "--jobs", str(jobs)]
    for flag, value in (("--format", trace.format), ("--page-size", trace.page_size),
                        ("--plan", plan)):
        command += [] if value is None else [flag, str(value)]
    command += words_of(keys)
    for run in runs:
        command += ["--run", *words_of(run)]

    feeder = None
    if trace.is_plain_file():
        with open(trace.name, "rb") as file:
            process = subprocess.Popen(command, stdin=file, stdout=subprocess.PIPE)
    else:
        chunks = trace.chunks()
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        feeder = Feeder(chunks, process)
        threading.Thread(target=feeder.feed, args=[process.stdin], daemon=True).start()
    assert process.stdout
    try:
        for line in process.stdout:
            if line.endswith(b"\n"):
                yield json.loads(line.decode(errors="replace"))
        process.wait()
    finally:
        process.kill()
        process.wait()
        process.stdout.close()
    if feeder and feeder.error:
        raise feeder.error
    raise_for(process.returncode)

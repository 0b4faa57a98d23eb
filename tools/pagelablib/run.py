"""pagelab run: a program on the kernel."""
from __future__ import annotations

import argparse
import os
import re
import shutil
import tempfile
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Iterator, Sequence

from . import tree
from .boot import Boot, Outcome, booted
from .common import STATUS_USAGE, Json, PagelabError, notice, print_json
from .console import STDIN, Input, owns_terminal
from .flags import add_key_arguments, add_machine_arguments, keys_from, machine_from
from .image import names_in_image
from .outputs import check_outputs, replacing
from .simulator import catalogue, check_keys, policy_named, simulate
from .traces import Trace

FUTURE_FILE = ".future"  # as in kernel/abi.h


def add_program_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--add", metavar="FILE", action="append", default=[],
                        help="put a file in / under its base name; it can be the program")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The program and its arguments come last, after --. With none, a shell runs."
    parser.add_argument("--json", action="store_true", help="print one JSON object and no more")
    add_program_arguments(parser)
    parser.add_argument("--record", metavar="TRACE", help="write the references and ticks")
    parser.add_argument("--events", metavar="LOG", help="log each fault, eviction, write-back and "
                                                        "tick as JSON Lines")
    add_key_arguments(parser)
    add_machine_arguments(parser)


def boot_from(args: argparse.Namespace, keys: dict[str, str]) -> Boot:
    """The boot that add_program_arguments and add_machine_arguments describe."""
    files = names_in_image(args.add)
    program = list(args.program)
    if program and any(Path(added) == Path(program[0]) for added in args.add):
        program[0] = Path(program[0]).name
    check_keys(keys)
    if not args.kernel:
        tree.warn_if_stale(tree.KERNEL, "kernel/**/*.[chS]")
    return Boot(program, keys, machine_from(args), files,
                input=Input(stream=not os.isatty(STDIN)))


@contextmanager
def recorded(boot: Boot) -> Iterator[Outcome]:
    """Run the program unseen, for its recording. The references are the same under any policy."""
    keys = {key: value for key, value in boot.keys.items()
            if key not in ("verbose", "log", "quiet")}
    if policy_named(keys.get("policy"))["needs_future"]:
        keys["policy"] = catalogue()["default_policy"]
    with booted(replace(boot, keys=keys, record=True, live=False)) as outcome:
        outcome.check()
        yield outcome


def restarts_the_policy(program: Sequence[str]) -> bool:
    """Such a run cannot be recorded, and `refs` knows its own future."""
    line = program[-1] if list(program[:2]) == ["sh", "-c"] else program[0]
    return bool(re.search(r"(^|[;&\n])\s*(refs|policy)(?![^\s;&])", line))


@contextmanager
def with_future(boot: Boot) -> Iterator[Boot]:
    """If the policy needs the future, record a first run and put its plan in the image."""
    if not policy_named(boot.keys.get("policy"))["needs_future"] or not boot.program \
            or restarts_the_policy(boot.program):
        yield boot
        return
    if boot.input.terminal:
        boot = replace(boot, input=Input())  # nobody could type the same thing twice
    with tempfile.TemporaryDirectory(prefix="pagelab-") as scratch:
        plan = Path(scratch) / "plan"
        with recorded(boot) as first:
            if first.report["faults"] > 0:
                for _ in simulate(Trace(str(first.recording)), {}, [], plan=plan):
                    pass
        yield replace(boot, files={**boot.files, FUTURE_FILE: plan}) if plan.exists() else boot


def result_of(outcome: Outcome) -> Json:
    report = dict(outcome.report)
    elapsed = report["user_instructions"] + report["idle_instructions"]
    report["utilisation"] = round(report["user_instructions"] / elapsed, 6) if elapsed else 1.0
    report["output"] = outcome.output.decode(errors="replace")
    report["messages"] = outcome.messages
    report["measured"] = report.pop("measured")
    return report


def save_files(outcome: Outcome, record: str | None, events: str | None) -> None:
    if events:  # even after a panic or a time-out: they tell how it came about
        with replacing(events) as file, outcome.log.open(encoding="utf-8", errors="replace") as log:
            file.writelines(line.encode() for line in log
                            if not line.startswith('{"event":"report"'))
    if record and not outcome.failure:
        with replacing(record) as file, outcome.recording.open("rb") as recording:
            shutil.copyfileobj(recording, file)


def run(boot: Boot, *, record: str | None = None, events: str | None = None) -> Json:
    """Run a program under any policy, and return what --json prints."""
    with with_future(boot) as prepared, booted(prepared) as outcome:
        if not outcome.failure or outcome.failure.status != STATUS_USAGE:
            save_files(outcome, record, events)
        outcome.check()
        return result_of(outcome)


def warn_without_ticks(result: Json, remedy: str) -> None:
    if policy_named(result["policy"])["uses_ticks"] and result["ticks"] == 0:
        notice(f"warning: {result['policy']} is driven by ticks and saw none; {remedy}")


def main(args: argparse.Namespace) -> int:
    keys = keys_from(args)
    if args.events:
        keys["log"] = "events"
    if args.json and keys.setdefault("quiet", "1") != "1":
        raise PagelabError("--json keeps the kernel's report off the console, so needs quiet=1")
    check_outputs([args.record, args.events], [*args.add, args.image, args.kernel])
    boot = replace(boot_from(args, keys), record=bool(args.record), live=not args.json)
    if boot.live and owns_terminal():
        boot.input = Input(terminal=True)

    result = run(boot, record=args.record, events=args.events)
    if result["evictions"] > 0:
        warn_without_ticks(result, "give a smaller --tick")
    if args.json:
        print_json(result)
    status: int = result["exit_status"]
    return status

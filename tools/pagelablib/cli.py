"""Chooses the verb, and turns errors into messages and exit statuses."""
from __future__ import annotations

import argparse
import importlib
import os
import signal
import sys
from types import FrameType

from . import tree
from .common import STATUS_SIGNAL, STATUS_USAGE, PagelabError, notice

# Each verb is a module with add_arguments(parser) and main(args).
VERBS = {
    "run": "boot the kernel, run a program, and print the paging report",
    "replay": "play a reference string or trace on the kernel",
    "sim": "the same on the host, from the same policy sources",
    "compare": "tables and plots across policies and sizes",
    "view": "write a web page to step through a run",
    "grade": "grade the labs of this tree",
    "policies": "list the policies",
}
MAKE_VERBS = {f"make-{target}": f"what `make {target}` runs"
              for target in ("qemu", "qemu-gdb", "gdb")}


def overview() -> str:
    verbs = "".join(f"  {name:10}{summary}\n" for name, summary in VERBS.items())
    return f"usage: pagelab VERB [options]\n\n{verbs}\nEvery verb has --help. See also --version."


def dispatch(words: list[str]) -> int:
    verb = words[0] if words else "--help"
    if verb in ("--help", "-h", "help"):
        print(overview())
        return 0 if words else STATUS_USAGE
    if verb == "--version":
        print(f"pagelab {tree.version()}")
        return 0
    summary = {**VERBS, **MAKE_VERBS}.get(verb)
    if summary is None:
        raise PagelabError(f"unknown verb '{verb}'; allowed: {' '.join(VERBS)}")

    module = importlib.import_module(f".{verb.replace('-', '_')}", __package__)
    parser = argparse.ArgumentParser(f"pagelab {verb}", description=summary, allow_abbrev=False)
    module.add_arguments(parser)
    split = words.index("--") if "--" in words else len(words)
    args, unknown = parser.parse_known_args(words[1:split])
    if unknown and not unknown[0].startswith("-"):
        raise PagelabError(f"'{unknown[0]}' is one word too many; a program goes after --, and a "
                           "reference string in quotes after --refs")
    if unknown:
        flags = dict.fromkeys(word.strip("[]") for word in parser.format_usage().split())
        allowed = " ".join(flag for flag in flags if flag.startswith("--"))
        raise PagelabError(f"unknown option '{unknown[0]}'; allowed: {allowed}")
    args.program = words[split + 1:]
    status: int = module.main(args)
    return status


def stop(number: int, _frame: FrameType | None) -> None:
    sys.exit(STATUS_SIGNAL + number)  # an exception, so that QEMU and its folder are cleaned up


def main(words: list[str]) -> int:
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, stop)
    try:
        status = dispatch(words)
        sys.stdout.flush()
        return status
    except PagelabError as error:
        if str(error):
            notice(str(error))
        return error.status
    except KeyboardInterrupt:
        return STATUS_SIGNAL + signal.SIGINT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return STATUS_SIGNAL + signal.SIGPIPE
    except OSError as error:
        notice(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return STATUS_USAGE

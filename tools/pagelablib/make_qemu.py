"""What `make qemu` runs. Its variables arrive in the environment, as PAGELAB_POLICY and so on."""
from __future__ import annotations

import argparse
import os
import shlex
from contextlib import ExitStack
from typing import Callable

from .boot import Boot, booted
from .common import PagelabError
from .console import STDIN, Input, owns_terminal
from .image import names_in_image
from .qemu import Machine
from .run import with_future
from .simulator import check_keys, policy_named

LECTURE_STRING = "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1"


def add_arguments(_parser: argparse.ArgumentParser) -> None:
    """There are none."""


def variable(name: str) -> list[str]:
    try:
        return shlex.split(os.environ.get(f"PAGELAB_{name}", ""))
    except ValueError as error:
        raise PagelabError(f"cannot split {name} into words: {error}") from None


def program_words() -> list[str]:
    """RUN as one program's words, or as a line for the shell if it has ; or & outside quotes."""
    words = variable("RUN")
    line = os.environ.get("PAGELAB_RUN", "")
    lexer = shlex.shlex(line, punctuation_chars=";&")
    lexer.whitespace_split, lexer.commenters = True, ""
    return ["sh", "-c", line] if any(set(token) <= set(";&") for token in lexer) else words


def boot_from_environment() -> Boot:
    keys = {name.lower(): " ".join(variable(name)) for name in ("POLICY", "FRAMES")
            if variable(name)}
    for word in variable("ARGS"):
        key, equals, value = word.partition("=")
        if not equals:
            raise PagelabError(f"ARGS holds key=value words, and '{word}' is not one")
        keys[key] = value
    check_keys(keys)
    return Boot(program_words(), keys, Machine(cpu=os.environ.get("PAGELAB_CPU")),
                names_in_image(variable("FILES")), live=True,
                input=Input(terminal=owns_terminal(), stream=not os.isatty(STDIN)))


def demonstration(boot: Boot) -> list[str]:
    commands = [f"refs frames=3 tick=4 tau=4 {LECTURE_STRING}"]
    if not policy_named(boot.keys.get("policy"))["needs_future"]:
        commands.append("sweep 256 4")
    if boot.input.terminal:
        commands += ["vmstat", "sh"]
    return ["sh", "-c", "; ".join(commands)]


def run_or_demonstrate(boot: Boot, adapt: Callable[[Boot], Boot] = lambda boot: boot) -> int:
    """Boot RUN, or else the demonstration. `adapt` sees only that boot, not OPT's first run."""
    ends_in_shell = boot.input.terminal and not boot.program
    with ExitStack() as cleanup:
        if boot.program:
            boot = cleanup.enter_context(with_future(boot))
        else:
            boot.program = demonstration(boot)
            boot.input.stream = False
        with booted(adapt(boot)) as outcome:
            outcome.check()
    return 0 if ends_in_shell else int(outcome.report["exit_status"])


def main(_args: argparse.Namespace) -> int:
    boot = boot_from_environment()
    if boot.input.terminal:
        print("Ctrl-A x quits." if boot.program else
              "After a short demonstration there is a shell: try `help`. `exit` or Ctrl-A x quits.")
    return run_or_demonstrate(boot)

"""Turns a check into cases. The same `draw` always gives the same cases."""
from __future__ import annotations

import hashlib
from typing import Iterator

from .dice import Dice
from .rubric import Check, Command, RandomStrings, Run
from .workloads import trace_of

PUBLIC_DRAW = "practice"
DIGEST_LENGTH = 16


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:DIGEST_LENGTH]


def key_words(keys: dict[str, str]) -> str:
    return " ".join(f"{key}={value}" for key, value in keys.items())


def as_string(keys: dict[str, str], steps: list[str]) -> Command:
    """A string has the ticks that are written in it, unless its keys ask for more."""
    return Command({**keys, "tick": keys.get("tick", "0")}, steps)


def random_steps(shape: RandomStrings, dice: Dice) -> Iterator[str]:
    for index in range(shape.length):
        if index > 0 and dice.chance(shape.tick_percent):
            yield "T"
        else:
            yield f"{1 + dice.below(shape.pages)}{'w' * dice.chance(shape.write_percent)}"


def strings_of(check: Check, draw: str) -> list[Command]:
    """Shortest first, so that the first to fail is the easiest to follow."""
    strings = list(check.strings) if draw == PUBLIC_DRAW else []
    if check.random:
        dice = Dice(draw, check.name)
        strings += [Command(check.random.keys, list(random_steps(check.random, dice)))
                    for _ in range(check.random.count)]
    return sorted((as_string(string.keys, string.words) for string in strings),
                  key=lambda string: len(string.words))


def runs_of(check: Check, draw: str) -> Iterator[Run]:
    dice = Dice(draw, check.name)
    values = {f"{{{name}}}": str(span[dice.below(len(span))]) for name, span in check.vary.items()}
    for run in check.runs:
        words = [values.get(word, word) for word in run.command.words]
        if draw == PUBLIC_DRAW or words != run.command.words:
            yield Run(Command(run.command.keys, words),
                      {name: values.get(value, value) for name, value in run.expect.items()})


def contest_trace(check: Check, draw: str) -> Command:
    steps = trace_of(check.workload, Dice(draw, check.name), int(check.keys["frames"]))
    return as_string(check.keys, steps)

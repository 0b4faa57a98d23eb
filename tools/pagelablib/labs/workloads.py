"""The contest's traces. Each generator yields (page, whether it is written) for ever."""
from __future__ import annotations

import itertools
from typing import Iterator, Tuple

from .dice import Dice

References = Iterator[Tuple[int, bool]]

LENGTH = 4000
TICK_EVERY = 8
WRITE_PERCENT = 20


def loop(dice: Dice, frames: int) -> References:
    """A circle a quarter larger than memory."""
    for page in itertools.cycle(dice.shuffled(frames + frames // 4)):
        yield page, dice.chance(WRITE_PERCENT)


def scan(dice: Dice, frames: int) -> References:
    """A hot set that nearly fills memory, under a scan of pages that are read once."""
    hot = max(1, frames - frames // 4)
    for scanned in itertools.count(hot):
        yield dice.below(hot), dice.chance(WRITE_PERCENT)
        yield scanned, False


def phases(dice: Dice, frames: int) -> References:
    """A loop just too large for memory, which moves to new pages every few turns."""
    size, turns = frames + frames // 8, 12
    for first in itertools.count(0, size):
        for page in dice.shuffled(size) * turns:
            yield first + page, dice.chance(WRITE_PERCENT)


def skewed(dice: Dice, frames: int) -> References:
    """Eight times as many pages as frames, a few of them far more popular than the rest."""
    names = dice.shuffled(8 * frames)
    while True:
        skew = dice.fraction()
        yield names[int(skew * skew * skew * skew * len(names))], dice.chance(WRITE_PERCENT)


def writers(dice: Dice, frames: int) -> References:
    """Equally popular pages, of which some are always written and the others never."""
    names = dice.shuffled(2 * frames)
    while True:
        rank = dice.below(len(names))
        yield names[rank], rank < frames - frames // 4


WORKLOADS = {make.__name__: make for make in (loop, scan, phases, skewed, writers)}


def trace_of(workload: str, dice: Dice, frames: int) -> list[str]:
    steps = []
    references = itertools.islice(WORKLOADS[workload](dice, frames), LENGTH)
    for time, (page, write) in enumerate(references, 1):
        steps += [f"{page}{'w' * write}"] + ["T"] * (time % TICK_EVERY == 0)
    return steps

"""Random numbers that depend on a few words alone, under any version of Python."""
from __future__ import annotations

import random


class Dice:
    def __init__(self, *words: object) -> None:
        # Python promises to keep random() as it is, but not randrange() or shuffle().
        self.fraction = random.Random(" ".join(map(str, words))).random

    def below(self, limit: int) -> int:
        return int(self.fraction() * limit)

    def chance(self, percent: int) -> bool:
        return self.below(100) < percent

    def shuffled(self, count: int) -> list[int]:
        return sorted(range(count), key=lambda _: self.fraction())

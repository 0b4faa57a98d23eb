"""The speed of `pagelab sim`, from starting the command to its last line."""
from __future__ import annotations

import random
import subprocess
import tempfile
import time
from pathlib import Path

from pagelablib import tree

from .cost import REPEATS, spread
from .measure import print_table

BLOCK = 100_000
BLOCKS = 200
HOT_PAGES = 900
ALL_PAGES = 100_000
HOT_SHARE = 0.98
FORMATS = {"num": "{page}\n", "rw": "{page:05x}abc R\n"}
CASES = [("num", "lru"), ("rw", "lru"), ("num", "clock"), ("num", "arc"), ("num", "opt")]


def write_trace(path: Path, line: str) -> None:
    draw = random.Random(1)
    block = "".join(line.format(page=draw.randrange(
        HOT_PAGES if draw.random() < HOT_SHARE else ALL_PAGES)) for _ in range(BLOCK))
    path.write_text(block * BLOCKS)


def millions_a_second(path: Path, policy: str) -> float:
    started = time.monotonic()
    subprocess.run([str(tree.ROOT / "tools/pagelab"), "sim", "--policy", policy, "--frames", "1024",
                    str(path)], check=True, stdout=subprocess.DEVNULL)
    return BLOCK * BLOCKS / (time.monotonic() - started) / 1e6


def speed() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for name, line in FORMATS.items():
            write_trace(Path(scratch) / name, line)
        print_table(["Format", "Policy", "Million references a second"],
                    [[f"`{name}`", f"`{policy}`",
                      spread([millions_a_second(Path(scratch) / name, policy)
                              for _ in range(REPEATS)], 0)] for name, policy in CASES])

"""pagelab sim: references on the host."""
from __future__ import annotations

import argparse

from . import playback, tree
from .simulator import simulate

add_arguments = playback.add_arguments


def main(args: argparse.Namespace) -> int:
    tree.warn_if_stale(tree.SIMULATOR, "kernel/policy/*.[ch]")
    return playback.play(args, simulate)

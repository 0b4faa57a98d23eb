"""A grading's results, as text and as Gradescope's results object."""
from __future__ import annotations

import textwrap
from dataclasses import dataclass
from typing import Sequence

from ..common import Json
from .rubric import Check, Lab

LEADERBOARD = "Efficiency"
HIDDEN_CASE = "The public cases pass, but a hidden case of the same kind does not."
NAME_WIDTH = 18


@dataclass
class Result:
    lab: Lab
    check: Check
    points: int
    text: str = ""
    secret: bool = False  # the text tells of a hidden case
    efficiency: float | None = None  # in a contest

    @property
    def passed(self) -> bool:
        failed = self.text and self.efficiency is None
        return self.points == self.check.points and not failed

    def text_for_student(self) -> str:
        """Even a panic's words could carry a hidden case out, so none of the text is kept."""
        return HIDDEN_CASE if self.secret and self.check.visibility == "visible" else self.text

    def report(self) -> str:
        marks = f"{self.points}/{self.check.points}"
        line = f"{'pass' if self.passed else 'FAIL'} {marks:>6}  " \
               f"{self.check.name:{NAME_WIDTH}} {self.check.title}"
        if not self.text:
            return line
        return f"{line}\n{textwrap.indent(self.text, '    ')}" + "\n" * (not self.passed)


def score(results: Sequence[Result]) -> int:
    return sum(result.points for result in results)


def max_score(results: Sequence[Result]) -> int:
    return sum(result.check.points for result in results)


def leaderboard_value(results: Sequence[Result]) -> float | None:
    """The mean efficiency, a failed trace counting 0. None unless a whole contest was run."""
    entries = [result for result in results if result.check.kind == "contest"]
    if not entries or len(entries) < sum(c.kind == "contest" for c in entries[0].lab.checks):
        return None
    return round(sum(entry.efficiency or 0 for entry in entries) / len(entries), 2)


def total_line(results: Sequence[Result]) -> str:
    value = leaderboard_value(results)
    return f"{results[0].lab.name}: {score(results)}/{max_score(results)}" \
        + ("" if value is None else f"; leaderboard: {value:.2f}")


def gradescope_results(results: Sequence[Result], notes: Sequence[str] = ()) -> Json:
    tests = [{"name": result.check.name, "score": result.points, "max_score": result.check.points,
              "status": "passed" if result.passed else "failed",
              "output": f"{result.check.title}\n{result.text_for_student()}".rstrip(),
              "visibility": result.check.visibility, "tags": [result.lab.name]}
             for result in results]
    whole: Json = {"score": score(results), "output": "\n".join(notes),
                   "stdout_visibility": "hidden", "tests": tests}
    if (value := leaderboard_value(results)) is not None:
        whole["leaderboard"] = [{"name": LEADERBOARD, "value": value}]
    return whole

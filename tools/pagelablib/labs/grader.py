"""Runs a lab's checks on one tree, so that no failure reaches beyond its own check."""
from __future__ import annotations

import os
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Sequence

from .build import Build
from .contest import judge_contest
from .expected import Expected, public_expected
from .failure import Failure
from .judge import judge_anomaly, judge_cases
from .results import Result
from .rubric import Check, Lab
from .trial import DEFAULT_TIMEOUT, Rig


@dataclass
class Conditions:
    hidden: Expected | None = None
    cpu: str | None = None
    timeout: float = DEFAULT_TIMEOUT  # for each boot
    deadline: float | None = None  # for the whole lab, on time.monotonic's clock
    build_user: int | None = None


def attempt(rig: Rig, check: Check, expected: Expected, result: Result) -> None:
    if check.kind == "contest":
        standing = judge_contest(rig, check, expected)
        result.points, result.efficiency = standing.points, standing.efficiency
        result.text = standing.text
    else:
        judge_cases(rig, check, expected)


def run_check(rig: Rig, check: Check, public: Expected, hidden: Expected | None) -> Result:
    """The public cases come first, since a failure there is one that the student may see."""
    result, secret = Result(rig.build.lab, check, check.points), False
    try:
        attempt(rig, check, public, result)
        if check.kind == "anomaly":
            judge_anomaly(rig, check)
        if hidden:
            secret = True
            attempt(rig, check, hidden, result)
    except Failure as failure:
        return Result(result.lab, check, 0, failure.text(check.hints), secret)
    return result


def grade(lab: Lab, checks: Sequence[Check], root: Path,
          conditions: Conditions) -> Iterator[Result]:
    public = public_expected(lab)
    with tempfile.TemporaryDirectory(prefix="pagelab-") as scratch:
        if conditions.build_user is not None:
            os.chown(scratch, conditions.build_user, -1)
        build = Build(lab, root, Path(scratch), conditions.build_user)
        build.run()
        rig = Rig(build, conditions.cpu, conditions.timeout)
        for done, check in enumerate(checks):
            if conditions.deadline is not None:  # an equal share of what is left
                now = time.monotonic()
                rig.deadline = now + (conditions.deadline - now) / (len(checks) - done)
            yield run_check(rig, check, public, conditions.hidden)

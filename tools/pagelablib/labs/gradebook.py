"""Grades a folder of submissions into a CSV file."""
from __future__ import annotations

import csv
import io
import tempfile
from pathlib import Path

from ..common import PagelabError
from ..outputs import check_outputs, csv_cell, replacing
from .build import make_or_stop
from .failure import printable
from .grader import Conditions
from .handout import write_handout
from .results import Result, leaderboard_value, max_score, score
from .rubric import Lab
from .submission import collect, grade_submission


def row_for(student: str, results: list[Result], notes: list[str]) -> list[tuple[str, object]]:
    value = leaderboard_value(results)
    failures = [f"{result.check.name}{' (hidden case)' * result.secret}: "
                f"{result.text.splitlines()[0]}" for result in results if not result.passed]
    return [("student", printable(student)), ("score", score(results)),
            ("max_score", max_score(results)), *([] if value is None else [("leaderboard", value)]),
            *((result.check.name, result.points) for result in results),
            ("notes", "; ".join(notes)), ("failures", " | ".join(failures))]


def grade_class(lab: Lab, folder: Path, out: Path, conditions: Conditions) -> None:
    entries = [path for path in sorted(folder.iterdir())
               if not path.name.startswith(".") and path.absolute() != out.absolute()]
    if not entries:
        raise PagelabError(f"{folder} holds no submissions; each is a folder or a zip inside it")
    check_outputs([out], entries)
    rows = []
    with tempfile.TemporaryDirectory(prefix="pagelab-") as scratch:
        handout = Path(scratch)
        write_handout(lab, handout)
        make_or_stop(handout, "graded-parts")
        for entry in entries:
            submission = collect(lab, entry)
            results = grade_submission(lab, submission, handout, conditions)
            student = entry.stem if entry.suffix.lower() == ".zip" else entry.name
            rows.append(row_for(student, results, submission.notes))
            print(f"{printable(student)}: {score(results)}/{max_score(results)}", flush=True)
    table = io.StringIO()
    csv.writer(table).writerows([[name for name, _ in rows[0]],
                                 *([csv_cell(cell) for _, cell in row] for row in rows)])
    with replacing(out) as file:
        file.write(table.getvalue().encode())

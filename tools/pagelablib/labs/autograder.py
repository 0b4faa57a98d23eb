"""What the zip's run_autograder runs: python3 -m pagelablib.labs.autograder ROOT SECONDS."""
from __future__ import annotations

import json
import os
import pwd
import sys
import time
from pathlib import Path

from .. import tree
from ..outputs import replacing
from .expected import read_expected
from .grader import Conditions
from .gradescope import HIDDEN
from .results import gradescope_results, total_line
from .rubric import all_labs
from .submission import collect, grade_submission


def main(root: Path, seconds: float) -> None:
    [lab] = all_labs()
    conditions = Conditions(cpu=os.environ.get("PAGELAB_CPU"), deadline=time.monotonic() + seconds)
    hidden = root / "source" / HIDDEN
    if hidden.exists():
        conditions.hidden = read_expected(hidden)
    if os.geteuid() == 0:  # or an #include could print the hidden answers as a compiler error
        conditions.build_user = pwd.getpwnam("nobody").pw_uid

    submission = collect(lab, (root / "submission").resolve())
    results = grade_submission(lab, submission, tree.ROOT, conditions)
    with replacing(root / "results/results.json") as file:
        file.write(json.dumps(gradescope_results(results, submission.notes), indent=1).encode())
    # Only the instructor sees this, so it tells of the hidden cases too.
    print(*(result.report() for result in results), total_line(results), sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]))

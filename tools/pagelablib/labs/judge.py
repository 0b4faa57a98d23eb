"""Judges reference strings step by step, and programs by the kernel's counts."""
from __future__ import annotations

import re
import shlex
from pathlib import Path

from ..common import PagelabError
from .cases import as_string, key_words, runs_of, strings_of
from .expected import Expected
from .failure import MAX_QUOTED, Failure, quoted
from .fields import read_text
from .rubric import MAX_STRING, STEP, Check, Command, Run
from .steps import Step, differences, first_drift, side_by_side, steps_from
from .trial import Rig, Trial

WRONG_DATA = "WRONG DATA"  # as user/lib/pages.h says it
STATUS_BAD_ACCESS = 139


def played(string: Command, **keys: str) -> Command:
    return Command({**string.keys, **keys}, ["refs", *string.words])


def last_words(trial: Trial) -> str:
    """What the program said, without the kernel's report after it."""
    said = trial.output.rpartition("\n\n")[0] or trial.output
    return quoted(said[-MAX_QUOTED:])


def wrong_ending(trial: Trial, wanted: int = 0) -> Failure | None:
    if trial.failure or (status := trial.counts["exit_status"]) == wanted:
        return trial.failure
    if WRONG_DATA in trial.output:
        symptom, what = "wrong data", "a page did not hold what it should"
    elif wanted == STATUS_BAD_ACCESS:
        symptom, what = "survived", "the program should have been killed for a bad access"
    elif status == STATUS_BAD_ACCESS:
        symptom, what = "killed", "the program was killed, and should not have been"
    else:
        symptom, what = "stopped", "the program did not end as it should"
    return Failure("wrong answer", f"{what} (exit status {status}, not {wanted})",
                   last_words(trial), symptom=symptom)


def readable_steps(trial: Trial, string: Command) -> list[Step]:
    steps = []
    try:
        for step in steps_from(trial.events, string.words):
            step.rows()
            if not len(step.pages) == len(step.r) == len(step.m):
                break
            steps.append(step)
    except (KeyError, TypeError, ValueError, IndexError):
        pass  # a kernel that has trampled on its log is judged on the part before that
    return steps


def string_to_step(string: Command, steps: int) -> Command:
    """The shortest start of a string that has so many steps, counting those of tick=N."""
    period, references = int(string.keys["tick"]), 0
    for length, word in enumerate(string.words, 1):
        references += word != "T"
        if length + (references // period if period else 0) >= steps:
            return Command(string.keys, string.words[:length])
    return string


def judge_string(rig: Rig, string: Command, expected: list[Step]) -> None:
    trial = rig.boot(played(string, log="steps"))
    actual = readable_steps(trial, string)
    agreed = 0
    while agreed < min(len(expected), len(actual)) \
            and not differences(expected[agreed], actual[agreed]):
        agreed += 1

    columns = {"yours before": actual[agreed - 1]} if agreed else {}
    failure = wrong_ending(trial)
    # A kernel that had to be stopped has not written the end of its log.
    step_is_known = agreed < len(expected) and not (failure and failure.kind in ("hang", "flood"))
    if agreed < min(len(expected), len(actual)):
        symptom, words = differences(expected[agreed], actual[agreed])[0]
        failure, step_is_known = Failure("wrong answer", words, symptom=symptom), True
        columns.update(expected=expected[agreed], yours=actual[agreed])
        if drift := first_drift(expected[:agreed], actual):  # the cause, more often than not
            failure.symptoms.insert(0, drift[0])
            failure.details.append(drift[1])
    elif not failure and len(actual) != len(expected):
        failure = Failure("wrong answer", f"the kernel logged {len(actual)} steps, not "
                                          f"{len(expected)}", symptom="stopped")
    elif step_is_known:
        columns["expected"] = expected[agreed]
    if not failure:
        return
    if failure.kind not in ("not implemented yet", "build error"):
        string = string_to_step(string, agreed + 1) if step_is_known else string
        where = f"At step {agreed + 1}, the last, of" if step_is_known else "On"
        failure.details[:0] = [f"{where} this string, with {key_words(string.keys)}:",
                               "  " + " ".join(string.words),
                               side_by_side(columns) if step_is_known else ""]
        failure.reproduce = rig.gdb_command(played(string))
    raise failure


def wrong_count(run: Run, counts: dict[str, int]) -> Failure | None:
    for name, wanted in run.expect.items():
        least = int(wanted.lstrip(">="))
        if counts[name] < least or (counts[name] > least and not wanted.startswith(">=")):
            return Failure("wrong answer", f"expected {name.replace('_', ' ')}: "
                           f"{wanted.replace('>=', 'at least ')}; yours: {counts[name]}",
                           symptom=name)
    return None


def judge_run(rig: Rig, run: Run) -> None:
    trial = rig.boot(run.command)
    failure = wrong_ending(trial, int(run.expect["exit_status"].lstrip(">="))) \
        or wrong_count(run, trial.counts)
    if not failure:
        return
    if failure.kind not in ("not implemented yet", "build error"):
        failure.details.insert(0, f"While running `{shlex.join(run.command.words)}`, with "
                                  f"{key_words(run.command.keys)}.")
        failure.reproduce = rig.gdb_command(run.command)
    raise failure


def judge_cases(rig: Rig, check: Check, expected: Expected) -> None:
    for string in strings_of(check, expected.draw):
        judge_string(rig, string, list(map(Step.decode, expected.answer_to(string))))
    for run in runs_of(check, expected.draw):
        judge_run(rig, run)


def read_answer(path: Path, file: str) -> list[str]:
    try:
        text = read_text(path)
    except (PagelabError, OSError):
        raise Failure("wrong answer", f"{file} is missing, or is not plain text") from None
    words = re.sub(r"#.*", "", text).replace(",", " ").split()
    if not words:
        raise Failure("not implemented yet", f"{file} holds no string")
    for word in words:
        if not STEP.fullmatch(word) or not word.isdecimal():
            raise Failure("wrong answer", f"{file} holds '{word[:MAX_STRING]}', which is not a "
                                          "page number")
    if len(words) > MAX_STRING:
        raise Failure("wrong answer", f"{file} holds more than {MAX_STRING} references")
    return words


def judge_anomaly(rig: Rig, check: Check) -> None:
    """The student's own policy counts the faults: the check's strings have shown it to be right."""
    words = read_answer(rig.build.root / rig.build.source_of(check.answer_file), check.answer_file)
    frames, faults = int(check.keys["frames"]), []
    for size in (frames, frames + 1):
        command = played(as_string(check.keys, words), frames=str(size))
        trial = rig.boot(command)
        if failure := wrong_ending(trial):
            failure.reproduce = rig.gdb_command(command)
            raise failure
        faults.append(trial.counts["faults"])
    if faults[1] <= faults[0]:
        failure = Failure("wrong answer", f"the string in {check.answer_file} has {faults[0]} "
                          f"faults with {frames} frames and {faults[1]} with {frames + 1}, which "
                          "is no anomaly", symptom="no anomaly")
        failure.reproduce = (f"To see both tables:\n  tools/pagelab sim --steps --policy "
                             f"{check.keys['policy']} --frames {frames},{frames + 1} "
                             f"{check.answer_file}")
        raise failure

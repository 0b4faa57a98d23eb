"""Reads labs/NAME/rubric.json. docs/teaching.md describes the format."""
from __future__ import annotations

import re
import shlex
from dataclasses import dataclass, field
from pathlib import Path

from .. import tree
from ..common import PagelabError
from .fields import Fields, read_json
from .workloads import WORKLOADS

RUBRIC_VERSION = 1
LABS = tree.ROOT / "labs"
POLICY_FOLDER = "kernel/policy"

KINDS = ("strings", "programs", "anomaly", "contest")
VISIBILITIES = ("visible", "after_due_date", "after_published", "hidden")  # Gradescope's
COUNTS = ("exit_status", "faults", "evictions", "writebacks", "ticks", "zero_fills", "file_reads",
          "swap_ins", "disk_reads", "disk_writes", "leaked_frames", "leaked_slots")
MAX_NUMBER = 1_000_000
MAX_STRING = 500  # steps; the kernel's command line must hold them
MAX_RANDOM_STRINGS = 50
PERCENT = 100

NAME = re.compile(r"[a-z0-9][a-z0-9_-]*")
STEP = re.compile(r"T|(?:0|[1-9][0-9]{0,8})w?")


@dataclass
class Command:
    """Boot keys, then a program's words or a reference string's steps."""

    keys: dict[str, str]
    words: list[str]


@dataclass
class RandomStrings:
    keys: dict[str, str]
    count: int
    length: int
    pages: int
    write_percent: int
    tick_percent: int


@dataclass
class Run:
    command: Command
    expect: dict[str, str]  # a count's name, and "3", ">=3" or "{variable}"


@dataclass
class Check:
    name: str
    title: str
    kind: str
    points: int
    visibility: str
    keys: dict[str, str]
    hints: dict[str, str]  # by symptom
    strings: list[Command] = field(default_factory=list)
    random: RandomStrings | None = None
    runs: list[Run] = field(default_factory=list)
    vary: dict[str, range] = field(default_factory=dict)
    answer_file: str = ""
    workload: str = ""
    zero_at: int = 0
    full_at: int = 0


@dataclass
class Lab:
    name: str
    number: int
    title: str
    files: list[str]  # what the student hands in
    policies: list[str]  # what the handout has; the first is its default
    omit: list[str]  # what it must not have
    checks: list[Check] = field(default_factory=list)

    @property
    def folder(self) -> Path:
        return LABS / self.name


def parse_command(fields: Fields, text: str, keys: dict[str, str]) -> Command:
    try:
        command = Command(dict(keys), shlex.split(text))
    except ValueError:
        raise fields.error(f"a quote is never closed in: {text}") from None
    while command.words and "=" in command.words[0]:
        key, _, value = command.words.pop(0).partition("=")
        command.keys[key] = value
    return command


def read_keys(fields: Fields, inherited: dict[str, str]) -> dict[str, str]:
    command = parse_command(fields, fields.text("keys", ""), inherited)
    if command.words:
        raise fields.bad("keys", "key=value words")
    return command.keys


def read_hints(fields: Fields) -> dict[str, str]:
    hints = fields.object("hints")
    return {symptom: hints.text(symptom) for symptom in hints.members}


def read_strings(fields: Fields, check: Check) -> None:
    for text in fields.texts("strings", []):
        string = parse_command(fields, text, check.keys)
        if not set(string.words) - {"T"} or len(string.words) > MAX_STRING \
                or not all(map(STEP.fullmatch, string.words)):
            raise fields.error(f"bad string '{text}'; allowed: key=value words, then up to "
                               f"{MAX_STRING} steps like 3, 3w and T")
        check.strings.append(string)
    random = fields.object("random")
    if random.members:
        check.random = RandomStrings(
            read_keys(random, check.keys), random.number("count", 1, MAX_RANDOM_STRINGS),
            random.number("length", 1, MAX_STRING), random.number("pages", 1, MAX_STRING),
            random.number("write_percent", 0, PERCENT, 0),
            random.number("tick_percent", 0, PERCENT, 0))
        random.finish()
    if not check.strings and not check.random:
        raise fields.error("it needs 'strings' or 'random'")


def read_run(fields: Fields, check: Check) -> Run:
    run = Run(parse_command(fields, fields.text("run"), check.keys), {"exit_status": "0"})
    if not run.command.words:
        raise fields.bad("run", "key=value words, then a program and its arguments")
    variables = [f"{{{name}}}" for name in check.vary]
    for word in run.command.words:
        if word.startswith("{") and word not in variables:
            raise fields.error(f"{word} is not in the check's 'vary'")
    expect = fields.object("expect")
    for name in COUNTS:
        value = str(expect.get(name, ""))
        if name in expect.members:
            if value not in variables and not re.fullmatch(r"(>=)?[0-9]+", value):
                raise expect.bad(name, 'a whole number, ">=N", or "{NAME}" from \'vary\'')
            run.expect[name] = value
    expect.finish()
    fields.finish()
    return run


def read_runs(fields: Fields, check: Check) -> None:
    vary = fields.object("vary")
    for name, ends in vary.members.items():
        if not isinstance(ends, list) or list(map(type, ends)) != [int, int] or ends[0] > ends[1]:
            raise vary.bad(name, "[LOW, HIGH]")
        check.vary[name] = range(ends[0], ends[1] + 1)
    check.runs = [read_run(run, check) for run in fields.objects("runs")]


def read_check(fields: Fields, lab: Lab, lab_hints: dict[str, str]) -> Check:
    name = fields.text("name")
    if not NAME.fullmatch(name) or any(check.name == name for check in lab.checks):
        raise fields.bad("name", "lower-case letters, digits, - and _, unlike any other check's")
    fields.where += f" ({name})"
    check = Check(name, fields.text("title"), fields.text("kind", choices=KINDS),
                  fields.number("points", 0, MAX_NUMBER),
                  fields.text("visibility", "visible", VISIBILITIES),
                  read_keys(fields, {"policy": lab.policies[0]}),
                  {**lab_hints, **read_hints(fields)})
    if check.kind in ("strings", "anomaly"):
        read_strings(fields, check)
    if check.kind == "programs":
        read_runs(fields, check)
    if check.kind == "anomaly":
        check.answer_file = fields.text("answer_file", choices=lab.files)
    if check.kind == "contest":
        check.workload = fields.text("workload", choices=list(WORKLOADS))
        check.zero_at = fields.number("zero_at", 0, MAX_NUMBER)
        check.full_at = fields.number("full_at", check.zero_at + 1, MAX_NUMBER)
    if check.kind in ("anomaly", "contest") and not check.keys.get("frames", "").isdecimal():
        raise fields.error("its 'keys' must give frames=N")
    fields.finish()
    return check


def read_rubric(path: Path) -> Lab:
    fields = Fields(read_json(path), str(path))
    if fields.number("version", 1, MAX_NUMBER) > RUBRIC_VERSION:
        raise fields.error(f"it is for a newer Pagelab; this one reads version {RUBRIC_VERSION}")
    lab = Lab(path.parent.name, fields.number("number", 0, MAX_NUMBER), fields.text("title"),
              fields.texts("files"), fields.texts("policies"), fields.texts("omit", []))
    if not lab.files or len({Path(file).name for file in lab.files}) < len(lab.files) \
            or not all(re.fullmatch(r"(\w[\w.-]*/)*\w[\w.-]*", file) for file in lab.files):
        raise fields.bad("files", "one or more paths inside the tree, no two with the same name")
    if not lab.policies:
        raise fields.bad("policies", "one or more names")
    hints = read_hints(fields)
    for check in fields.objects("checks"):
        lab.checks.append(read_check(check, lab, hints))
    fields.finish()
    return lab


def all_labs() -> list[Lab]:
    labs = sorted(map(read_rubric, LABS.glob("*/rubric.json")), key=lambda lab: lab.number)
    if not labs:
        raise PagelabError(f"there are no labs in {LABS}; run this in a checkout or a handout")
    return labs


def lab_named(name: str | None) -> Lab:
    if name and NAME.fullmatch(name) and (LABS / name / "rubric.json").exists():
        return read_rubric(LABS / name / "rubric.json")
    problem = f"unknown lab '{name}'" if name else "say which lab, with LAB=NAME or --lab NAME"
    raise PagelabError(f"{problem}; allowed: {' '.join(lab.name for lab in all_labs())}")

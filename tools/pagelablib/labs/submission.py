"""Finds a lab's files in whatever a student handed in, and grades them in a clean tree."""
from __future__ import annotations

import functools
import os
import shutil
import stat
import tempfile
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO, Callable, Dict, Optional

from .failure import printable
from .grader import Conditions, grade
from .results import Result
from .rubric import Lab

MAX_FILE_SIZE = 1 << 20
NOT_THE_STUDENTS = {"starter", "__MACOSX", ".git"}  # folders

# How to open each file of a submission; None for a link or anything else that is not followed.
Openers = Dict[PurePosixPath, Optional[Callable[[], IO[bytes]]]]


@dataclass
class Submission:
    files: dict[str, bytes] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def open_file(path: Path) -> IO[bytes]:
    return path.open("rb")


def open_member(archive: Path, member: zipfile.ZipInfo) -> IO[bytes]:
    with zipfile.ZipFile(archive) as opened:
        return opened.open(member)


def list_files(path: Path, name: PurePosixPath, notes: list[str]) -> Openers:
    mode = path.lstat().st_mode
    openers: Openers = {}
    try:
        if stat.S_ISDIR(mode):
            for entry in sorted(path.iterdir()):
                openers.update(list_files(entry, name / entry.name, notes))
        elif not stat.S_ISREG(mode):
            openers[name] = None
        elif path.suffix.lower() == ".zip":
            with zipfile.ZipFile(path) as archive:
                for member in archive.infolist():
                    inner = name / member.filename.replace("\\", "/").lstrip("/")
                    is_link = stat.S_ISLNK(member.external_attr >> 16)
                    openers[inner] = None if is_link else \
                        functools.partial(open_member, path, member)
        else:
            openers[name] = functools.partial(open_file, path)
    except (OSError, ValueError, NotImplementedError, RecursionError, zipfile.BadZipFile):
        notes.append(f"{name} cannot be opened")
    return openers


def contents_of(file: str, openers: Openers) -> bytes | str:
    """The file's bytes, or why there are none. One at the right path beats one merely so named."""
    named = [path for path in openers if path.name == PurePosixPath(file).name
             and not NOT_THE_STUDENTS.intersection(path.parts[1:])]
    candidates = [path for path in named if path.match(file)] or named
    if not candidates:
        return "is missing"
    versions = set()
    for path in candidates:
        if not (opener := openers[path]):
            return "is a link or a special file, which is not followed"
        try:
            with opener() as stream:
                versions.add(stream.read(MAX_FILE_SIZE + 1))
        except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
            return "cannot be read"
    if len(versions) > 1:
        return f"comes in {len(versions)} versions ({', '.join(map(str, candidates))})"
    [text] = versions
    return text if len(text) <= MAX_FILE_SIZE else f"is over {MAX_FILE_SIZE >> 20} MiB"


def collect(lab: Lab, path: Path) -> Submission:
    found = Submission()
    if path.is_symlink():
        found.notes.append(f"{path.name} is a link, which is not followed")
    openers = list_files(path, PurePosixPath(path.name), found.notes)
    for file in lab.files:
        contents = contents_of(file, openers)
        if isinstance(contents, bytes):
            found.files[file] = contents
        else:
            found.notes.append(f"{file} {contents}, so the handout's was graded")
    found.notes = list(map(printable, found.notes))
    return found


def grade_submission(lab: Lab, submission: Submission, handout: Path,
                     conditions: Conditions) -> list[Result]:
    with tempfile.TemporaryDirectory(prefix="pagelab-") as scratch:
        root = Path(shutil.copytree(handout, Path(scratch) / "tree"))
        for file, text in submission.files.items():
            (root / file).write_bytes(text)
        if conditions.build_user is not None:
            for path in (Path(scratch), *Path(scratch).rglob("*")):
                os.chown(path, conditions.build_user, -1)
        return list(grade(lab, lab.checks, root, conditions))

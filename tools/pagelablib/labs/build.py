"""Builds the kernel that is graded, round any of the student's files that do not compile."""
from __future__ import annotations

import os
import resource
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Sequence

from ..common import CHUNK, PagelabError
from .failure import Failure, quoted
from .markers import starter_of
from .rubric import POLICY_FOLDER, Lab

REFEREE = "labs/support/referee.c"
TREE_SECONDS = 600  # for all that is not the student's
FILE_SECONDS = 30  # for one file of the student's, or one link
MEMORY_LIMIT = 2 << 30
FILE_SIZE_LIMIT = 256 << 20
# This make is no part of the one that started us, and a warning is no reason to lose marks.
NOT_INHERITED = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "WERROR")


def limit_resources() -> None:
    """A source file can make the compiler read or write without end."""
    limits = {resource.RLIMIT_FSIZE: FILE_SIZE_LIMIT}
    if sys.platform == "linux":
        limits[resource.RLIMIT_AS] = MEMORY_LIMIT
    for kind, limit in limits.items():
        with suppress(ValueError):  # it is lower already
            resource.setrlimit(kind, (limit, limit))


def make(root: Path, *words: str, seconds: float = TREE_SECONDS, user: int | None = None) -> str:
    """Return what went wrong, or "" if nothing did."""
    environment = {name: value for name, value in os.environ.items() if name not in NOT_INHERITED}
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(
            ["make", "-s", *words], cwd=root, env=environment, stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL, stderr=log, start_new_session=True,
            preexec_fn=limit_resources, user=user, group=user,
            extra_groups=None if user is None else [])
        try:
            if process.wait(seconds) == 0:
                return ""
        except subprocess.TimeoutExpired:
            return f"the compiler was still running after {seconds:g} s"
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
        log.seek(0)
        return log.read(CHUNK).decode(errors="replace") or "make failed"


def make_or_stop(root: Path, *words: str) -> None:
    if errors := make(root, *words):
        raise PagelabError(f"make {' '.join(words)} failed:\n{errors.rstrip()}")


def build_error(what: str, errors: str) -> Failure:
    return Failure("build error", f"{what} does not build", quoted(errors))


@dataclass
class Build:
    """One lab's kernel, made from the tree at `root`, in the folder `scratch`."""

    lab: Lab
    root: Path
    scratch: Path
    user: int | None = None  # to run the compiler as
    broken: dict[str, str] = field(default_factory=dict)  # the compiler's words, by file
    fatal: str = ""  # its words, if there is no kernel at all

    @property
    def kernel(self) -> Path:
        return self.scratch / "kernel.elf"

    def source_of(self, file: str) -> str:
        """In the instructor's tree, an answer that is no part of the kernel is in solution/."""
        solution = f"labs/{self.lab.name}/solution/{Path(file).name}"
        return solution if (self.root / solution).exists() and not (self.root / file).exists() \
            else file

    def stand_in_for(self, file: str) -> Path:
        return self.scratch / f"stand-in-{Path(file).name}"

    def make(self, *words: str) -> str:
        return make(self.root, *words, seconds=FILE_SECONDS, user=self.user)

    def link(self, files: Sequence[str], left_out: Sequence[str]) -> str:
        sources = [self.source_of(file) for file in files if file not in left_out]
        for file in left_out:
            if not file.startswith(POLICY_FOLDER):  # a kernel can do without any one policy
                try:
                    self.stand_in_for(file).write_text(starter_of(self.lab, file), "utf-8")
                except (PagelabError, OSError) as error:
                    return str(error)
                sources.append(str(self.stand_in_for(file)))
        refereed = any(check.kind == "contest" for check in self.lab.checks)
        return self.make("graded-kernel", f"GRADED={self.kernel}", f"WITHOUT={' '.join(files)}",
                         f"WITH={' '.join(sources)}", f"REFEREE={REFEREE * refereed}")

    def run(self) -> None:
        files = [file for file in self.lab.files if file.endswith(".c")]
        self.fatal = make(self.root, f"-j{os.cpu_count() or 1}", "graded-parts",
                          f"WITHOUT={' '.join(files)}", user=self.user)
        if self.fatal or not (errors := self.link(files, [])):
            return
        for file in files:
            others = [other for other in files if other != file]
            if own_errors := self.link(files, others) if others else errors:
                self.broken[file] = own_errors
        if len(self.broken) in (0, len(files)) or self.link(files, list(self.broken)):
            self.fatal = errors

    def require(self, policy: str) -> None:
        """Fail a check that has no kernel to boot, or no policy to boot it with."""
        file = f"{POLICY_FOLDER}/{policy}.c"
        if self.fatal:
            raise build_error("the kernel", self.fatal)
        if file in self.broken:
            raise build_error(file, self.broken[file])

    def blame_stand_in(self, panic: str) -> Failure | None:
        for file, errors in self.broken.items():
            if self.stand_in_for(file).name in panic:
                return build_error(file, errors)
        return None

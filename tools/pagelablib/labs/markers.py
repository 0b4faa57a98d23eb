"""Cuts out what a lab removes: the body of each function whose comment ends `// Lab: NAME`."""
from __future__ import annotations

import re
from typing import Iterator

from .. import tree
from ..common import PagelabError
from .rubric import Lab

MARKER = re.compile(r"^// Lab: (\S+)[ \t]*\n", re.MULTILINE)
BRACE_OR_SKIPPED = re.compile(r"""//.*|/\*[\s\S]*?\*/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[{}]""")
STUB = "{\n    NOT_IMPLEMENTED();\n}"


def body_after(text: str, position: int, file: str) -> slice:
    depth = start = 0
    for token in BRACE_OR_SKIPPED.finditer(text, position):
        if token[0] == "{":
            start = start if depth else token.start()
            depth += 1
        elif token[0] == "}":
            depth -= 1
            if depth == 0:
                return slice(start, token.end())
    raise PagelabError(f"{file}:{text.count(chr(10), 0, position)}: no whole function follows "
                       "this marker")


def marked_bodies(text: str, lab: Lab, file: str) -> list[slice]:
    return [body_after(text, marker.end(), file) for marker in MARKER.finditer(text)
            if marker[1] == lab.name]


def without_other_markers(text: str, lab: Lab) -> str:
    return MARKER.sub(lambda marker: marker[0] * (marker[1] == lab.name), text)


def starter_of(lab: Lab, file: str) -> str:
    """One of the lab's files as the student first sees it."""
    written = lab.folder / "starter" / file.rpartition("/")[2]
    text = (written if written.exists() else tree.ROOT / file).read_text("utf-8", "replace")
    bodies = marked_bodies(text, lab, file)
    if not bodies and not written.exists():
        raise PagelabError(f"{file} has no line '// Lab: {lab.name}', and there is no {written}")
    for body in reversed(bodies):
        text = text[:body.start] + STUB + text[body.stop:]
    return without_other_markers(text, lab)


def removed_code(lab: Lab) -> Iterator[str]:
    for path in sorted(tree.ROOT.glob("kernel/**/*.[ch]")):
        file, text = path.relative_to(tree.ROOT).as_posix(), path.read_text("utf-8", "replace")
        for body in marked_bodies(text, lab, file):
            if file not in lab.files:
                raise PagelabError(f"{file} has a marker for {lab.name}, but is not among the "
                                   "'files' of its rubric")
            yield text[body][1:-1]

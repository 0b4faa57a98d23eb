"""Writing the files that the user asked for, without ever spoiling one that is there."""
from __future__ import annotations

import gzip
import os
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, Iterable, Iterator, cast

from .common import PagelabError

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def check_outputs(outputs: Iterable[str | Path | None],
                  inputs: Iterable[str | Path | None]) -> None:
    """Find out before a long run, not after, that its results have nowhere to go."""
    taken = {os.path.realpath(path) for path in inputs if path}
    for path in (path for path in outputs if path):
        real = Path(os.path.realpath(path))
        if real.is_dir():
            raise PagelabError(f"cannot write {path}: it is a folder")
        if real.exists() and not real.is_file():
            continue  # a pipe or a device
        if str(real) in taken:
            raise PagelabError(f"cannot write {path}: this command already uses that file")
        if not real.parent.is_dir():
            raise PagelabError(f"cannot write {path}: there is no folder {real.parent}")
        if not os.access(real if real.exists() else real.parent, os.W_OK):
            raise PagelabError(f"cannot write {path}: permission denied")
        taken.add(str(real))


@contextmanager
def replacing(path: str | Path) -> Iterator[IO[bytes]]:
    """Open a file that takes the place of `path` only once it is whole. A .gz name compresses."""
    is_stream = os.path.exists(path) and not os.path.isfile(path)
    target = Path(os.path.realpath(path))
    draft = Path(path) if is_stream else target.with_name(f".pagelab-{os.getpid()}{target.suffix}")
    try:
        with draft.open("wb") as file:
            if target.suffix == ".gz":
                with gzip.GzipFile("", "wb", fileobj=file, mtime=0) as compressed:
                    yield cast(IO[bytes], compressed)
            else:
                yield file
        if not is_stream:
            draft.replace(target)
    finally:
        if not is_stream:
            draft.unlink(missing_ok=True)


def csv_cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula; after an apostrophe it is text."""
    if isinstance(value, str) and value.lstrip(" ").startswith(FORMULA_STARTS):
        return f"'{value}"
    return int(value) if isinstance(value, bool) else value

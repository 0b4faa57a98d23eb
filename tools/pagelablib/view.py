"""pagelab view: a web page to step through one run, or two side by side."""
from __future__ import annotations

import argparse
import os
import re
from contextlib import ExitStack, closing
from typing import Generator, Iterator, Sequence

from . import experiment
from .common import Json, PagelabError, notice, print_json
from .film import Film
from .outputs import replacing
from .playback import collect_runs
from .progress import Progress
from .simulator import Keys, catalogue, simulate
from .timeline import Timeline
from .traces import Trace
from .webpage import web_page

MAX_RUNS = 2
MAX_FRAMES = 512
MAX_STEPS = 1_000_000
MAX_FILM_BYTES = 48 << 20
PROGRESS_EVERY = 2000  # references


class KeptTrace(Trace):
    """A pipe can be read only once, so this keeps what came out of it."""

    def __init__(self, piped: Trace) -> None:
        super().__init__(**vars(piped))
        self.kept = list(piped.raw_chunks())

    def raw_chunks(self) -> Iterator[bytes]:
        return iter(self.kept)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE.html", help="the page to write")
    parser.add_argument("--range", metavar="FIRST..LAST",
                        help="show only these references, counted from 1 (default: all)")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each run")
    experiment.add_arguments(parser)
    parser.description = f"{parser.description}; two policies or two sizes go side by side"


def range_from(text: str | None) -> range | None:
    if text is None:
        return None
    span = re.fullmatch(r"(\d{1,12})\.\.(\d{1,12})", text)
    if not span or not 1 <= int(span[1]) <= int(span[2]):
        raise PagelabError(f"bad value '{text}' for --range; allowed: FIRST..LAST, counting "
                           "references from 1")
    return range(int(span[1]), int(span[2]) + 1)


def check_frames(frames: int) -> None:
    if frames > MAX_FRAMES:
        raise PagelabError(f"a page can show {MAX_FRAMES} frames at most, not {frames}; give a "
                           "smaller --frames")


def check_runs(runs: Sequence[Keys]) -> None:
    if not 1 <= len(runs) <= MAX_RUNS:
        raise PagelabError(f"that is {len(runs)} runs, and a page shows one or two: give two "
                           "policies or two sizes. `pagelab compare` takes more")
    for run in runs:
        if re.fullmatch(r"\d{1,12}", run.get("frames", "")):  # the simulator judges the rest
            check_frames(int(run["frames"]))


def too_much(what: str, first: int, last: int) -> PagelabError:
    return PagelabError(f"{what}; choose a part, as in --range {first}..{last}")


def references_to_show(wanted: range | None, total: int) -> range:
    shown = wanted or range(1, total + 1)
    if shown[-1] > total:
        raise PagelabError(f"--range ends at {shown[-1]}, but there are {total} references")
    if len(shown) > MAX_STEPS:
        raise too_much(f"that is {len(shown)} references, and a page holds {MAX_STEPS} steps",
                       shown[0], shown[MAX_STEPS // 10 - 1])
    return shown


def steps_of(trace: Trace, keys: Keys, run: Keys) -> Generator[Json, None, None]:
    """The `trace` event, then each step with the events that led to it, as `events`."""
    pending: list[Json] = []
    for event in simulate(trace, {**keys, "log": "steps", "verbose": "0"}, [run]):
        if event["event"] in ("fault", "evict", "writeback"):
            pending.append(event)
        elif event["event"] in ("trace", "step"):
            event["events"], pending = pending, []
            yield event


def check_room(timeline: Timeline, films: Sequence[Film], first: int) -> None:
    if timeline.step_count > MAX_STEPS:
        problem = f"with its ticks, that is more than the {MAX_STEPS} steps that a page holds"
    elif sum(film.size for film in films) > MAX_FILM_BYTES:
        problem = f"the page would be larger than {MAX_FILM_BYTES >> 20} MiB"
    else:
        return
    raise too_much(problem, first, max(first, timeline.references - 1))


def shoot(trace: Trace, keys: Keys, runs: Sequence[Keys], results: Sequence[Json],
          shown: range) -> tuple[Timeline, list[Film]]:
    """Simulate the runs in step with each other, as far as the last reference to show."""
    with ExitStack() as stack:
        progress = stack.enter_context(Progress(shown[-1], "references"))
        streams = zip(*(stack.enter_context(closing(steps_of(trace, keys, run))) for run in runs))
        timeline = Timeline(trace, next(streams)[0], results[0]["tau"])
        films = [Film(result) for result in results]
        for steps in streams:
            reference = max(1, timeline.references + ("page" in steps[0]))
            if reference >= shown.stop:
                break
            timeline.add(steps[0], visible=reference in shown)
            for film, step in zip(films, steps):
                (film.add if reference in shown else film.skip)(step)
            check_room(timeline, films, shown.start)
            if reference % PROGRESS_EVERY == 0:
                progress.show(reference)
    return timeline, films


def main(args: argparse.Namespace) -> int:
    if args.output in (None, "", "-"):
        raise PagelabError("name the page to write, as in -o run.html")
    wanted = range_from(args.range)
    runs = experiment.runs_from(args, default_policies=catalogue()["default_policy"])
    check_runs(runs)

    with experiment.prepared(args, runs, [args.output]) as subject:
        trace = subject.trace
        if trace.path == "-" or not os.path.isfile(trace.path or ""):
            trace = KeptTrace(trace)
        # A pass without steps is quick, and tells whether the slow one is worth starting.
        results = [run.result for run in collect_runs(simulate(trace, subject.keys, runs))]
        check_frames(max(result["frames"] for result in results))
        shown = references_to_show(wanted, results[0]["references"])
        timeline, films = shoot(trace, subject.keys, runs, results, shown)

    page = web_page(subject.title, timeline, films)
    with replacing(args.output) as file:
        file.write(page)
    experiment.warn_of_missing_ticks(results, args)
    notice(f"wrote {args.output}: {timeline.step_count} steps in {len(page) >> 10} KiB")
    if args.json:
        for result in results:
            print_json({**result, "steps": timeline.step_count})
    return 0

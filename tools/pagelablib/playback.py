"""What sim and replay share: their options, and turning a stream of events into results."""
from __future__ import annotations

import argparse
import json
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import IO, Any, Callable, Iterable, Iterator, Sequence

from .common import Json, PagelabError, print_json
from .flags import add_key_arguments, add_machine_arguments, keys_from, split_runs
from .outputs import check_outputs, replacing
from .run import warn_without_ticks
from .simulator import Keys
from .tables import steps_table, summary_table
from .traces import Trace, add_trace_arguments, trace_from

MAX_TABLE_CELLS = 5_000_000

# Yields a `trace` event, then each run's events and its `report`.
Player = Callable[[Trace, Keys, Sequence[Keys]], Iterator[Json]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object for each run")
    parser.add_argument("--steps", action="store_true",
                        help="add the textbook's table, or with --json the victims")
    parser.add_argument("--events", metavar="LOG", help="log each fault, eviction, write-back and "
                                                        "tick as JSON Lines")
    add_trace_arguments(parser)
    add_key_arguments(parser, lists=True)
    add_machine_arguments(parser)


def name_pages(event: Json, trace: Json) -> Json:
    """Replace the pager's page numbers, which count first uses, with the input's own names."""
    def name(page: int) -> Any:
        return trace["names"][page - 1] if page else None

    if "page" in event:
        event["page"] = name(event["page"])
        if trace["format"] != "recording":
            del event["pid"], event["address"]
    if "pages" in event:
        event["pages"] = [name(page) for page in event["pages"]]
        for shown in event["shown"]:
            if shown["kind"] in ("list", "history"):
                shown["value"] = [name(page) for page in shown["value"]]
    return event


@dataclass
class Run:
    result: Json = field(default_factory=dict)
    victims: list[Any] = field(default_factory=list)
    # Each step has the `fault`, `evict` and `writeback` events that led to it, as `events`.
    steps: list[Json] = field(default_factory=list)


def ratio(part: int, whole: int) -> float | None:
    return round(part / whole, 6) if whole else None


def result_from(report: Json, trace: Json) -> Json:
    references, distinct = trace["references"], trace["distinct"]
    hits = references - report["faults"]
    return {**{key: value for key, value in report.items() if key != "event"},
            "references": references, "distinct": distinct, "hit_ratio": ratio(hits, references),
            "hit_ratio_without_first_touches": ratio(hits, references - distinct)}


def collect_runs(events: Iterable[Json], *, with_steps: bool = False,
                 log: IO[bytes] | None = None) -> Iterator[Run]:
    trace: Json = {}
    run = Run()
    pending: list[Json] = []
    for event in events:
        kind = event["event"]
        if kind == "trace":
            trace = event
        elif kind == "report":
            run.result = result_from(event, trace)
            yield run
            run, pending = Run(), []
        else:
            name_pages(event, trace)
            if log and kind != "step":
                log.write(json.dumps(event, separators=(",", ":")).encode() + b"\n")
            if kind == "evict":
                run.victims.append(event["page"])
            if kind == "step":
                run.steps.append({**event, "events": pending})
                pending = []
                if len(run.steps) * len(event["pages"]) > MAX_TABLE_CELLS:
                    raise PagelabError(f"the table would have over {MAX_TABLE_CELLS} cells; "
                                       "--json --steps gives the victims of a trace this long")
            elif kind in ("fault", "evict", "writeback") and with_steps:
                pending.append(event)


def play(args: argparse.Namespace, player: Player) -> int:
    if args.program:
        raise PagelabError("this takes references, not a program: record one with "
                           "`pagelab run --record TRACE -- PROGRAM`, and give TRACE to sim")
    trace, keys = trace_from(args), keys_from(args)
    runs = split_runs(keys)
    if args.steps or args.events:
        keys["log"] = "steps" if args.steps and not args.json else "events"
    check_outputs([args.events], [args.trace])

    results = []
    with ExitStack() as stack:
        log = stack.enter_context(replacing(args.events)) if args.events else None
        for run in collect_runs(player(trace, keys, runs), log=log,
                                with_steps=keys.get("log") == "steps"):
            warn_without_ticks(run.result, "put T in the string, or give --tick N")
            results.append(run.result)
            if args.json:
                print_json({**run.result, "victims": run.victims} if args.steps else run.result)
            elif args.steps:
                print(steps_table(run.result, run.steps))
    if not args.json:
        print(summary_table(results))
    return 0

"""pagelab compare: many policies and sizes on the same references."""
from __future__ import annotations

import argparse
import csv
import io
import os
import sys
from typing import Sequence

from . import experiment
from .common import Json, PagelabError, print_json
from .outputs import csv_cell, replacing
from .playback import collect_runs, ratio
from .plot import Plotter
from .progress import Progress
from .simulator import Keys, simulate
from .tables import aligned

BASELINE = "opt"
MAX_RUNS = 10_000  # each is a few words on the simulator's command line
MAX_JOBS = 256
CSV_FIELDS = ("title", "policy", "frames", "faults", "writebacks", "opt_faults", "ratio_to_opt",
              "belady_anomaly", "evictions", "ticks", "references", "distinct", "hit_ratio",
              "hit_ratio_without_first_touches", "tick", "tau", "seed", "loadref")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object for each run")
    parser.add_argument("--csv", metavar="FILE", help="write one row for each run; - prints them "
                                                      "in place of the table")
    parser.add_argument("--plot", metavar="FILE", help="draw faults against frames, as .svg, .png "
                                                       "or .pdf")
    parser.add_argument("--scale", choices=("linear", "log"), default="linear",
                        help="of the plot's faults (default linear)")
    parser.add_argument("--jobs", metavar="N", help="runs at a time (default: one for each core)")
    experiment.add_arguments(parser)
    parser.description = f"{parser.description}; without --policy, of every policy"


def jobs_from(text: str | None) -> int:
    if text is None:
        return min(os.cpu_count() or 1, MAX_JOBS)
    if text not in map(str, range(1, MAX_JOBS + 1)):
        raise PagelabError(f"bad value '{text}' for --jobs; allowed: 1 to {MAX_JOBS}")
    return int(text)


def with_baseline(runs: Sequence[Keys]) -> list[Keys]:
    """Add the runs of OPT that the ratios need."""
    baselines = [{**run, "policy": BASELINE} for run in runs]
    return list({(run["policy"], run.get("frames")): run for run in [*runs, *baselines]}.values())


def measure(subject: experiment.Experiment, runs: Sequence[Keys], jobs: int) -> list[Json]:
    """The result of each run, in no particular order."""
    results = []
    with Progress(len(runs), "runs") as progress:
        progress.show(0)
        events = simulate(subject.trace, subject.keys, runs, jobs=min(jobs, len(runs)))
        for run in collect_runs(events):
            results.append(run.result)
            progress.show(len(results))
    return results


def rows_from(results: Sequence[Json], policies: Sequence[str], title: str) -> list[Json]:
    """By policy and then by size, each with its ratio to OPT and whether it is an anomaly."""
    optimal = {result["frames"]: result["faults"] for result in results
               if result["policy"] == BASELINE}
    rows = []
    for policy in policies:
        by_size = {result["frames"]: result for result in results if result["policy"] == policy}
        smaller = None
        for frames, result in sorted(by_size.items()):
            rows.append({**result, "title": title, "opt_faults": optimal[frames],
                         "ratio_to_opt": ratio(result["faults"], optimal[frames]),
                         "belady_anomaly": smaller is not None and result["faults"] > smaller})
            smaller = result["faults"]
    return rows


def table(rows: Sequence[Json]) -> str:
    cells = [["policy", "frames", "faults", "write-backs", "ratio to OPT"]]
    cells += [[row["policy"], *(str(row[key]) for key in ("frames", "faults", "writebacks")),
               f"{row['ratio_to_opt']:.2f}"] for row in rows]
    heading, *lines = aligned(cells).split("\n")
    for index, row in enumerate(rows):
        if row["belady_anomaly"]:
            smaller = rows[index - 1]
            lines[index] += (f"  Belady's anomaly: {smaller['faults']} faults with "
                             f"{smaller['frames']} frames")
    return "\n".join([f"{rows[0]['references']} references to {rows[0]['distinct']} pages",
                      heading, *lines])


def csv_bytes(rows: Sequence[Json]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(CSV_FIELDS)
    writer.writerows([csv_cell(row[field]) for field in CSV_FIELDS] for row in rows)
    return text.getvalue().encode()


def main(args: argparse.Namespace) -> int:
    prints_csv = args.csv == "-"
    if prints_csv and args.json:
        raise PagelabError("--json and --csv - both want standard output; give --csv a file")
    if args.csv == "":
        raise PagelabError("--csv needs a file's name, or - for standard output")
    csv_file = None if prints_csv else args.csv
    jobs = jobs_from(args.jobs)
    asked = experiment.runs_from(args, default_policies="all")
    runs = with_baseline(asked)
    if len(runs) > MAX_RUNS:
        raise PagelabError(f"that is {len(runs)} runs, and the limit is {MAX_RUNS}; take fewer "
                           "sizes, as in --frames 100..4000:100")
    plotter = None if args.plot is None else Plotter(args.plot)

    with experiment.prepared(args, runs, [csv_file, args.plot]) as subject:
        results = measure(subject, runs, jobs)
    rows = rows_from(results, list(dict.fromkeys(run["policy"] for run in asked)), subject.title)
    experiment.warn_of_missing_ticks(rows, args)

    # The files come first, so that `| head` cannot cut them off.
    if plotter:
        plotter.draw(rows, args.scale)
    if csv_file:
        with replacing(csv_file) as file:
            file.write(csv_bytes(rows))
    if args.json:
        for row in rows:
            print_json(row)
    elif prints_csv:
        sys.stdout.buffer.write(csv_bytes(rows))
    else:
        print(table(rows))
    return 0

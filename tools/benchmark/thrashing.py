"""CPU utilisation against the number of processes."""
from __future__ import annotations

from .measure import in_parallel, print_table, program

JOB = "phases 16 1 5000"
PROCESS_COUNTS = (1, 2, 3, 4, 5, 6, 8)
REMEDIES = {"No control": (0, 0), "`loadcontrol=1`": (1, 0), "With `prepage=1`": (1, 1)}


def measure(case: tuple[int, tuple[int, int]]) -> str:
    processes, (loadcontrol, prepage) = case
    result = program(f"{JOB} & " * processes + "wait", frames=40, latency=20000,
                     loadcontrol=loadcontrol, prepage=prepage)
    return f"{result['utilisation']:.1%} ({result['faults']:,})"


def experiment() -> None:
    cells = in_parallel(measure, [(count, remedy) for count in PROCESS_COUNTS
                                  for remedy in REMEDIES.values()])
    print_table(["Processes", *REMEDIES],
                [[count, *(cells[count, remedy] for remedy in REMEDIES.values())]
                 for count in PROCESS_COUNTS])

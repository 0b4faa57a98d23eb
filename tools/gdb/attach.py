"""gdb starts here. Adds the vm commands, attaches to QEMU, and runs to the first page fault."""
from __future__ import annotations

import os
import shlex
import sys
from contextlib import suppress

import gdb

FOLDER = os.path.dirname(os.path.abspath(__file__))
sys.path.insert(0, FOLDER)

import kernel  # noqa: E402
import vm_break  # noqa: E402
from command import Command, Group  # noqa: E402
from printers import printer_for  # noqa: E402
from programs import quoted  # noqa: E402
from stops import Stops  # noqa: E402
from vm_fault import vm_fault  # noqa: E402
from vm_frames import vm_frames  # noqa: E402
from vm_procs import vm_procs  # noqa: E402
from vm_pte import FLAGS, vm_pte  # noqa: E402
from vm_swap import vm_swap  # noqa: E402

STATUS_FAILED = 2

SETTINGS = [
    "osabi none",  # or stepi over an instruction that faults runs away
    "trust-readonly-sections on",  # a program's code can be read while it is paged out
    "remotetimeout 60",  # for a busy host
    "directories $cwd",
    "confirm off",
    "pagination off",
    "width 0",
]


def add_commands() -> None:
    Group("vm", "Look at Pagelab's virtual memory. Looking changes nothing.")
    Command("vm fault", vm_fault)
    Command("vm pte", vm_pte)
    Command("vm frames", vm_frames)
    Command("vm swap", vm_swap)
    Command("vm procs", vm_procs)
    Group("vm break", "Stop at a fault, an eviction or a tick.")
    Command("vm break fault", vm_break.vm_break_fault)
    Command("vm break evict", vm_break.vm_break_evict)
    Command("vm break tick", vm_break.vm_break_tick)
    vm_break.RealFault()
    gdb.pretty_printers.append(printer_for)
    for name, bit in FLAGS.items():  # for `print *pte & PTE_D`: -g keeps no macros
        gdb.execute(f"macro define PTE_{name} {bit}UL")


def quietly() -> str:
    """A prefix that hides the first stop, in QEMU's boot ROM. gdb has had the setting since 12."""
    try:
        gdb.parameter("suppress-cli-notifications")
    except RuntimeError:
        return ""
    return "with suppress-cli-notifications on -- "


def connect() -> None:
    current = kernel.variable("current")
    pagetable = gdb.Value(0).cast(current.type)["pagetable"]
    relay = [os.environ["PAGELAB_PYTHON"], os.path.join(FOLDER, "relay.py"),
             os.environ["PAGELAB_SOCKET"], str(int(current.address)), str(int(pagetable.address))]
    gdb.execute(f"{quietly()}target remote | exec {shlex.join(relay)}", to_string=True)


def main() -> None:
    try:
        for setting in SETTINGS:
            gdb.execute(f"set {setting}")
        gdb.execute(f"file {quoted(os.environ['PAGELAB_KERNEL'])}", to_string=True)
        connect()
    except gdb.error as error:
        print(f"pagelab: cannot attach to QEMU: {error}", file=sys.stderr)
        gdb.execute(f"quit {STATUS_FAILED}")
    add_commands()
    Stops()
    print("Running to the first page fault. `help vm` lists Pagelab's commands.")
    with suppress(gdb.error, KeyboardInterrupt):  # the run may end without one
        gdb.execute("continue")


main()

"""Speed and memory against their targets: `make bench`, or `make bench PARTS="members modes"` for some."""

import argparse
import os
import platform
import re
from importlib import import_module
from pathlib import Path

import tests.conftest  # noqa: F401  (one BLAS thread, dummy cloud keys, and no deployment's variables)
from benchmarks.speed.rows import HEAD

PARTS = ("members", "modes", "reading", "service", "workers", "length", "lists", "memory", "reports", "start")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)!r}; the parts are {', '.join(PARTS)}")
    described = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", described.read_text()) if described.exists() else None
    print(f"{os.cpu_count()} cores, {model[1] if model else platform.machine()}, Python {platform.python_version()}\n")
    print(HEAD)
    notes = [import_module(f"benchmarks.speed.{part}").measure() for part in parts]
    print(*(f"\n{note}" for note in notes if note), sep="\n")

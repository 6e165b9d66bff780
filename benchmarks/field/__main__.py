"""The command line. The package's docstring describes it."""

import argparse
from fnmatch import fnmatch
from pathlib import Path

from benchmarks import field
from benchmarks.field.cases import make
from benchmarks.field.catalog import PARTS, catalog
from benchmarks.field.scoring import score


def main() -> None:
    parser = argparse.ArgumentParser(description=field.__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("command", choices=["make", "score"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--part", choices=PARTS, help="by default, both")
    parser.add_argument("--only", default="*", metavar="PATTERN", help="on the names of buildings (make) or cases")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="an analysis setting")
    arguments = parser.parse_args()
    parts = [arguments.part] if arguments.part else PARTS
    if arguments.command == "make":
        make(arguments.folder, [e for e in catalog() if e.part in parts and fnmatch(e.name, arguments.only)])
    else:
        cases = [
            path.parent for part in parts for path in (arguments.folder / part).glob(f"{arguments.only}/truth.json")
        ]
        if not cases:
            parser.error(f"no such cases in {arguments.folder}")
        score(sorted(cases), arguments.set)


if __name__ == "__main__":
    main()

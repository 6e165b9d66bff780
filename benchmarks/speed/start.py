"""What `postquake --help` loads."""

from benchmarks.speed.rows import holds
from benchmarks.timing import medians, stopwatch
from tests.support.servers import numerical_imports, postquake


def measure():
    loaded, [seconds] = numerical_imports("--help"), medians(5, stopwatch(lambda: postquake("--help")))
    holds("`postquake --help`", f"{seconds:.2f} s", "No numerical library", not loaded)

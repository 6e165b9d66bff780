"""Two workers against one, with the API, the broker and the client on the same cores."""

import multiprocessing
from functools import partial

from benchmarks.speed.cases import tower
from benchmarks.speed.rows import faster
from benchmarks.speed.service import client, through_service
from benchmarks.timing import medians, stopwatch
from postquake import assess

JOBS = 8


def _analyse(building, record):
    assess(building, record)


def measure():
    cases = [tower(20, 120, (0, 5, 10, 15, 20), seed=seed) for seed in range(JOBS)]
    processes = multiprocessing.get_context("spawn")
    with client(workers=1) as one, client(workers=2) as two, processes.Pool(1) as alone, processes.Pool(2) as pair:
        served = [partial(through_service, http, cases) for http in (two, one)]
        bare = [stopwatch(partial(pool.starmap, _analyse, cases, 1)) for pool in (pair, alone)]
        times = medians(5, *served, *bare)
    faster(f"Two workers, {JOBS} jobs", "One worker", *times[:2], 1.8)
    faster("Two bare processes: what the machine allows", "One", *times[2:])

"""Two workers against one, with the API, the broker and the client on the same cores."""

import multiprocessing
from functools import partial

from benchmarks.speed.cases import tower
from benchmarks.speed.rows import faster
from benchmarks.speed.service import all_outputs, client, through_service
from benchmarks.timing import medians, stopwatch

JOBS = 8


def _job(case):
    all_outputs(*case)


def measure():
    case, processes = tower(20, 120, (0, 5, 10, 15, 20)), multiprocessing.get_context("spawn")
    with client(workers=1) as one, client(workers=2) as two, processes.Pool(1) as alone, processes.Pool(2) as pair:
        served = [partial(through_service, http, *case, JOBS) for http in (two, one)]
        bare = [stopwatch(partial(pool.map, _job, [case] * JOBS, 1)) for pool in (pair, alone)]
        times = medians(3, *served, *bare)
    faster(f"Two workers, {JOBS} jobs", "One worker", *times[:2], 1.8)
    faster("Two bare processes: what the machine allows", "One", *times[2:])

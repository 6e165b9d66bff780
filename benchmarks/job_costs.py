"""What one event costs the service, for sizing: `python -m benchmarks.job_costs [FOLDER...]`.

Without folders, simulated buildings. A folder holds building.yaml, the event* files and any baseline* files.
"""

import multiprocessing
import resource
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import timed
from postquake import InputFile
from postquake_archive.config import Config
from tests.support.bench import Bench
from tests.support.service import register, upload
from tests.support.synthetic import OFFICE, shaken

TOWERS = {"20 stories, all measured": (20, range(21), 120), "52 stories, all measured": (52, range(53), 180)}


def files_of(case):
    if case in TOWERS:
        stories, levels, seconds = TOWERS[case]
        building, record, _ = shaken(stories, 10 / stories, 0.005, list(levels), seconds)
        return building, [record], []
    found = (sorted(Path(case).glob(pattern)) for pattern in ("building.yaml", "event*", "baseline*"))
    [building], records, baseline = ([InputFile(path.name, path.read_bytes()) for path in paths] for paths in found)
    return building, records, baseline


def measure(name, building, records, baseline):
    """The second of two jobs, since a worker's process has done its imports long before."""
    with tempfile.TemporaryDirectory() as data:
        bench = Bench(Config(data=data, broker_url="memory://"))
        for _ in range(2):
            building_id = register(bench.http, building)
            if baseline:
                upload(bench.http, building_id, *baseline, baseline="true")
                bench.work()
            before = stored_mb(data)
            event, api = timed(lambda id=building_id: upload(bench.http, id, *records))
            _, job = timed(bench.work)
            assert bench.get(f"jobs/{event['job']['id']}")["state"] == "succeeded"
        stored = stored_mb(data) - before
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"| {name} | {api:.2f} | {job:.1f} | {memory:.0f} | {stored:.1f} |", flush=True)


def stored_mb(data):
    return sum(path.stat().st_size for path in Path(data, "objects").rglob("*") if path.is_file()) / 1e6


if __name__ == "__main__":
    print("| Case | Upload, CPU s | Job, CPU s | Peak memory, MB | Stored, MB |\n|---|---|---|---|---|", flush=True)
    # Processes that start small, so that the peak memory is the case's own and not the simulation's.
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload([])
    for case in sys.argv[1:] or [OFFICE, *TOWERS]:
        process = processes.Process(target=measure, args=[Path(case).name, *files_of(case)])
        process.start()
        process.join()
        if process.exitcode:
            sys.exit(f"{case} failed")

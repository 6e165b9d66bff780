"""From upload to result through `postquake serve`, against the library in a warm process."""

import subprocess
import tempfile
import time
from contextlib import contextmanager

from benchmarks.speed.cases import tower
from benchmarks.speed.rows import costs
from benchmarks.timing import each_of, medians, seconds_of
from postquake import assess, render_html, render_pdf
from postquake.reports.downloads import downloads
from tests.support.service import one_machine, register, upload

REPEATS = 11
CASES = {"all floors measured": None, "5 sensors": (0, 5, 10, 15, 20)}


@contextmanager
def client(workers):
    with (
        tempfile.TemporaryDirectory() as data,
        one_machine(data, "--workers", workers, stdout=subprocess.DEVNULL) as service,
        service.client(service.token("Acme")) as http,
    ):
        yield http


def through_service(http, cases):
    """The time from the first upload until the last result is in hand, with a building for each case."""
    buildings = [register(http, building) for building, _ in cases]
    start = time.perf_counter()
    for job in [upload(http, each, record)["job"]["id"] for each, (_, record) in zip(buildings, cases, strict=True)]:
        while (state := http.get(f"/v1/jobs/{job}").json()["state"]) in ("queued", "running"):
            time.sleep(0.1 if len(cases) == 1 else 0.25)
        assert state == "succeeded", state
        http.get(f"/v1/jobs/{job}/result").raise_for_status()
    return time.perf_counter() - start


def all_outputs(building, record):
    """What a job makes."""
    result = assess(building, record)
    return result.to_json(), render_html(result), render_pdf(result), downloads(result)


def measure():
    with client(workers=1) as http:
        for name, levels in CASES.items():
            cases = [tower(20, 120, levels, seed=seed) for seed in range(REPEATS + 1)]
            service, same, bare = medians(
                REPEATS,
                each_of(cases, lambda case: through_service(http, [case])),
                each_of(cases, lambda case: seconds_of(all_outputs, *case)),
                each_of(cases, lambda case: seconds_of(assess, *case)),
            )
            costs(f"Upload to result, 20 stories, {name}", "The library, same outputs", service, same, 1.2)
            costs("The same", "`assess` with no reports or downloads", service, bare)

"""Many buildings upload at once to a service that this script starts on loopback. Fails if anything is lost.

python -m benchmarks.service_load [--buildings 200] [--deployed] [--power-cut]
"""

import argparse
import os
import statistics
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Any

import httpx

import tests.conftest  # noqa: F401  (dummy cloud keys, and no deployment's variables)
from benchmarks.timing import children_cpu_seconds
from tests.support.servers import POSTQUAKE, Server, free_port
from tests.support.service import Service, deployed, register, upload
from tests.support.synthetic import shaken

ORGANIZATIONS = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--buildings", type=int, default=200, choices=range(ORGANIZATIONS, 501), metavar="4..500")
    parser.add_argument("--seconds", type=float, default=1500, help="give up after this long")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--deployed", action="store_true", help="PostgreSQL, S3 and one worker process")
    where.add_argument("--power-cut", action="store_true", help="kill every process once the uploads are accepted")
    options = parser.parse_args()
    with ExitStack() as stack:
        folder, port = Path(stack.enter_context(tempfile.TemporaryDirectory())), free_port()
        if options.deployed:
            service = stack.enter_context(deployed(folder))
        else:
            serve = stack.enter_context(Server([POSTQUAKE, "serve", "--data", folder, "--port", port], port=port))
            service = Service(f"http://127.0.0.1:{port}", {"POSTQUAKE_DATA": str(folder)}).ready()
        clients = [stack.enter_context(client(service, f"Firm {count}")) for count in range(ORGANIZATIONS)]
        print(f"cores: {os.cpu_count()}; load before: {os.getloadavg()[0]:.1f}")
        cpu, accepted = children_cpu_seconds(), upload_at_once(clients, options.buildings)
        began = time.monotonic()
        if options.power_cut:
            serve.kill()
            serve.start()
            service.ready()
            print(f"ready again after: {time.monotonic() - began:.1f} s")
        jobs = wait(clients, options.seconds)
        print(f"all ended after a further: {time.monotonic() - began:.1f} s; load after: {os.getloadavg()[0]:.1f}")
        if not options.power_cut:
            print(f"service CPU per building: {(children_cpu_seconds() - cpu) / options.buildings:.2f} s")
        sys.exit(1 if report(accepted, jobs) else 0)


def client(service: Service, organization: str) -> httpx.Client:
    headers = {"Authorization": f"Bearer {service.token(organization)}", "Connection": "close"}
    limits = httpx.Limits(max_connections=None)
    return httpx.Client(base_url=service.url, headers=headers, timeout=300, trust_env=False, limits=limits)


def upload_at_once(clients: list[httpx.Client], count: int) -> list[tuple[httpx.Client, str]]:
    """No upload is sent twice, so a refusal ends the run."""
    building, record, _ = shaken(stories=2, seconds=20)
    owners = [clients[at % len(clients)] for at in range(count)]
    ids, together, waits = [register(http, building) for http in owners], threading.Barrier(count), []

    def send(http: httpx.Client, building_id: str) -> tuple[httpx.Client, str]:
        together.wait()
        began = time.monotonic()
        job = upload(http, building_id, record)["job"]["id"]
        waits.append(time.monotonic() - began)
        return http, job

    with ThreadPoolExecutor(count) as pool:
        accepted = list(pool.map(send, owners, ids))
    print(f"accepted: {len(accepted)} uploads of {len(record.data) // 1000} kB; answered in: {spread(waits)}")
    return accepted


def wait(clients: list[httpx.Client], seconds: float) -> dict[str, Any]:
    deadline = time.monotonic() + seconds
    while True:
        jobs = {job["id"]: job for http in clients for job in http.get("/v1/jobs?limit=1000").json()["items"]}
        if time.monotonic() > deadline or all(job["finished_at"] for job in jobs.values()):
            return jobs
        time.sleep(2)


def report(accepted: list[tuple[httpx.Client, str]], jobs: dict[str, Any]) -> int:
    """Prints the outcome, and gives the number of uploads with no result."""
    done = [job for job in jobs.values() if job["state"] == "succeeded"]
    lost = sum(not http.get(f"/v1/jobs/{job}/result").is_success for http, job in accepted)
    print(f"states: {dict(Counter(job['state'] for job in jobs.values()))}; lost: {lost}")
    print(f"attempts: {dict(Counter(job['attempts'] for job in jobs.values()))}")
    for name, start in (("run time", "started_at"), ("accepted to result", "created_at")):
        spans = [datetime.fromisoformat(job["finished_at"]) - datetime.fromisoformat(job[start]) for job in done]
        print(f"{name}: {spread(span.total_seconds() for span in spans)}")
    return lost


def spread(seconds: Iterable[float]) -> str:
    values = sorted(seconds)
    return f"median {statistics.median(values):.1f} s, longest {values[-1]:.1f} s" if values else "none"


if __name__ == "__main__":
    main()

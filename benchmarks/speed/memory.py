"""The peak memory of `postquake assess` with its reports, OpenSees included, for 52 stories and two directions."""

import json
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.speed.cases import saved, tower
from benchmarks.speed.rows import holds
from tests.support.servers import POSTQUAKE

LAYOUTS = {"12 channels": (0, 10, 21, 32, 42, 52), "106 channels": None}


def peak_bytes(command):
    """The most that the process and its children held together when looked at, or that it ever held alone."""
    most = 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess, OSError, IndexError):
                alone = 1024 * int(Path(f"/proc/{process.pid}/status").read_text().split("VmHWM:")[1].split()[0])
                most = max(most, alone, sum(each.memory_info().rss for each in [process, *process.children(True)]))
            time.sleep(0.02)
    assert process.returncode == 0
    return most


def measure():
    for shocks, limit in ((1, 1), (10, 2)):
        for name, levels in LAYOUTS.items():
            with tempfile.TemporaryDirectory() as folder:
                paths, start = saved(folder, *tower(52, 300, levels, "xy", shocks)), time.perf_counter()
                peak = peak_bytes([POSTQUAKE, "assess", *paths, "--out", folder]) / 1e9
                methods = json.loads(Path(folder, "result.json").read_text())["methods"]
            failed = [method["name"] for method in methods if method["status"] == "failed"]
            found = f"{peak:.2f} GB, in {time.perf_counter() - start:.0f} s" + "".join(f"; {x} failed" for x in failed)
            holds(f"52 stories, {300 * shocks} s, {name}", found, f"Under {limit} GB", peak < limit and not failed)

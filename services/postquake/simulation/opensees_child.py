"""The far side of `run_opensees`: loads OpenSees once, and forks a process for each run.

Each line on standard input names a run's folder, and is answered by its exit status. Anything that comes during a
run, or the input's end, stops the run and this process.
"""

import ctypes
import json
import math
import os
import resource
import select
import signal
import sys
import traceback
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn

import numpy as np


def _load_opensees() -> Any:
    # The wheel's LAPACK cannot find the BLAS that lies beside it unless that is loaded first.
    if (spec := find_spec("openseespylinux")) and spec.origin:
        blas = Path(spec.origin).parent / "lib" / "libblas.so.3"
        for library in (blas.with_name("libquadmath.so.0"), blas.with_name("libgfortran.so.4"), blas):
            if library.exists():
                ctypes.CDLL(str(library), mode=ctypes.RTLD_GLOBAL)
    return import_module("openseespy.opensees")


def main() -> None:
    answers, ops = os.dup(1), None
    os.dup2(2, 1)  # OpenSees prints
    while folder := sys.stdin.buffer.readline().removesuffix(b"\n"):
        os.chdir(folder)
        order = json.loads(Path("order.json").read_text())
        sys.path[:] = order["path"]
        try:
            ops = ops or _load_opensees()
        except Exception as error:
            Path("unavailable").write_text(str(error).rpartition("/")[2] or type(error).__name__)
            return
        ended, held = os.pipe()
        if not (run := os.fork()):
            os.close(answers)
            _run(ops, order)
        os.close(held)
        os.chdir("/")
        if stopped := ended not in select.select([ended, 0], [], [])[0]:
            os.kill(run, signal.SIGKILL)
        status = os.waitstatus_to_exitcode(os.waitpid(run, 0)[1])
        os.close(ended)
        if stopped:
            return
        os.write(answers, b"%d\n" % status)


def _run(ops: Any, order: dict[str, Any]) -> NoReturn:
    try:
        log = os.open("log", os.O_WRONLY)
        for source, stream in ((os.open(os.devnull, os.O_RDONLY), 0), (log, 1), (log, 2)):
            os.dup2(source, stream)
        module, name = order["script"]
        script = getattr(import_module(module), name)
        # The caller enforces the time limit; the CPU limit ends a run that has nobody left to stop it.
        seconds, size = math.ceil(order["limits"]["time_limit_s"]) + 1, order["limits"]["memory_limit_mb"] * 2**20
        for kind, limit in ((resource.RLIMIT_CPU, seconds), (resource.RLIMIT_AS, size), (resource.RLIMIT_CORE, 0)):
            hard = resource.getrlimit(kind)[1]
            resource.setrlimit(kind, (limit if hard == resource.RLIM_INFINITY else min(limit, hard), hard))
        with np.load("arrays.npz") as arrays:
            result = script(ops, **order["arguments"], **arrays)
        np.savez("partial.npz", **result)
        Path("partial.npz").rename("result.npz")
        os._exit(0)
    except BaseException:
        traceback.print_exc()
        sys.stderr.flush()
    finally:
        os._exit(1)


if __name__ == "__main__":
    import zipfile  # noqa: F401  (NumPy would import it again in every run)

    main()
    os._exit(0)

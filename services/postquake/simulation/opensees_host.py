"""Keeps processes that have OpenSees loaded and untouched, since loading it costs more than most runs."""

import atexit
import os
import selectors
import subprocess
import sys
from contextlib import suppress
from pathlib import Path


class _Host:
    def __init__(self) -> None:
        self.path = list(sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("opensees_child.py"))],
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
        )

    @property
    def usable(self) -> bool:
        return self._process.poll() is None and self.path == sys.path

    def run(self, folder: Path, seconds: float) -> int:
        assert self._process.stdin and self._process.stdout
        with suppress(BrokenPipeError):
            self._process.stdin.write(os.fsencode(folder) + b"\n")
        with selectors.DefaultSelector() as answers:
            answers.register(self._process.stdout, selectors.EVENT_READ)
            if not answers.select(min(seconds, 1e6)):
                raise TimeoutError
        return int(self._process.stdout.readline() or self._process.wait())

    def stop(self) -> None:
        """Ends its run too, if it has one."""
        try:
            self._process.communicate(b"\n", timeout=5)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()


_idle: list[_Host] = []


def run_order(folder: Path, seconds: float) -> int:
    """The exit status of a new process that carries out the order in `folder`. Raises TimeoutError."""
    host = _take()
    try:
        status = host.run(folder, seconds)
    except BaseException:
        host.stop()
        raise
    _idle.append(host)
    return status


def _take() -> _Host:
    with suppress(IndexError):
        while not (host := _idle.pop()).usable:
            host.stop()
        return host
    return _Host()


@atexit.register
def stop_hosts() -> None:
    while _idle:
        _idle.pop().stop()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)

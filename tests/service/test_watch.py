"""A job past a limit stops, whatever its code is doing at that moment."""

import os
import threading
from contextlib import suppress

import pytest

from postquake_worker import job as job_module
from postquake_worker import watch
from tests.support import stand_in
from tests.support.stand_in import spin


class Overrun:
    """A job that goes past the memory limit just where the test says."""

    def __init__(self, bench, monkeypatch):
        self._bench, self._monkeypatch, self.exited = bench, monkeypatch, threading.Event()
        monkeypatch.setattr(os, "_exit", lambda _: self.exited.set())

    def here(self):
        self._monkeypatch.setattr(watch, "_resident_mb", lambda: 1e9)
        spin(30)

    def fails(self, work):
        def assess(*given, **named):
            work()
            return stand_in.assess(*given, **named)

        self._monkeypatch.setattr(job_module, "assess", assess)
        job = self._bench.event(self._bench.building(), 0.1)["job"]["id"]
        assert self._bench.work() == [job]
        ended = self._bench.get(f"jobs/{job}")
        return ended["state"] == "failed" and "memory limit" in ended["error"]


@pytest.fixture
def overrun(open_bench, monkeypatch):
    return Overrun(open_bench(), monkeypatch)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_stop_that_python_drops_in_a_finalizer_comes_again(overrun):
    class Garbage:
        def __del__(self):
            overrun.here()

    def work():
        Garbage()
        spin(30)

    assert overrun.fails(work) and not overrun.exited.is_set()


def test_a_job_that_is_stopping_is_left_to_tidy_up(overrun):
    tidied = []

    def work():
        try:
            overrun.here()
        finally:
            spin(0.6)
            try:
                raise TimeoutError
            except TimeoutError:
                spin(0.6)
            tidied.append(True)

    assert overrun.fails(work) and tidied and not overrun.exited.is_set()


def test_a_stop_that_a_library_turns_into_an_error_of_its_own_is_not_retried(overrun):
    def work():
        try:
            overrun.here()
        except BaseException as error:
            raise ImportError("initialization failed") from error

    assert overrun.fails(work)


def test_work_that_was_interrupted_is_not_published_though_it_reaches_its_end(overrun):
    def work():
        with suppress(BaseException):
            overrun.here()

    assert overrun.fails(work)


def test_a_job_that_never_stops_is_failed_and_costs_its_process(overrun, monkeypatch):
    def work():
        try:
            overrun.here()
        finally:
            overrun.exited.wait(30)

    monkeypatch.setattr(watch, "_UNWIND_SECONDS", 0.5)
    assert overrun.fails(work) and overrun.exited.is_set()

"""OpenSees scripts that go wrong."""

import os
import time
from pathlib import Path


def sleep(ops):
    time.sleep(600)


def announce_and_sleep(ops, path):
    Path(path).write_text(str(os.getpid()))
    sleep(ops)


def leave_a_node(ops):
    found = ops.getNodeTags()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    return {"nodes": found, "process": os.getpid(), "host": os.getppid()}


def complain(ops):
    raise RuntimeError("no such model")


def hoard(ops):
    return {"hoard": bytearray(2**31)}


def vanish(ops):
    os._exit(0)

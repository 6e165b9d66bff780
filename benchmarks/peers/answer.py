"""Runs in the peers' environment. Each line of input is a call, and is answered with its time and its findings."""

import json
import logging
import sys
import time
import warnings
from contextlib import redirect_stdout
from functools import cache

import mdof
import numpy as np
from gmprocess.io.read import read_data
from gmprocess.utils.config import get_config
from pyoma2.algorithms import SSI
from pyoma2.algorithms.data.run_params import Clustering
from pyoma2.setup import SingleSetup
from scipy import signal

CONFIG = get_config()


@cache
def record(path):
    with np.load(path) as arrays:
        return arrays["inputs"], arrays["outputs"], float(arrays["dt"])


def srim(path, **options):
    """`find="AC"` spares it the matrices that modes do not need, which are most of its work."""
    inputs, outputs, dt = record(path)
    modes = mdof.sysid(inputs, outputs, dt=dt, find="AC", **options).modes().values()
    return [(mode["freq"], mode["damp"]) for mode in modes]


def ssi(path, decimation, orders, clustering):
    """Without `clustering`, the poles of the highest order: a person would still have to pick among them."""
    inputs, outputs, dt = record(path)
    setup = SingleSetup(outputs.T, fs=1 / dt)
    if decimation > 1:
        setup.decimate_data(q=decimation)
        inputs = signal.decimate(inputs, decimation) if len(inputs) else inputs
    method = {"method": "IOcov", "U": inputs.T} if len(inputs) else {"method": "cov"}
    algorithm = SSI(name="SSI", br=max(30, orders[1] // len(outputs) + 2), ordmin=orders[0], ordmax=orders[1], **method)
    setup.add_algorithms(algorithm)
    setup.run_by_name("SSI")
    if not clustering:
        poles = np.column_stack([algorithm.result.Fn_poles[:, -1], algorithm.result.Xi_poles[:, -1]])
        return poles[np.isfinite(poles).all(axis=1)].tolist()
    algorithm.add_clustering(Clustering(name="modes", quick=clustering))
    algorithm.run_clustering("modes")
    found = algorithm.result.clustering_results["modes"]
    return np.column_stack([found.Fn, found.Xi]).tolist()


def read(path, form):
    """Naming the format, and loading its settings once, spare it the slow parts of a first call."""
    traces = [trace for stream in read_data(path, CONFIG, read_format=form) for trace in stream]
    return [len(trace.data) for trace in traces]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable()
    for line in sys.stdin:
        name, arguments = json.loads(line)
        with redirect_stdout(sys.stderr):
            start = time.perf_counter()
            found = {"srim": srim, "ssi": ssi, "read": read}[name](**arguments)
        print(json.dumps([time.perf_counter() - start, found]), flush=True)

"""Subspace identification at a range of orders (Van Overschee and De Moor, 1996). Signals are rows."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from postquake.arrays import Complexes, Floats

_BLOCK = 4096


@dataclass(frozen=True)
class Poles:
    """The oscillating poles of the model of one order."""

    order: int
    frequency: Floats
    damping: Floats
    shapes: Complexes
    """One row per pole."""


def n4sid(inputs: Floats, outputs: Floats, dt: float, horizon: int, orders: range) -> list[Poles]:
    """The poles at each order, from inputs and outputs. `horizon` is the number of block rows."""
    inputs = inputs / inputs.std(axis=1, keepdims=True) * outputs.std()
    u, y = (sliding_window_view(signal, 2 * horizon, axis=1).transpose(1, 2, 0) for signal in (inputs, outputs))
    parts = (u[:, horizon:], u[:, :horizon], y[:, :horizon], y[:, horizon:])
    # Summed by blocks of time, so that memory does not grow with the record.
    products = np.zeros((2 * horizon * (len(inputs) + len(outputs)),) * 2)
    for first in range(0, len(y), _BLOCK):
        rows = min(_BLOCK, len(y) - first)
        hankel = np.hstack([part[first : first + rows].reshape(rows, -1) for part in parts])
        products += hankel.T @ hankel
    triangle = _root(products).T
    past = slice(horizon * len(inputs), horizon * (2 * len(inputs) + len(outputs)))
    # The oblique projection of the future outputs on the past, along the future inputs.
    weights = np.linalg.solve(triangle[past, past], triangle[past, past.stop :])
    return _poles((triangle[: past.stop, past] @ weights).T, len(outputs), dt, orders)


def ssi_cov(outputs: Floats, dt: float, horizon: int, orders: range) -> list[Poles]:
    """The poles at each order, from the outputs' covariances alone."""
    length = outputs.shape[1]
    lagged = [outputs[:, lag:] @ outputs[:, : length - lag].T / length for lag in range(2 * horizon)]
    steps = range(horizon)
    hankel = np.block([[lagged[ahead + back + 1] for back in steps] for ahead in steps])
    past = np.block([[lagged[b - a] if b >= a else lagged[a - b].T for b in steps] for a in steps])
    # Whitening the past keeps weak modes from being lost beside strong ones.
    return _poles(np.linalg.solve(_root(past), hankel.T).T, len(outputs), dt, orders)


def _root(products: Floats) -> Floats:
    """The Cholesky factor. The ridge stands in for noise where a simulated record has none."""
    return np.asarray(np.linalg.cholesky(products + 1e-11 * products.diagonal().max() * np.eye(len(products))))


def _poles(projection: Floats, count: int, dt: float, orders: range) -> list[Poles]:
    observability = np.linalg.svd(projection, full_matrices=False)[0][:, : orders.stop - 1]
    # The observability matrix, shifted by one block, is itself times A. The highest order's equations hold the rest.
    early, late = observability[:-count], observability[count:]
    gram, cross = early.T @ early + 1e-13 * np.eye(early.shape[1]), early.T @ late
    found = []
    for order in orders:
        roots, vectors = np.linalg.eig(np.linalg.solve(gram[:order, :order], cross[:order, :order]))
        upper = roots.imag > 0
        poles = np.log(roots[upper].astype(complex)) / dt
        shapes = (observability[:count, :order] @ vectors[:, upper]).T.astype(complex)
        found.append(Poles(order, np.abs(poles) / (2 * np.pi), -poles.real / np.abs(poles), shapes))
    return found

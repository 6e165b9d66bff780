"""Shakes a specimen, and gives its true motion at the recorder's rate."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import integrate, interpolate, signal

from benchmarks.field import scaling, script
from benchmarks.field.cache import Cache
from benchmarks.field.model import Specimen
from benchmarks.field.modes import first_frequency, modes
from benchmarks.field.motions import DT, ground_motion, vertical_motion
from postquake.arrays import Floats

QUIET_SECONDS = (2.0, 5.0)
LEAST_DECAY_SECONDS = 8.0
STIFF_HZ = 3.5
"""Above it a building takes two steps a sample, so that Newmark's rule lengthens its period by under 0.5 %."""
RAYLEIGH_ANCHORS = (0.85, 4.5)
"""Multiples of the first frequency at which the damping is as stated."""
OVERSAMPLING = 4
VERTICAL_OVER_HORIZONTAL = 0.5


@dataclass(frozen=True)
class Response:
    """Arrays have a row a level (for `strain`, a story) and a column a sample. Keys are those of `Model.readings`."""

    displacement: dict[str, Floats]
    """Relative to the ground, in m or rad."""
    acceleration: dict[str, Floats]
    """Absolute."""
    at_rest: dict[str, Floats]
    """The displacements that remain."""
    strain: Floats
    """The largest so far, over the yield strain."""
    flexibility_before: Floats
    flexibility_after: Floats


def _rayleigh(specimen: Specimen, flexibility: Floats, frequency: float, damping: float) -> list[float]:
    if specimen.isolators:
        # Damping on the mass would hold the isolators back (Ryan and Polanco, 2008).
        fixed_base = (flexibility - flexibility[0, 0]) * specimen.stories.masses
        return [0.0, 2 * damping * float(np.sqrt(np.linalg.eigvals(fixed_base).real.max()))]
    low, high = 2 * np.pi * frequency * np.array(RAYLEIGH_ANCHORS)
    return [2 * damping * low * high / (low + high), 2 * damping / (low + high)]


def _recorded_acceleration(time: Floats, displacement: Floats, samples: int) -> Floats:
    """Differentiates twice, and filters as a recorder does before it samples.

    The integrator's own accelerations ring after an impact or a split step, and do not exist where there is no mass.
    """
    fine = interpolate.CubicSpline(time, displacement, axis=1)(np.arange(samples * OVERSAMPLING) * DT / OVERSAMPLING)
    acceleration = np.diff(fine, 2, prepend=0) * (OVERSAMPLING / DT) ** 2
    return signal.resample_poly(acceleration, 1, OVERSAMPLING, axis=1, window=("kaiser", 8.0), padtype="edge")


def respond(cache: Cache, specimen: Specimen, ground: Floats, damping: float, quiet: float = 0.0) -> Response:
    """To `ground`, in m/s2 with a row a direction, after `quiet` seconds and with a free decay. Raises RunFailed."""
    model = specimen.model.as_data()
    before = cache.run(script.stand, model=model)["flexibility"]
    frequency = min(first_frequency(specimen, before, direction) for direction in specimen.directions)
    ground = np.pad(ground, ((0, 0), (1, round(max(LEAST_DECAY_SECONDS, 3 / frequency) / DT))))
    heights, period = specimen.stories.heights.copy(), 1.5 / frequency
    if specimen.isolators:
        heights[0] = 2 * specimen.isolators.capacity / script.COLLAPSE_DRIFT
        period = 2 * np.pi * np.sqrt(specimen.stories.masses.sum() / specimen.isolators.secant_stiffness)
    run = cache.run(
        script.shake,
        model=model,
        ground=ground,
        dt=DT,
        step=DT / 2 if frequency > STIFF_HZ or specimen.isolators else DT,
        rayleigh=_rayleigh(specimen, before, frequency, damping),
        period=period,
        heights=heights,
    )
    time, instants = run["time"], np.arange(ground.shape[1]) * DT
    absolute = {name: run[name] for name in specimen.model.readings}
    for direction, component in zip(specimen.directions, ground, strict=True):
        # By the trapezoidal rule over the same steps, which is how Newmark's rule saw the ground move.
        velocity = integrate.cumulative_trapezoid(np.interp(time, instants, component), time, initial=0)
        absolute[direction] = run[direction] + integrate.cumulative_trapezoid(velocity, time, initial=0)

    def after_quiet(rows: Floats) -> Floats:
        return np.pad(rows, ((0, 0), (round(quiet / DT), 0)))

    def sampled(rows: Floats) -> Floats:
        return after_quiet(np.array([np.interp(instants, time, row) for row in rows]))

    return Response(
        {name: sampled(run[name]) for name in absolute},
        {name: after_quiet(_recorded_acceleration(time, rows, len(instants))) for name, rows in absolute.items()},
        {name: run[name][:, -1] for name in absolute},
        sampled(np.maximum.accumulate(run["strain"], axis=1)),
        before,
        run["flexibility"],
    )


def shake(random: Generator, cache: Cache, specimen: Specimen, level: str, family: str, damping: float) -> Response:
    """By a new motion of the family, scaled to one of `scaling.LEVELS`. Raises RunFailed."""
    ground = ground_motion(random, family, len(specimen.directions))
    flexibility = cache.run(script.stand, model=specimen.model.as_data())["flexibility"]
    curves = [scaling.capacity(cache, specimen, direction) for direction in specimen.directions]
    demand = scaling.draw_demand(random, specimen, level, curves)
    peak = min(
        scaling.scale(specimen, curve, modes(specimen, flexibility, direction), component, demand, damping)
        for direction, curve, component in zip(specimen.directions, curves, ground, strict=True)
    )
    quiet = random.uniform(*QUIET_SECONDS)
    response = respond(cache, specimen, round(peak, 3) * ground, damping, quiet)
    if "heave" in response.acceleration:
        # The sensors feel the ground's vertical motion, though the model is not shaken by it.
        vertical = VERTICAL_OVER_HORIZONTAL * peak * vertical_motion(random, ground.shape[1])
        response.acceleration["heave"][0, round(quiet / DT) :][: len(vertical)] += vertical
    return response

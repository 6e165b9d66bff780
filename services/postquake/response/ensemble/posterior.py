"""The structures that fit a record, and what each of them went through."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from postquake.arrays import Floats, envelope, peaks
from postquake.errors import CannotDetermine
from postquake.messages import Message
from postquake.response.drift import Design
from postquake.response.ensemble.kernel import LANES
from postquake.response.ensemble.prior import Prior, TopSensor
from postquake.response.ensemble.sampling import Posterior
from postquake.response.ensemble.shaking import Shaken, Shaker
from postquake.response.ensemble.structures import Structures
from postquake.response.ensemble.unknowns import JUMPING, unknown_count
from postquake.response.measured.spans import Measured
from postquake.signals import displacement
from postquake.signals.filters import resample

_STEPS_PER_PERIOD, _FEWEST_STEPS_PER_PERIOD, _USUAL_STEPS = 40, 20, 1500
# In s. The ground shakes a tower's higher modes as fast as it does a low building, however slow the tower's sway.
_USUAL_STEP = 0.025
# On isolators the step follows the building above them, whose period is about this many seconds a metre.
_PERIOD_ABOVE_ISOLATORS = 0.03
# The shaking is followed from this share of its peak, until it stays below the second.
_FROM, _UNTIL = 0.03, 0.4
_MOST_PERIODS = 60
# Rocking is integrated from this share of the sway's frequency, and makes the sway up to this many times the bending.
_ROCKING_CORNER, _MOST_ROCKING = 0.35, 16
# Stories times steps times structures shaken: about a second of one core.
_WORK = 1.0e8
# Past this many stories times steps, even the fewest structures would take ten seconds.
_MOST_STORY_STEPS = 600_000
_FEWEST_MOVES, _USUAL_MOVES, _MOST_MOVES = 15, 36, 54
_FEWEST_BLOCKS, _MOST_BLOCKS = 1, 4
# The misfit is the model's and not the sensors', so a record is worth only this many independent numbers.
# benchmarks/field sets it.
_EVIDENCE = 14
# No structure is trusted for missing by less than this share.
_LEAST_MISFIT = 0.03


@dataclass(frozen=True, eq=False)
class Ensemble:
    structures: Structures
    shaken: Shaken
    times: Floats = field(repr=False)
    """Of the histories' samples, in s from the record's start."""

    @property
    def misfit(self) -> Floats:
        """For each span, the RMS share of its velocity that the structures miss."""
        return np.asarray(np.median(self.shaken.speed_misfit, axis=0) ** 0.5)


def fit_ensemble(measured: Measured, design: Design) -> Ensemble:
    """Needs a sensor on the base. Raises CannotDetermine if no structure can be shaken.

    Args:
        measured: The drifts between the sensors, and the base's motion.
        design: The building file's values.
    """
    count, level = len(design.heights), measured.motions.levels[-1]
    spans = np.array([span.drift for span in measured.spans])
    hz = _fixed_base_hz(measured, spans.sum(axis=0), design.elevations[level])
    shaker, times = _shaker(measured, spans, design, hz)
    drift_ratio = float(peaks(spans.sum(axis=0))) / design.elevations[level]
    prior = Prior(design, TopSensor(level, hz, drift_ratio, measured.spans[-1].tilt))

    def log_likelihood(group: int, unknowns: Floats) -> Floats:
        with np.errstate(all="ignore"):  # a wild structure may overflow, and is then impossible
            structures = prior.structures(unknowns, np.full(len(unknowns), group))
            shaken = shaker.shake(structures)
            misfit = np.log(shaken.speed_misfit + _LEAST_MISFIT**2)
            misfit += np.log(shaken.force_misfit + _LEAST_MISFIT**2)
        # Spans share the model's error, so they count as the square root of their number.
        fit = structures.log_odds - _EVIDENCE / 2 * misfit.sum(axis=1) / np.sqrt(len(spans))
        return np.where(np.isfinite(fit), fit, -np.inf)

    runs = _WORK / (count * len(times))
    blocks = int(np.clip(runs / (_USUAL_MOVES * LANES), _FEWEST_BLOCKS, _MOST_BLOCKS))
    moves = int(np.clip(runs / (blocks * LANES), _FEWEST_MOVES, _MOST_MOVES))
    posterior = Posterior(
        [partial(log_likelihood, group) for group in range(blocks)], unknown_count(count), len(JUMPING)
    )
    unknowns, groups = posterior.sample(LANES, moves)
    if not len(unknowns):
        raise CannotDetermine(Message("response.model-unstable"))
    structures = prior.structures(unknowns, groups)
    return Ensemble(structures, shaker.shake(structures, histories=True), times)


def _fixed_base_hz(measured: Measured, bent: Floats, height: float) -> float:
    """The sway's frequency if the base did not rock. Under one load, the square of a period goes with the sway."""
    motions = measured.motions
    if motions.rocking is None:
        return measured.sway_hz
    whole = np.gradient(bent + height * displacement(motions.rocking, motions.dt, _ROCKING_CORNER * measured.sway_hz))
    return measured.sway_hz * float(np.clip(whole.std() / np.gradient(bent).std(), 1, _MOST_ROCKING) ** 0.5)


def _shaker(measured: Measured, spans: Floats, design: Design, hz: float) -> tuple[Shaker, Floats]:
    """For the strong part of the record, at a step that suits the building. Also the time after each step, in s."""
    motions = measured.motions
    part = _strong_part(spans, motions.dt, measured.sway_hz)
    if design.isolation_story:
        hz = max(hz, 1 / (_PERIOD_ABOVE_ISOLATORS * design.elevations[-1]))
    wanted = (part.stop - part.start) * motions.dt / _USUAL_STEPS
    wanted = float(np.clip(wanted, min(1 / (_STEPS_PER_PERIOD * hz), _USUAL_STEP), 1 / (_FEWEST_STEPS_PER_PERIOD * hz)))
    dt = motions.dt * round(wanted / motions.dt) if wanted >= motions.dt else motions.dt / round(motions.dt / wanted)
    if (part.stop - part.start) * motions.dt / dt * len(design.heights) > _MOST_STORY_STEPS:
        raise CannotDetermine(
            Message("response.too-long-for-model", periods=(part.stop - part.start) * motions.dt * hz)
        )
    rocking = 0 * motions.acceleration[0] if motions.rocking is None else motions.rocking
    ground, rocking = resample(np.array([motions.acceleration[0], rocking])[:, part], motions.dt, dt)
    # The steps are resampled, not the drifts: those may end far from where they began.
    steps = resample(np.gradient(spans, axis=1)[:, part], motions.dt, dt) * dt / motions.dt
    carried, moved = ground + design.elevations[1:, None] * rocking, np.cumsum(steps, axis=1) - steps / 2
    shaker = Shaker(design, motions.levels[1:], carried, moved, dt, measured.sway_hz)
    return shaker, part.start * motions.dt + np.arange(1, len(ground) + 1) * dt


def _strong_part(spans: Floats, dt: float, sway_hz: float) -> slice:
    """From the onset until the widest swings are over. Of a very long record, the periods that lead up to the peak."""
    speed = envelope(np.gradient(spans, axis=1) / (peaks(spans)[:, None] + 1e-30))
    period, peak = round(1 / (sway_hz * dt)), int(np.abs(spans).argmax(axis=1).max())
    first = int(np.flatnonzero(speed >= _FROM * speed.max())[0]) - period
    last = max(int(np.flatnonzero(speed >= _UNTIL * speed.max())[-1]), peak) + 2 * period
    last = min(last, max(first + _MOST_PERIODS * period, peak + 5 * period), len(speed))
    return slice(max(first, last - 2 * _MOST_PERIODS * period, 0), last)

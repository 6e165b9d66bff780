"""Checks the base's vertical sensors, whose difference is taken for rocking and removed from the drift.

A footing rocks with the building's sway, and by no more than the sway. The ground's heave has nothing to do with it.
A reversed or faulty sensor turns heave into false rocking.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from postquake.arrays import Complexes, Floats
from postquake.buildings import Building, Direction
from postquake.messages import Message
from postquake.signals.envelope import EARTHQUAKE_BURST, NOISE_BURST, burst
from postquake.signals.findings import Action, Check, Finding, any_failure, failure
from postquake.signals.floors import FloorMotions
from postquake.signals.layout import combined, rocking_weights
from postquake.signals.pairs import GAIN_TOLERANCE, Probe
from postquake.signals.sway import sway_frequency

# The band that is compared reaches this factor to each side of the sway's frequency.
_BAND = 1.5
# As a share of the sway. An unrelated motion of this size changes a drift by 3 %.
_HARMLESS_STRAY = 0.25
# Rocking of less than this share of the sway has no sign that can be trusted, and hardly changes a drift.
_SLIGHT_SHARE = 0.05
# Rocking follows the sway when the rest is below this share of it, which is a correlation of 0.9.
_FOLLOWS = 0.5


@dataclass(frozen=True)
class _Tipping:
    """What the rocking moves the top sensor by, over the sway."""

    share: float
    """The part that is in step with the sway."""
    stray: float
    """The rest."""

    @property
    def credible(self) -> bool:
        return -_SLIGHT_SHARE < self.share < GAIN_TOLERANCE and self.stray < max(_HARMLESS_STRAY, self.share)

    @property
    def follows_sway(self) -> bool:
        return self.share > _SLIGHT_SHARE and self.stray < _FOLLOWS * self.share


def checked_rocking(
    probes: Sequence[Probe], motions: dict[Direction, FloorMotions], building: Building
) -> dict[Direction, Floats]:
    """The base's rocking, where it is credible. Adds to the probes' findings, and turns a reversed one round.

    Args:
        probes: The base's vertical sensors, upward positive, each with a position, on the clock of the motions.
        motions: The horizontal motions.
        building: For its heights.

    Returns:
        The angular acceleration in rad/s2, for each direction in which the sensors show it.
    """
    if not motions:
        return {}
    _find_dead(probes, next(iter(motions.values())).dt)
    sound = [probe for probe in probes if not any_failure(probe.findings)]
    rocking = {}
    for axis, motion in motions.items():
        positions = [probe.position for probe in sound if probe.position]
        if len(sound) < 2 or (weights := rocking_weights(positions, axis)) is None:
            continue
        frequency = sway_frequency(motion)
        if frequency is None or _Footing(sound, weights, motion, frequency, building).passes(axis):
            rocking[axis] = weights
    return {axis: combined(weights, [probe.values for probe in sound]) for axis, weights in rocking.items()}


def _find_dead(probes: Sequence[Probe], dt: float) -> None:
    bursts = [burst(probe.values, dt) for probe in probes]
    for probe, own in zip(probes, bursts, strict=True):
        if own < NOISE_BURST and max(bursts) > EARTHQUAKE_BURST:
            probe.report(failure(Check.DEAD, Message("channel.only-noise-on-footing")))


class _Footing:
    """The vertical sensors against one direction's sway, in the band of that sway."""

    def __init__(
        self, probes: list[Probe], weights: Floats, motion: FloorMotions, frequency: float, building: Building
    ) -> None:
        lines = np.fft.rfftfreq(motion.acceleration.shape[1], motion.dt)
        band = (lines >= frequency / _BAND) & (lines <= frequency * _BAND)
        height = building.elevations[motion.levels[-1]] - building.elevations[motion.levels[0]]
        self._probes, self._weights = probes, weights
        self._sway = np.fft.rfft(motion.acceleration[-1] - motion.acceleration[0])[band]
        self._parts: Complexes = height * weights[:, None] * np.fft.rfft([probe.values for probe in probes])[:, band]

    def _tipping(self, turned: Probe | None = None) -> _Tipping:
        tip = np.array([-1 if probe is turned else 1 for probe in self._probes]) @ self._parts
        size = max(float(np.linalg.norm(self._sway)), 1e-150)
        share = float(np.vdot(self._sway, tip).real) / size**2
        return _Tipping(share, float(np.linalg.norm(tip - share * self._sway)) / size)

    def passes(self, axis: Direction) -> bool:
        """Whether the rocking may be used, once a clearly reversed sensor is turned round."""
        bearing = [probe for probe, weight in zip(self._probes, self._weights, strict=True) if weight]
        if probe := self._reversed(bearing, axis):
            seen = Message("channel.reversed-on-footing")
            probe.report(Finding(Check.POLARITY, Action.REPAIRED, seen, Message("channel.done.turned")))
            if probe.may_correct(Check.POLARITY):
                probe.turned, probe.values = not probe.turned, -probe.values
                return True
        if self._tipping().credible:
            return True
        seen = Message("channel.false-rocking", direction=axis)
        for probe in bearing:
            probe.report(Finding(Check.AGREEMENT, Action.KEPT, seen, Message("channel.done.rocking-not-removed")))
        return all(probe.findings[-1].overruled for probe in bearing)

    def _reversed(self, bearing: list[Probe], axis: Direction) -> Probe | None:
        """The one sensor whose turning makes the rocking follow the sway, if as listed it does not."""
        listed = self._tipping()
        mending = {probe: tip for probe in bearing if (tip := self._tipping(probe)).credible and tip.follows_sway}
        if len(mending) != 1:
            return None
        ((probe, turned),) = mending.items()
        # With little heave, a reversed sensor cancels the rocking. Two sound ones on one side of the centre do too.
        offsets = [each.position[list(Direction).index(axis)] for each in bearing if each.position]
        cancelled = abs(listed.share) < 0.1 * turned.share and min(offsets) < 0 < max(offsets)
        return probe if cancelled or not listed.credible else None

"""Drift from sensor to sensor, against histories that are given in closed form."""

import numpy as np
import pytest
from scipy.special import expit

from postquake.buildings import Structure
from postquake.response.drift import Design
from postquake.response.measured.slow_drift import Knots
from postquake.response.measured.spans import measure_spans
from postquake.response.measured.sway import widest_sway
from postquake.signals import FloorMotions, displacement
from tests.response.buildings import DT, GRAVITY, HEIGHT
from tests.support.synthetic import earthquake, noisy

TIME = np.arange(4000) * DT


def second_derivative(history):
    return np.gradient(np.gradient(history, DT), DT)


def swaying(hz=1.0, amplitude=0.05, lean=0.0, at=12.0, width=3.0):
    """A burst of sway, which leaves a lean as it passes its widest."""
    burst = amplitude * np.exp(-(((TIME - at) / width) ** 2)) * np.sin(2 * np.pi * hz * (TIME - at))
    return burst + lean * expit(10 * hz * (TIME - at))


def measured(drift, structure=Structure.CONCRETE_MOMENT_FRAME, tilt_share=0.0, gain=1.0, noise=0.0002):
    ground, unknown = earthquake(peak=2, band=(0.2, 10)), np.full(1, np.nan)
    roof = gain * (ground + second_derivative(drift)) - GRAVITY * tilt_share * drift / HEIGHT
    rows = noisy(np.array([ground, roof]), noise)
    motions = FloorMotions((0, 1), rows - rows.mean(axis=1, keepdims=True), DT)
    design = Design(np.array([HEIGHT]), unknown, unknown, unknown, structure=structure)
    return measure_spans(motions, design, 1.0).spans[0], motions


def test_a_triangular_average_of_acceleration_is_the_second_difference_of_displacement():
    knots, drift = Knots(np.arange(0, 4000, 70), DT), swaying(lean=0.03)
    assert knots.average(second_derivative(drift)) == pytest.approx(knots.curvature(drift[knots.at]), abs=5e-4)


@pytest.mark.parametrize("lean", [0.0, 0.03, -0.02])
def test_a_lean_that_a_filter_would_remove_is_kept(lean):
    drift = swaying(lean=lean)
    (span, motions), peak = measured(drift, Structure.TIMBER), np.abs(drift).max()
    filtered = displacement(motions.acceleration[1], DT, 0.2, motions.acceleration[0])
    assert abs(filtered[-500]) < 0.02 * peak
    assert span.peak.value == pytest.approx(peak, rel=0.04)
    assert span.residual.value == pytest.approx(lean, abs=0.08 * peak)
    assert span.residual.bounds[0] < lean < span.residual.bounds[1]


def test_a_wall_s_permanent_tilt_gives_its_lean_whatever_the_noise():
    drift = swaying(lean=0.04)
    span = measured(drift, Structure.CONCRETE_WALL, tilt_share=1.35, noise=0.02)[0]
    assert span.tilt == pytest.approx(1.35 * 0.04 / HEIGHT, rel=0.05)
    assert span.residual.value == pytest.approx(0.04, rel=0.2)
    assert span.peak.value == pytest.approx(np.abs(drift).max(), rel=0.1)


def test_unequal_gains_do_not_pass_for_drift():
    drift = swaying(amplitude=0.004)
    span, motions = measured(drift, gain=1.02)
    filtered = displacement(motions.acceleration[1], DT, 0.2, motions.acceleration[0])
    assert np.abs(span.drift - drift).max() < 0.5 * np.abs(filtered - drift).max()
    assert span.peak.bounds[0] < np.abs(drift).max() < span.peak.bounds[1]


def test_a_noisier_sensor_gives_a_wider_interval():
    quiet, loud = (measured(swaying(lean=0.02), Structure.TIMBER, noise=noise)[0] for noise in (0.0002, 0.02))
    assert loud.residual.deviation > 1.5 * quiet.residual.deviation


def test_the_widest_sway_is_found_below_a_sharper_resonance_and_noise_is_none():
    for slow, expected in ((0.2, 0.4), (0.0, 2.0)):
        drift = swaying(0.4, slow, at=18, width=5) + swaying(2.0, 0.02, at=18, width=8)
        rows = noisy(np.array([0 * drift, second_derivative(drift)]), 0.01)
        assert widest_sway(FloorMotions((0, 1), rows, DT), 2.0) == pytest.approx(expected, rel=0.1)

"""The first mode is the lowest sway, however blurred; a higher mode or a machine never takes its place."""

from functools import cache

import numpy as np
import pytest
from scipy import ndimage

from postquake import CannotDetermine
from postquake.identification import identify_modes
from postquake.identification.oscillator import fit_oscillator
from postquake.identification.tones import is_tone
from tests.identification.shear import Shear, recorded
from tests.identification.test_modes import frequencies, wind
from tests.identification.yielding import bilinear
from tests.support.synthetic import earthquake

ON_ISOLATORS = Shear(np.full(5, 100.0), np.array([1.5e5, 2e5, 2e5, 1.6e5, 1.2e5]))
HARDENING = 0.02


@cache
def sliding(seed):
    ground = np.r_[earthquake(30, peak=5, seed=seed), np.zeros(1000)]
    return bilinear(ON_ISOLATORS, ground, 0.03 * 9.81 * 500, HARDENING)


@pytest.mark.parametrize("damping", [0.03, 0.15, 0.4])
def test_the_oscillator_of_one_story_is_that_story(damping):
    story = Shear.random(1, 1.3)
    found = fit_oscillator(recorded(story.shaken(earthquake(40), damping)))
    assert found.frequency == pytest.approx(1.3, rel=0.03)
    assert found.damping == pytest.approx(damping, rel=0.2)
    assert found.explained > 0.9


@pytest.mark.parametrize("levels", [(0, 5), (0, 1, 3, 5)])
@pytest.mark.parametrize("seed", [0, 1])
def test_sliding_isolators_give_a_blurred_first_mode(seed, levels):
    first, *higher = identify_modes(recorded(sliding(seed), levels, noise=0.005))
    slides = ON_ISOLATORS.weakened({1: 1 - HARDENING}).frequencies
    assert slides[0] < first.frequency < 0.5 * ON_ISOLATORS.frequencies[0]
    assert first.shape.min() > 0.8
    assert all(mode.frequency > 0.9 * slides[1] for mode in higher)
    assert not any(mode.blurred for mode in higher)


def test_a_first_mode_with_no_peak_has_an_interval_as_wide_as_its_resonance():
    building = Shear.random(5, 1.0)
    modes = identify_modes(recorded(building.shaken(earthquake(60), [0.45, 0.02, 0.02, 0.02, 0.02]), (0, 2, 5)))
    low, high = modes[0].frequency_interval
    assert modes[0].blurred
    assert low < 0.8 < 1.25 < high < building.frequencies[1]
    assert modes[0].frequency == pytest.approx(1.0, rel=0.1)
    assert modes[1].frequency == pytest.approx(building.frequencies[1], rel=0.01)


def test_with_no_base_a_lowest_mode_with_a_node_is_not_called_the_first():
    building = Shear.random(5, 1.0)
    forces = np.random.default_rng(0).standard_normal((5, 20000))
    with pytest.raises(CannotDetermine, match="not a first mode"):
        identify_modes(recorded(building.pushed(forces, [0.9, 0.02, 0.02, 0.02, 0.02]), (2, 5)))


@pytest.mark.parametrize("levels", [(0, 2, 4), (2, 4)])
@pytest.mark.parametrize(("hz", "wander", "size"), [(0.8, 0.03, 3), (2.6, 0.02, 1), (22, 0.02, 30)])
def test_a_wandering_tone_is_no_mode(hz, wander, size, levels):
    building, random = Shear.random(4, 1.5), np.random.default_rng(1)
    response = wind(building, 300)
    speed = ndimage.gaussian_filter1d(random.standard_normal(30000), 500)
    tone = size * response[4].std() * np.sin(2 * np.pi * hz * 0.01 * np.cumsum(1 + wander * speed / speed.std()))
    response[0] = random.normal(0, 0.03 * response[4].std(), 30000)
    found = frequencies(identify_modes(recorded(response + np.outer(np.linspace(0, 1, 5), tone), levels, noise=0.003)))
    assert found[0] == pytest.approx(1.5, rel=0.02)
    assert all(np.abs(each / building.frequencies - 1).min() < 0.02 for each in found)


@pytest.mark.parametrize("cycles", [60, 250, 1000])
def test_a_mode_under_random_forces_is_not_taken_for_a_tone(cycles):
    ratio, random = np.arange(2 * cycles) / cycles, np.random.default_rng(cycles)
    forces = random.standard_normal((300, len(ratio), 2)) @ [1, 1j]
    assert not any(is_tone(ratio, force / (1 - ratio**2 + 0.02j * ratio), 1) for force in forces)

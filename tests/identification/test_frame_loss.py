"""Stiffness loss in frames whose beams bend, and what is said of a building against its design."""

from dataclasses import replace

import numpy as np
import pytest

from postquake import CannotDetermine, read_building
from postquake.assessment.steps.stiffness_loss import _rocks
from postquake.identification import MeasuredModes, estimate_loss
from tests.identification import frames
from tests.identification.shear import Shear, recorded
from tests.identification.test_assessment import OFFICE, described, run, shaken
from tests.support.synthetic import earthquake


@pytest.mark.parametrize(
    ("stories", "story", "columns_lose"), [(3, 1, 0.3), (3, 2, 0.3), (3, 3, 0.3), (5, 1, 0.8), (5, 3, 0.8), (8, 6, 0.9)]
)
def test_weak_columns_name_their_own_story_and_no_neighbour(stories, story, columns_lose):
    frame = frames.random_frame(stories, story)
    damaged = frames.with_weak_columns(frame, story, columns_lose)
    found = estimate_loss(frame.mass, frames.measured(damaged, 1), frames.measured(frame, 2))
    assert np.flatnonzero(found.loss).tolist() == [story - 1]
    assert found.loss[story - 1] == pytest.approx(frames.story_loss(frame, damaged)[story - 1], abs=0.04)


@pytest.mark.parametrize("stories", [3, 5, 8])
def test_a_sound_frame_with_drifting_sensors_has_no_loss(stories):
    frame = frames.random_frame(stories, stories)
    before, after = frames.measured(frame, 1, gain_error=0.003), frames.measured(frame.scaled(0.9), 2, gain_error=0.003)
    assert not estimate_loss(frame.mass, after, before).loss.any()


@pytest.mark.parametrize("seed", [0, 4, 5, 9])
def test_bending_seen_from_the_roof_alone_is_no_story_below_its_design(seed):
    count = 4 + seed % 6
    frame = frames.random_frame(count, seed)
    design = np.cumsum(frame.mass[::-1])[::-1] / np.diff(frame.deflection(frame.mass), prepend=0)
    roof = MeasuredModes(frames.exact_modes(frame, (count,)), (count,))
    with pytest.raises(CannotDetermine, match="no shear model"):
        estimate_loss(frame.mass, roof, design=design)


@pytest.mark.parametrize(("others", "story"), [(1.4, 0.75), (0.9, 0.5), (1.8, 1.1)])
def test_a_story_is_said_to_be_below_its_design_by_what_it_is(others, story):
    design, levels = Shear.random(5, 1.5), (1, 2, 3, 4, 5)
    built = Shear(design.mass, design.stiffness * [others, story, others, others, others])
    found = estimate_loss(design.mass, MeasuredModes(built.modes(3, levels, 0.003), levels), design=design.stiffness)
    assert found.loss == pytest.approx([0, max(1 - story, 0), 0, 0, 0], abs=0.02)
    assert found.largest == pytest.approx(max(1 - story, 0), abs=0.02)


def test_a_loss_against_the_baseline_says_that_it_leaves_out_the_common_change():
    softer = Shear(OFFICE.mass, 0.88 * OFFICE.weakened({3: 0.35}).stiffness)
    result, found = run(described(), shaken(softer, seed=2), baseline=shaken())
    assert found.stories[2].stiffness_loss == pytest.approx(0.35, abs=0.03)
    assert any("leaves out a change which all stories share" in reason for reason in result.verdict.reasons)


@pytest.mark.parametrize(("share", "judged"), [(0.02, True), (0.3, False)])
def test_a_rocking_footing_is_not_taken_for_stories_below_their_design(share, judged):
    building = read_building(described(design=True))
    motions = recorded(OFFICE.shaken(earthquake(20), 0.03))
    rocking = share * (motions.acceleration[-1] - motions.acceleration[0]) / building.elevations[-1]
    assert _rocks(building, replace(motions, rocking=rocking), OFFICE.frequencies[0]) is not judged

"""Frames, against a finer model than the one that is fitted."""

import numpy as np
import pytest

from postquake import InputFile, assess
from postquake.buildings import Direction
from postquake.damage.connections import ConnectionSettings, survey_connections
from postquake.damage.connections.mechanics import CompositeFrame, StrainModel
from postquake.damage.connections.stations import Reading, Station
from postquake.errors import CannotDetermine
from tests.support.frames import shaken
from tests.support.strain import DT, GaugedFrame, described, gauge

END, NEXT, FAR = ("B2-1", "right"), ("B2-2", "left"), ("B4-1", "left")
BOTH = ("bottom", "top")


@pytest.fixture
def frame():
    return GaugedFrame(described())


def surveyed(frame, after, before=None, **settings):
    records = frame.record(after), frame.record(frame.strain() if before is None else before)
    return survey_connections(frame.building, Direction.X, *records, ConnectionSettings(**settings))


def not_intact(survey):
    return {place: end.status for place, end in survey.diagnosis.ends.items() if end.status != "intact"}


def check_fractures(survey, fractures, tolerance=0.02):
    assert not_intact(survey) == dict.fromkeys(fractures, "fractured")
    for place, true in fractures.items():
        ratio = survey.diagnosis.ends[place].inertia_ratio
        assert ratio.value == pytest.approx(true, abs=tolerance)
        assert ratio.low <= true <= ratio.high


@pytest.mark.parametrize("fractures", [{}, {END: 0.7}, {END: 0.15, NEXT: 0.5, ("B2-1", "left"): 0.4, FAR: 0.3}])
def test_fractures_that_interact_are_each_recovered(frame, fractures):
    survey = surveyed(frame, frame.strain(fractures))
    check_fractures(survey, fractures)
    assert not survey.faults and not survey.diagnosis.doubts
    assert survey.frequency == pytest.approx(frame.modes(fractures, {}, {})[0].min() / (2 * np.pi), rel=0.02)


@pytest.mark.parametrize("ratio", [0.04, 0.025, 0.003])
def test_a_beam_that_is_nearly_a_hinge_is_fractured_though_its_strain_passes_through_zero(frame, ratio):
    survey = surveyed(frame, frame.strain({END: ratio}))
    assert survey.diagnosis.ends[END].inertia_ratio.value == pytest.approx(ratio, abs=0.01)
    assert not_intact(survey) == {END: "fractured"}


def test_the_published_method_sizes_one_fracture_but_blames_the_far_end_too(frame):
    ends = surveyed(frame, frame.strain({END: 0.15}), method="published").diagnosis.ends
    assert ends[END].inertia_ratio.value == pytest.approx(0.15, abs=0.02)
    true = [frame.modes(fractures, {}, {})[2][:, -1] for fractures in ({}, {END: 0.15})]
    change = true[1] / true[0]
    assert ends[END].strain_change.value == pytest.approx(change[frame.row(*END)] / change[-1] - 1, abs=0.01)
    assert ends["B2-1", "left"].status == "fractured"


def test_slab_cracking_is_told_from_fracture_where_both_are_present():
    frame = GaugedFrame(described(slab=True, faces=BOTH))
    cracks = {END: 0.8, NEXT: 0.8, ("B1-1", "left"): 0.5}
    survey = surveyed(frame, frame.strain({END: 0.4, FAR: 0.5}, cracks))
    check_fractures(survey, {END: 0.4, FAR: 0.5}, 0.05)
    for (name, end), found in survey.diagnosis.ends.items():
        member = frame.model.members[frame.model.layout.index[name]]
        along = np.array(1.0 if end == "left" else member.length - 1)
        before, after = (frame.section(member, along, state)[1] for state in ({}, cracks))
        assert found.slab_loss.value == pytest.approx(1 - after / before, abs=0.08)
        assert found.slab_loss.low - 0.01 <= 1 - after / before <= found.slab_loss.high + 0.01
        assert survey.axes[name, end].after.value == pytest.approx(after / member.section.depth, abs=0.08)


def test_wide_cracking_that_no_top_gauge_sees_is_no_fracture_but_rules_out_green():
    frame = GaugedFrame(described(slab=True))
    cracks = {(each.member, each.end): frame.random.uniform(0.3, 0.9) for each in frame.building.gauges}
    survey = surveyed(frame, frame.strain(cracks=cracks))
    assert "fractured" not in not_intact(survey).values()
    assert "widely cracked" in survey.diagnosis.doubts[0]


FAULTS = {
    "flat": lambda row, random: 0 * row,
    "noise alone": lambda row, random: random.normal(0, 0.05, len(row)),
    "loud noise": lambda row, random: random.normal(0, 500, len(row)),
    "half unstuck": lambda row, random: 0.5 * row,
    "cross-talk": lambda row, random: 0.02 * row,
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_failed_gauge_is_no_fracture_and_hides_none_elsewhere(frame, fault):
    rows, at = frame.strain({FAR: 0.4}), frame.row(*END)
    rows[at] = FAULTS[fault](rows[at], frame.random)
    survey = surveyed(frame, rows)
    assert not_intact(survey) == {END: "unknown", FAR: "fractured"}
    assert list(survey.faults) == [at]
    assert survey.diagnosis.ends[END].inertia_ratio is None


@pytest.mark.parametrize("fault", ["flat", "noise alone"])
def test_a_fracture_that_took_its_gauge_with_it_shows_in_the_neighbours(frame, fault):
    rows, at = frame.strain({END: 0.2}), frame.row(*END)
    rows[at] = FAULTS[fault](rows[at], frame.random)
    survey = surveyed(frame, rows)
    assert list(not_intact(survey)) == [END]
    assert survey.diagnosis.ends[END].inertia_ratio.value == pytest.approx(0.2, abs=0.06)


def test_a_gauge_that_is_rewired_or_out_of_step_changes_nothing(frame):
    rows = frame.strain({FAR: 0.4})
    rows[0], rows[3] = -rows[0], np.roll(rows[3], 3)
    check_fractures(surveyed(frame, rows), {FAR: 0.4})


@pytest.mark.parametrize("gain", [0, 0.7, 1.4])
def test_a_faulty_reference_neither_hides_nor_makes_fractures(frame, gain):
    rows = frame.strain({END: 0.4})
    rows[-1] *= gain
    survey = surveyed(frame, rows)
    check_fractures(survey, {END: 0.4})
    assert list(survey.faults) == [len(rows) - 1]


def test_a_damaged_reference_does_not_pass_for_healthy_beams(frame):
    rows = frame.strain({END: 0.4, ("C4-2", "top"): 0.2})
    assert surveyed(frame, rows, method="published").diagnosis.ends[END].inertia_ratio.value > 0.6
    survey = surveyed(frame, rows)
    assert survey.diagnosis.ends[END].inertia_ratio.value == pytest.approx(0.4, abs=0.03)
    assert not_intact(survey).keys() == {END, ("B4-1", "right"), ("B4-2", "left")}
    assert "column" in survey.diagnosis.ends["B4-2", "left"].note


def test_a_broken_column_is_named_and_casts_doubt_on_its_joint(frame):
    survey = surveyed(frame, frame.strain({("C2-2", "top"): 0.05}))
    assert survey.diagnosis.columns == ["C2-2"]
    assert not_intact(survey) == {END: "suspect", NEXT: "suspect"}


@pytest.mark.parametrize("story", [1, 3, 4])
def test_like_fractures_on_both_sides_of_a_joint_do_not_pass_for_weak_columns(frame, story):
    fractures = {(f"B{story}-1", "right"): 0.5, (f"B{story}-2", "left"): 0.5}
    check_fractures(surveyed(frame, frame.strain(fractures)), fractures, 0.03)


@pytest.mark.parametrize("ratio", [0.3, 0.65])
def test_no_end_is_called_intact_when_all_have_fractured_alike(frame, ratio):
    fractures = {(each.member, each.end): ratio for each in frame.building.gauges[:-1]}
    assert not_intact(surveyed(frame, frame.strain(fractures))).keys() == fractures.keys()


def test_many_slight_fractures_do_not_pass_for_the_gauges_scatter(frame):
    fractures = {(each.member, each.end): 0.75 for at, each in enumerate(frame.building.gauges[:-1]) if at % 5}
    assert "slightly fractured" in surveyed(frame, frame.strain(fractures)).diagnosis.doubts[0]
    assert not surveyed(frame, frame.strain(drift=0.01)).diagnosis.doubts


def test_a_reference_on_a_beam_can_itself_be_found_fractured(frame):
    ends = [(each.member, each.end) for each in frame.building.gauges[:-1]]
    frame = GaugedFrame(described(gauges=[gauge(*end, reference=end == FAR) for end in ends]))
    check_fractures(surveyed(frame, frame.strain({FAR: 0.3})), {FAR: 0.3})


def test_one_beam_gauge_needs_its_reference():
    frame = GaugedFrame(described(ends=[END]))
    check_fractures(surveyed(frame, frame.strain({END: 0.3})), {END: 0.3}, 0.04)
    check_fractures(surveyed(frame, frame.strain()), {})
    rows = frame.strain()
    rows[-1] *= 0.5
    assert not_intact(surveyed(frame, rows))[END] != "fractured"
    rows[-1] = 0
    survey = surveyed(frame, rows)
    assert not_intact(survey) == {END: "unknown"} and survey.diagnosis.doubts


def test_a_fracture_at_an_end_with_no_gauge_is_suspected_there():
    ends = [(each.member, each.end) for each in GaugedFrame(described()).building.gauges[:-1]]
    frame = GaugedFrame(described(ends=[end for end in ends if end != END]))
    assert not_intact(surveyed(frame, frame.strain({END: 0.2}))) == {END: "suspect"}


def test_only_the_strain_after_strong_shaking_counts(frame):
    shaking = 1000 * frame.strain(seconds=30) * np.linspace(0, 1, round(30 / DT))
    check_fractures(surveyed(frame, np.hstack([shaking, frame.strain({END: 0.4})])), {END: 0.4})


def test_a_record_with_no_mode_in_it_is_declined(frame):
    with pytest.raises(CannotDetermine, match="no clear mode"):
        surveyed(frame, frame.random.normal(0, 1, frame.strain().shape))


def test_the_second_mode_does_not_stand_in_for_the_first_in_a_short_record(frame):
    with pytest.raises(CannotDetermine, match="fewer than 25 cycles"):
        surveyed(frame, frame.strain(seconds=8))


def test_the_slopes_are_those_of_finite_differences():
    building = GaugedFrame(described(slab=True, faces=BOTH)).building
    frame, one = CompositeFrame.of(building, Direction.X, 0.75), Reading(1, 0)
    stations = [Station((), (g.member, g.end), g.face, g.distance, False, one, one, False) for g in building.gauges]
    model, random = StrainModel(frame, stations), np.random.default_rng(0)
    release, loss, step = random.uniform(0.1, 0.6, (3, len(frame.ends))) * np.array([[1], [1], [1e-6]])
    at = model.respond(release, loss)
    assert model.respond(release + step, loss).strain - at.strain == pytest.approx(at.by_release @ step, abs=1e-10)
    slope = (at.by_softening + at.by_section) @ step
    assert model.respond(release, loss + step).strain - at.strain == pytest.approx(slope, abs=1e-10)


def assessed(frame, after, baseline=True):
    before = [frame.csv(frame.strain(), "baseline.csv")] if baseline else []
    return assess(frame.file, frame.csv(after), baseline=before)


def test_a_fracture_raises_its_story_s_tag_and_strain_alone_is_never_green(frame):
    result = assessed(frame, frame.strain({END: 0.3, FAR: 0.65}))
    found = result.directions["x"]
    assert [story.tag for story in found.stories] == ["unknown", "red", "unknown", "orange"]
    assert "the right end of B2-1 is fractured" in result.verdict.reasons[0]
    assert found.capacity.sources == ["connections"]
    assert found.capacity.strength_ratio < found.capacity.strength_ratio_interval[1] < 1


def test_with_no_baseline_only_the_neutral_axis_is_known():
    frame = GaugedFrame(described(slab=True, faces=BOTH))
    result = assessed(frame, frame.strain({END: 0.3}), baseline=False)
    found = result.directions["x"]
    assert (result.verdict.tag, found.capacity) == ("unknown", None)
    assert all(row.inertia_ratio is None and 0.1 < row.neutral_axis_ratio < 0.45 for row in found.connections)


@pytest.mark.slow
def test_with_accelerations_sound_strain_leaves_green_standing_and_a_fracture_does_not():
    sensors = [{"channel": f"L{level}", "level": level, "direction": "x", "unit": "m/s2"} for level in range(5)]
    frame = GaugedFrame(described(sensors=sensors, sampling_rate=100), member_error=0)
    rows = shaken(frame.model, frame.random, noise=0.003).acceleration.T
    lines = (",".join(f"{value:.5g}" for value in row) for row in rows * 0.5 / np.abs(rows[:, 0]).max())
    motion = InputFile("motion.csv", "\n".join(["L0,L1,L2,L3,L4", *lines]).encode())
    baseline = frame.csv(frame.strain(), "baseline.csv")
    for fractures, tag in (({}, "green"), ({END: 0.3}, "red")):
        result = assess(frame.file, [motion, frame.csv(frame.strain(fractures))], baseline=baseline)
        assert [story.tag for story in result.directions["x"].stories] == ["green", tag, "green", "green"]

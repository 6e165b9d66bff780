import numpy as np
import pytest

from postquake import Result, Settings, assess
from postquake.messages import Message
from postquake.reports.blocks import Table
from postquake.reports.sections.channels import section
from postquake.reports.sections.trust import coverage
from postquake.signals.findings import Check
from tests.support.synthetic import LinearBuilding, building_file, earthquake, noisy, record_file
from tests.support.verdicts import says

LEVELS = [0, 1, 2, 3]
ACCELERATION, DISPLACEMENT = LinearBuilding(3, 2).respond(earthquake(), 0.01)
PEAK = int(np.abs(ACCELERATION[0]).argmax())


def shaking(drift_ratio):
    return noisy(ACCELERATION * 4 * drift_ratio / np.abs(DISPLACEMENT[1]).max())


def assessed(rows, settings=(), **more):
    settings = Settings.from_assignments(["skip=[replay]", *settings])
    return assess(building_file(3, LEVELS, **more), record_file(rows, range(len(rows))), settings=settings)


def sensors(*entries):
    return [{"channel": f"L{at}", "unit": "m/s2"} | entry for at, entry in enumerate(entries)]


@pytest.mark.parametrize(("ratio", "tag"), [(0.001, "green"), (0.0048, "unknown")])
def test_a_lost_sensor_leaves_green_only_if_no_story_beside_it_can_have_passed_the_limit(ratio, tag):
    rows = shaking(ratio)
    assert assessed(rows).verdict.tag == "green"
    result = assessed(rows * [[1], [1], [0.1], [1]])
    assert result.verdict.tag == tag and says(result, "level 2 (channel 'L2'): At low frequency it reads")
    assert ("lost-sensor" in [grade.basis for grade in result.directions["x"].stories[2].grades]) == (tag == "unknown")
    assert [row.used for row in result.sensors] == [True, True, False, True]
    assert "It was left out." in table(result, 0)[2][-1]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda rows: rows[:, : PEAK - 150], "cut off during shaking"),
        (lambda rows: np.pad(rows[:, : PEAK - 150], [(0, 0), (0, 3000)]), "cut off during shaking"),
        (lambda rows: rows[:, PEAK + 800 :], "starts during shaking"),
        (lambda rows: np.clip(rows, -0.5, 0.5), "It is clipped"),
        (lambda rows: rows * [[0.1], [1], [0.1], [0.1]], "a gain or unit is wrong"),
        (lambda rows: rows / 981, "the sensors' unit is wrong"),
        (lambda rows: rows * 100, "not credible"),
    ],
)
def test_damage_is_never_hidden_behind_green(spoil, words):
    result = assessed(spoil(shaking(0.007)))
    assert result.verdict.tag not in ("green", "purple") and says(result, words)


def table(result, place):
    return [block for block in section(result) if isinstance(block, Table)][place].rows


def overruling(level, **overrule):
    entries = [{"level": at, "direction": "x"} | ({"overrule": overrule} if at == level else {}) for at in LEVELS]
    return sensors(*entries)


@pytest.mark.parametrize(("ratio", "tag"), [(0.002, "green"), (0.007, "yellow")])
@pytest.mark.parametrize(
    ("spoil", "check", "words"),
    [(np.negative, "polarity", "It was turned round."), (lambda row: np.roll(row, 4), "clock", "It was shifted")],
)
def test_a_corrected_sensor_gives_the_sound_record_s_drift_and_needs_attention(spoil, check, words, ratio, tag):
    rows = shaking(ratio)
    rows[1] = spoil(rows[1])
    result = assessed(rows)
    assert result.verdict.tag == tag and says(result, words)
    assert result.directions["x"].stories[0].peak_drift_ratio == pytest.approx(ratio, rel=0.05)
    assert [(row.sensor, row.level, row.check) for row in result.sensor_attention] == [(2, 1, check)]


def test_the_result_and_the_report_say_what_to_do_about_each_faulty_sensor():
    rows = shaking(0.001)
    assert assessed(rows).sensor_attention == []
    rows[1] = 0.1
    result = Result.model_validate_json(assessed(rows[:3]).to_json())
    assert [(row.level, row.check) for row in result.sensor_attention] == [(1, "dead"), (3, "missing")]
    assert [(name, advice[:15]) for _, name, advice in table(result, 1)] == [
        ("channel 'L1'", "Check its power"),
        ("channel 'L3'", "Check that it i"),
    ]


def test_every_check_has_its_own_advice():
    assert len({str(Message(f"attention.{check}")) for check in Check}) == len(Check)


def spiked(row):
    return row + 3 * (np.arange(len(row)) == PEAK)


@pytest.mark.parametrize(
    ("check", "spoil"),
    [
        ("gain", lambda row: 0.7 * row),
        ("polarity", np.negative),
        ("clock", lambda row: np.roll(row, 4)),
        ("spikes", spiked),
        ("clipping", lambda row: np.clip(row, *np.quantile(row, [0.004, 0.996]))),
    ],
)
def test_an_overruled_check_leaves_the_samples_as_recorded_and_is_on_record(check, spoil):
    rows = shaking(0.001)
    rows[2] = spoil(rows[2])
    result = assessed(rows, sensors=overruling(2, checks=[check], reason="Tested on site"))
    assert result.directions["x"].traces["acceleration"].rows[2] == pytest.approx(rows[2] - rows[2].mean(), abs=1e-5)
    row = Result.model_validate_json(result.to_json()).sensors[2]
    assert row.used and (row.overrule.checks, row.overrule.reason) == ([check], "Tested on site")
    assert [(each.check, each.action) for each in row.findings if each.overruled] == [(check, "kept")]
    assert says(result, "An engineer overruled this check") and "Tested on site" in table(result, 0)[2][-1]
    assert "An engineer overruled a failed check on 1 sensor." in coverage(result)
    assert check not in [each.check for each in result.sensor_attention]


def test_an_overrule_lifts_a_doubt_and_so_allows_green():
    rows = shaking(0.001)
    rows[3] = np.clip(rows[3], *np.quantile(rows[3], [0.001, 0.999]))
    assert assessed(rows).verdict.tag == "unknown"
    assert assessed(rows, sensors=overruling(3, checks=["clipping"])).verdict.tag == "green"


def test_an_overrule_spares_no_other_check_and_no_other_sensor():
    rows = shaking(0.001) * [[1], [1], [0.1], [1]]
    for level, check in [(2, "polarity"), (1, "gain")]:
        result = assessed(rows, sensors=overruling(level, checks=[check]))
        assert [row.used for row in result.sensors] == [True, True, False, True]
        assert f"changed nothing this time: {check}." in table(result, 0)[level][-1]


def test_a_nearby_station_exposes_a_unit_that_every_channel_shares():
    rows = shaking(0.007)
    result = assessed(rows / 9.81, [f"channels.expected_pga_m_s2={np.abs(rows[0]).max()}"])
    assert result.verdict.tag == "unknown" and says(result, "was expected")


def test_a_building_that_twists_is_judged_at_its_edge():
    rows = shaking(0.004)
    edges = [rows[level] + side * 0.8 * (rows[level] - rows[0]) for level in (1, 2, 3) for side in (-1, 1)]
    placed = [{"level": level, "direction": "x", "position": [0, y]} for level in (1, 2, 3) for y in (10, -10)]
    result = assessed(noisy(np.array([rows[0], *edges])), sensors=sensors({"level": 0, "direction": "x"}, *placed))
    assert result.verdict.tag == "unknown" and says(result, "its edge drifts 1.80 times")
    assert result.directions["x"].stories[0].peak_drift_ratio == pytest.approx(0.004, rel=0.05)
    assert result.torsion[-1].peak_acceleration_rad_s2 == pytest.approx(
        0.08 * np.abs(rows[3] - rows[0]).max(), rel=0.01
    )
    assert [row[0] for row in list(section(result))[-1].rows] == ["1", "2", "3"]


def test_ground_motion_of_three_components(shared):
    gal = np.loadtxt(shared / "cases/formats/jma/Q4149CF2.csv", delimiter=",", skiprows=7, encoding="latin-1").T
    result = assessed(gal / 100, sensors=sensors(*({"level": 0, "direction": axis} for axis in "yxz")))
    motion = result.ground_motion
    assert (motion.jma_intensity, motion.jma_class, motion.jma_intensity_interval) == (5.7, "6-", (5.7, 5.7))
    assert [row.pga_m_s2 for row in motion.components] == pytest.approx(np.abs(gal[[1, 0, 2]]).max(axis=1) / 100, 0.01)


def test_one_horizontal_component_gives_measures_but_no_intensity():
    rows = shaking(0.002)
    motion = assessed(rows).ground_motion
    assert motion.jma_intensity is None
    assert [row.pga_m_s2 for row in motion.components] == pytest.approx([np.abs(rows[0] - rows[0].mean()).max()])


@pytest.mark.parametrize("listed", [[], [{"channel": "absent", "level": 0, "direction": "x"}]])
def test_strain_alone_reaches_the_later_steps(listed):
    gauge = {"channel": "L0", "unit": "microstrain", "direction": "x", "member": "B1-1", "end": "left"}
    frame = {"spans": [6], "stories": [{"bays": 1, "column": "BOX-400x400x16", "beam": "H-600x200x12x19", "repeat": 3}]}
    gauges = [gauge | {"distance": 1, "face": "bottom"}]
    result = assessed(shaking(0.002)[:1], sensors=listed, gauges=gauges, frames={"x": frame})
    assert result.verdict.tag == "unknown"
    assert [method.status for method in result.methods if method.name == "channels"] == ["done"]

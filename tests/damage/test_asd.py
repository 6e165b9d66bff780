"""The published method, against the paper's two-story frame (section 3) and its study (section 5)."""

import json
from itertools import combinations

import numpy as np
import pytest
from typer.testing import CliRunner

from postquake.buildings.frames import Frame
from postquake.damage.members import MemberSettings, Outcome, locate_members
from postquake.damage.members.asd import Dictionary, Ranking, all_sets
from postquake.damage.members.loops import pendulum, rank_one
from postquake.damage.members.study import artificial_earthquake, judge, paper_model, roof_sine, run_case
from postquake.errors import CannotDetermine
from postquake.simulation import FrameModel
from postquake_cli.main import app
from tests.support.frames import shaken
from tests.support.synthetic import earthquake, record_file

# Table 1. The span, the height and the loads were in figures, and are ours.
SPAN, HEIGHT, LOADS = 6.0, 3.5, np.array([1.0, 2.0])
STORIES = [{"column": "□-250×250×8", "beam": "H-400×200×8×13"}, {"column": "□-250×250×6", "beam": "H-300×150×6.5×9"}]
TWO_STORY = FrameModel.from_frame(Frame(spans=[SPAN], stories=STORIES), np.full(2, HEIGHT), np.ones(2))
GROUPS = [["C1-1", "C1-2"], ["C2-1", "C2-2"], ["B1-1"], ["B2-1"]]


def weakened(groups):
    return TWO_STORY.weakened({name: 0.1 for group in groups for name in GROUPS[group]})


def static_stiffness(model, loads=LOADS):
    return np.cumsum(loads[::-1])[::-1] / np.diff(model.deflection(loads), prepend=0)


def closed_form(model):
    """Equations (6) to (8), with the end moments (A1) to (A5). Member stiffnesses are EI / L."""
    ab, bc, be, cf = ((model.flexural / model.layout.lengths)[model.layout.index[group[0]]] for group in GROUPS)
    a, b = np.array([ab, bc]) / (ab + bc + 1.5 * be)
    c = bc / (bc + 1.5 * cf)
    ab1, ba1, bc1, cb1 = ab * np.array(
        [
            -8 + 4 * a + a * b * c,
            -8 + 8 * a + 2 * a * b * c,
            8 * b - 2 * b * c + 2 * b**2 * c,
            4 * b - 4 * b * c + b**2 * c - b**2 * c**2,
        ]
    )
    ab2, ba2, bc2, cb2 = bc * np.array(
        [
            4 * a - 2 * a * c + a * b * c,
            8 * a - 4 * a * c + 2 * a * b * c - a * b * c**2,
            -8 + 8 * b + 4 * c - 6 * b * c + 2 * b**2 * c + b * c**2 - b**2 * c**2,
            -8 + 8 * c + 4 * b - 6 * b * c + 2 * b * c**2 + b**2 * c - b**2 * c**2,
        ]
    )
    g1 = (bc1 + cb1) * (ab2 + ba2) - (ab1 + ba1) * (bc2 + cb2)
    g2 = (bc1 + cb1) * (2 * ab2 - ba2) - (2 * ab1 - ba1) * (bc2 + cb2)
    g3 = 3 * (ab1 * ba2 - ba1 * ab2)
    g4 = (bc1 + cb1) * (ab2 - ba2) - (ab1 - ba1) * (bc2 + cb2)
    g5 = bc1 * cb2 - cb1 * bc2
    g6 = (2 * bc1 - cb1) * (ab2 + ba2 - bc2 - cb2) - (ab1 + ba1 - bc1 - cb1) * (2 * bc2 - cb2)
    p1, p2 = LOADS
    first = 12 * ab / HEIGHT**2 * g1 * (p1 + p2) / (g2 * p1 + (g2 + g3) * p2)
    second = (
        12 * ab * bc / HEIGHT**2 * g1 * p2 / (3 * bc * (g4 * p1 + (g4 + 0.67 * g3) * p2) + ab * (-g5 * p1 + g6 * p2))
    )
    return np.array([first, second])


@pytest.mark.parametrize("groups", [[], [0], [1], [2], [3]])
def test_the_closed_form_stiffnesses_match_the_frame_model(groups):
    # The closed form stops after four distributions and leaves out the columns' stretching.
    assert closed_form(weakened(groups)) == pytest.approx(static_stiffness(weakened(groups)), rel=0.02)


@pytest.mark.parametrize("stiffness", [closed_form, static_stiffness])
def test_all_six_pairs_are_found_as_in_figure_6(stiffness):
    singles = np.array([stiffness(TWO_STORY) - stiffness(weakened([group])) for group in range(4)])
    for pair in combinations(range(4), 2):
        assert Ranking.of(stiffness(TWO_STORY) - stiffness(weakened(pair)), singles, 2).best() == list(pair)


def test_the_ranking_is_equation_5():
    random = np.random.default_rng(0)
    lost, singles = random.normal(size=5), random.normal(size=(7, 5))
    expected = [((lost - singles[list(members)].sum(axis=0)) ** 2).sum() for members in combinations(range(7), 3)]
    assert Ranking.of(lost, singles, 3).errors == pytest.approx(expected)


def test_too_many_combinations_are_refused():
    with pytest.raises(CannotDetermine, match="ways to choose 4 of 220"):
        all_sets(220, 4)


def test_denoising_keeps_the_first_singular_value():
    rows = np.random.default_rng(0).normal(size=(4, 50))
    left, values, right = np.linalg.svd(rows)
    assert np.outer(*rank_one(rows)) == pytest.approx(values[0] * np.outer(left[:, 0], right[0]))


def test_the_pendulum_traces_displacement():
    omega, time = 2 * np.pi * 1.2, np.arange(6000) * 0.01
    assert np.abs(pendulum(omega**2 * np.sin(omega * time), 0.01)[4000:]).max() == pytest.approx(1, rel=2e-3)


def test_slopes_at_resonance_are_the_first_modes_story_stiffnesses():
    model = paper_model("B")
    dictionary = Dictionary(model, roof_sine(), 0.3)
    loops = dictionary.loops({})
    window = loops.steady_window(dictionary.period)
    assert window[0] * 0.02 > 10
    expected = static_stiffness(model, model.mass * model.modes.shapes[:, 0])
    assert loops.stiffness(window) == pytest.approx(expected, rel=0.02)


def published(model, shaking, losses, levels=None, **settings):
    event = shaken(model.weakened(losses), np.random.default_rng(0), shaking, noise=0.001, levels=levels)
    return locate_members(model, event, settings=MemberSettings(method="published", **settings))


def test_an_earthquake_locates_most_pairs_until_there_is_noise():
    clean, noisy = run_case(paper_model("A"), artificial_earthquake(), 2, 0.1, published=True, samples=40)
    assert noisy.mirror < 36 <= clean.mirror  # as section 5.2 reports


def test_a_shaker_locates_a_pair():
    found = published(paper_model("A"), roof_sine(), {"C2-2": 0.3, "B4-1": 0.3})
    assert {frozenset({m.name, *m.equivalent}) for m in found.damaged} == {
        frozenset({"C2-2"}),
        frozenset({"B4-1", "B4-2"}),
    }


def test_an_intact_frame_is_not_given_the_assumed_damage():
    assert published(paper_model("A"), roof_sine(), {}).outcome == Outcome.INCONCLUSIVE


def test_every_floor_is_needed():
    with pytest.raises(CannotDetermine, match="level 2 has no usable sensor"):
        published(paper_model("A"), roof_sine(), {}, levels=(0, 1, 3, 4, 5))


@pytest.mark.slow
def test_the_dictionary_by_opensees_finds_the_same():
    model = FrameModel.from_frame(Frame(spans=[SPAN], stories=STORIES), np.full(2, HEIGHT), np.full(2, 20.0))
    shaking, losses = artificial_earthquake(dt=0.01, duration=20), {"B1-1": 0.3, "C2-1": 0.3}
    fast, slow = (published(model, shaking, losses, dictionary=kind) for kind in ("fast", "opensees"))
    assert {name[:2] for name in fast.losses} == {name[:2] for name in slow.losses} == {"B1", "C2"}
    assert fast.misfit != slow.misfit


@pytest.mark.parametrize(
    ("found", "match"),
    [("C1-1 B2-1", "exact"), ("C1-3 B2-1", "mirror"), ("C1-2 B2-2", "acceptable"), ("C1-1 C2-1", "wrong")],
)
def test_scoring_follows_section_5_3(found, match):
    model = paper_model("A")
    found, true = ([model.layout.index[name] for name in names.split()] for names in (found, "C1-1 B2-1"))
    assert judge(model, found, true, model.layout.mirrors()) == match


def test_the_study_covers_every_combination():
    assert [len(paper_model(name).members) for name in "AB"] == [25, 31]
    done = CliRunner().invoke(app, ["member-study", "--model", "a", "--case", "1", "--loss", "0.2", "--json"])
    clean, noisy = json.loads(done.stdout)["rows"]
    assert clean["samples"] == noisy["samples"] == 300  # Table 3
    assert clean["exact"] < 0.95 * 300 < clean["mirror"] <= clean["acceptable"]
    assert noisy["mirror"] > 0.8 * 300


def test_the_study_runs_the_default_method_on_a_record_of_the_user_s(tmp_path):
    words = ["member-study", "--model=b", "--case=3", "--loss=0.4", "--method=bayesian", "--samples=3", "--json"]
    (file := tmp_path / "ground.csv").write_bytes(record_file(earthquake()[None], [0]).data)
    clean, _ = json.loads(CliRunner().invoke(app, [*words, f"--ground-motion={file}"]).stdout)["rows"]
    assert clean["exact"] == clean["samples"] == 3
    file.write_bytes(record_file(earthquake(5)[None], [0]).data)
    assert "10 s or more" in str(CliRunner().invoke(app, [*words, f"--ground-motion={file}"]).exception)

import json
import os
import subprocess
import sys

import pytest

from tests.support.servers import numerical_imports, postquake
from tests.support.synthetic import OFFICE

EXAMPLE = (OFFICE / "building.yaml", OFFICE / "event.csv.gz")


def test_demo(tmp_path):
    done = postquake("demo", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    result = json.loads((tmp_path / "postquake-demo" / "result.json").read_text())
    assert result["verdict"]["tag"] not in ("green", "unknown")
    assert result["verdict"]["tag"].upper() in done.stdout and "report.pdf" in done.stdout
    assert not [method for method in result["methods"] if method["status"] == "failed"]
    assert result["directions"]["x"]["replay"]["yielding_stories"]


def test_assess_leaves_no_report_of_an_earlier_run(tmp_path):
    assert postquake("assess", *EXAMPLE, "--out", tmp_path, "--set", "skip=[replay]").returncode == 0
    assert {path.name for path in tmp_path.iterdir()} > {"result.json", "report.html", "report.pdf", "model-x.py"}
    assert postquake("assess", *EXAMPLE, "--out", tmp_path, "--set", "skip=[replay]", "--no-report").returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["result.json"]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([EXAMPLE[0], "absent.csv"], "absent.csv: cannot be opened"),
        ([EXAMPLE[0], EXAMPLE[0]], "building.yaml: "),
        ([EXAMPLE[1], EXAMPLE[1]], "event.csv.gz: "),
        ([*EXAMPLE, "--set", "drift.highpas_hz=1"], "did you mean 'highpass_hz'"),
        ([*EXAMPLE, "--set", "drift"], "expected GROUP.NAME=VALUE"),
        ([*EXAMPLE, "--set", "skip=[nothing]"], "there is no step 'nothing'"),
    ],
)
def test_bad_input_exits_with_2_and_the_cause(tmp_path, words, said):
    done = postquake("assess", *words, "--out", tmp_path)
    assert done.returncode == 2 and said in done.stderr and "Traceback" not in done.stderr


def test_inspect_gives_si_peaks(tmp_path):
    (tmp_path / "a.csv").write_text("time (s),a (gal),f (kN),b\n0,101,1,4\n0.5,-99,-1,0\n")
    channels = json.loads(postquake("inspect", tmp_path / "a.csv", "--json").stdout)["channels"]
    assert [(c["quantity"], c["unit"], c["peak"], c["dt"]) for c in channels] == [
        ("acceleration", "m/s2", 1, 0.5),
        ("force", "N", 1000, 0.5),
        ("unknown", None, 2, 0.5),
    ]


def test_help_imports_no_numerical_library():
    assert numerical_imports("--help") == numerical_imports("assess", "--help") == set()
    assert "numpy" in numerical_imports("inspect", EXAMPLE[1])


def test_a_name_that_the_terminal_cannot_show_is_no_error(tmp_path):
    (tmp_path / "building.yaml").write_text("name: 本館\nstories: [{height: 4, repeat: 6}]\n", encoding="utf-8")
    done = postquake("place-sensors", tmp_path / "building.yaml", "--count", 3, env={"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0 and "\\u672c" in done.stdout, done.stderr


def test_a_worker_pins_its_blas_threads(tmp_path):
    # The worker's own loop is replaced by a count of the threads that a product of matrices leaves.
    probe = """
import os, sys, types
def run_worker(*_):
    import numpy, scipy.linalg
    scipy.linalg.lu_factor(numpy.eye(500) @ numpy.eye(500))
    print(len(os.listdir("/proc/self/task")))
sys.modules["postquake_worker.worker"] = types.SimpleNamespace(run_worker=run_worker)
from postquake_cli.main import main
main()
"""
    env = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    command = [sys.executable, "-c", probe, "worker", "--data", tmp_path]
    assert subprocess.check_output(command, env=env | {"POSTQUAKE_BROKER_URL": "memory://"}, text=True) == "1\n"

"""Both reports against the analysis, in a warm process, with a new record for each repeat."""

from benchmarks.speed.cases import tower
from benchmarks.speed.members import files, frame_case
from benchmarks.speed.rows import costs
from benchmarks.timing import each_of, medians, seconds_of
from postquake import assess, render_html, render_pdf
from tests.support.synthetic import shaken
from tests.support.yielding import simulate

REPEATS = 5
CASES = {
    "3 stories, heights only": lambda seed: shaken(seed=seed)[:2],
    "the 31-member frame": lambda seed: files(*frame_case(seed)[::2]),
    "5 yielding stories": lambda seed: simulate(5, seed=seed).files(),
    "20 stories": lambda seed: tower(20, 120, seed=seed),
}


def both(result):
    return render_html(result), render_pdf(result)


def measure():
    for name, make in CASES.items():
        cases = list(map(make, range(REPEATS + 1)))
        reports, analysis = medians(
            REPEATS,
            each_of(cases, lambda case: seconds_of(both, assess(*case))),
            each_of(cases, lambda case: seconds_of(assess, *case)),
        )
        costs(f"Both reports, {name}", "Its analysis", reports, analysis, 1)

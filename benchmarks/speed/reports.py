"""Both reports against the analysis, in a warm process."""

from functools import partial

from benchmarks.speed.cases import tower
from benchmarks.speed.members import files, frame_case
from benchmarks.speed.rows import costs
from benchmarks.timing import medians, stopwatch
from postquake import assess, render_html, render_pdf
from tests.support.synthetic import OFFICE, shaken


def both(result, language):
    return render_html(result, language=language), render_pdf(result, language=language)


def measure():
    model, _, event = frame_case()
    cases = {
        "3 stories, heights only": shaken()[:2],
        "the 31-member frame": files(model, event),
        "the example office": (OFFICE / "building.yaml", OFFICE / "event.csv.gz"),
        "20 stories": tower(20, 120),
    }
    for name, case in cases.items():
        reports = (stopwatch(partial(both, assess(*case), language)) for language in ("en", "ja"))
        analysis, *languages = medians(5, stopwatch(partial(assess, *case)), *reports)
        costs(f"Both reports, {name}", "Its analysis", max(languages), analysis, 1)

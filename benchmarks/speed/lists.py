"""A page of each long list, in one organization's archive of 2,000 events and in one of 20,000.

The application is called in this process, so that no time on the network hides the catalog's.
"""

import tempfile
from contextlib import ExitStack
from functools import partial

from benchmarks.speed.rows import costs
from benchmarks.timing import medians, stopwatch
from postquake_archive.config import Config
from tests.support import servers
from tests.support.archives import grown
from tests.support.bench import Bench
from tests.web.visitor import Visitor

BUILDINGS, EVENTS_EACH = 400, 5
# All but `succeeded` match no row, which is the worst case for a filter.
FILTERS = {
    "buildings": ("tag=red", "worst_tag=red", "search=annex"),
    "portfolio": ("tag=red", "worst_tag=red", "search=annex"),
    "events": ("baseline=true", "excluded=true"),
    "jobs": ("state=succeeded", "state=queued", "tag=red"),
}
LISTS = (*FILTERS, *(f"{name}?{each}" for name, filters in FILTERS.items() for each in filters))


def pages(bench, buildings):
    """By name, a function that fetches the page."""
    building = grown(bench, buildings, EVENTS_EACH)
    paths = {f"/v1/{path}": f"/v1/{path}" for path in LISTS}
    paths["a building's events"] = f"/v1/buildings/{building}/events"
    paths["a building's jobs"] = f"/v1/jobs?building_id={building}"
    for name in ("events", "jobs"):
        page = {"next": ""}
        for _ in range(buildings * EVENTS_EACH // 1000 - 1):
            page = bench.get(f"{name}?limit=1000" + (page["next"] and f"&cursor={page['next']}"))
        paths[f"a late page of {name}"] = f"/v1/{name}?cursor={page['next']}"
    browser = Visitor(bench).sign_in("Acme").http
    found = {name: partial(_get, bench.http, path) for name, path in paths.items()}
    return found | {"the portfolio's web page": partial(_get, browser, "/")}


def _get(http, path):
    http.get(path).raise_for_status()


def opened(stack, server, name):
    url = servers.new_database(server, name) if server else None
    data = stack.enter_context(tempfile.TemporaryDirectory())
    bench = Bench(Config(data=data, broker_url="memory://", database_url=url))
    stack.callback(bench.archive.catalog.engine.dispose)
    return bench


def measure():
    notes = []
    for kind in ("SQLite", "PostgreSQL"):
        with ExitStack() as stack:
            server = (
                kind == "PostgreSQL" and stack.enter_context(servers.postgres(quiet=True))["POSTQUAKE_DATABASE_URL"]
            )
            large, usual = (pages(opened(stack, server, f"times_{n}"), n * BUILDINGS) for n in (10, 1))
            times = {name: medians(21, stopwatch(large[name]), stopwatch(usual[name])) for name in usual}
        ratios = {name: ten / one for name, (ten, one) in times.items()}
        worst = max(ratios, key=ratios.get)
        costs(f"The worst of {len(times)} list pages, 20,000 events, {kind}", "2,000 events", *times[worst], 2)
        notes.append(f"{kind}: " + "; ".join(f"{name} {ratio:.2f}" for name, ratio in ratios.items()) + ".")
    return "\n".join(notes)

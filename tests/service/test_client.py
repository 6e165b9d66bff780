"""The client and its commands, over HTTP on loopback."""

import io
import json
import sqlite3
import threading
import zipfile
from contextlib import closing

import pytest
from typer.testing import CliRunner
from werkzeug.serving import make_server

from postquake import InputError
from postquake_archive.stores.s3 import S3Store
from postquake_cli import client as client_module
from postquake_cli.client import (
    BuildingFilter,
    Client,
    EventChange,
    EventFilter,
    RepairForm,
    ReprocessingForm,
    ReviewForm,
    ServiceError,
)
from postquake_cli.main import app
from tests.support import stand_in
from tests.support.mocks import http_server
from tests.support.synthetic import building_file


@pytest.fixture
def served(bench):
    """The bench, with a `url` and a `token`. While `losing`, each write is carried out but its first answer is lost."""
    bench.losing, seen = False, set()

    def gateway(environ, respond):
        key = environ.get("HTTP_IDEMPOTENCY_KEY") or environ["PATH_INFO"]
        if bench.losing and environ["REQUEST_METHOD"] != "GET" and key not in seen:
            seen.add(key)
            list(bench.app(environ, lambda *_: None))
            respond("502 Bad Gateway", [])
            return []
        return bench.app(environ, respond)

    server = make_server("127.0.0.1", 0, gateway, threaded=True)
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    bench.url, bench.token = f"http://127.0.0.1:{server.port}", bench.http.headers["Authorization"].split()[1]
    yield bench
    server.shutdown()


def write(folder, file):
    (path := folder / file.name).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(file.data)
    return path


def command(*words, **env):
    done = CliRunner().invoke(app, list(map(str, words)), env=env, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def test_lost_answers_make_nothing_twice(served, tmp_path, monkeypatch):
    served.losing, sent = True, []
    with Client(served.url, served.token) as client:
        building = client.register(write(tmp_path, stand_in.building()))
        record = write(tmp_path, stand_in.record(0.6))
        event = client.submit(building.id, [record])
        monkeypatch.setattr(client_module, "_DIRECT_BYTES", 0)
        assert client.submit(building.id, [record], sent=sent.append).job.id == event.job.id
        client.repair(building.id, RepairForm(stories=[1]))
        client.reprocess()
        served.work()
        assert client.wait(event.job.id).tag == "yellow" and sent[-1] == record.stat().st_size
        for kind in ("buildings", "jobs", "reprocessings", f"buildings/{building.id}/repairs"):
            assert len(served.get(kind)["items"]) == 1
        served.building()
        assert [each.tag for each in client.portfolio(BuildingFilter(limit=1))] == ["yellow", None]


def test_a_revised_file_is_one_new_version_which_later_jobs_use(served, tmp_path):
    with Client(served.url, served.token) as client:
        building = client.register(write(tmp_path, stand_in.building()))
        taller = write(tmp_path, building_file(4, [0, 1], name="Taller"))
        served.losing = True
        revised = client.revise(building.id, taller)
        assert (revised.id, revised.version, revised.name, revised.stories) == (building.id, 2, "Taller", 4)
        taller.write_text("name: No stories")
        with pytest.raises(InputError, match="stories"):
            client.revise(building.id, taller)
        assert client.submit(building.id, [write(tmp_path, stand_in.record(0.1))]).job.building_version == 2


def test_an_event_is_reviewed_excluded_and_listed_and_work_is_cancelled(served, tmp_path):
    with Client(served.url, served.token) as client:
        building = client.register(write(tmp_path, stand_in.building()))
        kept, dropped = (client.submit(building.id, [write(tmp_path, stand_in.record(d))]) for d in (0.6, 0.1))
        served.losing = True
        assert client.cancel(dropped.job.id).state == "cancelled"
        assert client.change_event(dropped.id, EventChange(excluded=True)).excluded
        assert served.work() == [kept.job.id]
        assert "The verdict is yellow." in [line.text for line in client.log(kept.job.id)]
        client.review(kept.job.id, ReviewForm(engineer="Duty engineer", tag="orange"))
        (listed,) = client.events(EventFilter(excluded=False))
        assert (listed.id, [review.tag for review in listed.reviews]) == (kept.id, ["orange"])
        started = client.reprocess(ReprocessingForm(force=True))
        assert client.cancel_reprocessing(started.id).selected == 1 and not served.work()


def test_migrate_makes_a_catalog_that_is_ready(tmp_path):
    command("migrate", "--data", tmp_path)
    with closing(sqlite3.connect(tmp_path / "catalog.sqlite")) as catalog:
        assert catalog.execute("SELECT count(*) FROM jobs").fetchall() == [(0,)]


def test_a_refusal_is_not_sent_again_and_patience_ends():
    problem = {"Content-Type": "application/problem+json"}, b'{"detail": "the cause"}'
    with http_server((429, *problem), (422, *problem), (503, *problem)) as server:
        with Client(server.url, "token") as client, pytest.raises(InputError, match="the cause"):
            client.job("a")
        assert len(server.requests) == 2
        with Client(server.url, "token", patience=0.3) as client, pytest.raises(ServiceError, match="the cause"):
            client.job("a")


@pytest.mark.parametrize("place", ["folder", pytest.param("s3", marks=pytest.mark.slow)])
def test_old_records_are_imported_once_behind_fresh_events(served, tmp_path, request, place):
    files = {"2019.csv": 0.1, "2021/x.csv": 0.2, "2021/y.csv": 0.05, ".hidden": 0.4}
    env, source = {"POSTQUAKE_URL": served.url, "POSTQUAKE_TOKEN": served.token}, tmp_path / "old"
    for name, damage in files.items():
        write(source, stand_in.record(damage, name))
    if place == "s3":
        env["AWS_ENDPOINT_URL"] = request.getfixturevalue("bucket")["POSTQUAKE_S3_ENDPOINT_URL"]
        for name in files:
            S3Store("bucket", env["AWS_ENDPOINT_URL"]).put(f"old/{name}", io.BytesIO((source / name).read_bytes()))
        source = "s3://bucket/old"
    building = served.building()
    assert command("import", building, source, **env) == command("import", building, source, **env)
    events = served.get("events")["items"]
    assert [(each["note"], len(each["files"]), each["job"]["lane"]) for each in events] == [
        ("2021", 2, "reprocessing"),
        ("2019.csv", 1, "reprocessing"),
    ]
    assert len(served.work()) == 2 and served.totals(building) == [0.1, 0.3]
    assert command("reprocess", "--dry-run", "--force", **env).count("Would run") == 2
    command("export", tmp_path / "all.zip", **env)
    assert len(zipfile.ZipFile(tmp_path / "all.zip").read("catalog/events.jsonl").splitlines()) == 2


def test_the_operator_s_commands_back_up_restore_and_revoke(open_bench, tmp_path):
    bench = open_bench()
    data, building = bench.archive.config.data, bench.building()
    secret = command("token", "create", "--data", data, "--org", "Acme", "--scope", "read", "--days", 1).strip()
    command("backup", tmp_path / "backup.zip", "--data", data)
    command("restore", tmp_path / "backup.zip", "--data", tmp_path / "new")
    restored = open_bench(data=tmp_path / "new").client(secret=secret)
    assert json.loads(restored.get(f"/v1/buildings/{building}/versions/1").content)["name"] == "Test"
    (row,) = [line for line in command("token", "list", "--data", data, "--org", "Acme").splitlines() if "read" in line]
    command("token", "revoke", row.split()[0], "--data", tmp_path / "new", "--org", "Acme")
    assert restored.get("/v1/jobs").status_code == 401

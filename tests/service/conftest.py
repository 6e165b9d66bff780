"""One set of servers for all the tests that leave them running; each test gets a catalog of its own."""

import uuid

import pytest

from postquake_worker import job
from tests.support import servers, stand_in
from tests.support.bench import Bench
from tests.support.service import config_of


@pytest.fixture(scope="session")
def broker(tmp_path_factory):
    with servers.valkey(tmp_path_factory.mktemp("broker")) as env:
        yield env


@pytest.fixture(scope="session")
def bucket(tmp_path_factory):
    with servers.s3(tmp_path_factory.mktemp("s3")) as env:
        yield env


@pytest.fixture(scope="session")
def database():
    with servers.postgres() as env:
        yield env["POSTQUAKE_DATABASE_URL"]


@pytest.fixture
def open_bench(request, broker, tmp_path, monkeypatch):
    """Opens an empty service, on `sqlite` with a folder or on `postgres` with S3."""
    for name, replacement in stand_in.REPLACEMENTS.items():
        monkeypatch.setattr(job, name, replacement)

    def open_one(kind="sqlite", **settings):
        name = f"test_{uuid.uuid4().hex}"
        env = {"POSTQUAKE_DATA": tmp_path / name}
        if kind == "postgres":
            url = servers.new_database(request.getfixturevalue("database"), name)
            env = request.getfixturevalue("bucket") | {"POSTQUAKE_DATABASE_URL": url}
        bench = Bench(config_of(broker | env, **{"retry_seconds": 1e-6} | settings))
        request.addfinalizer(bench.archive.catalog.engine.dispose)
        return bench

    return open_one


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.slow)])
def bench(request, open_bench):
    return open_bench(request.param)

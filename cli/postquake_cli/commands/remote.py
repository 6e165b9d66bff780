"""Commands that talk to a running service."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from postquake import InputError
from postquake_cli.commands.options import Assignments
from postquake_cli.output import plain, write_whole
from postquake_cli.progress import follow_job, follow_reprocessing, progress_bar

if TYPE_CHECKING:
    from postquake_cli.client import Client

commands = typer.Typer()

Url = Annotated[str, typer.Option(envvar="POSTQUAKE_URL")]
Token = Annotated[str, typer.Option(envvar="POSTQUAKE_TOKEN")]
Building = Annotated[str, typer.Argument(help="A registered building's id, or a building file to register.")]
_LOCAL = "http://127.0.0.1:8000"


@commands.command()
def submit(
    building: Building,
    records: Annotated[list[Path], typer.Argument(exists=True, dir_okay=False, help="The event's record files.")],
    token: Token,
    url: Url = _LOCAL,
    baseline: Annotated[bool, typer.Option("--baseline", help="The records are of the undamaged building.")] = False,
    occurred_at: Annotated[str | None, typer.Option(help="Its time, such as 2024-01-01T16:10+09:00.")] = None,
    assignments: Assignments = None,
    out: Annotated[Path | None, typer.Option(help="A folder for the result and the reports.")] = None,
) -> None:
    """Upload an event and wait for its verdict."""
    from postquake_cli.client import Client, EventForm

    form = EventForm.read({"baseline": baseline, "occurred_at": occurred_at, "settings": assignments or []})
    size = sum(record.stat().st_size for record in records)
    with Client(url, token) as client:
        building = _registered(client, building)
        with progress_bar() as show:
            event = client.submit(building, records, form, lambda sent: show("uploading", sent, size))
        # The same files may have been assessed again since their first upload.
        follow_job(client, event.result.id if event.job.superseded_by and event.result else event.job.id, out)


@commands.command()
def reprocess(
    token: Token,
    url: Url = _LOCAL,
    building: Annotated[str | None, typer.Option(help="Only this building's events.")] = None,
    since: Annotated[str | None, typer.Option(help="Only events from this time or UTC date on.")] = None,
    until: Annotated[str | None, typer.Option(help="Only events before this time or UTC date.")] = None,
    older_version: Annotated[bool, typer.Option("--older-version", help="Only results made by other code.")] = False,
    assignments: Assignments = None,
    force: Annotated[bool, typer.Option("--force", help="Also compute what is unchanged.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only list the events that would run.")] = False,
) -> None:
    """Run archived events again, and list the verdicts that changed. Ctrl-C cancels the rest."""
    from postquake_cli.client import Client, JobFilter, ReprocessingForm

    period = {"building_id": building, "since": _midnight(since), "until": _midnight(until)}
    how = {"older_version": older_version, "settings": assignments or [], "force": force, "dry_run": dry_run}
    with Client(url, token) as client:
        run = client.reprocess(ReprocessingForm.read(period | how))
        print(f"Events selected: {run.selected}; unchanged: {run.unchanged}")
        for event_id in run.would_run or []:
            print(f"Would run event {event_id}")
        if dry_run:
            return
        run = follow_reprocessing(client, run)
        for job in client.jobs(JobFilter.read({"reprocessing_id": run.id, "state": "failed"})):
            print(f"Event {job.event_id} failed: {plain(job.error or '')}")
    for change in run.changes:
        print(
            f"Building {change.building_id}, event {change.event_id}: {change.previous_tag or 'none'} -> {change.tag}"
        )
    counts = "; ".join(f"{state}: {count}" for state, count in run.jobs.items() if count)
    print(f"Verdicts changed: {len(run.changes)}" + (f"; jobs {counts}" if counts else ""))


@commands.command("import")
def import_records(
    building: Building,
    source: Annotated[str, typer.Argument(help="A folder or s3://BUCKET/PREFIX; each file or subfolder is an event.")],
    token: Token,
    url: Url = _LOCAL,
    assignments: Assignments = None,
) -> None:
    """Upload a building's old records, to be assessed behind fresh events. Running it again adds nothing twice."""
    from postquake_cli.client import Client, EventForm
    from postquake_cli.sources import Source

    found, refused = Source(source), 0
    with Client(url, token) as client:
        building = _registered(client, building)
        client.history(building)  # a wrong id or token is one fault, not one for each event
        with progress_bar() as show:
            for done, name in enumerate(found.events):
                show("importing", done, len(found.events))
                form = EventForm.read({"backlog": True, "note": plain(name), "settings": assignments or []})
                try:
                    with found.files(name) as files:
                        print(f"{plain(name)}: event {client.submit(building, files, form).id}")
                except InputError as error:
                    refused += 1
                    print(f"{plain(name)}: {plain(str(error))}", file=sys.stderr)
    if refused:
        raise InputError(f"{refused} of {len(found.events)} events were refused", source)


@commands.command()
def export(
    file: Annotated[Path, typer.Argument(help="The zip file to write.")], token: Token, url: Url = _LOCAL
) -> None:
    """Download all that the organization holds."""
    from postquake_cli.client import Client

    with Client(url, token) as client:
        write_whole(file, client.export())


def _registered(client: "Client", building: str) -> str:
    if Path(building).is_file() or not building.isalnum():
        building = client.register(Path(building)).id
        print(f"Registered as {building}; give that id with this building's later events.")
    return building


def _midnight(time: str | None) -> str | None:
    return f"{time}T00:00Z" if time and len(time) == len("2024-01-01") else time

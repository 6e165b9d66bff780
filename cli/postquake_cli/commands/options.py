"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

Data = Annotated[Path | None, typer.Option(help="The folder of the catalog and the objects.", envvar="POSTQUAKE_DATA")]
Port = Annotated[int, typer.Option(min=0, max=65535)]
Assignments = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="An analysis setting; repeatable.")
]

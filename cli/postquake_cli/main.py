"""The `postquake` command. Commands import what they need when they run, so that it starts quickly."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from postquake import InputError, __version__
from postquake_cli.commands import assess, demo, inspect, members, placement, remote, service, tokens
from postquake_cli.errors import ServiceError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for module in (demo, assess, inspect, placement, members, service, tokens, remote):
    app.add_typer(module.commands)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Post-earthquake damage screening of instrumented buildings."""


def main() -> None:
    """Exit status 0: the work was done, whatever the verdict. 2: bad input. 1: anything else."""
    # The matrices are small and jobs run side by side, so BLAS threads would only get in each other's way.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    # Imports make many objects and no garbage; collecting as often as usual costs a tenth of a short command.
    gc.set_threshold(50_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a building's name need not fit the terminal's encoding
    try:
        app(prog_name="postquake")
    except Exception as error:
        if os.environ.get("POSTQUAKE_TRACEBACK"):
            raise
        expected = isinstance(error, InputError | ServiceError | OSError)
        said = error if expected else f"{type(error).__name__}: {error} (POSTQUAKE_TRACEBACK=1 shows where)"
        print(f"postquake: {said}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    finally:
        gc.freeze()  # or the exit would search them all once more

"""A warm process in the peers' own environment, which `make bench` installs."""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.support.synthetic import ROOT

ENVIRONMENT = Path(os.environ.get("PEERS", ROOT / ".venv-peers")).absolute()


@contextmanager
def peers():
    """Gives `ask(name, **arguments)`, which returns the time and the findings of that function of `answer`."""
    if not (python := ENVIRONMENT / "bin" / "python").exists():
        sys.exit(f"{ENVIRONMENT} holds no environment; `make bench` installs the peers there")
    with tempfile.TemporaryDirectory() as home:
        env = os.environ | {"HOME": home, "TQDM_DISABLE": "1"}
        command = [python, "-I", Path(__file__).with_name("answer.py")]
        with subprocess.Popen(command, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

            def ask(name, **arguments):
                print(json.dumps([name, arguments], default=str), file=process.stdin, flush=True)
                return json.loads(process.stdout.readline() or sys.exit(f"the peers' {name} failed on {arguments}"))

            yield ask

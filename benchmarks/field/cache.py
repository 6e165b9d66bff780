"""OpenSees runs, kept on disk so that none is made twice."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from postquake.arrays import Floats
from postquake.simulation.opensees import OpenSeesFailed, OpenSeesSettings, Script, run_opensees

LIMITS = OpenSeesSettings(time_limit_s=240)


class RunFailed(RuntimeError):
    """The building collapsed, or the analysis did not finish."""


@dataclass(frozen=True)
class Cache:
    folder: Path

    def run(self, script: Script, **arguments: Any) -> dict[str, Floats]:
        """The script's result. Raises RunFailed, also for a failure that was kept."""
        order = json.dumps(arguments, default=np.ndarray.tolist, sort_keys=True)
        stem = self.folder / f"{script.__name__}-{hashlib.sha256(order.encode()).hexdigest()[:20]}"
        result, failure = stem.with_suffix(".npz"), stem.with_suffix(".failed")
        if not result.exists() and not failure.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            try:
                found: dict[str, Any] = run_opensees(script, LIMITS, **arguments)
            except OpenSeesFailed as cause:
                failure.write_text(str(cause))
            else:
                partial = stem.with_suffix(".partial.npz")
                np.savez(partial, **found)
                partial.rename(result)
        if failure.exists():
            raise RunFailed(failure.read_text())
        with np.load(result) as kept:
            return dict(kept)

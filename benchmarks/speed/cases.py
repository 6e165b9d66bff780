"""The simulated buildings and records that are timed."""

import io
import json
from pathlib import Path

import numpy as np

from postquake import InputFile
from tests.support.synthetic import LinearBuilding, building_file, earthquake, noisy

DT = 0.01


def tower(stories, seconds, levels=None, directions="x", shocks=1, seed=0):
    """An elastic tower with masses and design values, and its record of `shocks` earthquakes of `seconds` each."""
    levels = list(range(stories + 1) if levels is None else levels)
    story, sensors, rows = {"height": 4, "mass": 100, "repeat": stories}, [], []
    for axis, direction in enumerate(directions):
        building, parts = LinearBuilding(stories, (10 + axis) / stories), []
        for shock in range(shocks):
            band = (min(building.first_hz / 2, 0.3), 12)
            motion, moved = building.respond(earthquake(seconds, band=band, seed=[seed, axis, shock]), DT)
            parts.append(motion[levels] * 4 * 0.003 / np.abs(np.diff(moved, axis=0)).max())
        rows.append(noisy(np.hstack(parts), seed=[seed, axis]))
        story[direction] = {"stiffness": building.stiffness / 1.1, "yield_shear": building.stiffness * 4 * 0.006}
        sensors += [
            {"channel": f"{direction}{at}", "level": at, "direction": direction, "unit": "m/s2"} for at in levels
        ]
    table, text = np.vstack(rows), io.BytesIO()
    header = ",".join(["time", *(sensor["channel"] for sensor in sensors)])
    np.savetxt(text, np.vstack([np.arange(table.shape[1]) * DT, table]).T, "%.7g", ",", header=header, comments="")
    described = json.loads(building_file(stories, levels).data) | {"stories": [story], "sensors": sensors}
    return InputFile("building.json", json.dumps(described).encode()), InputFile("event.csv", text.getvalue())


def saved(folder, *files):
    paths = [Path(folder, file.name) for file in files]
    for path, file in zip(paths, files, strict=True):
        path.write_bytes(file.data)
    return paths

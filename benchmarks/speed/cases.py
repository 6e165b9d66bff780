"""The simulated buildings and records that are timed."""

from pathlib import Path

import numpy as np

from tests.support.synthetic import LinearBuilding, building_file, earthquake, noisy, record_file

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
            {"channel": f"L{at}{direction}", "level": at, "direction": direction, "unit": "m/s2"} for at in levels
        ]
    record = record_file(np.vstack(rows), [f"{at}{direction}" for direction in directions for at in levels], DT)
    return building_file(stories, levels, stories=[story], sensors=sensors), record


def saved(folder, *files):
    paths = [Path(folder, file.name) for file in files]
    for path, file in zip(paths, files, strict=True):
        path.write_bytes(file.data)
    return paths

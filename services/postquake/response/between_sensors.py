"""The stories that lack a sensor above or below: from one calibrated model if it fits, and else from an ensemble."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from postquake.arrays import Floats
from postquake.errors import CannotDetermine
from postquake.response.calibration.drifts import calibrated_drifts
from postquake.response.drift import Design, StoryDrift, Wall
from postquake.response.measured.spans import Measured
from postquake.response.published import Filtered
from postquake.response.walls import hinge


@dataclass(frozen=True, eq=False)
class Modelled:
    stories: dict[int, StoryDrift]
    """By their index."""
    ductility: Floats | None = None
    """As `Drifts.inferred_ductility`."""
    wall: Wall | None = None


def between_sensors(measured: Measured, filtered: Filtered, design: Design, first_hz: float) -> Modelled:
    """Raises CannotDetermine if neither can follow the record."""
    with suppress(CannotDetermine):
        return Modelled(dict(enumerate(calibrated_drifts(measured.motions, filtered, design, first_hz))))
    return from_ensemble(measured, filtered, design)


def from_ensemble(measured: Measured, filtered: Filtered, design: Design) -> Modelled:
    """The building above its lowest sensor, which stands for its base. Raises CannotDetermine if none can be shaken."""
    # Numba takes a while to load, and many records do not need it.
    from postquake.response.ensemble.drifts import ensemble_drifts
    from postquake.response.ensemble.posterior import fit_ensemble

    lowest = measured.motions.levels[0]
    spans = tuple(replace(span, lower=span.lower - lowest, upper=span.upper - lowest) for span in measured.spans)
    motions = replace(measured.motions, levels=tuple(level - lowest for level in measured.motions.levels))
    above, design = replace(measured, spans=spans, motions=motions), design.above(lowest)
    ensemble = fit_ensemble(above, design)
    shear = filtered.shear[lowest:] if design.has_mass else np.broadcast_to(np.nan, filtered.shear[lowest:].shape)
    stories = {lowest + index: story for index, story in ensemble_drifts(ensemble, above, design, shear).items()}
    ductility = np.pad(ensemble.shaken.ductility, ((0, 0), (lowest, 0)), constant_values=np.nan)
    return Modelled(stories, ductility, hinge(ductility, ensemble.structures.walls[:, 0].astype(float)))

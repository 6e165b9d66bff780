"""Builds each story's drift up in layers. A higher layer may refine a lower one, but not contradict it.

1. `measured`: what the sensors show from each to the next, less the footing's rocking and their own tilt.
2. `smoothing`: a story's own hysteresis, where it has a sensor above and below and the law fits.
3. `between_sensors`: the stories between sensors.
4. `corners`: from the floors' centres to their worst corners.
"""

from contextlib import suppress

import numpy as np

from postquake.arrays import peaks
from postquake.errors import CannotDetermine
from postquake.messages import Message
from postquake.response.between_sensors import Modelled, between_sensors, from_ensemble
from postquake.response.corners import at_worst_corners
from postquake.response.drift import Design, Drifts, StoryDrift
from postquake.response.measured.spans import Measured, filtered_spans, measure_spans
from postquake.response.measured.sway import widest_sway
from postquake.response.published import Filtered, filter_drifts, published_drifts
from postquake.response.settings import DriftSettings
from postquake.response.smoothing.drifts import Smoother, can_be_smoothed
from postquake.response.smoothing.refinement import refined
from postquake.signals import FloorMotions, choose_corner, displacement
from postquake.signals.sway import slowest_motion

# Hasegawa cuts periods from 5 s in low buildings, and from about five first periods in his tower.
_PUBLISHED_CORNER, _PUBLISHED_SHARE = 0.2, 0.2
# As a share of the widest sway's frequency, which then passes the filter all but whole.
_HIGHEST_CORNER = 0.5
# Below this drift ratio, the long periods are all noise, and nothing is near yield however the drift is shared.
_WEAKEST_RATIO = 0.0002
# No story yields below the first of these drift ratios, and past the second the drift itself gives a tag.
_LEAST_YIELD_RATIO, _MOST_YIELD_RATIO = 0.001, 0.007


def story_drifts(
    motions: FloorMotions, design: Design, first_hz: float, settings: DriftSettings | None = None
) -> Drifts:
    """The drift of every story that the sensors span.

    Args:
        motions: The floors' accelerations in one direction.
        design: The building file's values in that direction.
        first_hz: The first natural frequency, roughly.
        settings: The method and the high-pass corner.

    Raises:
        CannotDetermine: With sensors on one level only, or with a corner that would remove the sway.
    """
    settings = settings or DriftSettings()
    if len(motions.levels) < 2:
        raise CannotDetermine(Message("response.needs-two-levels", level=motions.levels[0]))
    sway_hz = slowest_motion(motions, first_hz)
    filtered = filter_drifts(motions, design, _corner(motions, sway_hz, settings))
    weak = np.nanmax(peaks(filtered.drift) / design.heights) < _WEAKEST_RATIO or bool(motions.forces)
    if settings.method == "published" or weak:
        measured = filtered_spans(motions, design, sway_hz, filtered.corner)
    else:
        measured = measure_spans(motions, design, widest_sway(motions, sway_hz))
        corner = settings.highpass_hz or min(filtered.corner, _HIGHEST_CORNER * measured.sway_hz)
        filtered = filter_drifts(measured.motions, design, corner)
    stories, fallbacks, modelled = published_drifts(filtered, design), {}, Modelled({})
    if settings.method != "published":
        stories = _between_own_sensors(stories, measured, filtered, design, first_hz)
        shared = [index for index, story in enumerate(stories) if _shares_sensors(motions, index, story)]
        try:
            modelled = _modelled(stories, shared, measured, filtered, design, first_hz)
            stories = [modelled.stories[index] if index in shared else story for index, story in enumerate(stories)]
        except CannotDetermine as error:
            fallbacks = {index + 1: error.reason for index in shared}
    return Drifts(
        motions.dt,
        first_hz,
        filtered.corner,
        tuple(at_worst_corners(stories, measured, motions, design)),
        fallbacks,
        irregular=bool(fallbacks),
        inferred_ductility=modelled.ductility,
        tilts={span.upper: span.tilt for span in measured.spans if not measured.filtered},
        rocking=None if motions.rocking is None else displacement(motions.rocking, motions.dt, filtered.corner),
        wall=modelled.wall,
    )


def _shares_sensors(motions: FloorMotions, index: int, story: StoryDrift) -> bool:
    """Whether the sensors reach a story, but not both of its floors have one."""
    return bool(np.isfinite(story.peak.value)) and not {index, index + 1} <= set(motions.levels)


def _between_own_sensors(
    stories: list[StoryDrift], measured: Measured, filtered: Filtered, design: Design, first_hz: float
) -> list[StoryDrift]:
    found, smoother = list(stories), Smoother(filtered, design, first_hz)
    for span in (span for span in measured.spans if span.upper - span.lower == 1):
        index = span.lower
        if not measured.filtered:
            found[index] = span.as_story(stories[index])
        if can_be_smoothed(measured.motions, design, index):
            with suppress(CannotDetermine):
                fitted, misfit = smoother.story(index, stories[index])
                found[index] = fitted if measured.filtered else refined(found[index], fitted, misfit, index)
    return found


def _modelled(
    stories: list[StoryDrift],
    shared: list[int],
    measured: Measured,
    filtered: Filtered,
    design: Design,
    first_hz: float,
) -> Modelled:
    if measured.filtered:
        raise CannotDetermine(Message("response.too-weak-for-model"))
    if shared:
        return between_sensors(measured, filtered, design, first_hz)
    # With every story measured, the ensemble is needed only to tell whether one has yielded at a small drift,
    # and where a wall has.
    ratios = [story.peak.value / height for story, height in zip(stories, design.heights, strict=True)]
    if design.isolation_story:
        ratios[design.isolation_story - 1] = 0
    undecided = np.nanmax(ratios) < _MOST_YIELD_RATIO and np.isnan(design.yield_drift).any()
    if np.nanmax(ratios) > _LEAST_YIELD_RATIO and (undecided or design.bends):
        return from_ensemble(measured, filtered, design)
    return Modelled({})


def _corner(motions: FloorMotions, slowest_hz: float, settings: DriftSettings) -> float:
    if settings.highpass_hz is None and settings.method == "published":
        return min(_PUBLISHED_CORNER, _PUBLISHED_SHARE * slowest_hz)
    # Between neighbouring sensors the noise is as large as at the roof, and the signal much smaller.
    corner = settings.highpass_hz or choose_corner(np.diff(motions.acceleration, axis=0), motions.dt, slowest_hz)
    if corner > 0.6 * slowest_hz:
        raise CannotDetermine(Message("response.high-pass-above-mode", corner=corner, frequency=slowest_hz))
    return corner

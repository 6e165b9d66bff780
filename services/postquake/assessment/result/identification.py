"""Modes, the first frequency over time, and story stiffness and damping. Intervals are at 95 %."""

from collections.abc import Iterable
from typing import Literal

from postquake.assessment.result.base import Interval, Section


class ModeRow(Section):
    frequency_hz: float
    frequency_interval_hz: Interval
    damping_ratio: float | None
    """Null only for a table of modes that gives none."""
    damping_ratio_interval: Interval | None
    shape: list[float]
    shape_levels: list[int]
    shape_error: float | None = None
    """The standard deviation of a term of the shape."""
    fdd_frequency_hz: float | None = None
    """With no measured input: the peak of frequency domain decomposition that confirms the mode, if one does."""
    blurred: bool = False
    """True for a first mode with no sharp resonance. Its values are the record's equivalent linear oscillator's."""
    motion: Literal["x", "y", "torsion"] | None = None
    """Where most of the mode's energy is; null where the sensors cannot tell."""


class PolesOfOrder(Section):
    order: int
    frequency_hz: list[float]


class ModeEvidence(Section):
    source: Literal["base", "force", "unmeasured", "table"]
    """What drove the building, or `table` for modes that were uploaded."""
    stabilization: list[PolesOfOrder] = []
    spectrum_band_hz: Interval | None = None
    spectrum_db: list[int] = []
    """The first singular value of the floors' spectra below its peak, in even steps of log frequency over the band."""


class FrequencyEstimate(Section):
    frequency_hz: float
    frequency_interval_hz: Interval


class FrequencyOverTime(Section):
    window_s: float
    time_s: list[float]
    frequency_hz: list[float]
    frequency_error_hz: list[float]
    """Standard deviations."""
    strong_shaking_s: Interval | None
    before: FrequencyEstimate | None
    during: FrequencyEstimate | None
    after: FrequencyEstimate | None


class FrequencyChange(FrequencyEstimate):
    """The first frequency at the end of the event, against a reference."""

    reference: Literal["before", "during", "baseline", "earlier-events"]
    reference_hz: float
    drop: float
    drop_interval: Interval
    lasting: bool
    """False if the record ends before the response has died down."""


class SofteningRow(Section):
    """The secant frequency at the height of the shaking, against that in weak motion."""

    strong_hz: float
    weak_hz: float | None = None
    drop: float | None = None


class ShearFitSummary(Section):
    stories: list[int]
    misfit: float
    """RMS of what the model leaves unexplained, over RMS of the motion against the lowest floor."""
    acts_as_shear_building: bool
    band_hz: Interval


class DampingLine(Section):
    viscous_damping_kn_s_m: float
    hysteretic_damping_ratio: float


class DampingCurves(Section):
    """Minami's B0, B1 and B2, in even steps of frequency over the band, and the straight lines through two of them."""

    story: int
    arx_order: int | None
    """Null for the non-parametric curves."""
    band_hz: Interval
    b0: list[float]
    b1: list[float]
    b2: list[float]
    stiffness_kn_m: float
    from_b0: DampingLine
    from_b1: DampingLine
    reliable: bool
    """B0 and B1 agree."""


class LossSummary(Section):
    reference: Literal["baseline", "design"]
    method: str
    lasting: bool
    common_softening: float | None = None
    """The share of stiffness by which all stories are softer alike. Up to a limit it is not counted as loss."""


class StiffnessColumns(Section):
    stiffness_kn_m: float | None = None
    stiffness_interval_kn_m: Interval | None = None
    stiffness_method: Literal["whole-band", "two-floor", "arx", "modes"] | None = None
    viscous_damping_kn_s_m: float | None = None
    viscous_damping_interval_kn_s_m: Interval | None = None
    hysteretic_damping_ratio: float | None = None
    hysteretic_damping_ratio_interval: Interval | None = None
    stiffness_loss: float | None = None
    stiffness_loss_interval: Interval | None = None
    stiffness_loss_probability: float | None = None


class IdentificationSections(Section):
    modes: list[ModeRow] = []
    mode_evidence: ModeEvidence | None = None
    frequency_over_time: FrequencyOverTime | None = None
    frequency_changes: list[FrequencyChange] = []
    softening: SofteningRow | None = None
    shear_fit: ShearFitSummary | None = None
    damping_curves: list[DampingCurves] = []
    stiffness_change: LossSummary | None = None
    modes_below_first: list[ModeRow] = []
    """Torsion, or the other direction's sway, seen in this direction below its first mode."""


def for_drawing(values: Iterable[float]) -> list[float]:
    """To four digits, which keeps result.json small."""
    return [float(f"{value:.4g}") for value in values]

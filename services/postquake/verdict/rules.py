"""The rulebook: everything that can raise a tag, rule out green, or qualify a verdict.

docs/rules.md is generated from this module. An id is never changed, and never used again for another rule.
Among those that rule out green, causes stand before their effects: the first that applies explains an unknown.
"""

from postquake.damage.connections.findings import FLANGE_GONE, FRACTURED
from postquake.signals.sway import HIGHER_MODE_RATIO
from postquake.verdict import scale_words
from postquake.verdict.fatigue_classes import CLASS_LIMITS
from postquake.verdict.rule import Effect, Limit, Rule, Scale
from postquake.verdict.tags import Tag

_OURS = "This project's own"
_CHANNEL_CHECKS = "The [checks of the channels](methods/channels.md)"
_BY_MATERIAL = "[By material](#limits-by-material)"

# Rules that grade

DRIFT = Rule(
    "drift",
    Effect.GRADES,
    "[Hazus](#drift-limits), or the building file's `drift_limits`",
    Scale("drift-ratio", lambda profile, _: profile.drift, scale_words.drift, "%", clears=True),
)
RESIDUAL_DRIFT = Rule(
    "residual-drift",
    Effect.GRADES,
    _BY_MATERIAL,
    Scale(
        "residual-drift-ratio", lambda profile, at: profile.residual_drift(at.story), scale_words.residual_drift, "%"
    ),
)
FREQUENCY_LOSS = Rule(
    "frequency-loss",
    Effect.GRADES,
    f"{_BY_MATERIAL}, or the setting `modes.lasting_drop`",
    Scale("frequency-drop", lambda profile, _: profile.frequency_loss, scale_words.frequency_loss, "%"),
)
ISOLATORS = Rule(
    "isolators",
    Effect.GRADES,
    "The building file's `isolation.capacity`. With none, this project's own: far less than any moat",
    Scale("displacement", lambda profile, _: profile.isolators, scale_words.isolators, "mm", clears=True),
)
BEAM_DAMAGE = Rule(
    "beam-damage",
    Effect.GRADES,
    "Hasegawa, Table 9",
    Scale(
        "total-d",
        lambda *_: CLASS_LIMITS,
        scale_words.beam_damage,
        clears=True,
        # Any D above 0 is yellow, so that limit cannot serve as the yardstick.
        severity=lambda total: 1 + total / CLASS_LIMITS[Tag.ORANGE] if total else 0,
    ),
)
DUCTILITY = Rule(
    "ductility",
    Effect.GRADES,
    "The building file's yield shear and stiffness",
    Scale("ductility", lambda *_: {Tag.YELLOW: 1.0}, scale_words.ductility),
)
_YIELD_CHANCES = {Tag.UNKNOWN: 0.25, Tag.YELLOW: 0.5}
YIELDING = Rule(
    "yielding",
    Effect.GRADES,
    f"{_OURS}, set on the [benchmark](measurements.md#real-buildings): cracking passes for yielding below these",
    # It is inferred, so among stories of one tag it stands after any measure that has passed its limit.
    Scale("probability", lambda *_: _YIELD_CHANCES, scale_words.yielding, "%", severity=lambda chance: chance),
)
_MEMBER_CLASSES = {Tag.YELLOW: CLASS_LIMITS[Tag.YELLOW], Tag.ORANGE: 1 - FLANGE_GONE}
MEMBER_LOSS = Rule(
    "member-loss",
    Effect.GRADES,
    f"{_OURS}: an H section with one flange broken keeps about half its stiffness",
    Scale(
        "stiffness-loss",
        lambda *_: _MEMBER_CLASSES,
        scale_words.member_loss,
        "%",
        severity=lambda loss: loss / _MEMBER_CLASSES[Tag.ORANGE],
    ),
    basis="members",
)
FRACTURE = Rule(
    "fracture",
    Effect.GRADES,
    f"{_OURS}: red is a flange broken through",
    Scale("inertia-loss", lambda *_: {Tag.ORANGE: 1 - FRACTURED, Tag.RED: 1 - FLANGE_GONE}, scale_words.fracture, "%"),
    basis="connections",
)

# Inputs that are not what they should be

NO_EARTHQUAKE = Rule(
    "no-earthquake",
    Effect.RULES_OUT_GREEN,
    f"{_OURS}: nobody feels less",
    limits={"peak-acceleration": Limit(0.005, "gal", below=True)},
)
OTHER_BUILDING = Rule(
    "other-building",
    Effect.RULES_OUT_GREEN,
    f"{_OURS}: the smallest slip of units, g for m/s², is tenfold; an aftershock may start in the last one's coda; and "
    "a building recovers no more than it can soften",
    limits={
        "fall-of-noise": Limit(5.0),
        "rise-of-noise": Limit(20.0),
        "ratio-of-resolutions": Limit(5.0),
        "ratio-of-channels": Limit(1.5),
        "earlier-frequency-lower-by": Limit(lambda profile: profile.kind.material.softening, "%"),
    },
    lasts=True,
)
DRIFT_CONTRADICTED = Rule(
    "drift-contradicted",
    Effect.RULES_OUT_GREEN,
    f"{_OURS}: half the yellow limit of `drift`",
    limits={"drift-ratio": Limit(lambda profile: profile.drift[Tag.YELLOW] / 2, "%", below=True)},
    lasts=True,
)
UNIT_DOUBT = Rule(
    "unit-doubt",
    Effect.RULES_OUT_GREEN,
    f"{_OURS}: numbers in g that are read as gal stay below the peak; two components of a station, and two stations "
    "of a town, seldom differ by the ratios",
    limits={
        "peak-acceleration": Limit(0.02, "gal", below=True),
        "ratio-of-components": Limit(6.0),
        "ratio-to-expected": Limit(4.0),
    },
)
HEIGHTS_IN_FEET = Rule(
    "heights-in-feet",
    Effect.RULES_OUT_GREEN,
    "ASCE 7's approximate period, a lower bound of measured ones (Goel and Chopra, 1997)",
    limits={"period-over-least": Limit(1.0, below=True)},
)
DESIGN_MISMATCH = Rule(
    "design-mismatch",
    Effect.RULES_OUT_GREEN,
    f"{_OURS}: partitions may double a frequency and yielding halve it, while a slip of units is tenfold in stiffness",
    limits={
        "ratio-of-frequencies": Limit(2.5),
        "smallest-yield-drift": Limit(0.0002, "%", below=True),
        "largest-yield-drift": Limit(0.03, "%"),
    },
)
SENSOR_FAULT = Rule("sensor-fault", Effect.RULES_OUT_GREEN, _CHANNEL_CHECKS)
RECORD_INCOMPLETE = Rule("record-incomplete", Effect.RULES_OUT_GREEN, _CHANNEL_CHECKS)

# Signs of damage that cannot be graded

HYSTERESIS = Rule(
    "hysteresis",
    Effect.RULES_OUT_GREEN,
    f"{_BY_MATERIAL} for the plastic share; the others are this project's own",
    limits={
        "plastic-share": Limit(lambda profile: profile.kind.material.plastic_share, "%"),
        "cumulative-ductility": Limit(1.0),
        "residual-ductility": Limit(0.2),
    },
    lasts=True,
)
SOFTENING = Rule(
    "softening",
    Effect.RULES_OUT_GREEN,
    _BY_MATERIAL,
    limits={
        "drop-during-shaking": Limit(lambda profile: profile.kind.material.softening, "%"),
        "lowest-mode-over-sway": Limit(HIGHER_MODE_RATIO),
    },
    lasts=True,
)
FREQUENCY_UNSETTLED = Rule(
    "frequency-unsettled",
    Effect.RULES_OUT_GREEN,
    "The yellow limit of `frequency-loss`",
    limits={"frequency-drop": Limit(lambda profile: profile.lasting_drop, "%")},
    lasts=True,
)
STIFFNESS_LOSS = Rule(
    "stiffness-loss",
    Effect.RULES_OUT_GREEN,
    "The setting `stories.large_loss`",
    limits={"stiffness-loss": Limit(lambda profile: profile.stiffness_loss, "%")},
    lasts=True,
)
SUSPECTED_DAMAGE = Rule(
    "suspected-damage",
    Effect.RULES_OUT_GREEN,
    "The methods for [members](methods/members.md) and [connections](methods/connections.md)",
    lasts=True,
)

# What was not seen

CHECK_NOT_PASSED = Rule("check-not-passed", Effect.RULES_OUT_GREEN, "The [checks](#checks)")
STORY_NOT_MEASURED = Rule("story-not-measured", Effect.RULES_OUT_GREEN, "The sensors' levels", basis="drift")
HIDDEN_DRIFT = Rule(
    "hidden-drift",
    Effect.RULES_OUT_GREEN,
    "The first limits of `drift` and `yielding`",
    limits={
        "drift-ratio": Limit(lambda profile: profile.drift[Tag.YELLOW], "%"),
        "probability": Limit(_YIELD_CHANCES[Tag.UNKNOWN], "%"),
    },
)
EARLIER_DAMAGE_UNKNOWN = Rule(
    "earlier-damage-unknown", Effect.RULES_OUT_GREEN, "The building's history", basis="beam-damage"
)

# Notes

SLIGHT_SHAKING = Rule(
    "slight-shaking",
    Effect.NOTE,
    f"{_OURS}: numbers in m/s² that are read as gal stay below it",
    limits={"peak-acceleration": Limit(0.15, "gal", below=True)},
)
SAME_RECORD_TWICE = Rule("same-record-twice", Effect.NOTE, "The organization's other uploads")
HISTORY_INCOMPLETE = Rule("history-incomplete", Effect.NOTE, "The building's history")
SENSOR_NOTE = Rule("sensor-note", Effect.NOTE, _CHANNEL_CHECKS)
DIRECTION_NOT_MEASURED = Rule("direction-not-measured", Effect.NOTE, "The building file's sensors")
ESTIMATED_DRIFT = Rule("estimated-drift", Effect.NOTE, "The [drift methods](methods/drift.md)")
TORSION = Rule(
    "torsion",
    Effect.NOTE,
    "Building codes call a plan irregular from this ratio",
    limits={"edge-over-centre": Limit(1.2)},
)
ROCKING = Rule("rocking", Effect.NOTE, "The vertical sensors at the base")
WALL_HINGE = Rule("wall-hinge", Effect.NOTE, "The [structures that fit the record](methods/drift.md#between-sensors)")
SOFTER = Rule(
    "softer",
    Effect.NOTE,
    f"{_OURS}: less is everyday scatter",
    limits={
        "frequency-drop": Limit(0.05, "%"),
        "frame-stiffness-loss": Limit(0.05, "%"),
        "loss-against-design": Limit(lambda profile: profile.stiffness_loss, "%"),
    },
)
METHOD_LIMIT = Rule("method-limit", Effect.NOTE, "Each method's page")

RULES = tuple(value for value in list(vars().values()) if isinstance(value, Rule))

"""What the records tell of the structure: its modes, its stories' stiffness and damping, and their change."""

from postquake.identification.dan import StiffnessChange, one_step, row_expanding, two_stage, two_step
from postquake.identification.minami import StoryIdentification, identification_function, identify_story
from postquake.identification.mode import Mode
from postquake.identification.modes import ModalAnalysis, analyse_modes, identify_modes
from postquake.identification.naming import OtherMotions
from postquake.identification.settings import ModeSettings
from postquake.identification.shear_fit import ShearFit, fit_shear_model
from postquake.identification.stiffness_loss import StiffnessLoss, estimate_loss
from postquake.identification.story_fit import fit_story
from postquake.identification.tracking import FrequencyTrack, track_frequency
from postquake.identification.updating import Calibration, MeasuredModes, calibrate

__all__ = [
    "Calibration",
    "FrequencyTrack",
    "MeasuredModes",
    "ModalAnalysis",
    "Mode",
    "ModeSettings",
    "OtherMotions",
    "ShearFit",
    "StiffnessChange",
    "StiffnessLoss",
    "StoryIdentification",
    "analyse_modes",
    "calibrate",
    "estimate_loss",
    "fit_shear_model",
    "fit_story",
    "identification_function",
    "identify_modes",
    "identify_story",
    "one_step",
    "row_expanding",
    "track_frequency",
    "two_stage",
    "two_step",
]

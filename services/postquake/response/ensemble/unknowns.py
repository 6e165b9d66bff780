"""Standard normal numbers by name, and the distributions that they are turned into."""

import numpy as np

from postquake.arrays import Floats

Ends = tuple[float, float] | tuple[Floats, Floats]
"""The 5 and 95 % values."""

# No small step leads from one weak story to another, so the sampler jumps among these.
JUMPING = ("weak_place", "has_weak_story", "is_soft", "weakness", "softness")
_NAMES = (
    *JUMPING,
    *("behaviour", "frequency", "yield_ratio", "stiffness_taper", "strength_taper", "bending"),
    *("early_share", "early_reach", "hardening", "fatness", "pinching", "softening", "loss", "loss_from"),
    *("wall_taper", "wall_top", "above_hinge", "eccentricity", "twist_frequency"),
    *("first_damping", "third_damping", "tangent_share"),
    *("isolated_period", "isolator_reach", "isolator_strength", "moat_hardness"),
)


def unknown_count(stories: int) -> int:
    return len(_NAMES) + 2 * stories


class Unknowns:
    """A row of `unknown_count` numbers for each structure. Each method gives a column."""

    def __init__(self, rows: Floats) -> None:
        self._named = dict(zip(_NAMES, rows.T[..., None], strict=False))
        self.story_stiffness, self.story_strength = np.split(rows[:, len(_NAMES) :], 2, axis=1)

    def normal(self, name: str, mean: float = 0, deviation: float = 1) -> Floats:
        return np.asarray(mean + deviation * self._named[name])

    def between(self, name: str, ends: Ends) -> Floats:
        """Log-normal."""
        low, high = np.log(ends[0]), np.log(ends[1])
        return np.asarray(np.exp((low + high) / 2 + (high - low) / 2 * self._named[name] / 1.645))

    def share(self, name: str, ends: Ends) -> Floats:
        """Between 0 and 1: its odds are log-normal."""
        low, high = (np.divide(end, np.subtract(1, end)) for end in ends)
        odds = self.between(name, (low, high))
        return odds / (1 + odds)

    def uniform(self, name: str) -> Floats:
        """Between 0 and 1."""
        from scipy.special import ndtr

        return np.asarray(ndtr(self._named[name]))

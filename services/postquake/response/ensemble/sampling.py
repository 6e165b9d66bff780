"""Draws from a posterior whose prior is standard normal, by sequential Monte Carlo (Del Moral and others, 2006).

The likelihood is turned on by degrees. At each, the likelier draws are copied and all are moved by Metropolis steps.
"""

from collections.abc import Callable

import numpy as np

from postquake.arrays import Floats

# The first draws, from the prior, are this many times as many as those that are kept.
_FIRST_DRAWS = 4
# Each degree of the likelihood leaves this share of the draws in effect.
_KEPT = 0.45
_MOVES_PER_DEGREE = 3
# The last of the moves, as a share, are made under the whole likelihood.
_SETTLING = 0.3
_BEST_ACCEPTANCE = 0.25


def sample(log_likelihood: Callable[[Floats], Floats], size: int, count: int, moves: int) -> Floats:
    """Equally likely draws, one row each. The same arguments give the same draws.

    Args:
        log_likelihood: Of each row of unknowns; minus infinity for one that is impossible.
        size: The number of unknowns.
        count: The number of draws.
        moves: How often each is moved. The time goes with `count` times `moves`.
    """
    random = np.random.default_rng(0)
    unknowns = random.standard_normal((_FIRST_DRAWS * count, size))
    fit, power, stride = log_likelihood(unknowns), 0.0, np.array([0.6, 0.6])
    if not np.isfinite(fit).any():
        return unknowns[:0]
    degrees = max(int(moves * (1 - _SETTLING)) // _MOVES_PER_DEGREE, 1)
    for move in range(moves):
        if power < 1 and move % _MOVES_PER_DEGREE == 0:
            # The degrees that are left must get there, if only by doubling.
            least = 0.5 ** (degrees - 1 - move // _MOVES_PER_DEGREE)
            rise = max(_rise(fit, 1 - power, _KEPT * count), least - power)
            weights = np.exp(rise * (fit - fit.max()))
            kept = np.searchsorted(np.cumsum(weights), (np.arange(count) + random.random()) / count * weights.sum())
            unknowns, fit, power = unknowns[kept], fit[kept], power + rise
        trial, odds, kind = _proposed(unknowns, stride, random)
        trial_fit = log_likelihood(trial)
        taken = np.log(random.random(count)) < power * (trial_fit - fit) + odds
        unknowns[taken], fit[taken] = trial[taken], trial_fit[taken]
        stride = np.clip(stride * np.exp([taken[kind == each].mean() - _BEST_ACCEPTANCE for each in (0, 1)]), 0.05, 1)
    return unknowns


def _rise(fit: Floats, most: float, wanted: float) -> float:
    """The largest rise of the likelihood's power that leaves `wanted` draws in effect."""
    rises = most * 0.8 ** np.arange(40)
    weights = np.exp(rises[:, None] * (fit - fit.max()))
    effective = weights.sum(axis=1) ** 2 / (weights**2).sum(axis=1)
    return float(rises[np.argmax(effective >= min(wanted, effective[-1]))])


def _proposed(unknowns: Floats, stride: Floats, random: np.random.Generator) -> tuple[Floats, Floats, Floats]:
    """A trial for each draw, the prior's part in the odds of taking it, and which of two kinds it is.

    One kind moves along the difference of two other draws, and so follows ridges (ter Braak, 2006).
    The other draws a few unknowns afresh in part, and so restores the variety that copying takes away.
    """
    count, size = unknowns.shape
    along = unknowns + stride[0] * (unknowns[random.permutation(count)] - unknowns[random.permutation(count)]) / 2
    fresh = np.minimum(2 * stride[1] * (unknowns.std(axis=0) + 0.1), 1) * (random.random((count, size)) < 0.2)
    afresh = np.sqrt(1 - fresh**2) * unknowns + fresh * random.standard_normal((count, size))
    kind = random.permutation(count) % 2
    odds = np.where(kind, 0, ((unknowns**2).sum(axis=1) - (along**2).sum(axis=1)) / 2)
    return np.where(kind[:, None], afresh, along), odds, kind.astype(float)

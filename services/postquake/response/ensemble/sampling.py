"""Draws from a posterior whose prior is standard normal, by sequential Monte Carlo (Del Moral and others, 2006).

The likelihood is turned on by degrees. At each, the likelier draws are copied and all are moved by Metropolis steps.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from postquake.arrays import Floats, Indices

LogLikelihood = Callable[[Floats], Floats]
"""Of each row of unknowns; minus infinity for one that is impossible."""

# The first draws, from the prior, are this many times as many as those that are kept.
_FIRST_DRAWS = 4
# Each degree of the likelihood leaves this share of the draws in effect.
_KEPT = 0.45
_MOVES_PER_DEGREE = 3
# The last of the moves, as a share, are made under the whole likelihood.
_SETTLING = 0.3
# Strides are adjusted until this share of the moves is taken (Roberts and others, 1997).
_BEST_ACCEPTANCE = 0.25
# The kinds of move, in the shares in which they are tried.
_ALONG, _AFRESH, _JUMP = range(3)
_KINDS = np.array([_ALONG, _AFRESH, _JUMP])
# A small group's evidence is itself uncertain, so it is taken to this power.
_TRUST_IN_EVIDENCE = 0.5


@dataclass(frozen=True)
class Posterior:
    log_likelihoods: Sequence[LogLikelihood]
    """One for each group of draws. They may map the unknowns differently, but must describe the same posterior."""
    size: int
    """The number of unknowns."""
    jumping: int = 0
    """This many of the first unknowns choose among explanations that no small step leads between."""

    def sample(self, count: int, moves: int) -> tuple[Floats, Indices]:
        """Equally likely draws, one row each, and the group of each; none if nothing is possible.

        A group tends to settle on one explanation, where there may be several. So groups are drawn apart, and then
        weighed by how well each explains the data.

        Args:
            count: The number of draws in each.
            moves: How often each draw is moved. The same arguments give the same draws.
        """
        found = [
            self._group(each, count, moves, np.random.default_rng(seed))
            for seed, each in enumerate(self.log_likelihoods)
        ]
        evidence = np.array([each for _, each in found])
        if not np.isfinite(evidence).any():
            return np.empty((0, self.size)), np.empty(0, int)
        weights = np.repeat(np.exp(_TRUST_IN_EVIDENCE * (evidence - evidence.max())), count)
        kept = _copied(weights, len(weights), 0.5)
        return np.vstack([unknowns for unknowns, _ in found])[kept], kept // count

    def _group(
        self, log_likelihood: LogLikelihood, count: int, moves: int, random: np.random.Generator
    ) -> tuple[Floats, float]:
        """The draws, and the logarithm of the likelihood's mean over the prior."""
        unknowns = random.standard_normal((_FIRST_DRAWS * count, self.size))
        fit, power, evidence, stride = log_likelihood(unknowns), 0.0, 0.0, np.array([0.6, 0.6])
        if not np.isfinite(fit).any():
            return unknowns[:count], -np.inf
        degrees = max(int(moves * (1 - _SETTLING)) // _MOVES_PER_DEGREE, 1)
        for move in range(moves):
            if power < 1 and move % _MOVES_PER_DEGREE == 0:
                # The degrees that are left must get there, if only by doubling.
                least = min(0.5 ** (degrees - 1 - move // _MOVES_PER_DEGREE), 1)
                rise = max(_rise(fit, 1 - power, _KEPT * count), least - power)
                weights = np.exp(rise * (fit - fit.max()))
                evidence += rise * fit.max() + np.log(weights.mean())
                kept = _copied(weights, count, random.random())
                unknowns, fit, power = unknowns[kept], fit[kept], power + rise
            kind = _KINDS[random.permutation(count) % len(_KINDS)]
            trial, odds = self._proposed(unknowns, kind, stride, random)
            trial_fit = log_likelihood(trial)
            taken = np.log(random.random(count)) < power * (trial_fit - fit) + odds
            unknowns[taken], fit[taken] = trial[taken], trial_fit[taken]
            acceptance = np.array([taken[kind == each].mean() for each in (_ALONG, _AFRESH)])
            stride = np.clip(stride * np.exp(acceptance - _BEST_ACCEPTANCE), 0.05, 1)
        return unknowns, evidence

    def _proposed(
        self, unknowns: Floats, kind: Indices, stride: Floats, random: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """A trial for each draw, and the prior's part in the logarithm of the odds of taking it.

        One kind moves along the difference of two other draws, and so follows ridges (ter Braak, 2006).
        One draws a fifth of the unknowns afresh in part, and so restores the variety that copying takes away.
        One draws jumping unknowns wholly afresh.
        """
        count = len(unknowns)
        apart = unknowns[random.permutation(count)] - unknowns[random.permutation(count)]
        along = unknowns + stride[_ALONG] * apart / 2
        fresh = np.minimum(2 * stride[_AFRESH] * (unknowns.std(axis=0) + 0.1), 1) * (random.random(apart.shape) < 0.2)
        # Either all of the jumping unknowns, or only the first.
        jumps = np.arange(self.size) < np.minimum(self.jumping, random.choice([1, self.size], (count, 1)))
        fresh = np.where(kind[:, None] == _JUMP, jumps, fresh)
        afresh = np.sqrt(1 - fresh**2) * unknowns + fresh * random.standard_normal(apart.shape)
        odds = np.where(kind == _ALONG, ((unknowns**2).sum(axis=1) - (along**2).sum(axis=1)) / 2, 0)
        return np.where(kind[:, None] == _ALONG, along, afresh), odds


def _copied(weights: Floats, count: int, offset: float) -> Indices:
    """Which draws to keep, each about as often as its weight asks."""
    return np.asarray(np.searchsorted(np.cumsum(weights), (np.arange(count) + offset) / count * weights.sum()))


def _rise(fit: Floats, most: float, wanted: float) -> float:
    """The largest rise of the likelihood's power that leaves `wanted` draws in effect."""
    rises = most * 0.8 ** np.arange(40)
    weights = np.exp(rises[:, None] * (fit - fit.max()))
    effective = weights.sum(axis=1) ** 2 / (weights**2).sum(axis=1)
    return float(rises[np.argmax(effective >= min(wanted, effective[-1]))])

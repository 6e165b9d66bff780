"""How well sets of weakened members explain the measured modes, with the model's errors integrated out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from postquake.arrays import Floats, Indices
from postquake.damage.members.calibration import Belief, Tangent

_GREATEST_LOSS = 0.99
_MOST_STEPS = 8
# Gives a loss that the data say nothing of the unit volume of its uniform prior.
_PRIOR_PRECISION = 2 * np.pi
# Like fractures take like shares, so the paper's one severity for all is kept as a hypothesis: this likely, and
# with losses this far apart.
_ONE_SEVERITY, _SEVERITY_SPREAD = 0.2, 0.01
# Values in the largest array of one batch.
_BATCH = 2_000_000


@dataclass(frozen=True, eq=False)
class Explanation:
    members: tuple[int, ...]
    """Ascending."""
    losses: Floats
    deviations: Floats
    chi_squared: float
    score: float
    """The logarithm of its probability, but for a constant."""

    def as_losses(self) -> dict[int, float]:
        return dict(zip(self.members, self.losses.tolist(), strict=True))


class Evidence:
    """Everything is in units of the scatter that noise and the model's errors give the modes."""

    def __init__(self, tangent: Tangent, belief: Belief, near: Mapping[int, float], least_loss: float) -> None:
        """Damage changes how the model's errors show, so their effect is taken with the losses `near`."""
        frame, errors = tangent.frame, belief.mean.copy()
        errors[frame.overall] = tangent.errors[frame.overall]
        model = frame.with_errors(errors)
        jacobian = tangent.jacobian(model.weakened({model.members[at].name: loss for at, loss in near.items()}))
        root = np.linalg.cholesky(tangent.modes.covariance + jacobian @ belief.covariance @ jacobian.T)
        whiten, strains = np.linalg.inv(root), model.sensitivity.reshape(-1, len(model.mass))
        self.least_loss, self.count, self.size = least_loss, len(model.members), len(root)
        self.ceiling = -float(np.log(np.diag(root)).sum())
        self._intact = whiten @ (tangent.residual_at(errors, model) - jacobian @ (belief.mean - errors))
        self._strains, self._interaction = strains @ tangent.shapes, model.interaction
        by_mode = whiten.T.reshape(*tangent.by_force.shape[:2], -1)
        # Member ends by modes by measurements: the answer to a unit moment there in that mode.
        self._answers = np.ascontiguousarray((strains @ tangent.by_force.transpose(0, 2, 1) @ by_mode).swapaxes(0, 1))
        self._signatures = -np.einsum("erf,er->ef", self._answers, self._strains).reshape(self.count, 2, -1).sum(axis=1)

    def fit(self, sets: list[dict[int, float]]) -> list[Explanation]:
        """The best losses for sets of one size, each given with losses to start from."""
        if not (size := len(sets[0])):
            chi_squared = float(self._intact @ self._intact)
            return [Explanation((), np.zeros(0), np.zeros(0), chi_squared, self.ceiling - chi_squared / 2)]
        batch = max(_BATCH // (2 * size * self._answers[0].size), 1)
        return [found for at in range(0, len(sets), batch) for found in self._fit(sets[at : at + batch])]

    def additions(self, parent: Explanation) -> tuple[Floats, Floats]:
        """For each member, to first order: the fall in chi-squared if it is added, and its loss."""
        residual, signatures = self._intact, self._signatures
        if parent.members:
            rows = _rows(np.array([parent.members]))
            (residual,), (slopes,) = self._residuals(rows, self._answers[rows], parent.losses[None])
            basis = np.linalg.qr(slopes.T)[0]
            signatures = signatures - signatures @ basis @ basis.T
        pull, precision = signatures @ residual, (signatures**2).sum(axis=1) + _PRIOR_PRECISION
        losses = np.clip(pull / precision, self.least_loss, 2.0)
        gain = 2 * losses * pull - losses**2 * precision
        gain[list(parent.members)] = -np.inf
        return gain, np.minimum(losses, 0.4)

    def least_visible(self, deviations: float) -> Floats:
        """For each member alone, the loss that shows by so many standard deviations; above 1 if none does."""
        linear = deviations / np.linalg.norm(self._signatures, axis=1)
        # A loss x shows as x / (1 - g x), with g the share of the member's bending that its neighbours let go.
        release = np.diag(self._interaction).reshape(-1, 2).mean(axis=1)
        return np.asarray(np.maximum(linear / (1 + release * linear), self.least_loss))

    def _fit(self, sets: list[dict[int, float]]) -> list[Explanation]:
        members = np.array([sorted(losses) for losses in sets])
        losses = np.array([[start[at] for at in sorted(start)] for start in sets])
        rows, size = _rows(members), members.shape[1]
        chi_squared, normals = np.zeros(len(sets)), np.zeros((len(sets), size, size))
        moving, answers = np.arange(len(sets)), self._answers[rows]
        for number in range(_MOST_STEPS):
            now = losses[moving]
            residual, slopes = self._residuals(rows[moving], answers, now)
            chi_squared[moving] = (residual**2).sum(axis=1)
            normals[moving] = normal = slopes @ slopes.transpose(0, 2, 1) + _PRIOR_PRECISION * np.eye(size)
            pull = (slopes @ residual[..., None])[..., 0]
            free = np.where(pull < 0, now > self.least_loss, now < _GREATEST_LOSS)
            held = np.where(free[:, None, :] & free[:, :, None], normal, np.eye(size))
            step = np.linalg.solve(held, (pull * free)[..., None])[..., 0]
            going = (step * pull).sum(axis=1) > 0.02 + 0.002 * chi_squared[moving]
            if number == _MOST_STEPS - 1 or not going.any():
                break
            losses[moving[going]] = self._stepped(now[going], step[going])
            moving, answers = moving[going], answers[going]
        # Laplace's integral over the losses; n members are as likely as 1 / (n + 1), and any n alike.
        volume = (size * np.log(2 * np.pi) - np.linalg.slogdet(normals)[1]) / 2
        scores = self.ceiling - chi_squared / 2 + volume - math.log((size + 1) * math.comb(self.count, size))
        covariance = np.asarray(np.linalg.inv(normals), dtype=float)
        scores += np.log(1 - _ONE_SEVERITY + _ONE_SEVERITY * _density_if_alike(losses, covariance))
        deviations = np.sqrt(np.diagonal(covariance, axis1=1, axis2=2))
        columns = map(tuple, members.tolist()), losses, deviations, chi_squared.tolist(), scores.tolist()
        return list(map(Explanation, *columns))

    def _stepped(self, losses: Floats, step: Floats) -> Floats:
        """Stops at the first bound, so that members which trade against each other stay in step."""
        room = np.where(step < 0, losses - self.least_loss, np.minimum(_GREATEST_LOSS - losses, 0.35))
        share = np.where(room > 0, room / np.maximum(np.abs(step), 1e-12), 1).min(axis=1, keepdims=True)
        return np.asarray(np.clip(losses + step * np.minimum(share + 1e-9, 1), self.least_loss, _GREATEST_LOSS))

    def _residuals(self, rows: Indices, answers: Floats, losses: Floats) -> tuple[Floats, Floats]:
        """Sets by measurements, and the modes' slopes to the losses. Exact in the losses, by Woodbury's identity."""
        sets, size = losses.shape
        lost = np.repeat(losses, 2, axis=1)
        coupled = self._interaction[rows[:, :, None], rows[:, None, :]] * lost[:, None, :]
        growth = np.linalg.inv(np.eye(2 * size) - coupled)
        strains = growth @ self._strains[rows]
        weights = np.empty((sets, size + 1, *strains.shape[1:]))
        weights[:, 0] = lost[..., None] * strains
        weights[:, 1:] = growth.reshape(sets, size, 2, -1).swapaxes(2, 3) @ strains.reshape(sets, size, 2, -1)
        changes = -weights.reshape(sets, size + 1, -1) @ answers.reshape(sets, -1, self.size)
        return self._intact - changes[:, 0], changes[:, 1:]


def _density_if_alike(losses: Floats, covariance: Floats) -> Floats:
    """Of each set's fitted losses, if the true ones share a severity that is anywhere from 0 to 1."""
    size = losses.shape[1]
    precision = np.linalg.inv(covariance + _SEVERITY_SPREAD**2 * np.eye(size))
    total = precision.sum(axis=(1, 2))
    apart = losses - (np.einsum("sij,sj->s", precision, losses) / total)[:, None]
    exponent = np.linalg.slogdet(precision)[1] - np.einsum("si,sij,sj->s", apart, precision, apart)
    return np.asarray(np.exp(exponent / 2) / np.sqrt(total * (2 * np.pi) ** (size - 1)))


def _rows(members: Indices) -> Indices:
    return (2 * members[..., None] + np.arange(2)).reshape(len(members), -1)

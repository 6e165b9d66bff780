"""Synthetic ground accelerations of three families. Each starts and ends at rest; its size is set later."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import fft, integrate

from postquake.arrays import Floats

DT = 0.01
KAPPA = 0.04
"""The decay of high frequencies, in s, of Anderson and Hough (1984)."""
HIGHEST_HZ = 20.0


@dataclass(frozen=True)
class Family:
    """Each pair is the range of a uniform draw."""

    seconds: tuple[float, float]
    site_hz: tuple[float, float]
    site_damping: float
    corner_hz: tuple[float, float]
    """Below it the spectrum of acceleration falls as the frequency squared (Brune, 1970)."""
    pulse_period: tuple[float, float] | None = None


FAMILIES = {
    "far-field": Family(seconds=(18, 24), site_hz=(1.5, 4.0), site_damping=0.6, corner_hz=(0.1, 0.25)),
    "near-fault": Family(
        seconds=(14, 18), site_hz=(1.5, 3.5), site_damping=0.6, corner_hz=(0.15, 0.3), pulse_period=(0.9, 4.0)
    ),
    "soft-soil": Family(seconds=(26, 30), site_hz=(0.5, 1.3), site_damping=0.3, corner_hz=(0.08, 0.18)),
}


def _envelope(share: Floats, peak_at: float) -> Floats:
    """Saragoni and Hart's (1974) rise and decay, closed at the end, over shares of the duration."""
    rise = share / peak_at
    return (rise * np.exp(1 - rise)) ** 1.5 * (1 - share**6) ** 2


def _bring_to_rest(acceleration: Floats, share: Floats) -> Floats:
    """Takes out the smooth part that would leave the ground with a velocity or a displacement."""
    shapes = np.sin(np.pi * share) ** 2 * np.array([np.ones_like(share), share])
    moments = np.array([np.ones_like(share), 1 - share])
    return acceleration - np.linalg.solve(moments @ shapes.T, moments @ acceleration) @ shapes


def _shaking(random: Generator, family: Family, site_hz: float, samples: int) -> Floats:
    """Noise through the site's filter (Kanai and Tajimi), whose long periods arrive later. Its peak is 1."""
    share = np.linspace(0, 1, samples)
    frequency = fft.rfftfreq(samples, DT)
    site, source = 1j * frequency / site_hz, frequency / random.uniform(*family.corner_hz)
    spectrum = fft.rfft(random.standard_normal(samples)) * source**2 / (1 + source**2)
    spectrum *= (1 + 2 * family.site_damping * site) / (1 + 2 * family.site_damping * site + site**2)
    spectrum *= np.exp(-np.pi * KAPPA * frequency) / (1 + (frequency / HIGHEST_HZ) ** 8)
    long_share = 1 / (1 + frequency**2)
    peak_at = random.uniform(0.14, 0.25)
    early = fft.irfft(spectrum * (1 - long_share), samples) * _envelope(share, peak_at)
    late = fft.irfft(spectrum * long_share, samples) * _envelope(share, 1.4 * peak_at)
    acceleration = _bring_to_rest(early + late, share)
    return acceleration / np.abs(acceleration).max()


def _pulse(random: Generator, period: float, samples: int) -> Floats:
    """The acceleration of Mavroeidis and Papageorgiou's (2003) pulse, whose velocity is of size 1."""
    cycles = random.uniform(1.3, 2.5)
    since_start = np.arange(samples) * DT - random.uniform(1.0, 2.5)
    window = np.sin(np.pi * np.clip(since_start / (cycles * period), 0, 1)) ** 2
    return np.gradient(window * np.cos(2 * np.pi * since_start / period + random.uniform(0, 2 * np.pi)), DT)


def ground_motion(random: Generator, name: str, components: int) -> Floats:
    """Horizontal accelerations at `DT`, a row a component, with a peak of 1."""
    family = FAMILIES[name]
    samples = round(random.uniform(*family.seconds) / DT)
    site_hz = random.uniform(*family.site_hz)
    rows = np.array([_shaking(random, family, site_hz, samples) for _ in range(components)])
    rows *= random.uniform(0.7, 1.0, (components, 1))
    if family.pulse_period:
        velocity = np.abs(integrate.cumulative_trapezoid(rows, dx=DT)).max() * random.uniform(1.0, 2.0)
        azimuth = random.uniform(0, np.pi) if components == 2 else 0.0
        shares = np.array([np.cos(azimuth), np.sin(azimuth)])[:components]
        rows += velocity * np.outer(shares, _pulse(random, random.uniform(*family.pulse_period), samples))
    return rows / np.abs(rows).max()


def vertical_motion(random: Generator, samples: int) -> Floats:
    """A vertical acceleration with a peak of 1, richer in high frequencies than the horizontal ones."""
    return _shaking(random, FAMILIES["far-field"], random.uniform(5, 9), samples)

"""Tones of machinery, told from modes by their steady strength.

A mode's amplitude rises and falls with what drives it. A machine's does not, even where its speed wanders and so
makes its peak as wide as a mode's.
"""

import numpy as np

from postquake.arrays import Complexes, Floats, squared

# Half widths of the bands tried, as shares of the frequency. One of them must hold the tone wherever it wanders.
_HALF_WIDTHS = (0.02, 0.04, 0.08, 0.16)
# The mean square of the power over its squared mean is 1 for a tone and 2 for a mode under random forces.
_STEADY = 1.3
# The power changes about as many times as there are lines in its peak. With fewer than this, a mode can be steady by
# chance, so the limit nears 1. Under one in a thousand simulated modes then passes for a tone.
_AMPLE_LINES = 24
_FEWEST_LINES = 4


def is_tone(lines: Floats, spectrum: Complexes, frequency: float) -> bool:
    """Whether the motion around a peak keeps one strength through the record.

    Args:
        lines: The frequencies of the spectrum, in Hz.
        spectrum: The Fourier transform of the whole record at one sensor, or of a sum of sensors.
        frequency: Of the peak, in Hz.
    """
    for half_width in _HALF_WIDTHS:
        band = spectrum[np.abs(lines / frequency - 1) < half_width]
        if (filled := _lines_filled(band)) >= _FEWEST_LINES:
            power = squared(np.fft.ifft(band, 2 * len(band)))
            if np.mean(power**2) / power.mean() ** 2 < 1 + (_STEADY - 1) * min(filled / _AMPLE_LINES, 1):
                return True
    return False


def _lines_filled(band: Complexes) -> float:
    """How many lines of equal power would have the same sum and sum of squares."""
    return float(squared(band).sum() ** 2 / ((squared(band) ** 2).sum() + 1e-300))

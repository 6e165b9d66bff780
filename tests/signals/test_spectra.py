import numpy as np
import pytest

from postquake import arrays
from postquake.identification.fdd import decompose
from postquake.signals import displacement
from postquake.signals.filters import fast_length, taper
from postquake.signals.spectra import smoothed_power


def test_smoothing_by_pieces_matches_a_window_on_every_line():
    signal = np.random.default_rng(0).standard_normal(20_000).cumsum()
    hz, found = smoothed_power(signal, 0.01)
    padded = fast_length(40_000)
    power = np.abs(np.fft.rfft(taper(signal - signal.mean(), 400), padded)) ** 2
    centre = hz[:, None] * padded * 0.01
    apart = (np.arange(len(power)) - centre) / np.maximum(0.16 * centre, 3)
    window = np.cos(np.pi / 2 * apart) ** 2 * (np.abs(apart) < 1)
    assert found == pytest.approx(window @ power / window.sum(axis=1), rel=0.005)


def test_blocks_of_rows_give_what_the_whole_does(monkeypatch):
    rows = np.random.default_rng(0).standard_normal((2, 5, 1000))
    whole = displacement(rows - rows[0, 0], 0.01, 0.3), smoothed_power(rows, 0.01)[1]
    monkeypatch.setattr(arrays, "_VALUES_AT_ONCE", 3000)
    assert displacement(rows, 0.01, 0.3, base=rows[0, 0]) == pytest.approx(whole[0])
    assert smoothed_power(rows, 0.01)[1] == pytest.approx(whole[1])


@pytest.mark.parametrize("channels", [2, 40])
def test_the_decomposition_is_the_first_singular_pair_of_the_windowed_lines(channels):
    spectra = np.fft.rfft(np.random.default_rng(0).standard_normal((channels, 2000)))
    found = decompose(spectra, 2000, 0.01, 0.5, 50)
    for at in [*range(0, len(found.frequency), 37), -1]:
        centre = found.frequency[at] * 20
        apart = (np.arange(1001) - centre) / max(0.015 * centre, 2)
        window = np.cos(np.pi / 2 * apart) * (np.abs(apart) < 1)
        left, singular, _ = np.linalg.svd(spectra * window, full_matrices=False)
        assert found.power[at] == pytest.approx(singular[0] ** 2 / (window @ window) * 2 * 0.01 / 2000)
        assert abs(left[:, 0].conj() @ found.shapes[at]) == pytest.approx(1)

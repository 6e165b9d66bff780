import numpy as np
import pytest

from postquake import CannotDetermine
from postquake.identification import fit_shear_model, fit_story, identification_function, identify_story
from postquake.identification.arx import fit_arx
from postquake.identification.shear_likelihood import Band
from tests.identification.shear import Shear, recorded
from tests.support.synthetic import earthquake

TABLE_1 = Shear(np.array([1000.0]), np.array([1e5]))


def table_1(noise, hysteretic=0.1):
    return recorded(TABLE_1.with_dampers(earthquake(60), 1000, hysteretic), noise=noise).acceleration


def test_the_identification_function_is_the_complex_stiffness():
    hz = np.array([0.6, 1.0, 1.6])
    found = identification_function(*table_1(0), 1000, 0.01, hz)
    assert found == pytest.approx(1e5 * (1 + 0.2j) + 2j * np.pi * hz * 1000, rel=2e-3)


def test_minamis_table_1():
    """At order 120 the paper's errors are up to 6 %. At order 60 they are large, and B0 and B1 disagree."""
    high, low, chosen = (identify_story(*table_1(0.002), 1000, 0.01, order) for order in (120, 60, None))
    for line in (high.arx.from_b0, high.arx.from_b1, high.nonparametric.from_b0, high.nonparametric.from_b1):
        assert (line.stiffness, line.viscous, line.hysteretic) == pytest.approx((1e5, 1000, 0.1), rel=0.06)
    assert (high.limits.stiffness, high.limits.viscous, high.limits.hysteretic) == pytest.approx((1e5, 1000, 0.1), 0.01)
    assert high.arx.reliable and not low.arx.reliable and low.values.viscous > 1400
    assert chosen.arx.reliable and chosen.values.hysteretic == pytest.approx(0.1, rel=0.06)


def test_b2_follows_the_closed_form():
    found = identify_story(*table_1(0), 1000, 0.01).arx
    omega = 2 * np.pi * found.frequency
    second = np.diff([w**2 / (1e5 * (1 + 0.2j) + 1000j * w) for w in (omega - 0.01, omega, omega + 0.01)], 2, axis=0)[0]
    assert found.curves[2, 6:] == pytest.approx((-0.5 * second.imag / second.real)[6:], rel=0.05)


def test_constrained_arx_gives_stiffness_and_viscous_damping():
    model = fit_arx(*table_1(1e-4, hysteretic=0), 0.01, 20)
    assert model.limits(1000) == pytest.approx((1e5, 1000), rel=0.02)
    assert model.inverse_gain(np.zeros(1))[:2] == pytest.approx(0, abs=1e-6)


def test_an_isolation_layer_needs_only_its_two_sensors():
    building = Shear(np.full(5, 500.0), np.array([2.5e4, 2e6, 2e6, 1.5e6, 1e6]))
    response = building.with_dampers(earthquake(120), [1000, 8000, 8000, 6000, 4000], [0.09, 0, 0, 0, 0])
    below, above = recorded(response, (0, 1), noise=0.005).acceleration
    fit, published = fit_story(below, above, 2500, 0.01), identify_story(below, above, 2500, 0.01)
    assert [*fit.stiffness, *fit.viscous, *fit.hysteretic] == pytest.approx([2.5e4, 1000, 0.09], rel=0.04)
    true = np.array([2.5e4, 1000, 0.09])
    assert all((published.bounds[:, 0] < true) & (true < published.bounds[:, 1]))
    assert published.values.stiffness == pytest.approx(2.5e4, rel=0.05)


def test_two_floors_give_the_stiffness_under_a_flexible_structure():
    building = Shear.random(6, 1.3)
    rows = recorded(building.with_dampers(earthquake(60), 0.003 * building.stiffness, 0.02), noise=0.02).acceleration
    fit = fit_story(rows[1], rows[2], building.mass[1:].sum(), 0.01)
    assert fit.stiffness[0] == pytest.approx(building.stiffness[1], rel=0.03)
    assert fit.hysteretic_bounds[0, 0] < 0.02 < fit.hysteretic_bounds[0, 1]


def test_the_whole_band_fit_with_noise_on_every_channel():
    """Stiffness within 0.2 % and both dampings within 5 %, at the 90th percentile of the stories."""
    found, true, bounds = [], [], []
    for seed, count in enumerate((1, 2, 4, 7)):
        building, random = Shear.random(count, 3 / count**0.5, seed), np.random.default_rng(seed)
        viscous, hysteretic = (
            building.stiffness * random.uniform(0.002, 0.006, count),
            random.uniform(0.02, 0.04, count),
        )
        response = building.with_dampers(earthquake(60, seed=seed), viscous, hysteretic)
        fit = fit_shear_model(recorded(response, noise=0.02).acceleration, building.mass, 0.01)
        assert fit.fits and fit.misfit < 0.03
        found.append([fit.stiffness, fit.viscous, fit.hysteretic])
        true.append([building.stiffness, viscous, hysteretic])
        bounds.append([fit.stiffness_bounds, fit.viscous_bounds, fit.hysteretic_bounds])
    found, true, bounds = map(np.hstack, (found, true, bounds))
    assert all(np.percentile(np.abs(found / true - 1), 90, axis=1) < [0.002, 0.05, 0.05])
    assert np.mean((bounds[..., 0] < true) & (true < bounds[..., 1])) > 0.85


def test_a_record_cut_in_mid_motion_fits_as_well():
    building = Shear.random(4, 1.0)
    response = building.with_dampers(earthquake(60), 0.004 * building.stiffness, 0)[:, 900:2900]
    fit = fit_shear_model(recorded(response, noise=0.01).acceleration, building.mass, 0.01)
    assert fit.stiffness == pytest.approx(building.stiffness, rel=0.003)
    assert fit.viscous == pytest.approx(0.004 * building.stiffness, rel=0.1)


def test_a_sensor_with_the_wrong_sign_is_not_fitted_silently():
    building = Shear.random(3, 2.0)
    response = building.shaken(earthquake(40), 0.03) * [[1], [1], [-1], [1]]
    with pytest.raises(CannotDetermine, match="signs"):
        fit_shear_model(response, building.mass, 0.01)


def test_the_whole_band_fit_s_descent_and_information_are_its_residual_s_own():
    building, random = Shear.random(4, 2.0), np.random.default_rng(0)
    viscous, hysteretic = 0.002 * building.stiffness, np.full(4, 0.01)
    spectra = np.fft.rfft(building.with_dampers(earthquake(20), viscous, hysteretic, 0.01))[:, 10:300].T
    band = Band(spectra, 2 * np.pi * np.arange(10, 300) / 20, building.mass, random.uniform(0.5, 2, 5))
    true = np.concatenate([building.stiffness, 2 * hysteretic * building.stiffness, viscous, np.zeros(8)])
    steps = np.diag(1e-5 * np.where(true, true, 1e3))
    slopes = np.array(
        [(band.evaluate(true + h).residual - band.evaluate(true - h).residual).ravel() / 2 for h in steps]
    )
    expected = 2 * (slopes.conj() @ slopes.T).real
    sizes = np.sqrt(np.outer(expected.diagonal(), expected.diagonal()))
    assert steps @ band.evaluate(true).information @ steps / sizes == pytest.approx(expected / sizes, abs=0.01)
    off = true * random.uniform(0.99, 1.01, len(true))
    falls = [(band.evaluate(off - h).cost - band.evaluate(off + h).cost) / 2 for h in steps]
    assert steps @ band.evaluate(off).descent == pytest.approx(falls, rel=1e-3)

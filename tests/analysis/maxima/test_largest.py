import numpy as np
import pytest
from scipy import stats
from scipy.signal import find_peaks

from analysis.errors import InputError
from analysis.maxima import distributions as d
from analysis.maxima.largest import Maxima, Moments, spectral_maxima
from tests.support.gaussian import RATE, gaussian_record

VALUES = np.array([0.6, 1.0, 2.5, 4.0, 6.0])


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (d.Rayleigh(1.3), stats.rayleigh(scale=1.3)),
        (d.Rice(1.3, 0.0), stats.rayleigh(scale=1.3)),
        (d.Rice(1.3, 1.0), stats.norm(scale=1.3)),
        (d.Hermite(1.3, 0.0, 3.0), stats.rayleigh(scale=1.3)),
        (d.Weibull(0.2, 1.5, 1.4), stats.weibull_min(1.4, 0.2, 1.5)),
        (d.GeneralisedGamma(1.2, 1.6, 0.8), stats.gengamma(0.8, 1.6, scale=1.2)),
        (d.ExtremeValue(2.0, 0.7), stats.gumbel_r(2.0, 0.7)),
        (d.ExtremeValue(2.0, 0.7, 0.1), stats.genextreme(-0.1, 2.0, 0.7)),
        (d.ExtremeValue(2.0, 0.7, -0.1), stats.genextreme(0.1, 2.0, 0.7)),
        (d.Paired(1.0, 1.3, 0.0), stats.rayleigh(scale=1.3)),
        (d.Calmer(d.Rayleigh(1.95), 1.5), stats.rayleigh(scale=1.3)),
    ],
)
def test_distributions_are_scipys(ours, theirs):
    assert ours.exceedance(VALUES) == pytest.approx(theirs.sf(VALUES), rel=1e-8)
    assert ours.value(theirs.sf(VALUES)) == pytest.approx(VALUES, rel=1e-6)


@pytest.mark.parametrize(
    "one", [d.Hermite(2, 0.9, 4.3), d.Hermite(2, -0.1, 2.6), d.Paired(1, 1.1, 0.1), d.Paired(1, 1.1, -0.1)]
)
def test_value_and_exceedance_undo_each_other(one):
    assert one.value(one.exceedance(VALUES)) == pytest.approx(VALUES)


def test_rayleigh_maxima_have_their_closed_forms():
    maxima, root = Maxima(d.Rayleigh(2.0), 10.8), np.sqrt(np.log(1000))
    assert maxima.most_probable() == pytest.approx(8**0.5 * root, rel=1e-4)  # Sagli 3.57
    assert maxima.expected() == pytest.approx(8**0.5 * (root + 0.2886 / root), rel=6e-3)  # 3.56, asymptotic
    assert maxima.at_risk(0.01) == pytest.approx(np.sqrt(-8 * np.log(1 - 0.99**0.001)))  # BV 5, 2.2.1
    assert maxima.expected(10.8) == pytest.approx(2 * np.sqrt(np.pi / 2), rel=1e-6)  # of one peak
    assert maxima.risk(maxima.at_risk(0.01, 600), 600) == pytest.approx(0.01)
    assert maxima.return_period(maxima.most_probable(5000)) == pytest.approx(5000)
    assert (maxima.risk(-1), maxima.risk(1e3)) == (1, 0)


def test_gumbel_minima_have_their_closed_forms():
    minima = Maxima(d.ExtremeValue(5, 0.5), 1080, mean=100, sign=-1)
    assert minima.most_probable() == pytest.approx(95 - 0.5 * np.log(10))
    assert minima.expected() == pytest.approx(95 - 0.5 * (np.log(10) + np.euler_gamma))


def test_saglis_weibull_parameters_give_his_design_values():
    """Table J.10 has no count of peaks, so one row's design value gives it, and the other's is checked."""
    first = Maxima(d.Weibull(0.06461, 0.6381, 1.4523), 1.0)
    count = -np.log(0.9) * first.return_period(3.1210)
    assert Maxima(d.Weibull(0.08049, 0.6163, 1.4073), 1.0).at_risk(0.1, count) == pytest.approx(3.1831, 2e-3)


def test_rice_describes_all_maxima_of_a_gaussian_record():
    record, frequencies, density = gaussian_record(20, 1, gamma=1)
    peaks, rice = record[find_peaks(record)[0]], spectral_maxima(frequencies, density, "rice")
    assert rice.period == pytest.approx(len(record) / RATE / len(peaks), rel=0.01)
    levels = np.array([-0.3, 0, 1, 2])
    assert rice.distribution.exceedance(levels) == pytest.approx((peaks[:, None] > levels).mean(0), abs=0.012)
    assert rice.most_probable() == pytest.approx(spectral_maxima(frequencies, density).most_probable(), 1e-4)


def test_moments_of_a_flat_band():
    moments = Moments.of(np.linspace(0, 1, 2001), np.full(2001, 4.0))
    found = (moments.deviation, moments.zero_crossing_period, moments.bandwidth)
    assert found == pytest.approx((2, 2 * np.pi * 3**0.5, 2 / 3), rel=1e-5)


@pytest.mark.parametrize(
    ("frequencies", "density"), [([1, 2], [1]), ([2, 1], [1, 1]), ([1, 2], [0, 0]), ([1, 2], [1, np.nan])]
)
def test_bad_spectra_are_refused(frequencies, density):
    with pytest.raises(InputError, match="spectrum"):
        spectral_maxima(frequencies, density)

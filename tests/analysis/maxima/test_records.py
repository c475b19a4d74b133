import numpy as np
import pytest
from scipy import stats

from analysis.errors import InputError
from analysis.maxima import fits, peaks, repeats
from analysis.maxima.distributions import Hermite
from analysis.maxima.largest import spectral_maxima
from analysis.maxima.records import FITS, fit_maxima
from analysis.maxima.sample import sample_of
from tests.support.gaussian import RATE, gaussian_record

#                  0   1  2  3  4  5   6   7   8  9  10 11 12  13
DRAWN = np.array([-1.0, 3, 2, 5, 1, 4, -2, -1, -3, 2.5, 2.5, 0.2, -1, 1])


@pytest.fixture(scope="module")
def sea():
    record, frequencies, density = gaussian_record(30, 0)
    return record, spectral_maxima(frequencies, density)


def bent(linear):
    return linear + 0.06 * linear * np.abs(linear) * (linear > 0)


def test_filters_on_a_drawn_record():
    assert peaks.up_crossings(DRAWN).tolist() == [1, 9, 13]
    assert peaks.all_peaks(DRAWN).tolist() == [1, 3, 5, 9]
    assert peaks.global_peaks(DRAWN).tolist() == [3, 9]
    assert peaks.up_crossing_peaks(DRAWN).tolist() == [3, 5]  # the minima 1 and 2 cancel 2.5 and 3
    assert peaks.window_peaks(DRAWN, 3).tolist() == [3, 9]
    own, linear = peaks.paired_peaks(DRAWN, np.array([0.0, -1, 1, 2, -1, 1, 2, 1, -1, 0, 0, 0, 0, 0]))
    assert (own.tolist(), linear.tolist()) == ([3, 5], [3, 6])


def test_the_up_crossing_filter_leaves_a_peak_for_each_up_crossing():
    record = gaussian_record(3, 2, gamma=1)[0]
    kept = record[peaks.up_crossing_peaks(record)]
    for level in (0, 1, 2, 3):
        assert abs((kept > level).sum() - len(peaks.up_crossings(record - level))) <= 1


def test_fits_recover_known_distributions():
    shares = (np.arange(100_000) + 0.5) / 100_000
    found = fits.weibull(stats.weibull_min(1.4, 0.3, 2).ppf(shares))
    assert (found.location, found.scale, found.shape) == pytest.approx((0.3, 2, 1.4), rel=0.01)
    found = fits.generalised_gamma(stats.gengamma(0.8, 1.6, scale=3e9).ppf(shares))
    assert (found.scale, found.shape, found.order) == pytest.approx((3e9, 1.6, 0.8), rel=0.01)
    found = fits.gumbel(stats.gumbel_r(5, 2).ppf(shares))
    assert (found.location, found.scale) == pytest.approx((5, 2), rel=1e-3)
    found = fits.extreme_value(stats.genextreme(0.15, 5, 2).ppf(shares))
    assert (found.location, found.scale, found.shape) == pytest.approx((5, 2, -0.15), rel=1e-3)
    largest = stats.gumbel_r(0.3 + 2 * np.log(200) ** (1 / 1.4), 2 / 1.4 * np.log(200) ** (1 / 1.4 - 1))
    found = fits.weibull_tail(stats.weibull_min(1.4, 0.3, 2).ppf(shares), largest.ppf(shares), 200)
    assert (found.scale, found.shape) == pytest.approx((2, 1.4), rel=0.01)


@pytest.mark.parametrize(("skewness", "kurtosis"), [(0.3, 3.4), (-0.05, 2.85)])
def test_hermites_cubic_has_about_the_moments_asked_for(skewness, kurtosis):
    gaussian, response = Hermite(1, skewness, kurtosis)._transformation
    mirror = Hermite(1, -skewness, kurtosis)._transformation
    u = stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000)
    x = np.where(u > 0, np.interp(u, gaussian, response), -np.interp(-u, *mirror))
    assert (x.std(), stats.skew(x), stats.kurtosis(x) + 3) == pytest.approx((1, skewness, kurtosis), abs=0.04)


@pytest.mark.parametrize("fit", FITS)
def test_each_fit_finds_the_maximum_of_a_gaussian_sea(sea, fit):
    record, exact = sea
    found = fit_maxima(7 + record, RATE, fit, linear=record if fit == "paired" else None, block=1800)
    assert found.most_probable() - 7 == pytest.approx(exact.most_probable(), rel=0.05)


@pytest.mark.parametrize("minima", [False, True])
def test_the_paired_fit_finds_a_known_non_linearity(sea, minima):
    record, exact = sea
    found = fit_maxima(bent(record), RATE, "paired", linear=record, minima=minima)
    level = exact.at_risk(0.01) * (-1 if minima else 1)
    assert found.at_risk(0.01) == pytest.approx(bent(level), rel=0.02)


def test_increased_wave_height_reaches_beyond_the_record(sea):
    record, exact = sea
    short = bent(1.6 * record[: round(3 * 3600 * RATE)])
    found = fit_maxima(short, RATE, "empirical", height_factor=1.6)
    assert found.most_probable(30 * 3600) == pytest.approx(bent(exact.most_probable(30 * 3600)), rel=0.05)
    assert np.isnan(fit_maxima(short, RATE, "empirical").most_probable(30 * 3600))
    with pytest.raises(InputError, match="highest 20%"):
        fit_maxima(short, RATE, height_factor=2.5).most_probable()
    with pytest.raises(InputError, match="not to blocks"):
        fit_maxima(short, RATE, "gumbel", height_factor=1.6)


def test_the_bootstrap_gives_the_scatter_between_records():
    found = [fit_maxima(gaussian_record(1, seed)[0], RATE) for seed in range(60)]
    scatter = np.std([one.most_probable() for one in found])
    widths = [np.ptp(one.interval(resamples=60)) for one in found[:8]]
    assert np.mean(widths) == pytest.approx(2 * 1.645 * scatter, rel=0.3)
    assert found[0].interval(resamples=20) == found[0].interval(resamples=20)


@pytest.mark.parametrize("quantile", repeats.QUANTILES)
@pytest.mark.parametrize("runs", [5, 14, 50])
def test_bvs_correction_is_safe_nine_times_in_ten(quantile, runs):
    largest = np.random.default_rng(3).gumbel(size=(8000, runs))
    margin = repeats.confidence_factor(quantile, runs) * largest.std(axis=1, ddof=1) / runs**0.5
    corrected = np.quantile(largest, quantile, axis=1) + margin
    assert repeats.corrected_quantile(largest[0], quantile).corrected == pytest.approx(corrected[0])
    assert np.mean(corrected > stats.gumbel_r.ppf(quantile)) == pytest.approx(0.9, abs=0.035)


def test_gaps_are_cut_out(sea):
    record = sea[0][:20_000]
    holed = np.insert(record, 5000, np.full(3000, np.nan))
    assert fit_maxima(holed, RATE).most_probable() == fit_maxima(record, RATE).most_probable()
    assert sample_of(holed, RATE, block=1000).block_maxima.tolist() == pytest.approx(
        record.reshape(5, -1).max(axis=1) - record.mean()
    )


@pytest.mark.parametrize(
    ("record", "message"),
    [
        (np.zeros(1000), "0 cycles"),
        (np.full(9, np.nan), "no samples"),
        (np.ones((2, 9)), "one list"),
        ([1, np.inf], "infinite"),
        (np.tile([0, 1, 0, -1], 500), "all the same"),
    ],
)
def test_bad_records_are_refused(record, message):
    with pytest.raises(InputError, match=message):
        fit_maxima(record, RATE)

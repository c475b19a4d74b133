import numpy as np
import pytest

from analysis.inference.tempering import sample_posterior


def test_two_narrow_peaks_get_their_shares_and_widths():
    def log_likelihood(points):
        near = [-0.5 * np.square((points - centre) / 0.01).sum(axis=1) for centre in (0.2, 0.8)]
        return np.logaddexp(np.log(0.25) + near[0], np.log(0.75) + near[1])

    jumps = [lambda points, _: 1 - points]
    points, _ = sample_posterior(log_likelihood, (2000, 3), np.random.default_rng(0), jumps)
    upper = points[points[:, 0] > 0.5]
    assert len(upper) / len(points) == pytest.approx(0.75, abs=0.04)
    assert upper.mean(axis=0) == pytest.approx([0.8] * 3, abs=0.002)
    assert upper.std(axis=0) == pytest.approx([0.01] * 3, rel=0.15)

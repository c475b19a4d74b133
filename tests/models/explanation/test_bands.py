import numpy as np
import pytest

from models.explanation.bands import band_shares


def test_shares_by_hand_and_for_a_window_without_a_count():
    damage, no_vibration, waves = np.array([[10, 30, 7, 0], [8, 18, np.nan, 0], [7, 19, np.nan, 0]])
    low, vibration = band_shares(damage, no_vibration, waves)
    assert low[:3] == pytest.approx([0.1, -1 / 30, 0])
    assert vibration[:3] == pytest.approx([0.2, 0.4, 14 / 40])
    assert np.isfinite([low, vibration]).all()

import numpy as np
import pytest

from analysis.errors import InputError
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.model_error.correction import from_points
from models.model_error.published import published_factors

FLAT = np.full((len(FREQUENCIES), len(HEADINGS)), 2.0)


def factor(correction, frequency, heading):
    return correction.factors[np.abs(FREQUENCIES - frequency).argmin(), int(heading / 5)]


def points(*rows):
    return np.array(rows, float).T


@pytest.mark.parametrize("form", ["difference", "ratio"])
def test_the_correction_passes_through_the_points_and_is_constant_beyond(form):
    amplitude = FLAT * FREQUENCIES[:, None]
    found = from_points(amplitude, *points((0.5, 180, 1.5), (1, 180, 1.7), (1, 180, 1.9)), form, cubic=False)
    assert [factor(found, w, 180) for w in (0.5, 1)] == pytest.approx([1.5, 0.9])
    assert factor(found, 0.75, 180) == pytest.approx(1.2 if form == "ratio" else 1 + 0.15 / 1.5)
    assert factor(found, 2, 180) == found.constant == pytest.approx((1.5 + 3.4 + 3.8) / 9)  # Sagli 4.8


def test_headings_are_mirrored_unless_both_sides_are_measured():
    one = from_points(FLAT, *points((0.5, 180, 2), (0.5, 240, 3)))
    assert [factor(one, 0.5, heading) for heading in (150, 210, 90, 0)] == pytest.approx(
        [1.25, 1.25, 1.5, 1.5]
    )
    both = from_points(FLAT, *points((0.5, 120, 2), (0.5, 240, 3)))
    assert [factor(both, 0.5, heading) for heading in (120, 180, 240)] == pytest.approx([1, 1.25, 1.5])


def test_a_wrong_unit_is_no_model_error():
    with pytest.raises(InputError, match="check the units"):
        from_points(FLAT, *points((0.5, 180, 2000)))


def test_published_factors_lie_near_saglis_ships():
    """His tables 4.22 and 4.23: the mean of all ships, and the tanker."""
    assert published_factors(0.62)["sagging"].mean == pytest.approx(0.871, abs=0.005)
    assert published_factors(0.62)["hogging"].mean == pytest.approx(1.010, abs=0.005)
    assert published_factors(0.85)["sagging"].mean == pytest.approx(0.960, abs=0.01)

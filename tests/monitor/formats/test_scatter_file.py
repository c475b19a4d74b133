import numpy as np
import pytest

from analysis.errors import InputError
from monitor.formats.options import ReadOptions
from monitor.formats.scatter_file import is_scatter_file, read_scatter_file
from tests.support.data import public_data


@pytest.fixture
def save(tmp_path):
    def save(text):
        (tmp_path / "site.csv").write_text(text, encoding="utf-8")
        return tmp_path / "site.csv"

    return save


@pytest.mark.parametrize(
    "text",
    [
        "Hs\\Tp,6.5,9\n1.5,50,30\n4,0,20\n",
        "Tp\\Hs,1.5,4\n6.5,5,\n9,3,2\n",
        "The site\nHs [m] / Tp [s];6,5;9;Total\n1,5;0,5;0,3;0,8\n4;-;0,2;0,2\nTotal;0,5;0,5;1\n",
        "Hs\\Tp 6.5 9\n1.5 50 30\n4 0 20\n",
        "hs,tp,weight\n1.5,6.5,5\n1.5,9,3\n4,9,2\n20,2,0\n",
    ],
)
def test_every_form_gives_the_same_climate(save, text):
    assert is_scatter_file(save(text))
    states = read_scatter_file(save(text)).dropna(axis=1, how="all")
    assert list(states) == ["weight", "hs", "tp"]
    np.testing.assert_allclose(states, [[0.5, 1.5, 6.5], [0.3, 1.5, 9], [0.2, 4, 9]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Hs,6,9\n1,5,3\n2,0,2\n", "corner cell 'Hs' does not say which period"),
        (",6,9\n1,5,3\n2,0,2\n", "corner cell '' does not say"),
        ("Hs [ft]\\Tp,6,9\n1,5,3\n", "hs in 'ft'"),
        ("Hs\\Tp,5-7,7-9\n1,5,3\n", "header, column 2: '5-7' is no class"),
        ("Hs\\Tp,,7,9\n1,5,3,1\n", "header, column 2, class: it is missing"),
        ("Hs\\Tp,6,9\n1,5,3\n2,0,2\n,5,5\n", "line 4, class: .*label sums Total"),
        ("Hs\\Tp,6,9\n1,5,-3\n", "line 2, column 3, weight: -3 is negative"),
        ("Hs\\Tp,6,9\n1,0,0\n", "every weight is 0"),
        ("Hs\\Tp,1,2\n6,5,3\n9,1,2\n", "line 2, column 2, hs: .*swapped"),
        ("hs,tp,weight\n1,6,\n2,7,1\n", "line 2, weight: it is missing"),
        ("hs,tp\n1,6\n", "no scatter diagram"),
    ],
)
def test_refusals(save, text, cause):
    with pytest.raises(InputError, match=rf"site\.csv: .*{cause}"):
        read_scatter_file(save(text))


def test_a_table_in_time_is_no_scatter_diagram(save):
    assert not is_scatter_file(save("time,hs,tp\n2026-01-05T12:00Z,2,8\n"))


def test_north_atlantic():
    path = public_data("tables/rec34_rev1_north_atlantic.csv")
    raw, states = np.genfromtxt(path, delimiter=","), read_scatter_file(path)
    rows, columns = np.nonzero(raw[1:, 1:])
    expected = [raw[rows + 1, 0], raw[0, columns + 1], raw[rows + 1, columns + 1] / raw[1:, 1:].sum()]
    np.testing.assert_allclose(states[["hs", "tz", "weight"]].T, expected)
    assert states["tp"].isna().all()


def test_the_period_of_revision_2_is_not_taken_for_tz():
    with pytest.raises(InputError, match="T0m1"):
        read_scatter_file(public_data("tables/rec34_rev2.csv"))


def test_the_option_names_the_period_that_the_corner_does_not():
    path = public_data("tables/rec34_rev2.csv")
    raw, states = np.genfromtxt(path, delimiter=","), read_scatter_file(path, ReadOptions(period="t0m1"))
    assert states["weight"] @ states["t0m1"] == pytest.approx(
        np.average(raw[0, 1:], weights=raw[1:, 1:].sum(axis=0))
    )
    assert states[["tp", "tz"]].isna().all(axis=None)


def test_the_option_cannot_overrule_the_corner(save):
    with pytest.raises(InputError, match="says tp, but --read period says tz"):
        read_scatter_file(save("Hs\\Tp,6,9\n1,5,3\n"), ReadOptions(period="tz"))


@pytest.mark.parametrize("repeated", ["270", ""])
def test_a_matrix_for_each_direction(save, repeated):
    path = save(f"From (deg),Hs\\T0m1,6,9\n270,1.5,4,0\n{repeated},4,0,1\n360,1.5,2,3\n")
    assert is_scatter_file(path)
    expected = [[0.4, 1.5, 6, 270], [0.1, 4, 9, 270], [0.2, 1.5, 6, 0], [0.3, 1.5, 9, 0]]
    np.testing.assert_allclose(read_scatter_file(path)[["weight", "hs", "t0m1", "from"]], expected)

"""Classification, assembly, bins and joint probabilities, against the report's rules worked by hand."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis.errors import InputError
from models.vessel.waves import Waves
from models.wave_systems.bins import WaveBins
from models.wave_systems.climate import SiteClimate
from models.wave_systems.joint import Combinations
from models.wave_systems.seas import KINDS, ROLES
from tests.support.seaway import states
from tests.support.wave_systems import records


def site(*seas):
    """Each sea state is a list of (Hs, Tp, from), which fill the table's wind sea and swells in turn."""
    full = np.array([[*sea, *[(0, 10, 0)] * (3 - len(sea))] for sea in seas], float)
    names = [prefix + name for prefix in ("sea_", "swell_", "swell2_") for name in ("hs", "tp", "from")]
    table = states(**dict(zip(names, full.reshape(len(seas), 9).T, strict=True)))
    return SiteClimate(table.assign(weight=1.0), Waves(), WaveBins())


@pytest.mark.parametrize(
    ("sea", "heights"),
    [
        ([(1, 12, 200)], [1, 0, 0]),
        ([(1, 7.4, 200)], [0, 0, 1]),
        ([(1, 12, 200), (2, 5, 100)], [1, 0, 2]),
        ([(1, 4, 200), (2, 6, 100)], [2, 0, 1]),  # both short: the shorter is the wind sea
        ([(2, 14, 220), (1, 9, 190)], [1, 2, 0]),  # the higher angle is the secondary swell
        ([(1, 14, 200), (2, 9, 200)], [2, 1, 0]),  # and at one angle, the lower height
        ([(1, 16, 210), (2, 8, 0), (3, 12, 180)], [3, 1, 2]),  # of three long ones, the shortest
    ],
)
def test_classification(sea, heights):
    assert site(sea).given.height[0].tolist() == heights


def test_a_wind_sea_that_is_called_swell_keeps_its_spectrum():
    assert site([(6, 11, 200)]).components()[["role", "shape"]].to_numpy().tolist() == [["main_swell", "sea"]]


def test_assembly_across_north():
    one = site([(3, 10, 350), (4, 11, 20)]).assembled
    assert one.height[0].tolist() == [5, 0, 0]
    assert one.period[0, 0] == pytest.approx(5 * 10 * 11 / np.sqrt(9 * 121 + 16 * 100))  # equation 6
    assert one.direction[0, 0] == pytest.approx(350 + np.degrees(np.arctan2(8, 9 + 8 * 3**0.5)) - 360)


@pytest.mark.parametrize(
    ("sea", "left"),
    [
        ([(1, 10, 0), (1, 12, 0)], 2),
        ([(1, 10, 2), (1, 10, 47)], 2),
        ([(1, 10, 0), (1, 11.9, 44)], 1),
        ([(1, 10, 0), (1, 11, 10), (1, 10.5, 20)], 1),
    ],
)
def test_the_limits_of_assembly(sea, left):
    heights = site(sea).assembled.height[0]
    assert (np.count_nonzero(heights), heights @ heights) == (left, pytest.approx(len(sea)))


def test_a_bin_lies_at_its_fourth_power_mean():
    (found,) = site([(1.0, 10, 355)], [(1.4, 10.2, 5)]).components().to_dict("records")
    assert (found["hs_centre"], found["tp_centre"], found["from_centre"]) == pytest.approx(
        (1.25, 3 * 1.2**6.5, 0)
    )
    high = 1.4**4 / (1 + 1.4**4)
    assert (found["hs"], found["tp"], found["from"], found["share"]) == pytest.approx(
        (((1 + 1.4**4) / 2) ** 0.25, 10 + 0.2 * high, 10 * high - 5, 1)
    )


def may_meet(one, other):
    """Section 4.3.1 on the centres of the bins."""
    ratio, turn = one.tp_centre / other.tp_centre, abs(one.from_centre - other.from_centre)
    if 1 / 1.199 < ratio < 1.199 and min(turn, 360 - turn) < 45:
        return False
    if other.role == "wind_sea":
        return other.tp_centre <= one.tp_centre
    return (other.from_centre, -other.hs_centre) >= (one.from_centre, -one.hs_centre)


def by_loops(climate, hypothesis):
    """Equation 11, one combination at a time."""
    parts, found = list(climate.components().itertuples()), {}
    for kind, roles in KINDS.items():
        rows = climate.assembled.of_kind(kind)
        counted = climate.binned.members[rows if hypothesis == "h2" else slice(None)]
        chances = {(): 1.0}
        for role in roles:
            share, longer = pd.Series(counted[:, role]).value_counts(), {}
            for before, chance in chances.items():
                possible = [
                    part.Index for part in parts
                    if part.Index in share and all(may_meet(parts[other], part) for other in before)
                ]  # fmt: skip
                total = share[possible].sum()
                longer |= {(*before, at): chance * share[at] / total for at in possible}
            chances = longer
        for chosen, chance in chances.items() if rows.any() else ():
            key = tuple(dict(zip(roles, chosen, strict=True)).get(role, -1) for role in range(3))
            found[key] = rows.mean() * chance / sum(chances.values())
    return found


@pytest.mark.parametrize("hypothesis", ["h1", "h2"])
def test_joint_probabilities_against_loops(hypothesis):
    climate = SiteClimate(records(16), Waves(), WaveBins())
    table = pd.concat(climate.combinations(hypothesis))
    assert table.set_index(list(ROLES))["share"].to_dict() == pytest.approx(by_loops(climate, hypothesis))
    assert table["share"].sum() == pytest.approx(1)
    assert sum(kind["combinations"][hypothesis] for kind in climate.summary()["kinds"].values()) == len(table)


def test_independent_systems_give_their_records_back():
    swells, seas = [(1, 12, 200), (2, 15, 220)], [(0.6, 4, 100), (1.6, 6, 300)]
    climate = site(*product(seas, swells))
    assert pd.concat(climate.combinations("h1"))["share"].tolist() == pytest.approx([0.25] * 4)


def test_a_sample_agrees_with_all_combinations():
    binned = SiteClimate(records(150), Waves(), WaveBins()).binned
    combinations = Combinations(binned, "two_swells_and_wind_sea", "h1")
    every, drawn = (
        sum(share @ (binned.means.height[rows] ** 2).sum(axis=1) ** 2 for rows, share in parts)
        for parts in (combinations.every(), combinations.sample(100_000, np.random.default_rng(0)))
    )
    assert drawn == pytest.approx(every, rel=0.01)


def test_statistics_against_scipy():
    random = np.random.default_rng(1)
    height, period, turn = random.gamma(4, 0.5, 300), random.uniform(8, 16, 300), random.normal(0, 15, 300)
    climate = site(*([system] for system in zip(height, period, turn % 360, strict=True)))
    found = climate.summary()["kinds"]["main_swell"]["statistics"]["records"]
    order = np.argsort(-height)
    for name, values in (("hs", height), ("tp", period), ("from", turn)):
        means = np.array([values.mean(), values[order[:100]].mean(), values[order[:30]].mean()]) % 360
        expected = [
            means[0],
            values.std(),
            stats.skew(values),
            stats.kurtosis(values, fisher=False),
            *means[1:],
        ]
        assert list(found[name].values()) == pytest.approx(expected, rel=2e-3)


def test_calms_count_and_records_without_direction_do_not():
    found = site([(1, 12, 200)], [], [(1, 12, np.nan)]).summary()
    assert (found["records"], found["calm"], found["left_out"]) == pytest.approx((2, 0.5, 1 / 3))
    with pytest.raises(InputError, match="directions"):
        site([(1, 12, np.nan)])

import numpy as np
import pandas as pd
import pytest

from models.heading.flow_loads import current_coefficient, point_of_action, wind_coefficient
from tests.support.data import public_data


@pytest.mark.parametrize("off_the_bow", [20, 45, 90, 135, 170])
def test_the_wind_force_is_that_of_blendermanns_tankers(off_the_bow):
    table = pd.read_csv(public_data("tables/blendermann94_wind.csv"), index_col="vessel")
    tanker, angle = table.loc[["Tanker; loaded", "Tanker; in ballast"]].mean(), np.radians(off_the_bow)
    along = 0.4 * tanker["CDl_AF_bow" if off_the_bow <= 90 else "CDl_AF_stern"]
    below = 1 - tanker["delta"] / 2 * (1 - along / tanker["CDt"]) * np.sin(2 * angle) ** 2
    to_port = tanker["CDt"] * np.sin(angle) / below
    from_starboard_and_port = np.array([180.0 - off_the_bow, 180.0 + off_the_bow])
    assert wind_coefficient(from_starboard_and_port, 0.4) == pytest.approx([to_port, -to_port])


def test_a_current_from_starboard_pushes_to_port():
    assert current_coefficient(np.array([0, 90, 180, 270.0])) == pytest.approx([0, 0.6, 0, -0.6])


def test_the_force_acts_towards_the_upstream_end():
    lever = 0.18 * np.pi / 4
    found = point_of_action(np.array([45, 90, 135, 225, 270, 315.0]))
    assert found == pytest.approx([-lever, 0, lever, lever, 0, -lever])

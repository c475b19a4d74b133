import numpy as np
import pytest
from pydantic import ValidationError

from analysis.errors import InputError
from models.heading.equilibrium import HeadingModel
from models.vessel.flow_coefficients import FlowCoefficients
from monitor.formats.flow_file import with_flow_files
from tests.support.seaway import flat_raos, states, vessel_with

TABLE = {
    "angle": [0, 45, 90, 135, 180],
    "side_force": [0, 0.6, 0.9, 0.5, 0],
    "yaw_moment": [0, -0.1, 0, 0.08, 0],
}
FROM_THE_BOW = {key: values if key == "angle" else values[::-1] for key, values in TABLE.items()}


@pytest.mark.parametrize(("from_ahead", "table"), [(180, TABLE), (0, FROM_THE_BOW)])
def test_the_moment_about_the_turret_by_hand(from_ahead, table):
    own = FlowCoefficients(flow="current", from_ahead=from_ahead, conditions=["LC3"], **table)
    vessel, current = vessel_with(flow_coefficients=[own]), states(current_speed=2, current_to=225)
    moment, other = (HeadingModel(vessel, flat_raos(), name).moment(current)[0] for name in ("LC3", "LC4"))
    on_the_starboard_bow = 0.5 * 1025 * 4 * 232 * 11.42 * (0.08 * 232 - 0.5 * 92.8)
    assert moment[[0, 18]] == pytest.approx([on_the_starboard_bow, -on_the_starboard_bow])
    assert other == pytest.approx(HeadingModel(vessel_with(), flat_raos()).moment(current)[0])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"side_force": [0, -0.6, -0.9, -0.5, 0]}, "pushes her to port"),
        ({"angle": np.radians(TABLE["angle"]).tolist()}, "from 0 to 180"),
        ({"yaw_moment": [0, -23, 0, 18, 0]}, "hull's length"),
        ({"file": "wind.csv"}, "either 'file'"),
    ],
)
def test_tables_in_other_conventions_are_refused(change, message):
    with pytest.raises(ValidationError, match=message):
        FlowCoefficients(flow="wind", from_ahead=180, **TABLE | change)


def test_a_file_in_any_order_and_one_with_a_gap(tmp_path):
    vessel = vessel_with(flow_coefficients=[FlowCoefficients(flow="wind", from_ahead=180, file="wind.csv")])
    rows = [";".join(map(str, row)).replace(".", ",") for row in zip(*TABLE.values(), strict=True)]
    (tmp_path / "wind.csv").write_text("\n".join(["Angle;Side_force;Yaw_moment", *rows[::-1]]))
    assert with_flow_files(vessel, tmp_path).flow_coefficients[0].model_dump(include=set(TABLE)) == TABLE
    (tmp_path / "wind.csv").write_text("\n".join([";".join(TABLE), *rows, "200;;0"]))
    with pytest.raises(InputError, match=r"wind\.csv: every row"):
        with_flow_files(vessel, tmp_path)

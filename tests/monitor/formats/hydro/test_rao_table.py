"""The plain table, written here from closed forms in conventions that are not ours."""

import numpy as np
import pytest

from analysis.errors import InputError
from tests.support.hydro import imported

FREQUENCIES, HEADINGS = (0.1, 0.6, 1.3), (0, 45, 90, 135, 180)
THEIRS = {
    "file": "raos.csv",
    "origin": [30, 0, 5],
    "axes": ["forward", "starboard", "down"],
    "phase": "lag",
    "head_sea": 0,
    "heading_90_from": "port",
    "vertical_bending": "sagging",
    "horizontal_bending": "starboard",
}


def write(path, rows):
    path.write_text("\n".join([",".join(rows[0]), *(",".join(map(str, row.values())) for row in rows)]))


def their_row(w, heading):
    """A raft at x = 30 m. Waves travel aft and to starboard: cos(w t + k x cos h - k y sin h)."""
    k, c, s = w**2 / 9.81, np.cos(np.radians(heading)), np.sin(np.radians(heading))
    responses = {  # amplitude with a sign, unit and lag
        "surge": (c, "m/m", -90),
        "sway": (s, "m/m", 90),
        "heave": (1, "m/m", 180),
        "roll": (np.degrees(k * s), "deg/m", -90),
        "pitch": (k * c, "rad/m", -90),
        "yaw": (0, "deg/m", 0),
        "vertical_bending_middle": (40, "MN m/m", 0),
        "horizontal_bending_middle": (9000 * s, "kNm/m", 0),
    }
    row = {"Period (s)": 2 * np.pi / w, "Heading [°]": heading}
    for name, (size, unit, lag) in responses.items():
        row |= {f"{name}_amplitude [{unit}]": abs(size), f"{name}_phase [deg]": lag + 180 * (size < 0)}
    return row | {"drift_surge [kN/m^2]": -50 * c, "drift_sway [kN/m2]": 400 * s, "drift_yaw [kNm/m2]": 0}


ROWS = [their_row(w, heading) for heading in HEADINGS for w in FREQUENCIES]


def test_every_convention_is_converted(tmp_path):
    write(tmp_path / "raos.csv", ROWS)
    raos = imported(tmp_path, THEIRS).raos
    assert raos.frequencies == pytest.approx(FREQUENCIES)
    assert raos.headings.tolist() == list(HEADINGS)
    # Our 135 degrees, from the starboard bow, mirrors their 45. The crest passes midship before the raft.
    k, root = 0.6**2 / 9.81, np.sqrt(0.5)
    later = np.exp(-20j * k * root)
    expected = np.array([1j * root, -1j * root, 1 + 20j * k * root, -1j * k * root, -1j * k * root, 0])
    assert raos.motions[:, 1, 3] == pytest.approx(later * expected)
    assert raos.vertical_bending[0, 1, 3] == pytest.approx(-40e6 * later)
    assert raos.horizontal_bending[0, 1, 3] == pytest.approx(9e6 * root * later)
    assert raos.drift[:, 1, 3] == pytest.approx(root * np.array([-50e3, 400e3, -20 * 400e3]))


@pytest.mark.parametrize("key", list(THEIRS)[1:])
def test_no_convention_is_guessed(tmp_path, key):
    write(tmp_path / "raos.csv", ROWS)
    with pytest.raises(InputError, match=f"raos.csv: say .*{key} = "):
        imported(tmp_path, THEIRS | {key: None})


@pytest.mark.parametrize(
    "wrong",
    [
        {"phase": "lead"},
        {"head_sea": 180},
        {"heading_90_from": "starboard"},
        {"axes": ["forward", "port", "up"]},
    ],
)
def test_a_wrong_convention_shows_in_long_waves(tmp_path, wrong):
    write(tmp_path / "raos.csv", ROWS)
    with pytest.raises(InputError, match="a hull follows long waves"):
        imported(tmp_path, THEIRS | wrong)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("pitch_amplitude [rad/m]", "pitch_amplitude [deg/m]", "pitch is 0.0175 times"),
        ("pitch_amplitude [rad/m]", "pitch_amplitude", "needs one of the units deg/m"),
        ("[MN m/m]", "[kNm/m]", "vertical bending at x = 50 m peaks at 4e.04"),
        ("Period (s)", "frequency", "needs one of the units rad/s, Hz"),
        ("yaw_phase", "note", "no column 'yaw_phase'"),
        ("horizontal_bending_middle", "torsion", "no column 'horizontal_bending_middle_amplitude'"),
        ("bending_middle", "bending_mid", "names none of the vessel file's sections"),
        (",40,", ",,", "line 2, column vertical_bending_middle_amplitude: the value is missing"),
    ],
)
def test_a_bad_table_is_refused_by_place(tmp_path, old, new, message):
    write(path := tmp_path / "raos.csv", ROWS)
    path.write_text(path.read_text().replace(old, new, 1 if old == ",40," else -1))
    with pytest.raises(InputError, match=message):
        imported(tmp_path, THEIRS)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (ROWS[1:], "0 rows for 0.1 rad/s"),
        (ROWS + ROWS[:1], "2 rows for"),
        (ROWS[:9], "from following to head seas"),
    ],
)
def test_an_incomplete_grid_is_refused(tmp_path, rows, message):
    write(tmp_path / "raos.csv", rows)
    with pytest.raises(InputError, match=message):
        imported(tmp_path, THEIRS)


def test_parts_on_different_grids_are_combined(tmp_path):
    def is_load(label):
        return "bending" in label or "drift" in label

    write(tmp_path / "raos.csv", [{key: row[key] for key in row if not is_load(key)} for row in ROWS])
    others = [their_row(w, heading) for heading in range(0, 360, 60) for w in (0.3, 0.7, 1.3)]
    loads = [{key: row[key] for at, key in enumerate(row) if at < 2 or is_load(key)} for row in others]
    write(tmp_path / "loads.csv", loads)
    alone = imported(tmp_path, THEIRS).raos
    with pytest.raises(InputError, match="no mean drift"):
        alone.require_drift()
    with pytest.raises(InputError, match="no bending moments"):
        alone.section_at(50)

    both = imported(tmp_path, [THEIRS, THEIRS | {"file": "loads.csv"}]).raos
    assert both.frequencies == pytest.approx([0.1, 0.3, 0.6, 0.7, 1.3])
    column = both.headings.tolist().index
    assert both.motions[:, 2, column(225)] == pytest.approx(alone.motions[:, 1, 3] * [1, -1, 1, -1, 1, -1])
    assert abs(both.vertical_bending[0, 3, column(120)]) == pytest.approx(40e6)
    assert both.drift[0, 3, column(180)] == pytest.approx(-50e3)
    with pytest.raises(InputError, match="must hold the six motions, but none does"):
        imported(tmp_path, THEIRS | {"file": "loads.csv"})

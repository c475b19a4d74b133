import shutil

import pytest

from analysis.errors import InputError
from monitor.formats.climate_source import ClimateSource
from monitor.formats.project import read_project
from monitor.ledger.design_file import design_identity, ensure_design, read_design
from monitor.ledger.journal import Journal
from tests.support.data import EXAMPLE


def edited(folder, old, new):
    text = EXAMPLE.read_text()
    assert old in text
    shutil.copy(EXAMPLE.with_name("raos.npz"), folder)
    (folder / "vessel.toml").write_text(text.replace(old, new, -1 if old == "LC2" else 1))
    return folder / "vessel.toml"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("draft = 9.9", "draft = 10.9", "loading_conditions.LC2.draft: the RAOs are for 9.9 m"),
        ("LC2", "half", "loading_conditions.half: the RAO file has only"),
        ("\nx = 187.25", "\nx = 184", "sections.forward.x"),
        ('"raos.npz"', '"other.npz"', "raos.file"),
        ('"northern-north-sea"', '"north-sea"', "design.climate: unknown climate"),
        ('climate = "northern-north-sea"', 'hindcast = "gone.txt"', "design.hindcast: .*gone.txt"),
        ("wind_area_side = 4015", "", "hull.wind_area_side"),
        ("LC4 = 4.0, ", "", "tanks.ballast 3 port.levels: give one for each"),
        ("LC1 = 20.0", "LC1 = 95.0", "tanks.ballast 3 port.levels.LC1"),
        ('tank = "ballast 3 port"', 'tank = "slop"', "hot_spots.L45.tank"),
        ('"heave", "roll"', '"heave", "pitch"', "hot_spots.L45.stress_from.motions"),
        ("[3, 0.05]", "[3, 5]", "hull.roll_damping_curve"),
        ("y = -18.3", "y = 18.3", "hot_spots.deck.stress_from.strain"),
    ],
)
def test_files_that_disagree_are_refused_by_key(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"vessel.toml: {message}"):
        read_project(edited(tmp_path, old, new))


def test_a_saved_design_is_never_served_for_other_inputs(tmp_path):
    waves = tmp_path / "waves.csv"
    path = edited(tmp_path, 'climate = "northern-north-sea"', 'hindcast = "waves.csv"')
    loads = []
    for height in (2, 4):
        waves.write_text(f"time,hs,tp,from\n2020-01-01T00:00Z,{height},10,270\n")
        project = read_project(path)
        assert read_design(tmp_path, design_identity(project)) is None
        design = ensure_design(tmp_path, Journal(tmp_path / "journal.sqlite"), project, lambda _: None)
        assert read_design(tmp_path, design_identity(project)) == design
        loads.append(design.channels["heave"].sum_range3_per_year)
    assert loads[1] == pytest.approx(8 * loads[0], rel=1e-4)


def test_a_hindcast_weighs_its_records_by_their_step_and_a_gap_by_nothing(tmp_path):
    hours = [0, 3, 6, 200, 201, 202]
    rows = [f"2020-01-{1 + hour // 24:02}T{hour % 24:02}:00Z,2,10" for hour in hours]
    (tmp_path / "waves.csv").write_text("\n".join(["time,hs,tp", *rows]))
    weights = ClimateSource("hindcast", str(tmp_path / "waves.csv")).sea_states(3.0)["weight"]
    assert (12 * weights).tolist() == pytest.approx([3, 3, 3, 1, 1, 1])

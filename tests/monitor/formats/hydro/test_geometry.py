"""Meshes, offsets and mass tables, against closed forms and published hydrostatics."""

import numpy as np
import pytest

from analysis.errors import InputError
from models.hydro.floating import centre_of_gravity
from models.hydro.hydrostatics import buoyancy_x, metacentre_z, volume
from models.hydro.meshed import longest_edge
from monitor.formats.hydro.bodies import Bodies
from monitor.formats.vessel_file import read_vessel
from tests.support.data import public_data
from tests.support.hydro import UPRIGHT, box_faces, write_gdf, write_ship, write_stl

PLAIN = {"unit": "m", "origin": [0, 0, 0], "axes": UPRIGHT}
MASS = {"gm": 3, "kxx": 7, "kyy": 25, "kzz": 26}
OFFSETS = "x,y,z\n0,0,0\n0,10,0\n0,10,10\n100,10,10\n100,10,0\n"


def body_of(folder, geometry, panel=4.0, **keys):
    vessel = read_vessel(write_ship(folder, hull={"geometry": geometry}, **MASS | keys))
    return Bodies(folder, vessel, ["full"]).meshed(panel)["full"]


def whole_gdf(folder):
    write_gdf(folder / "box.gdf", box_faces())
    return PLAIN | {"file": "box.gdf"}


def quarter_gdf(folder):
    """Facing inwards, about the middle of the water plane."""
    write_gdf(folder / "box.gdf", (box_faces(50, 10) + np.array([0, 5, -5]))[[1, 3, 4], ::-1], "1 1")
    return PLAIN | {"file": "box.gdf", "origin": [50, 0, 5]}


def stl_in_mm_with_y_up(folder):
    write_stl(folder / "box.v2.STL", 1000 * box_faces()[..., [1, 2, 0]] * [1, 1, -1])
    return {"file": "box.v2.STL", "unit": "mm", "origin": [0, 0, 0], "axes": ["port", "up", "aft"]}


def nemoh_half(folder):
    corners = (box_faces(100, 10) + np.array([0, 5, 0])).reshape(-1, 3)
    nodes = [f"{index + 1} {x} {y} {z}" for index, (x, y, z) in enumerate(corners)]
    faces = [" ".join(str(4 * face + corner) for corner in (1, 2, 3, 4)) for face in range(6)]
    (folder / "box.dat").write_text("\n".join(["2 1", *nodes, "0 0 0 0", *faces, "0 0 0 0"]))
    return PLAIN | {"file": "box.dat", "format": "nemoh"}


def offsets(folder):
    (folder / "box.csv").write_text(OFFSETS)
    return PLAIN | {"file": "box.csv"}


@pytest.mark.parametrize("form", [whole_gdf, quarter_gdf, stl_in_mm_with_y_up, nemoh_half, offsets])
def test_every_form_of_a_trimmed_box_has_its_hydrostatics(tmp_path, form):
    body = body_of(tmp_path, form(tmp_path), 2.0, trim=2)
    assert volume(body.hull) == pytest.approx(100 * 20 * 5, rel=1e-3)
    assert buoyancy_x(body.hull) == pytest.approx(-2 * 100 / (12 * 5), abs=0.02)
    assert metacentre_z(body.hull) == pytest.approx(20**2 / 60 - 2.5 - 2**2 / (24 * 5), abs=0.08)
    assert longest_edge(body.port_side) < 2.01


def test_the_offsets_of_a_wigley_hull_give_its_volume(tmp_path):
    rows = [
        f"{x},{10 * (1 - (x / 50) ** 2) * (1 - min(z / 5, 0) ** 2)},{z}"
        for x in np.linspace(-50, 50, 41)
        for z in (*np.linspace(-5, 0, 21), 5)
    ]
    (tmp_path / "wigley.csv").write_text("\n".join(["x [m],y [m],z [m]", *rows]))
    body = body_of(tmp_path, PLAIN | {"file": "wigley.csv", "origin": [50, 0, 5]}, 2.0, gm=1)
    assert volume(body.hull) == pytest.approx(4 / 9 * 100 * 20 * 5, rel=0.01)


def test_a_raked_end_stops_where_it_leaves_the_water(tmp_path):
    (tmp_path / "rake.csv").write_text("x,y,z\n0,10,0\n0,10,10\n80,10,0\n80,10,10\n100,10,8\n100,10,10\n")
    body = body_of(tmp_path, PLAIN | {"file": "rake.csv"})
    assert volume(body.hull) == pytest.approx(20 * 5 * (80 + 12.5 / 2), rel=2e-3)


def test_the_s175_has_the_hydrostatics_that_veres_found(tmp_path):
    """From input.hyd: 24,609.62 t, LCB 84.953 m, and KM = 9.550 + 0.996 m."""
    geometry = {"file": public_data("rao/veres_s175/s175_offsets.mgf")}
    body = body_of(tmp_path, geometry, 2.5, size=(175, 25.4, 15.4), draft=9.5, gm=1, kyy=42, kzz=42)
    assert body.mass.total == pytest.approx(24_609_620, rel=0.01)
    assert centre_of_gravity(body, 175) == pytest.approx((84.953, 9.55), abs=0.05)


@pytest.mark.parametrize(
    ("faces", "geometry", "message"),
    [
        (box_faces(), {"unit": None}, "say what its lengths are in"),
        (box_faces(), {"origin": None}, "say where its origin lies"),
        (box_faces(), {"unit": "ft"}, "runs from x = 0.0 to 30.5 m"),
        (box_faces(), {"origin": [0, 0, 5]}, "keel at z = 5.00 m"),
        (box_faces(), {"origin": [0, 0.5, 0]}, "must be symmetric"),
        (box_faces(), {"format": "stl"}, "cannot read this as a mesh"),
        (box_faces(depth=4), {}, "ends 1.00 m below the water"),
        (box_faces()[1:], {}, "has holes"),
        (np.vstack([box_faces()[:4], box_faces()[4:, ::-1]]), {}, "face inwards"),
    ],
)
def test_a_bad_mesh_is_refused(tmp_path, faces, geometry, message):
    write_gdf(tmp_path / "box.gdf", faces)
    with pytest.raises(InputError, match=f"hull.geometry: .*{message}"):
        body_of(tmp_path, PLAIN | {"file": "box.gdf"} | geometry)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("100,10,10", "100,10,4", "x = 100 m ends 1.00 m below the water"),
        ("0,0,0\n", "0,-10,0\n", "both sides"),
        ("0,0,0\n", "0,0,0\n0,10,8\n", "zigzags"),
        ("x,y,z", "x [ft],y,z", "the key unit says m"),
        ("100,10,0", "100,,0", "line 6, column y"),
    ],
)
def test_bad_offsets_are_refused(tmp_path, old, new, message):
    (tmp_path / "box.csv").write_text(OFFSETS.replace(old, new))
    with pytest.raises(InputError, match=message):
        body_of(tmp_path, PLAIN | {"file": "box.csv"})


MASSES = "name,x_aft,x_fore,mass [t],vcg\nsteel,0,100,4250,6\naft tank,10,30,3000,3\nfore tank,70,90,3000,3\n"


def loaded(folder, old="", new="", **keys):
    (folder / "mass.csv").write_text(MASSES.replace(old, new))
    return body_of(folder, offsets(folder), mass_table="mass.csv", **{"kyy": None, "kzz": None} | keys)


def test_a_mass_table_gives_its_moments_of_inertia(tmp_path):
    body = loaded(tmp_path)
    lengthwise = (4250 * 100**2 / 12 + 6000 * (30**2 + 20**2 / 12)) / 10250
    upright = 3**2 * 4250 * 6000 / 10250**2
    about_gravity = body.mass.matrices()[0].diagonal()[3:] / 10_250_000 - np.array([1, 1, 0]) * body.mass.z**2
    assert about_gravity == pytest.approx([49, lengthwise + upright, lengthwise + 49 - upright], rel=1e-4)
    assert body.mass.matrices(aft_of=-20)[0][0, 0] == pytest.approx(1000 * (0.3 * 4250 + 3000))


def test_a_small_imbalance_is_taken_out(tmp_path):
    body = loaded(tmp_path, "70,90,3000", "70,90,3100")
    assert (body.mass.total, centre_of_gravity(body, 100)[0]) == pytest.approx((10_250_000, 50))


def test_an_item_keeps_its_own_centre(tmp_path):
    body = loaded(tmp_path, MASSES, "x_aft,x_fore,mass [kg],lcg\n0,50,5.125e6,20\n50,100,5.125e6,80\n")
    aft = body.mass.matrices(aft_of=0)[0]
    assert -aft[2, 4] / aft[2, 2] == pytest.approx(20 - 50)


@pytest.mark.parametrize(
    ("old", "new", "keys", "message"),
    [
        ("4250", "250", {}, "sum to 6,250 t, but at this draft the hull displaces 10,250 t"),
        ("70,90", "75,95", {}, "x = 51.46 m, but at this trim the centre of buoyancy is at 50.00 m"),
        ("mass [t]", "mass", {}, "needs one of the units t, kg"),
        ("10,30", "30,10", {}, "line 3, column x_fore"),
        ("0,100", "-50,50", {}, "line 2, column x_aft: lies outside"),
        ("", "", {"kyy": 25}, "kyy: the mass table gives 29.9"),
        ("", "", {"gm": 6}, "gm: the heights in the mass table allow at most 4"),
    ],
)
def test_a_mass_table_that_does_not_fit_is_refused(tmp_path, old, new, keys, message):
    with pytest.raises(InputError, match=f"loading_conditions.full.*{message}"):
        loaded(tmp_path, old, new, **keys)

"""Other programs' files, against their printed values, the limit in long waves and independent solutions."""

import re
import shutil

import numpy as np
import pytest

from analysis.errors import InputError
from models.hydro.floating import floating_body
from models.hydro.flow import flow_solver, require_capytaine
from models.hydro.lofted import LoftedHull
from models.hydro.motions import solve_motions
from monitor.formats.vessel_file import read_vessel
from tests.support.data import public_data
from tests.support.hydro import UPRIGHT, imported

RHO_G = 1025 * 9.81
BARGE_MASS = {"gm": 16, "kxx": 10, "kyy": 25, "kzz": 26}
SAMPLES = {
    "wamit": ("wamit_fpso/fpso.4", {"origin": [100, 0, 12], "axes": UPRIGHT}, (200, 44, 20), 12, {}),
    "veres": ("veres_s175/input.re1", {}, (175, 25.4, 15), 9.5, {}),
    "aqwa": ("aqwa/ANALYSIS.LIS", {"origin": [1, -2, 2], "axes": UPRIGHT}, (2, 2, 4), 2, {}),
    "orcaflex": (
        "orcaflex/barge_100x30x4.yml",
        {"origin": [47.47, 0, 5.974], "axes": UPRIGHT, "vessel_type": "Vessel type1"},
        (100, 30, 8),
        4,
        BARGE_MASS,
    ),
    "capytaine": (
        "capytaine/FPSO.nc",
        {"origin": [100, 0, 12], "axes": UPRIGHT, "rotation_centre": [0, 0, 0]},
        (200, 44, 20),
        12,
        {"gm": 4, "kxx": 15, "kyy": 50, "kzz": 50},
    ),
}


def sample(folder, name, entry=(), **keys):
    file, own, size, draft, mass = SAMPLES[name]
    return imported(
        folder, {"file": public_data(f"rao/{file}"), **own, **dict(entry)}, size, draft, **mass | keys
    )


def at(raos, values, frequency, heading):
    row = np.abs(raos.frequencies - frequency).argmin()
    assert raos.frequencies[row] == pytest.approx(frequency, rel=1e-3)
    return values[:, row, raos.headings.tolist().index(heading)]


@pytest.mark.parametrize(
    ("name", "frequency", "k"),
    [
        ("wamit", 2 * np.pi / 99.59, (2 * np.pi / 99.59) ** 2 / 9.81),
        ("veres", 0.10472, 0.10472**2 / 9.81),
        ("capytaine", 0.06, 0.06**2 / 9.81),
        ("orcaflex", 2 * np.pi / 40, (2 * np.pi / 40) ** 2 / 9.81),
        ("aqwa", 0.1, 0.00386),  # as the listing prints it, in 70 m
    ],
)
def test_each_sample_follows_a_long_wave(tmp_path, name, frequency, k):
    """With phase. Amplitudes of pitch and roll are off by the resonances and, in the cube, by its draft."""
    raos = sample(tmp_path, name).raos
    ahead, abeam = (at(raos, raos.motions, frequency, heading) for heading in (180, 90))
    assert [ahead[2], abeam[2]] == pytest.approx([1, 1], abs=0.02)
    for ratio in (ahead[4] / (-1j * k), abeam[3] / (-1j * k)):
        assert np.angle(ratio, deg=True) == pytest.approx(0, abs=1)
        assert 0.75 < abs(ratio) < 1.4
    assert np.angle([ahead[0], abeam[1]], deg=True) == pytest.approx([90, -90], abs=3)


def test_wamit_gives_its_printed_values(tmp_path):
    raos = sample(tmp_path, "wamit").raos
    motions, drift = (np.loadtxt(public_data(f"rao/wamit_fpso/fpso.{end}")) for end in (4, 9))
    rows = motions[(motions[:, 0] == 10.44) & (motions[:, 1] == 130)]
    expected = rows[:, 3] * np.exp(1j * np.radians(rows[:, 4]))
    assert at(raos, raos.motions, 2 * np.pi / 10.44, 130) == pytest.approx(expected, rel=1e-5)
    rows = drift[(drift[:, 0] == 7.16) & (drift[:, 1] == 130)]
    assert at(raos, raos.drift, 2 * np.pi / 7.16, 130) == pytest.approx(RHO_G * rows[[0, 1, 5], 6])


def test_a_source_that_faces_aft_from_elsewhere_is_turned_and_moved(tmp_path):
    plain = sample(tmp_path, "wamit").raos
    turned = sample(tmp_path, "wamit", {"origin": [90, 0, 12], "axes": ["aft", "starboard", "up"]}).raos
    w = 2 * np.pi / 10.44
    # Our heading 130 is its 310, the mirror image of its 50. Midship lies 10 m behind its origin.
    surge, sway, heave, roll, pitch, yaw = at(plain, plain.motions, w, 50) * [1, -1, 1, -1, 1, -1]
    expected = np.array([-surge, -(sway - 10 * yaw), heave + 10 * pitch, -roll, -pitch, yaw])
    expected *= np.exp(1j * w**2 / 9.81 * 10 * np.cos(np.radians(130)))
    assert at(turned, turned.motions, w, 130) == pytest.approx(expected)
    along, across, moment = at(plain, plain.drift, w, 50) * [1, -1, -1]
    assert at(turned, turned.drift, w, 130) == pytest.approx([-along, -across, moment + 10 * across])
    damped, other = (raos.with_roll_damping(0.1).motions[3] for raos in (plain, turned))
    assert np.abs(other) == pytest.approx(np.abs(damped[:, ::-1]), abs=1e-9)


def test_wamits_roll_takes_the_damping_asked_for(tmp_path):
    """An oscillator's half-power band is twice its fraction of critical wide."""
    raos = sample(tmp_path, "wamit", hull={"roll_damping": 0.05}).raos
    frequencies = np.linspace(0.3, 0.7, 4001)
    roll = np.abs(raos.on_grid(frequencies, np.array([0.0, 90, 180])).motions[3, :, 1])
    band = frequencies[roll > roll.max() / np.sqrt(2)]
    assert raos.roll_damping == 0.05
    assert np.ptp(band) / (2 * frequencies[roll.argmax()]) == pytest.approx(0.05, rel=0.1)


@pytest.fixture
def wamit_copy(tmp_path):
    shutil.copytree(public_data("rao/wamit_fpso"), tmp_path / "run", copy_function=shutil.copyfile)
    (tmp_path / "run").chmod(0o755)
    return tmp_path / "run" / "fpso.4"


def test_wamits_length_scale_and_frequency_column_change_nothing(tmp_path, wamit_copy):
    """The powers of ULEN are those of the manual's definitions."""
    for suffix, mode, power in ((".4", 2, (0, 1)), (".9", 3, (-1, -2)), (".3", 2, (-2, -3))):
        rows = np.loadtxt(wamit_copy.with_suffix(suffix))
        rows[:, -2:] *= 20.0 ** np.where(np.abs(rows[:, [mode]]) > 3, power[1], power[0])
        rows[:, 0] = 2 * np.pi / rows[:, 0]
        np.savetxt(wamit_copy.with_suffix(suffix), rows, "%.7E", header="WAMIT Numeric Output", comments=" ")
    for suffix, first, power in ((".1", 1, 3), (".hst", 0, 2)):
        lines = []
        for words in map(str.split, wamit_copy.with_suffix(suffix).read_text().splitlines()):
            scale = 20.0 ** (power + sum(int(word) > 3 for word in words[first : first + 2]))
            lines.append(
                " ".join([*words[: first + 2], *(f"{float(w) / scale:E}" for w in words[first + 2 :])])
            )
        wamit_copy.with_suffix(suffix).write_text("\n".join(lines))
    out = wamit_copy.with_suffix(".out")
    out.write_text(re.sub(r"(Length scale: +)1\.0", r"\g<1>20.0", out.read_text()))
    plain, scaled = (sample(tmp_path, "wamit", entry).raos for entry in ({}, {"file": wamit_copy}))
    assert scaled.roll_damping == 0
    assert np.allclose(scaled.motions, plain.motions, rtol=1e-3, atol=1e-5)
    for ours, expected in zip(scaled.drift, plain.drift, strict=True):
        assert np.abs(ours - expected).max() < 1e-4 * np.abs(expected).max()


def test_a_run_with_hidden_damping_keeps_its_motions(tmp_path, wamit_copy):
    rows = np.loadtxt(wamit_copy)
    rows[(rows[:, 2] == 4) & (rows[:, 0] > 12) & (rows[:, 0] < 16), -2:] *= 0.7
    np.savetxt(wamit_copy, rows)
    found = sample(tmp_path, "wamit", {"file": wamit_copy}, hull={"roll_damping": 0.05})
    assert found.raos.roll_damping is None
    assert len(found.raos.frequencies) == 58
    assert "do not give its motions" in " ".join(found.notes)


def test_wamit_asks_for_its_listing(tmp_path, wamit_copy):
    wamit_copy.with_suffix(".out").unlink()
    with pytest.raises(InputError, match=r"put fpso\.out beside it"):
        sample(tmp_path, "wamit", {"file": wamit_copy})


def test_veres_drift_tends_to_total_reflection(tmp_path):
    """Beam waves push with rho g L / 2, near midship. Head waves push aft."""
    raos = sample(tmp_path, "veres").raos
    _, sway, yaw = at(raos, raos.drift, np.pi, 90)
    assert sway == pytest.approx(RHO_G * 175 / 2, rel=0.05)
    assert abs(yaw / sway) < 0.5
    assert (raos.drift[0, :, -1] < 0).all()
    assert raos.roll_damping is None


def test_aqwa_gives_its_printed_values_at_the_water_surface(tmp_path):
    """The listing has, at the centre of gravity 1 m lower: surge 0.9091 and pitch 9.2405 degrees."""
    raos = sample(tmp_path, "aqwa").raos
    surge, _, heave, _, pitch, _ = at(raos, raos.motions, 1.0, 180)
    assert pitch == pytest.approx(-1j * np.radians(9.2405))
    assert (surge, heave) == pytest.approx((0.9091j + pitch, 1.0429), abs=1e-3)
    assert at(raos, raos.drift, 1.0, 90)[1] == pytest.approx(-4.39e-3)
    assert raos.headings.tolist() == [0, 90, 180, 270]
    assert raos.roll_damping == 0


def test_orcaflex_coefficients_give_our_own_solution_of_the_barge(tmp_path):
    theirs = sample(tmp_path, "orcaflex").raos
    box = LoftedHull(np.array([0.0, 100]), [np.array([[15.0, 0], [15, 8]])] * 2, 100)
    body = floating_body(read_vessel(tmp_path / "ship.toml"), "full", 4.0, box)
    solve = flow_solver(body.port_side, np.array([135.0]))
    for frequency in 2 * np.pi / np.array([10, 11]):
        ours = solve_motions(body, solve(frequency), 0)[:, 0]
        assert at(theirs, theirs.motions, frequency, 135) == pytest.approx(ours, rel=0.05)


def test_orcaflex_symmetry_gives_the_full_circle(tmp_path):
    quarter, whole = (
        sample(tmp_path, "orcaflex", {"vessel_type": name}).raos
        for name in ("Vessel type1", "Full_directions")
    )
    assert np.allclose(quarter.motions, whole.motions, atol=1e-4)


ORCAFLEX = """General: {UnitsSystem: SI}
VesselTypes:
  - Name: mine
    RAOResponseUnits: radians
    RAOWaveUnit: amplitude
    WavesReferredToBy: frequency (Hz)
    RAOPhaseConvention: leads
    RAOPhaseUnitsConvention: radians
    RAOPhaseRelativeToConvention: zero up-crossing
    SurgePositive: aft
    SwayPositive: starboard
    HeavePositive: down
    RollPositiveStarboard: up
    PitchPositiveBow: up
    YawPositiveBow: starboard
    Symmetry: xz plane
    Draughts:
      - Name: deep
        DisplacementRAOs:
          RAOOrigin: [0, 0, 0]
          PhaseOrigin: [30, ~, ~]
          RAOs:
"""


def test_orcaflex_displacement_raos_in_unusual_conventions(tmp_path):
    """A raft follows the surface sin(w t - k (x - 30) cos b - k y sin b)."""
    names = [
        f"RAO{mode}{part}"
        for mode in ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")
        for part in ("Amp", "Phase")
    ]
    text = ORCAFLEX
    for degrees in (0, 45, 90, 135, 180):
        text += f"            - RAODirection: {degrees}\n"
        text += f"              RAOPeriodOrFrequency, {', '.join(names)}:\n"
        for hertz in (0.1, 0.02):
            k, (c, s) = (2 * np.pi * hertz) ** 2 / 9.81, (f(np.radians(degrees)) for f in (np.cos, np.sin))
            # Each as amplitude * cos(w t + lead), with the opposite sign of ours.
            waves = [(c, 0), (s, 0), (1, np.pi / 2), (k * s, 0), (k * c, np.pi), (0, 0)]
            row = [hertz, *(float(v) for size, lead in waves for v in (size, lead + 30 * k * c))]
            text += f"                - {row}\n"
    (tmp_path / "raft.yml").write_text(text)
    raos = imported(tmp_path, {"file": "raft.yml", "origin": [50, 0, 5], "axes": UPRIGHT}).raos
    k, root = (0.2 * np.pi) ** 2 / 9.81, np.sqrt(0.5)
    expected = [1j * root, -1j * root, 1, -1j * k * root, -1j * k * root, 0]
    assert at(raos, raos.motions, 0.2 * np.pi, 135) == pytest.approx(expected)
    assert raos.drift is None

    (tmp_path / "raft.yml").write_text(text.replace("    HeavePositive: down\n", ""))
    with pytest.raises(InputError, match="HeavePositive is not stated"):
        imported(tmp_path, {"file": "raft.yml", "origin": [50, 0, 5], "axes": UPRIGHT})


def test_capytaine_gives_its_own_raos_with_or_without_its_mass(tmp_path):
    """A box whose centre of rotation is at neither its own middle nor the origin."""
    capytaine = require_capytaine()
    import xarray as xr
    from capytaine.post_pro import rao

    mesh = capytaine.mesh_parallelepiped((100, 20, 5), (10, 0, -2.5), (12, 6, 2), missing_sides={"top"})
    dofs = capytaine.rigid_body_dofs(rotation_center=(4, 0, -2))
    body = capytaine.FloatingBody(mesh, dofs=dofs, center_of_mass=(10, 0, -1))
    mass, arm = 1025e4, np.array([[0, -1, 0], [1, 0, -6], [0, 6, 0]])
    own = np.diag([7**2, 25**2, 26**2]) - arm @ arm
    body.inertia_matrix = body.add_dofs_labels_to_matrix(mass * np.block([[np.eye(3), -arm], [arm, own]]))
    cases = {
        "omega": [0.02, 0.5, 0.6],
        "wave_direction": np.radians([0, 90, 135, 180]),
        "radiating_dof": list(dofs),
    }
    solver = capytaine.BEMSolver(green_function=capytaine.LiangWuNoblesseGF())
    data = solver.fill_dataset(xr.Dataset(coords=cases | {"rho": 1025}), body, progress_bar=False)
    capytaine.export_dataset(tmp_path / "whole.nc", data)
    capytaine.export_dataset(tmp_path / "bare.nc", data.drop_vars("inertia_matrix"))

    surge, sway, heave, roll, pitch, yaw = (
        rao(data).sel(omega=0.5).isel(wave_direction=2).values.conj().ravel()
    )
    expected = np.array([surge + 2 * pitch, sway + 6 * yaw - 2 * roll, heave - 6 * pitch, roll, pitch, yaw])
    expected *= np.exp(1j * 0.5**2 / 9.81 * 10 * np.cos(np.radians(135)))
    gm = float(data["hydrostatic_stiffness"].squeeze()[3, 3]) / (mass * 9.81)
    for file, tolerance in (("whole.nc", 1e-6), ("bare.nc", 0.01)):
        entry = {"file": file, "origin": [40, 0, 5], "axes": UPRIGHT}
        raos = imported(tmp_path, entry, gm=gm, kxx=7, kyy=25, kzz=26).raos
        assert at(raos, raos.motions, 0.5, 135) == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize(
    ("name", "entry", "keys", "message"),
    [
        ("wamit", {"origin": None}, {}, "say where its origin lies"),
        ("wamit", {"axes": None}, {}, "say where its x, y and z point"),
        ("wamit", {"axes": ["forward", "starboard", "up"]}, {}, "right-handed"),
        ("wamit", {"origin": [100, 0, 0]}, {}, "water surface lies 0.00 m above the keel"),
        ("wamit", {"phase": "lag"}, {}, "phase does not apply"),
        ("wamit", {}, {"hull": {"roll_damping": None}}, "hull.roll_damping"),
        ("veres", {}, {"hull": {"length": 200}}, "its length is 175 m"),
        ("orcaflex", {"vessel_type": None}, {}, '"Vessel type1" or "Full_directions"'),
        ("capytaine", {"rotation_centre": None}, {}, "give rotation_centre"),
        ("capytaine", {}, {"kyy": None}, "give this condition gm, kxx, kyy and kzz"),
    ],
)
def test_what_is_unknown_or_contradictory_is_asked_for(tmp_path, name, entry, keys, message):
    with pytest.raises(InputError, match=message):
        sample(tmp_path, name, entry, **keys)


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("share", [0, 0.1])
def test_a_file_cut_short_is_refused_by_name(tmp_path, wamit_copy, name, share):
    source = public_data(f"rao/{SAMPLES[name][0]}")
    path = wamit_copy.with_name(source.name)
    path.write_bytes(source.read_bytes()[: int(share * source.stat().st_size)])
    with pytest.raises(InputError, match=source.name):
        sample(tmp_path, name, {"file": path})

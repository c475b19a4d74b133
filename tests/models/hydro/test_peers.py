"""The solver against WAMIT's results for a 200 m FPSO, and against Capytaine's own post-processing."""

from dataclasses import replace

import numpy as np
import pytest

from models.hydro.body import Body
from models.hydro.drift import far_field_drift, reflection_drift
from models.hydro.flow import flow_solver, lid, require_capytaine
from models.hydro.hydrostatics import buoyancy_x, metacentre_z, volume
from models.hydro.mass import Mass
from models.hydro.motions import solve_motions
from models.hydro.panels import Panels
from models.hydro.solver import closure
from tests.support.data import public_data

HEADINGS = np.arange(0.0, 181, 10)
RHO_G = 1025 * 9.81
SHORT, MODERATE, RESONANT = 5.95, 7.16, 10.44  # s; heave and pitch resonate near the last


@pytest.fixture(scope="module")
def fpso():
    side = Panels(np.loadtxt(public_data("rao/wamit_fpso/fpso_low.gdf"), skiprows=4).reshape(-1, 4, 3))
    hull = side.with_mirror_image()
    x, z = buoyancy_x(hull), -1.0
    # The radii in fpso.frc are about the origin, not the centre of gravity.
    own = (16.3**2 - z**2, 54**2 - x**2 - z**2, 54**2 - x**2)
    return Body(side, Mass(np.array([x]), np.array([1025 * volume(hull)]), z, own), 0, 1025, 12, 0, (100, 12))


@pytest.fixture(scope="module")
def flows(fpso):
    solve = flow_solver(fpso.port_side, HEADINGS)
    return {period: solve(2 * np.pi / period) for period in (SHORT, MODERATE, RESONANT)}


def wamit_drift(period):
    table = np.loadtxt(public_data("rao/wamit_fpso/fpso.9"))
    return RHO_G * table[np.isclose(table[:, 0], period), 6].reshape(19, 9).T[[0, 1, 5]]


def test_hydrostatics_match_wamit(fpso):
    assert volume(fpso.hull) == pytest.approx(97961, rel=1e-3)
    assert buoyancy_x(fpso.hull) == pytest.approx(0.789, abs=0.05)
    assert metacentre_z(fpso.hull) - fpso.mass.z == pytest.approx(779175 / 97961, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("period", [MODERATE, RESONANT])
@pytest.mark.parametrize("mode", range(6))
def test_motions_match_wamit_in_amplitude_and_phase(fpso, flows, period, mode):
    """WAMIT ran without removing irregular frequencies (IRR = 0), and this hull's first lies near 6.1 s.
    At 5.95 s heave, roll and pitch, all small by then, differ by up to 17 %."""
    table = np.loadtxt(public_data("rao/wamit_fpso/fpso.4"))
    rows = table[np.isclose(table[:, 0], period) & (table[:, 2] == mode + 1)]
    expected = rows[:, 5] + 1j * rows[:, 6]
    error = np.abs(solve_motions(fpso, flows[period], 0)[mode] - expected)
    assert error.max() < 0.05 * np.abs(expected).max()  # at this period, so stricter than 5 % of the peak


def capytaines_motions(body, flow):
    """From its own solver, hydrostatics and equations of motion, on our panels and with our inertia."""
    capytaine = require_capytaine()
    import xarray as xr
    from capytaine.post_pro import rao

    def both_sides(half):
        nodes = np.arange(4 * len(half)).reshape(-1, 4)
        mesh = capytaine.Mesh(half.corners.reshape(-1, 3), nodes, auto_check=False)
        return capytaine.ReflectionSymmetricMesh(mesh, plane="xOz")

    peer = capytaine.FloatingBody(
        both_sides(body.port_side),
        dofs=capytaine.rigid_body_dofs(rotation_center=(0, 0, 0)),
        lid_mesh=both_sides(lid(body.port_side)),
        center_of_mass=(buoyancy_x(body.hull), 0, body.mass.z),
    )
    peer.inertia_matrix = peer.add_dofs_labels_to_matrix(body.mass.matrices()[0])
    cases = {"omega": [flow.frequency], "wave_direction": np.radians(flow.headings), "rho": 1025}
    solver = capytaine.BEMSolver(green_function=capytaine.LiangWuNoblesseGF(), method="direct")
    data = solver.fill_dataset(
        xr.Dataset(coords=cases | {"radiating_dof": list(peer.dofs)}), peer, progress_bar=False
    )
    return rao(data).squeeze().transpose("radiating_dof", "wave_direction").values.conj()


@pytest.mark.parametrize("hull", ["example", pytest.param("wamit", marks=pytest.mark.slow)])
def test_section_loads_close_at_both_ends(request, hull):
    """Summed from the far end. Our own motions balance our loads by construction, so take another's."""
    body = request.getfixturevalue("body" if hull == "example" else "fpso")
    body = body if hull == "example" else replace(body, mass=lengthwise(body.mass))
    flow = flow_solver(body.port_side, np.array([0.0, 60, 120, 180]))(0.55)
    motions = capytaines_motions(body, flow)
    assert closure(body, [flow], [motions]) < 0.02
    assert closure(body, [flow], [1.01 * motions]) > 0.02


def lengthwise(mass):
    """The same inertia, with the mass spread evenly along the hull."""
    roll, pitch, yaw = mass.own_gyration
    x = np.linspace(-1, 1, 1000)
    x *= np.sqrt(pitch) / x.std()
    return Mass(mass.x + x, np.full(1000, mass.total / 1000), mass.z, (roll, 0, yaw - pitch))


@pytest.mark.slow
def test_drift_matches_wamit_where_the_hull_hardly_moves(fpso, flows):
    """WAMIT's drift here is a pressure integral with 181 unknowns. Where the hull moves it has not
    converged: at 12.64 s it pulls the hull against the waves, which conservation of energy forbids.

    Following seas are a miss: WAMIT has 160 kN/m^2, the far field 112 and total reflection 141.
    """
    flow, expected = flows[SHORT], wamit_drift(SHORT)
    for drift in (
        far_field_drift(fpso, flow, solve_motions(fpso, flow, 0), 0),
        reflection_drift(fpso, HEADINGS),
    ):
        assert np.abs(drift[:2] - expected[:2]).max() < 0.1 * np.abs(expected[:2]).max()
        assert drift[0, -1] == pytest.approx(expected[0, -1], rel=0.2)
        assert np.corrcoef(drift[2], expected[2])[0, 1] > 0.85


@pytest.mark.slow
def test_drift_at_resonance_has_the_pattern_of_wamit(fpso, flows):
    """Only the pattern: in beam seas WAMIT has 902 kN/m^2 and the far field 556."""
    flow = flows[RESONANT]
    drift = far_field_drift(fpso, flow, solve_motions(fpso, flow, 0), 0)
    for ours, theirs in zip(drift, wamit_drift(RESONANT), strict=True):
        assert np.corrcoef(ours, theirs)[0, 1] > 0.9


@pytest.mark.parametrize("frequency", [0.6, 0.75])
def test_drift_matches_capytaines_own(body, frequency):
    """Capytaine's way shares only the mesh and Green's function: sources, no lid, its own formulas."""
    capytaine = require_capytaine()
    import xarray as xr
    from capytaine.post_pro import rao
    from capytaine.post_pro.mean_drift_force import far_field_mean_drift_force

    headings, corners = np.array([45.0, 90, 135, 180]), body.hull.corners
    mesh = capytaine.Mesh(
        corners.reshape(-1, 3), np.arange(4 * len(corners)).reshape(-1, 4), auto_check=False
    )
    centre = (buoyancy_x(body.hull), 0, body.mass.z)
    dofs = capytaine.rigid_body_dofs(rotation_center=(0, 0, 0))
    peer = capytaine.FloatingBody(mesh, dofs=dofs, center_of_mass=centre)
    peer.inertia_matrix = peer.add_dofs_labels_to_matrix(body.mass.matrices()[0])
    peer.hydrostatic_stiffness = peer.compute_hydrostatic_stiffness(rho=1025)
    cases = {
        "omega": [frequency],
        "wave_direction": np.radians(headings),
        "radiating_dof": list(peer.dofs),
        "theta": np.radians(np.arange(-2, 363)),
        "rho": 1025,
    }
    solver = capytaine.BEMSolver(green_function=capytaine.LiangWuNoblesseGF())
    data = solver.fill_dataset(xr.Dataset(coords=cases), peer, progress_bar=False)
    theirs = far_field_mean_drift_force(rao(data), data)
    expected = np.array(
        [theirs[f"drift_force_{name}"][0].real.values.diagonal() for name in ("surge", "sway", "yaw")]
    )

    flow = flow_solver(body.port_side, headings)(frequency)
    drift = far_field_drift(body, flow, solve_motions(body, flow, 0), 0)
    assert (np.abs(drift - expected).max(axis=1) < 0.1 * np.abs(expected).max(axis=1)).all()

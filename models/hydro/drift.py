"""Mean drift per square metre of wave amplitude: surge and sway force (N), and yaw moment (N m)."""

import numpy as np

from analysis.arrays import Complexes, Floats
from analysis.constants import GRAVITY
from models.hydro.body import Body
from models.hydro.flow import Flow, plane_waves
from models.hydro.panels import along_modes


def far_field_drift(body: Body, flow: Flow, motions: Complexes, viscous_damping: float) -> Floats:
    """From the momentum that the waves lose (Maruo's forces, Newman's moment); axes (component, heading).

    Far away the hull's own waves have the elevation A(theta) H0(k r), with H0 Hankel's function of the
    second kind. For waves that travel towards beta, with e the unit vector of a direction:

        force  = rho g / (2 pi k)   * integral |A|^2 (e_beta - e_theta) dtheta + (k / w) P e_beta
        moment = rho g / (2 pi k^2) * (integral Im(conj(A) A') dtheta + 2 pi Im A'(beta))

    P is the power lost in viscous roll damping. Conservation of energy has replaced the usual term in
    A(beta), which would leave the force as a small difference of large numbers.
    """
    hull, k = body.hull, flow.wavenumber
    # A holds harmonics up to about k r, so these directions give its derivative and integrals exactly.
    count = 2 * int(k * np.linalg.norm(hull.centres[:, :2], axis=1).max()) + 33
    theta, beta = np.arange(count) * 2 * np.pi / count, np.radians(flow.headings)

    heads = flow.scattered + flow.radiated @ motions
    slopes = k * along_modes(hull.centres, hull.normals) @ motions - plane_waves(hull, k, flow.headings)[1]
    probe, probe_slopes = plane_waves(hull, k, np.degrees(theta) + 180)
    far = 0.5j * k * ((probe.T * hull.areas) @ slopes - (probe_slopes.T * hull.areas) @ heads)

    orders = np.fft.fftfreq(count, 1 / count)[:, None]
    harmonics = np.fft.fft(far, axis=0) / count
    turning = (orders * np.abs(harmonics) ** 2).sum(axis=0)
    slope_ahead = (1j * orders * harmonics * np.exp(1j * orders * beta)).sum(axis=0)

    weight = body.water_density * GRAVITY
    sent = weight / (k * count) * np.abs(far) ** 2
    absorbed = k * flow.frequency * viscous_damping * np.abs(motions[3]) ** 2 / 2
    forces = (sent.sum(axis=0) + absorbed) * _unit_vectors(beta) - _unit_vectors(theta) @ sent
    return np.vstack([forces, weight / k**2 * (turning + slope_ahead.imag)])


def reflection_drift(body: Body, headings: Floats) -> Floats:
    """The limit for short waves, which the waterline reflects like a mirror; axes (component, heading).

    Each metre that the waves reach is pushed inwards with rho g cos^2(incidence) / 2. The waterline is
    taken to be convex, so that no part shades another.
    """
    starts, ends = body.hull.waterline()
    (x, y), (dx, dy) = (starts + ends).T / 2, (ends - starts).T
    lengths = np.hypot(dx, dy)
    inward = np.array([dy, -dx]) / lengths
    facing = np.clip(inward.T @ _unit_vectors(np.radians(headings)), 0, None)
    pushes = body.water_density * GRAVITY / 2 * lengths[:, None] * facing**2
    return np.vstack([inward, x * inward[1] - y * inward[0]]) @ pushes


def _unit_vectors(angles: Floats) -> Floats:
    return np.array([np.cos(angles), np.sin(angles)])

"""The S-N curves of DNV-RP-C203 (2016), by name."""

from difflib import get_close_matches

from analysis.errors import InputError
from analysis.fatigue.sn import SNCurve

# class: m1, log a1 in air, log a1 with cathodic protection, log a2 (m2 = 5), thickness exponent,
# then log a (m = 3) and thickness exponent in free corrosion
_CLASSES = {
    "b1": (4.0, 15.117, 14.917, 17.146, 0.00, 12.436, 0.00),
    "b2": (4.0, 14.885, 14.685, 16.856, 0.00, 12.262, 0.00),
    "c": (3.0, 12.592, 12.192, 16.320, 0.05, 12.115, 0.15),
    "c1": (3.0, 12.449, 12.049, 16.081, 0.10, 11.972, 0.15),
    "c2": (3.0, 12.301, 11.901, 15.835, 0.15, 11.824, 0.15),
    "d": (3.0, 12.164, 11.764, 15.606, 0.20, 11.687, 0.20),
    "e": (3.0, 12.010, 11.610, 15.350, 0.20, 11.533, 0.20),
    "f": (3.0, 11.855, 11.455, 15.091, 0.25, 11.378, 0.25),
    "f1": (3.0, 11.699, 11.299, 14.832, 0.25, 11.222, 0.25),
    "f3": (3.0, 11.546, 11.146, 14.576, 0.25, 11.068, 0.25),
    "g": (3.0, 11.398, 10.998, 14.330, 0.25, 10.921, 0.25),
    "w1": (3.0, 11.261, 10.861, 14.101, 0.25, 10.784, 0.25),
    "w2": (3.0, 11.107, 10.707, 13.845, 0.25, 10.630, 0.25),
    "w3": (3.0, 10.970, 10.570, 13.617, 0.25, 10.493, 0.25),
}

CURVES = {
    curve.name: curve
    for detail, (m1, air, cathodic, second, exponent, corroding, corroding_exponent) in _CLASSES.items()
    for curve in (
        SNCurve(f"dnv-c203-2016-air-{detail}", m1, air, 5.0, second, exponent),
        SNCurve(f"dnv-c203-2016-cathodic-{detail}", m1, cathodic, 5.0, second, exponent),
        SNCurve(f"dnv-c203-2016-free-corrosion-{detail}", 3.0, corroding, None, None, corroding_exponent),
    )
}


def sn_curve(name: str) -> SNCurve:
    """The built-in curve of that name, such as ``dnv-c203-2016-air-d``."""
    if name.lower() in CURVES:
        return CURVES[name.lower()]
    nearest = get_close_matches(name.lower(), CURVES, n=1, cutoff=0.8)
    raise InputError(
        f"unknown S-N curve '{name}'. "
        + (f"Did you mean '{nearest[0]}'? " if nearest else "")
        + "Names are dnv-c203-2016-ENVIRONMENT-CLASS, with air, cathodic or free-corrosion, and one of "
        + ", ".join(_CLASSES)
    )

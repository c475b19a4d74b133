"""Hullwatch: structural health monitoring for FPSO hulls.

Only the names in ``__all__`` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hullwatch._shadowing import guard_packages

guard_packages()

if TYPE_CHECKING:
    from analysis.errors import InputError
    from analysis.fatigue.curves import sn_curve
    from analysis.fatigue.rainflow import Cycles, RainflowCounter, count_cycles
    from analysis.fatigue.sn import SNCurve
    from analysis.version import VERSION as __version__  # noqa: F401
    from monitor.messaging.buffered import BufferedPublisher

__all__ = [
    "BufferedPublisher",
    "Cycles",
    "InputError",
    "RainflowCounter",
    "SNCurve",
    "count_cycles",
    "sn_curve",
]

# Loaded on first use, so that the command starts without NumPy and Numba.
_HOMES = {
    "BufferedPublisher": "monitor.messaging.buffered",
    "Cycles": "analysis.fatigue.rainflow",
    "InputError": "analysis.errors",
    "RainflowCounter": "analysis.fatigue.rainflow",
    "SNCurve": "analysis.fatigue.sn",
    "count_cycles": "analysis.fatigue.rainflow",
    "sn_curve": "analysis.fatigue.curves",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("analysis.version").VERSION
    if name not in _HOMES:
        raise AttributeError(f"module 'hullwatch' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""Our packages have common names, and a user's own analysis.py or models.py can hide them."""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("analysis", "models", "monitor", "dashboard")
_ROOT = Path(__file__).resolve().parent.parent


class _OursFirst:
    """Finds our packages beside this one, whatever else is on the path."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [str(_ROOT)]) if name in _PACKAGES else None


def _runs_as_command() -> bool:
    if sys.argv[:1] == ["-m"]:  # Python is still looking for the module that follows -m
        return sys.orig_argv[-len(sys.argv)] == "hullwatch"
    return bool(sys.argv) and Path(sys.argv[0]).stem == "hullwatch"


def guard_packages() -> None:
    """Make the command immune. In a user's program, which may need its own module, say what is wrong."""
    if _runs_as_command():
        sys.meta_path.insert(0, _OursFirst)
        return
    for name in _PACKAGES:
        spec = getattr(sys.modules[name], "__spec__", None) if name in sys.modules else find_spec(name)
        origin = spec.origin if spec else None
        if origin is None or Path(origin).resolve().parent != _ROOT / name:
            raise ImportError(
                f"{origin or 'Another module'} shadows Hullwatch's own package '{name}'. "
                "Rename it, or run from another folder."
            )

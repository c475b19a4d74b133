"""The floating bodies to solve, from the vessel file and the hull and mass tables that it names."""

import math
from pathlib import Path

from analysis.errors import InputError
from models.hydro.body import Body
from models.hydro.floating import floating_body
from models.hydro.meshed import MeshedHull, longest_edge
from models.hydro.resolution import DEFAULT_PANELS, LEAST_PANELS
from models.hydro.shape import Shape
from models.hydro.weights import Weights
from models.vessel.vessel import Vessel
from monitor.formats.hydro.geometry import read_geometry
from monitor.formats.hydro.mass_table import read_mass_table


class Bodies:
    """Those of the loading conditions whose RAOs are not imported."""

    def __init__(self, folder: Path, vessel: Vessel, names: list[str]) -> None:
        self._vessel, self._names, hull = vessel, names, vessel.require_hull()
        self.shape: Shape | None = None
        self.weights: dict[str, Weights] = {}
        key = "hull.geometry"
        try:
            if hull.geometry is not None and names:
                self.shape = read_geometry(folder / hull.geometry.file, hull.geometry, hull)
            for name in names:
                key, table = (
                    f"loading_conditions.{name}.mass_table",
                    vessel.loading_conditions[name].mass_table,
                )
                if table is not None:
                    self.weights[name] = read_mass_table(folder / table, hull)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None

    @property
    def default_panel_size(self) -> float:
        """A mesh keeps its own panels, unless they are too large to have been meant for a solver."""
        length = self._vessel.require_hull().length
        if (
            isinstance(self.shape, MeshedHull)
            and (own := longest_edge(self.shape.side)) <= length / LEAST_PANELS
        ):
            return math.ceil(own * 101) / 100  # a little more, as trim stretches them
        return length / DEFAULT_PANELS

    def meshed(self, panel_size: float) -> dict[str, Body]:
        return {
            name: floating_body(self._vessel, name, panel_size, self.shape, self.weights.get(name))
            for name in self._names
        }

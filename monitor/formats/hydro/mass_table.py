"""A table of masses, one row for each tank, block or stretch of the lightship."""

from pathlib import Path

from analysis.arrays import Floats
from models.hydro.weights import Weights, sliced
from models.vessel.hull import Hull
from monitor.formats.hydro.reading import LENGTHS, measured, require, required_column
from monitor.formats.table import read_table

_MASSES = {"t": 1e3, "kg": 1.0, "tonnes": 1e3, "te": 1e3}


def read_mass_table(path: Path, hull: Hull) -> Weights:
    table = read_table(path)

    def lengths(name: str, low: float, high: float) -> Floats:
        column = required_column(table, name)
        values = measured(table, column, LENGTHS, "m")
        problem = "lies outside the vessel; x is from the aft perpendicular, and heights are from the keel"
        require(table, column, (values >= low) & (values <= high), problem)
        return values

    aft, fore = (lengths(name, -0.15 * hull.length, 1.15 * hull.length) for name in ("x_aft", "x_fore"))
    require(table, required_column(table, "x_fore"), fore >= aft, "must not be less than x_aft")
    masses = measured(table, column := required_column(table, "mass"), _MASSES)
    require(table, column, masses >= 0, "a mass cannot be negative")
    centres = (aft + fore) / 2
    if (given := table.find("lcg")) is not None:
        centres = measured(table, given, LENGTHS, "m")
        require(table, given, (centres >= aft) & (centres <= fore), "must lie between x_aft and x_fore")
    heights = lengths("vcg", -1, 150) if table.find("vcg") else None
    return sliced(aft, fore, masses, centres, heights)

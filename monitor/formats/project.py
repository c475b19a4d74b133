"""A vessel file together with the files that it names."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from analysis.errors import InputError
from models.design.vessel_model import VesselModel
from models.loads.girder import gauge_weights
from models.rao.raos import Raos
from models.vessel.vessel import Vessel
from monitor.formats.climate_source import ClimateSource
from monitor.formats.flow_file import with_flow_files
from monitor.formats.hydro.inputs import current_raos, lacking
from monitor.formats.json_file import file_digest
from monitor.formats.options import NO_OPTIONS, ReadOptions
from monitor.formats.rao_file import read_raos_and_origin
from monitor.formats.toml_file import read_toml
from monitor.formats.vessel_file import read_vessel


@dataclass(frozen=True, eq=False)
class Project:
    path: Path
    vessel: Vessel
    raos: dict[str, Raos]  # by loading condition; empty if the vessel has none
    rao_digest: str | None

    @cached_property
    def lacking(self) -> list[str]:
        """What imported RAOs do not hold, in any condition."""
        held = (self.raos[name] for name in self.vessel.loading_conditions if self.raos)
        return list(dict.fromkeys(part for raos in held for part in lacking(raos, self.vessel)))

    @property
    def model(self) -> VesselModel | None:
        """For the monitor, which must go on measuring where the RAOs cannot give it estimates."""
        return self._model if self.raos and not self.lacking else None

    @cached_property
    def _model(self) -> VesselModel:
        return VesselModel(self.vessel, self.raos)

    @property
    def climate(self) -> ClimateSource | None:
        """The design climate."""
        design = self.vessel.design
        if design.climate is not None:
            return ClimateSource("climate", design.climate)
        if design.scatter is not None:
            return ClimateSource(
                "scatter",
                str(self.path.parent / design.scatter),
                waves=design.waves,
                options=self._read_options,
            )
        if design.hindcast is not None:
            file = str(self.path.parent / design.hindcast)
            return ClimateSource("hindcast", file, design.start, design.end, design.waves, self._read_options)
        return None

    @cached_property
    def _read_options(self) -> ReadOptions:
        design, settings = self.vessel.design, self.vessel.design.read or {}
        origin = f"{self.path}: design.read"
        if isinstance(settings, str):
            origin = str(self.path.parent / settings)
            settings = read_toml(Path(origin), "mapping file", f"Correct design.read in {self.path}")
        zone = {"timezone": design.timezone} if design.timezone else {}
        return NO_OPTIONS.updated(settings, origin).updated(zone, f"{self.path}: design")

    def require_model(self) -> VesselModel:
        """With RAOs that lack a part, only what asks for that part fails."""
        if not self.raos:
            raise InputError(
                f"{self.path}: raos: this needs RAOs; name a file in [raos] and run 'hullwatch hydro'"
            )
        return self._model


def read_project(path: Path) -> Project:
    vessel = with_flow_files(read_vessel(path), path.parent)
    with _blaming(path):
        for name in vessel.hot_spots:
            gauge_weights(vessel, name)
    if vessel.raos is None:
        project = Project(path, vessel, {}, None)
    else:
        file = path.parent / vessel.raos.file
        with _blaming(path, "raos.file"):
            raos, origin = read_raos_and_origin(file)
        with _blaming(path):
            raos = current_raos(path.parent, vessel, raos, origin)
            _check_needs(vessel, raos)
        project = Project(path, vessel, raos, file_digest(file))
    if (climate := project.climate) is not None:
        with _blaming(path, f"design.{climate.kind}"):
            climate.require()
    return project


@contextmanager
def _blaming(*places: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(": ".join(map(str, [*places, error]))) from None


def _check_needs(vessel: Vessel, raos: dict[str, Raos]) -> None:
    for name in vessel.loading_conditions:
        if vessel.require_hull().roll_damping_curve and raos[name].roll_damping is None:
            raise InputError(
                f"hull.roll_damping_curve: the roll damping in the RAOs of '{name}' cannot be changed; "
                "remove this key, or compute the RAOs with 'hullwatch hydro'"
            )
    if vessel.mooring is not None and vessel.mooring.kind == "turret":
        for key in ("wind_area_front", "wind_area_side"):
            if getattr(vessel.hull, key) is None:
                raise InputError(f"hull.{key}: the heading about a turret depends on it; give it in m^2")

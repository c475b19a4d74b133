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
from monitor.formats.json_file import file_digest
from monitor.formats.options import NO_OPTIONS, ReadOptions
from monitor.formats.rao_file import read_raos
from monitor.formats.toml_file import read_toml
from monitor.formats.vessel_file import read_vessel

_DRAFT_TOLERANCE = 0.1  # m between a loading condition and its RAOs


@dataclass(frozen=True, eq=False)
class Project:
    path: Path
    vessel: Vessel
    raos: dict[str, Raos]  # by loading condition; empty if the vessel has none
    rao_digest: str | None

    @cached_property
    def model(self) -> VesselModel | None:
        return VesselModel(self.vessel, self.raos) if self.raos else None

    @property
    def climate(self) -> ClimateSource | None:
        """The design climate."""
        design = self.vessel.design
        if design.climate is not None:
            return ClimateSource("climate", design.climate)
        if design.scatter is not None:
            return ClimateSource(
                "scatter", str(self.path.parent / design.scatter), options=self._read_options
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
        if self.model is None:
            raise InputError(
                f"{self.path}: raos: this needs RAOs; name a file in [raos] and run 'hullwatch hydro'"
            )
        return self.model


def read_project(path: Path) -> Project:
    vessel = read_vessel(path)
    with _blaming(path):
        for name in vessel.hot_spots:
            gauge_weights(vessel, name)
    if vessel.raos is None:
        project = Project(path, vessel, {}, None)
    else:
        file = path.parent / vessel.raos.file
        with _blaming(path, "raos.file"):
            raos = read_raos(file)
        with _blaming(path):
            _check_raos(vessel, raos)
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


def _check_raos(vessel: Vessel, raos: dict[str, Raos]) -> None:
    cure = "run 'hullwatch hydro' again"
    for name, condition in vessel.loading_conditions.items():
        if name not in raos:
            raise InputError(f"loading_conditions.{name}: the RAO file has only {', '.join(raos)}; {cure}")
        for key in ("draft", "trim"):
            if abs((held := getattr(raos[name], key)) - getattr(condition, key)) > _DRAFT_TOLERANCE:
                raise InputError(f"loading_conditions.{name}.{key}: the RAOs are for {held:g} m; {cure}")
        for label, section in vessel.sections.items():
            try:
                raos[name].section_at(section.x)
            except InputError as error:
                raise InputError(f"sections.{label}.x: {error}; {cure}") from None
    if vessel.mooring is not None and vessel.mooring.kind == "turret":
        for key in ("wind_area_front", "wind_area_side"):
            if getattr(vessel.hull, key) is None:
                raise InputError(f"hull.{key}: the heading about a turret depends on it; give it in m^2")

"""netCDF files, and the spectra of wave models and buoys that the wavespectra package reads."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from monitor.formats.options import ReadOptions
from monitor.formats.source import first_bytes, first_text
from monitor.formats.waves.named_tables import ERA5, ERA5_WIND, whole_partitions
from monitor.formats.waves.reading import Reading, by_time, spectra_of, wind_of
from monitor.formats.waves.sites import at_site

_NETCDF = (b"CDF\x01", b"CDF\x02", b"\x89HDF")
_TEXTS = {
    "SWAN": r"SWAN\s+\d",
    "Spotter": r'(?s)\s*\{\s*"data"\s*:.*"spotterId"|.*Epoch Time.*Significant Wave Height.*\bf_0\b',
    "Datawell": r"(?:\s*[-+.\dE]+\s*\n){12}\s*0?\.025,",
}
_WW3_FLOWS = {"wnd": "wind_speed", "wnddir": "wind_from", "cur": "current_speed", "curdir": "current_to"}
_TURNS = {"sea_surface_wave_to_direction": 0, "sea_surface_wave_from_direction": 180}


def dataset_format(path: Path) -> str | None:
    if first_bytes(path, 4) in _NETCDF:
        return "netCDF"
    text = first_text(path)
    return next((name for name, pattern in _TEXTS.items() if re.match(pattern, text)), None)


def read_dataset(path: Path, name: str, options: ReadOptions) -> Reading:
    with _expecting(path, name):
        if name == "netCDF":
            engine = "h5netcdf" if first_bytes(path, 4) == _NETCDF[-1] else "scipy"
            with installed("xarray", path).open_dataset(path, engine=engine) as dataset:
                return _netcdf(path, dataset, options)
        wavespectra, notes = installed("wavespectra", path), []
        if name == "SWAN":
            if not re.search(r"(?m)^TIME\b", first_text(path)):
                raise InputError(
                    f"{path}: this SWAN spectrum is stationary, and has no time; write it with one"
                )
            dataset = wavespectra.read_swan(str(path), as_site=True)
        elif name == "Spotter":
            dataset = wavespectra.read_spotter(
                [str(path)], "json" if "{" in first_text(path, 64) else "csv", dd=10
            )
        else:
            if not re.search(r"\}\d{4}-\d\d-\d\dT\d\dh\d\dZ$", path.stem):
                raise InputError(
                    f"{path}: its time is in its name; keep it, as in buoy}}2026-01-05T12h00Z.spt"
                )
            dataset = wavespectra.read_datawell([str(path)], dd=10)
            notes.append("a Datawell buoy gives magnetic directions; they are taken as true")
        return _spectra(path, name, at_site(path, dataset, options.site), {}, notes)


def installed(module: str, path: Path) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{path}: reading it needs {module}; install it with: pip install '.[waves]'"
        ) from None


def _netcdf(path: Path, dataset: Any, options: ReadOptions) -> Reading:
    if "valid_time" in dataset.dims:
        dataset = dataset.rename(valid_time="time")
    if "d2fd" in dataset:
        here = at_site(path, dataset, options.site)
        spectra = installed("wavespectra.input.era5", path).from_era5(here)
        # A missing value is a bin without energy, unless all are missing.
        return _spectra(path, "ERA5 spectra", spectra.where(spectra["efth"].sum(["freq", "dir"]) > 0), {}, [])
    if "efth" in dataset and "frequency" in dataset.dims:
        return _wavewatch(path, at_site(path, dataset, options.site))
    if "efth" in dataset and "freq" in dataset.dims:
        return _spectra(path, "wavespectra", at_site(path, dataset, options.site), {}, [])
    if not ({"swh", "shww"} & set(dataset) or set(ERA5_WIND) <= set(dataset)):
        raise InputError(
            f"{path}: this netCDF file is not from ERA5, WAVEWATCH III or wavespectra; "
            f"its variables are {', '.join(map(str, dataset))}. Export it as a plain wave table"
        )
    if "expver" in dataset.dims:  # final and preliminary data, each where the other is missing
        dataset = dataset.max("expver")
    here = at_site(path, dataset[[name for name in (*ERA5, *ERA5_WIND) if name in dataset]], options.site)
    given = {ours: _series(here, theirs) for theirs, ours in ERA5.items() if theirs in here}
    if set(ERA5_WIND) <= set(here):
        given |= wind_of(*(_series(here, name) for name in ERA5_WIND))
    return Reading("ERA5", by_time(path, times := _times(here)), times, whole_partitions(given))


def _wavewatch(path: Path, dataset: Any) -> Reading:
    unit, meaning = dataset["efth"].attrs.get("units", ""), dataset["direction"].attrs.get("standard_name")
    if not re.search(r"m2[ .]s[ .]rad-1", unit) or meaning not in _TURNS:
        raise InputError(
            f"{path}: efth must be in 'm2 s rad-1', not '{unit}', "
            f"and the standard_name of direction {' or '.join(_TURNS)}"
        )
    flows = {ours: _series(dataset, theirs) for theirs, ours in _WW3_FLOWS.items() if theirs in dataset}
    density = dataset["efth"].load()
    if unit.startswith("log10"):
        density = np.maximum(10.0**density - 1e-12, 0)
    plain = density.assign_coords(direction=dataset["direction"] + _TURNS[meaning]).to_dataset(name="efth")
    return _spectra(
        path, "WAVEWATCH III", installed("wavespectra.input.ww3", path).from_ww3(plain), flows, []
    )


def _spectra(path: Path, name: str, dataset: Any, given: dict[str, Floats], notes: list[str]) -> Reading:
    """From the convention of wavespectra: m^2/Hz/degree, "coming from"."""
    density = dataset["efth"] if "dir" in dataset.dims else dataset["efth"].expand_dims(dir=[0.0])
    directions = density["dir"].to_numpy()
    width = 360 / len(directions) if len(directions) > 1 else 1.0
    values = width * density.transpose("time", "freq", "dir").to_numpy()
    if name == "wavespectra" and {"wspd", "wdir"} <= set(dataset):
        given = {"wind_speed": _series(dataset, "wspd"), "wind_from": _series(dataset, "wdir")}
    spectra, times = spectra_of(path, density["freq"].to_numpy(), directions, values), _times(dataset)
    return Reading(name, by_time(path, times), times, given, spectra=spectra, notes=notes)


def _series(dataset: Any, name: str) -> Floats:
    return np.array(dataset[name].transpose("time").to_numpy(), float)


def _times(dataset: Any) -> Integers:
    """To the second: days as floats leave a rounding error."""
    return dataset["time"].dt.round("s").to_numpy().astype("M8[ns]").astype(np.int64)


@contextmanager
def _expecting(path: Path, name: str) -> Iterator[None]:
    """The libraries trip in many ways over a damaged file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except ImportError as error:
        raise InputError(f"{path}: {error}; install what it needs with: pip install '.[waves]'") from None
    except Exception as error:
        cause = str(error).partition("\n")[0][:200] or type(error).__name__
        raise InputError(
            f"{path}: it does not read as {name} ({cause}); unpack it, or copy it again"
        ) from None

"""Choosing one place in a file that holds several."""

from pathlib import Path
from typing import Any

import numpy as np

from analysis.errors import InputError

_NO_PLACES = {"time", "frequency", "direction", "freq", "dir", "frequencyNumber", "directionNumber"}
_FARTHEST = 100.0  # km
_EARTH_RADIUS = 6371.0  # km


def at_site(path: Path, dataset: Any, site: str | None) -> Any:
    """The xarray dataset at one place. `site` is its number from 1, or LATITUDE,LONGITUDE."""
    main = dataset[next((name for name in ("efth", "d2fd") if name in dataset), next(iter(dataset)))]
    axes = [axis for axis in main.dims if axis not in _NO_PLACES]
    sizes = [main.sizes[axis] for axis in axes]
    if not axes:
        return dataset
    count, places = int(np.prod(sizes)), _places(dataset, axes)
    listing = "; ".join(f"{at} at {north:g},{east:g}" for at, (north, east) in enumerate(places[:4], 1))
    cure = f"give --read site=LATITUDE,LONGITUDE, or its number ({listing}{'; ...' * (count > 4)})"
    if site is None and count > 1:
        raise InputError(f"{path}: the file holds {count} places; {cure}")
    if site is None or site.isdecimal():
        if not 0 <= (index := int(site or 1) - 1) < count:
            raise InputError(f"{path}: there is no site {site} among its {count}; {cure}")
    else:
        distances = _distances(places, *map(float, site.split(",")))
        if not (nearest := np.nanmin(distances, initial=np.inf)) <= _FARTHEST:
            raise InputError(f"{path}: its nearest place is {nearest:,.0f} km from {site}; {cure}")
        index = int(np.nanargmin(distances))
    here = dataset.isel(dict(zip(axes, np.unravel_index(index, sizes), strict=True)), drop=True).load()
    if here[main.name].isnull().all():
        raise InputError(f"{path}: there are no waves at that place, which is land or ice; choose another")
    return here


def _places(dataset: Any, axes: list[str]) -> np.ndarray:
    """Latitude and longitude in the order of the numbers; none if the file does not give them."""
    names = next(
        (pair for pair in (("latitude", "longitude"), ("lat", "lon")) if pair[0] in dataset.variables), None
    )
    if names is None:
        return np.empty((0, 2))
    north, east = (dataset[name].isel(time=0, missing_dims="ignore") for name in names)
    both = north.broadcast_like(east), east.broadcast_like(north)
    if set(both[0].dims) != set(axes):
        return np.empty((0, 2))
    return np.column_stack([part.transpose(*axes).to_numpy().ravel() for part in both]).astype(float)


def _distances(places: np.ndarray, latitude: float, longitude: float) -> np.ndarray:
    (north, east), (here, meridian) = np.radians(places).T, np.radians([latitude, longitude])
    cosine = np.sin(north) * np.sin(here) + np.cos(north) * np.cos(here) * np.cos(east - meridian)
    return _EARTH_RADIUS * np.arccos(np.clip(cosine, -1, 1))

"""Made-up weather with seasons and persistence, whose Hs and Tp follow a joint model."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.constants import YEAR
from models.climate.joint import CLIMATES
from models.climate.sea_states import PREFIXES, SPECTRUM, complete, measured_spectra
from models.simulation.wander import wander

_HOUR = 3600.0
_SEASON = 0.75  # amplitude in standard deviations of the normalised height, highest in mid-January
_TIDE = 12.42 * _HOUR


def simulated_weather(start: pd.Timestamp, end: pd.Timestamp, seed: int) -> pd.DataFrame:
    """Hourly sea states in the Northern North Sea that cover start to end."""
    climate = CLIMATES["northern-north-sea"]
    times = pd.date_range(start.floor("h"), end.ceil("h"), freq="h").as_unit("ns")
    seconds = times.asi8 / 1e9
    season = _SEASON * np.cos(2 * np.pi * (seconds - 15 * 24 * _HOUR) / YEAR)
    height = climate.height(season + np.sqrt(1 - _SEASON**2 / 2) * wander(seconds, 36 * _HOUR, seed, 1))
    swell_like = wander(seconds, 24 * _HOUR, seed, 2)
    coming_from = 250 + 70 * wander(seconds, 60 * _HOUR, seed, 3)
    # A fully grown sea has Hs = 0.0246 U^2. Long waves have outlived their wind, and stray further from it.
    wind = np.sqrt(height / 0.0246) * np.exp(-0.2 * swell_like - 0.1)
    veer = 45 / np.sqrt(1 + height) * np.exp(0.3 * swell_like) * wander(seconds, 12 * _HOUR, seed, 4)
    table = {
        "time": times,
        "simulated": True,
        "hs": height.round(2),
        "tp": climate.peak_period(height, swell_like).round(2),
        "from": coming_from.round() % 360,
        "wind_speed": wind.round(1),
        "wind_from": (coming_from + veer).round() % 360,
        "current_speed": (0.15 + 0.1 * np.cos(4 * np.pi * seconds / _TIDE)).round(2),
        "current_to": (360 * seconds / _TIDE).round() % 360,
    }
    return complete(pd.DataFrame(table))


def roughened(weather: pd.DataFrame, factor: float) -> pd.DataFrame:
    """With all waves so many times as high, which makes it simulated. Periods, wind and current stay."""
    if factor == 1:
        return weather
    rough = weather.assign(simulated=True, **{f"{p}hs": factor * weather[f"{p}hs"] for p in PREFIXES})
    if SPECTRUM in weather:
        rough[SPECTRUM] = [s and replace(s, density=factor**2 * s.density) for s in measured_spectra(weather)]
    return rough

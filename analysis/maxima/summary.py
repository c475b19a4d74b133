"""A record's maxima by several fits side by side, as plain values."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from analysis.arrays import Floats
from analysis.errors import InputError
from analysis.maxima import repeats
from analysis.maxima.largest import Maxima
from analysis.maxima.records import fitted
from analysis.maxima.sample import Sample

STATISTICS = ("most_probable", "expected", "at_risk")


def statistics(maxima: Maxima, duration: float, risk: float) -> dict[str, float]:
    values = (maxima.most_probable(duration), maxima.expected(duration), maxima.at_risk(risk, duration))
    return dict(zip(STATISTICS, values, strict=True))


def compared_fits(
    sample: Sample,
    fits: Sequence[str],
    duration: float,
    risk: float,
    *,
    height_factor: float = 1.0,
    confidence: float = 0.9,
    resamples: int = 200,
    seed: int = 0,
    progress: Callable[[float], None] = lambda done: None,
) -> tuple[dict[str, dict[str, Any]], dict[str, str]]:
    """The results of the fits that suit the sample, and why the others do not."""
    results, refused = {}, {}
    for index, name in enumerate(fits):
        try:
            maxima = fitted(sample, name, height_factor)
            result: dict[str, Any] = dict(statistics(maxima, duration, risk))
            if np.isnan(result["most_probable"]):
                raise InputError("the record is too short to show this value without a fitted distribution")
        except InputError as error:
            refused[name] = str(error)
            continue
        result["intervals"] = None
        if resamples:
            limits = maxima.interval(
                lambda drawn: list(statistics(drawn, duration, risk).values()), confidence, resamples, seed
            )
            result["intervals"] = dict(zip(STATISTICS, np.transpose(limits).tolist(), strict=True))
        own: Any = maxima.distribution
        parameters = {} if name == "empirical" else asdict(own if height_factor == 1 else own.raised)
        results[name] = result | {"period": maxima.period, "parameters": parameters}
        progress((index + 1) / len(fits))
    return results, refused


def of_runs(sample: Sample, largest: Floats) -> dict[str, Any] | None:
    """From the largest distance from the mean in each run; None if there are too few runs."""
    if len(largest) < repeats.RUNS[0]:
        return None

    def value(distance: float) -> float:
        return sample.mean + sample.sign * distance

    found = [repeats.corrected_quantile(largest, quantile) for quantile in repeats.QUANTILES]
    return {
        "count": len(largest),
        "mean": value(float(largest.mean())),
        "standard_error": repeats.standard_error(largest),
        "confidence": repeats.CONFIDENCE,
        "quantiles": [
            asdict(replace(one, estimate=value(one.estimate), corrected=value(one.corrected)))
            for one in found
        ],
    }

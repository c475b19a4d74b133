"""Bias, scatter and the coverage of intervals, of each fit to simulated records with a known extreme.

Run from the project's folder: python -m benchmarks.maxima
"""

import numpy as np

from analysis.errors import InputError
from analysis.maxima.largest import spectral_maxima
from analysis.maxima.records import FITS, fitted
from analysis.maxima.sample import sample_of
from tests.support.gaussian import RATE, gaussian_record

RECORDS, RESAMPLES = 100, 200
# Rising functions of a Gaussian response, so that they map its most probable maximum to their own.
CASES = {"Gaussian": lambda x: x, "Skewed": lambda x: np.expm1(0.15 * x) / 0.15}


def main() -> None:
    for case, bend in CASES.items():
        found: dict[str, list] = {fit: [] for fit in FITS if fit != "empirical"}
        for seed in range(RECORDS):
            linear, frequencies, density = gaussian_record(3, seed)
            exact = bend(spectral_maxima(frequencies, density).most_probable())
            alone, paired = (sample_of(bend(linear), RATE, linear=other) for other in (None, linear))
            for fit, rows in found.items():
                try:
                    maxima = fitted(paired if fit == "paired" else alone, fit)
                    value = maxima.most_probable()
                except InputError:
                    continue
                low, high = maxima.interval(resamples=RESAMPLES, seed=seed)
                rows.append((value / exact - 1, low <= exact <= high))
        for fit, rows in found.items():
            errors, covered = np.transpose(rows)
            print(
                f"{case:9}{fit:18} bias {errors.mean():+.1%}, scatter {errors.std():.1%}, "
                f"within the 90 % interval {covered.mean():.0%}, of {len(rows)}",
                flush=True,
            )


if __name__ == "__main__":
    main()

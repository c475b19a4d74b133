"""Sagli's model tests over strip theory, for the vertical bending moment at midship."""

from dataclasses import dataclass

import numpy as np

# Tables 4.16 and 4.17, head seas: S-175 (two tanks), the reefer, the Mariners and SL-7
_LINEAR = (1.237, 0.909, 0.928, 0.959, 0.970, 1.053, 0.749, 0.739, 0.946, 0.912, 1.197, 1.204, 1.238)
# Table 4.27, at rest: slope on the block coefficient, intercept and deviation
_NON_LINEAR = {"sagging": (0.521, 0.549, 0.031), "hogging": (0.692, 0.583, 0.068)}
_TESTED = (0.55, 0.80)  # block coefficients


@dataclass(frozen=True)
class ModelFactor:
    """Measured over calculated."""

    mean: float
    deviation: float


def published_factors(block_coefficient: float | None) -> dict[str, ModelFactor]:
    """Of the linear 100-year value, and of non-linear theory in regular waves; held beyond his hulls."""
    factors = {"linear": ModelFactor(float(np.mean(_LINEAR)), float(np.std(_LINEAR, ddof=1)))}
    if block_coefficient is not None:
        fullness = float(np.clip(block_coefficient, *_TESTED))
        factors |= {
            side: ModelFactor(a * fullness + b, spread) for side, (a, b, spread) in _NON_LINEAR.items()
        }
    return factors

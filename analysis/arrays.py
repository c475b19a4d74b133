"""Names for the array types in use, and a division that is safe for them."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """1 where there is nothing to divide by."""
    return np.divide(numerator, denominator, out=np.ones_like(numerator), where=denominator > 0)

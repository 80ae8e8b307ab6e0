"""Arrays of whatever a user gives, with errors that name the argument."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Mask = NDArray[np.bool_]


def complex_array(name: str, given: Any) -> Complexes:
    try:
        return np.asarray(given, dtype=np.complex128)
    except (TypeError, ValueError, OverflowError) as cause:
        raise ValueError(f"{name} must be a number or an array of numbers: {cause}") from None


def real_array(name: str, given: Any) -> Floats:
    array = complex_array(name, given)
    if np.any(abs(array.imag) > 0):
        raise ValueError(f"{name} must be real")
    return array.real.copy()

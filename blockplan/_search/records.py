"""The types of the records that kernels work on."""

import numpy as np


def record(reals: str, wholes: str = "", pairs: str = "") -> np.dtype:
    """Each argument lists names. A pair is two real numbers."""
    fields: list[tuple] = [(name, np.float64) for name in reals.split()]
    fields += [(name, np.float64, 2) for name in pairs.split()]
    return np.dtype(fields + [(name, np.int32) for name in wholes.split()], align=True)

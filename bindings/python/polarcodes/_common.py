"""Type names, and the switch that brings the original's figures back."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Array = NDArray[Any]


def legacy() -> bool:
    """Whether to give the original's figures, even where they are wrong."""
    return os.environ.get("POLARCODES_LEGACY", "0") not in ("", "0")

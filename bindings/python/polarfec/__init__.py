"""Polar codes, encoded and list-decoded on SIMD kernels.

    >>> import polarfec as pf
    >>> code = pf.Code(n=128, k=4, crc="crc11")
    >>> llr = 1.0 - 2.0 * code.encode([1, 0, 1, 1])
    >>> code.decoder(list_size=8).decode(llr).bits
    array([1, 0, 1, 1], dtype=uint8)

An LLR is ln(P(0)/P(1)), so positive means 0. `k` counts message bits without the CRC, and `n`
counts transmitted bits. Positions are in natural order, from 0.

`simulate` measures error rates, `plot` draws them, and `design` searches for the best short code.
The modules are `nr` for 5G, `construct` for analysis, `codefile` for other programs' files,
`modem` for QAM and `bounds` for the limits of theory.
"""

from . import bounds, codefile, construct, modem, nr
from ._code import Code, Decoder
from ._config import Draw
from ._curve import Curve, Estimate, load_curves, plot, save_curves
from ._design import DesignedCode, DesignReport, design
from ._info import kernel, kernels
from ._library import FrameError
from ._result import Result
from ._search import Distance
from ._simulate import simulate
from ._warnings import InputWarning
from .construct import reliability_order, reliability_weights

__version__ = "0.3.0"

__all__ = [
    "Code",
    "Curve",
    "Decoder",
    "DesignReport",
    "DesignedCode",
    "Distance",
    "Draw",
    "Estimate",
    "FrameError",
    "InputWarning",
    "Result",
    "bounds",
    "codefile",
    "construct",
    "design",
    "kernel",
    "kernels",
    "load_curves",
    "modem",
    "nr",
    "plot",
    "reliability_order",
    "reliability_weights",
    "save_curves",
    "simulate",
]

# Pickles and tracebacks name these by the package, so that its private modules are free to move.
for _name in __all__:
    if isinstance(_class := globals()[_name], type):
        _class.__module__ = __name__

"""The interface of py-polar-codes 1.2.2, running on polarfec.

Indices here are the bit reversal of polarfec's, ``x`` is the encoder's input and ``u`` is the
codeword. The original's bugs are fixed; set ``POLARCODES_LEGACY=1`` to get its figures back.
"""

import numpy as np

from . import SCD, decoder_utils, utils
from .AWGN import AWGN
from .Construct import Construct
from .Decode import Decode
from .decoder_utils import active_bit_level, active_llr_level, hard_decision, lower_llr, upper_llr
from .Encode import Encode
from .GUI import GUI
from .PolarCode import PolarCode
from .Puncture import Puncture
from .Shorten import Shorten
from .utils import (
    arikan_gen,
    bisection,
    bit_perm,
    bit_reversed,
    hamming_wt,
    inverse_set,
    logdomain_diff,
    logdomain_sum,
    logQ_Borjesson,
    phi,
    phi_inv,
    phi_residual,
    sort_by_wt,
    subtract_set,
)

# Scripts rely on `from polarcodes import *` to bind the modules and `np` too.
__all__ = [
    "AWGN",
    "GUI",
    "SCD",
    "Construct",
    "Decode",
    "Encode",
    "PolarCode",
    "Puncture",
    "Shorten",
    "active_bit_level",
    "active_llr_level",
    "arikan_gen",
    "bisection",
    "bit_perm",
    "bit_reversed",
    "decoder_utils",
    "hamming_wt",
    "hard_decision",
    "inverse_set",
    "logQ_Borjesson",
    "logdomain_diff",
    "logdomain_sum",
    "lower_llr",
    "np",
    "phi",
    "phi_inv",
    "phi_residual",
    "sort_by_wt",
    "subtract_set",
    "upper_llr",
    "utils",
]

"""Descriptions of input that is valid, but poor."""

import inspect
import warnings
from pathlib import Path

from ._bridge import RawJSON, ask
from ._library import Handle, library

_PACKAGE = str(Path(__file__).parent)


class InputWarning(UserWarning):
    """Some input is valid, but poor, as a stored code may be. The message names cause and cure."""


def warn(message: str) -> None:
    """Warn at the line that called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and str(Path(frame.f_code.co_filename).parent) == _PACKAGE:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def check_stored(file: RawJSON) -> None:
    """A stored code always loads, so pass on what would have refused it as a new one."""
    for message in ask("code_warnings", code=file) or ():
        warn(message)


def check_adaptive(code: Handle) -> None:
    """An adaptive decoder trusts its CRC."""
    if advice := ask("adaptive_advice", width=library().polarfec_code_crc_width(code)):
        warn(advice)

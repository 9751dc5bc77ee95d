"""The package's main object, with its simulations and figures."""

from __future__ import annotations

import json
import os
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._common import legacy
from ._fields import check_pattern, core_of, crc_of
from ._overrides import Originals
from ._state import CodeState
from .AWGN import AWGN
from .Construct import Construct
from .Decode import Decode
from .Encode import Encode
from .Puncture import Puncture
from .Shorten import Shorten
from .utils import *  # noqa: F403 (scripts get the helpers from here too)
from .utils import arikan_gen

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FRAMES_PER_STATUS = 200
_MIN_FRAMES = 1000
_SEED = 1729


class PolarCode(CodeState):
    """A code of K message bits in M transmitted bits, and the state of its current frame.

    Args:
        M: The transmitted length. The mother length N is the next power of two.
        K: The number of message bits, without the CRC.
        punct_params: `punct_type` ("shorten" or "punct"), `punct_algorithm`, `punct_set`,
            `source_set` and `update_frozen_flag`.
        crc: A CRC by its name in polarfec, such as "crc11". It takes unfrozen positions beyond K.
        list_size: How many paths `Decode` and `simulate` keep.
        crc_width: The number of CRC bits, for a polynomial as catalogues print it: "0x1021" and 16.
        allow_catastrophic: Accept puncturing that leaves a message bit no capacity.
    """

    status_bar: Any = None
    _stopping = False

    def initialise_code(self, M: int, K: int, punct_params: Sequence[Any]) -> None:
        """Start again with another size. The options that are given by keyword stay."""
        super().initialise_code(M, K, punct_params)
        if _GENERATOR.replaced():
            self.F = arikan_gen(self.n)

    def run_simulation(
        self, Eb_No: float, max_iter: int, min_errors: int, min_iters: int
    ) -> tuple[int, int, int]:
        """Run until `max_iter`, or both minima. Return frame errors, bit errors and frames."""
        tolerated = 1 if legacy() else 0
        frame_errors = bit_errors = frames = 0
        while frames < max_iter and not self._stopping:
            self.set_message(np.random.randint(2, size=self.K))
            Encode(self)
            AWGN(self, Eb_No)
            Decode(self)
            wrong = int(np.count_nonzero(self.message != self.message_received))
            frame_errors += wrong > tolerated
            bit_errors += wrong
            frames += 1
            if frame_errors >= min_errors and frames >= min_iters:
                break
            if frames % _FRAMES_PER_STATUS == 0:
                self._report(f"Eb/No {Eb_No} dB: {frame_errors} errors in {frames} frames")
        return frame_errors, bit_errors, frames

    def simulate(
        self,
        save_to: str | os.PathLike[str],
        Eb_No_vec: ArrayLike,
        design_SNR: float | None = None,
        max_iter: int = 100000,
        min_iterations: int = _MIN_FRAMES,
        min_errors: int = 30,
        sim_seed: int = _SEED,
        manual_const_flag: bool = True,
    ) -> None:
        """Measure error rates, print them, and save them to `save_to` + ".json" after each point.

        The code is constructed first if `manual_const_flag` is false. Once a point has fewer than
        `min_errors` frame errors, those at a higher Eb/N0 are skipped, and their rates are NaN.
        """
        points = np.atleast_1d(Eb_No_vec)
        if max_iter < 1:
            raise ValueError(f"max_iter is {max_iter}, and must be at least 1")
        for point in points:
            self.get_normalised_SNR(point)
        if not manual_const_flag:
            if design_SNR is None:
                raise ValueError("design_SNR is needed when manual_const_flag is false")
            self._construction()(self, design_SNR)
        elif design_SNR is not None and not legacy():
            self._check_design(design_SNR)
        if not (_CHAIN.replaced() or _FRAME_LOOP.replaced(self)):  # others may need less
            self._check_complete()
        Path(save_to).parent.mkdir(parents=True, exist_ok=True)

        print(self)
        print("========== Simulation ==========")
        np.random.seed(sim_seed)
        self.simulated_snr = Eb_No_vec
        self.simulated_fer, self.simulated_ber = np.full((2, len(points)), np.nan)
        highest = np.inf
        for i, point in enumerate(points):
            if point > highest:
                continue
            frame_errors, bit_errors, frames = self.run_simulation(
                point, max_iter, min_errors, min_iterations
            )
            if self._stopping:
                self._report(f"Stopped after {i} of {len(points)} points.")
                return
            self.simulated_fer[i] = frame_errors / frames
            self.simulated_ber[i] = bit_errors / (self.K * frames)
            fer, ber = _shown(self.simulated_fer[i], 3), _shown(self.simulated_ber[i], 5)
            print(f"Eb/No: {round(point, 5)}   FER: {fer}   BER: {ber}")
            print(
                f"# Iterations: {frames}   # Frame Errors: {frame_errors}"
                f"  # Bit Errors: {bit_errors}"
            )
            print("=" * 20)
            self.save_as_json(save_to)
            if frame_errors < min_errors:
                highest = -np.inf if legacy() else point
        print("Successfully completed simulation.\n")
        self._report(f"Simulation complete. Saved to {os.fspath(save_to)}.json")

    def save_as_json(self, sim_filename: str | os.PathLike[str]) -> None:
        """Save the code and the simulated points to `sim_filename` + ".json"."""
        skipped = np.flatnonzero(np.isnan(self.simulated_fer))

        def measured(values: ArrayLike) -> list[float]:
            return [x for i, x in enumerate(np.atleast_1d(values).tolist()) if i not in skipped]

        flag = self.update_frozen_flag
        fields: dict[str, Any] = {
            "N": self.M,
            "n": self.n,
            "K": self.K,
            "frozen": np.asarray(self.frozen).tolist(),
            "construction_type": self.construction_type,
            "punct_flag": bool(self.punct_flag),
            "punct_type": self.punct_type,
            "punct_set": np.asarray(self.punct_set).tolist(),
            "source_set": np.asarray(self.source_set).tolist(),
            "punct_algorithm": self.punct_algorithm,
            "update_frozen_flag": None if flag is None else bool(flag),
            "BER": measured(self.simulated_ber),
            "FER": measured(self.simulated_fer),
            "SNR": measured(self.simulated_snr),
        }
        if self.crc or self.list_size != 1:
            fields |= {"crc": crc_of(self), "list_size": int(self.list_size)}
        partial = Path(f"{os.fspath(sim_filename)}.json.partial")
        partial.write_text(json.dumps(fields, ensure_ascii=False, indent=4), encoding="utf-8")
        partial.replace(partial.with_suffix(""))

    def plot(self, sim_filenames: Sequence[str], dir: str) -> None:
        """Show the frame error rates of saved simulations in a new figure."""
        import matplotlib.pyplot as plt

        self.plot_helper(plt.figure().add_subplot(), sim_filenames, dir)
        plt.show()

    def plot_helper(
        self,
        new_plot: Axes,
        sim_filenames: Sequence[str],
        dir: str,
        plot_title: str = "Polar Code Performance",
    ) -> None:
        """Clear the axes and draw the file `dir` + name + ".json" for each name."""
        curves = [_read_curve(f"{dir}{name}.json") for name in sim_filenames]
        new_plot.cla()
        lines = [
            new_plot.plot(snr, fer, "-o", label=name)[0]
            for name, (snr, fer) in zip(sim_filenames, curves, strict=True)
        ]
        new_plot.set_yscale("log", nonpositive="mask")
        new_plot.set(title=plot_title, xlabel="$E_b/N_0$ (dB)", ylabel="Frame Error Rate")
        new_plot.grid(which="both", alpha=0.3)
        legend = new_plot.legend(lines, ["-"] * len(lines), loc="lower left")
        for text, name in zip(legend.get_texts(), sim_filenames, strict=True):
            text.set(text=name, parse_math=False)  # so that "_" and "$" have no special meaning

    def gui_plot_handler(self, gui_dict: Mapping[str, Any], fig: Axes) -> None:
        """Draw the files that the GUI's fields name on the axes `fig`."""
        self.plot_helper(fig, gui_dict["filenames"], gui_dict["file_dir"])

    def gui_sim_handler(self, gui_dict: Mapping[str, Any]) -> threading.Thread:
        """Set the code up from the GUI's fields, and simulate it in the thread that is returned."""
        manual = bool(gui_dict["manual_const_flag"])
        kind = "shorten" if gui_dict["punct_type"] else "punct"
        pattern = gui_dict["shortened_set"]
        algorithm = "" if len(pattern) and not manual else gui_dict["punct_algo"]
        self.initialise_code(
            gui_dict["N"], gui_dict["K"], (kind, algorithm, pattern, pattern, False)
        )
        self.construction_type = gui_dict["construction_algo"]
        self.crc, self.list_size = gui_dict.get("crc"), gui_dict.get("list_size", 1)
        self.crc_width = None
        if manual:
            self.frozen = _core.indices(gui_dict["frozen_set"], self.N, "the frozen set")
            self.frozen_lookup = self.get_lut(self.frozen)
            unfrozen, needed = self.frozen_lookup.sum(), self.K + _core.crc_width(self.crc)
            if unfrozen != needed:
                raise ValueError(f"the frozen set leaves {unfrozen} bits, but {needed} are needed")

        def run() -> None:
            try:
                self.simulate(
                    gui_dict["save_to"],
                    gui_dict["snr_values"],
                    gui_dict["design_SNR"],
                    gui_dict["iterations"],
                    _MIN_FRAMES,
                    gui_dict["min_frame_errors"],
                    _SEED,
                    manual,
                )
            except (ValueError, OSError) as error:
                if self.status_bar is None:
                    raise
                self._report(f"Error: {error}")
            finally:
                self._stopping = False

        self._stopping = False
        thread = threading.Thread(name="sim_thread", target=run, daemon=True)
        thread.start()
        return thread

    def _check_complete(self) -> None:
        """Refuse a code that cannot be simulated, before anything is printed or saved."""
        self.get_codeword()
        core_of(self)
        if self.punct_flag:
            check_pattern(self)

    def _check_design(self, design_SNR: float) -> None:
        """Refuse an Eb/N0 that would be ignored, if the code is known to have another."""
        if self._design_SNR is not None and not np.allclose(design_SNR, self._design_SNR):
            raise ValueError(
                f"design_SNR is {design_SNR} dB, but the code was constructed for "
                f"{self._design_SNR} dB: pass manual_const_flag=False to construct it again, "
                "or leave design_SNR out"
            )

    def _report(self, status: str) -> None:
        if self.status_bar is not None:
            self.status_bar.set(status)

    def _construction(self) -> type[Construct]:
        if not self.punct_flag:
            return Construct
        return Shorten if self.punct_type == "shorten" else Puncture


_GENERATOR = Originals(__name__, "arikan_gen")
_CHAIN = Originals(__name__, "AWGN", "Decode", "Encode")
_FRAME_LOOP = Originals(PolarCode, "run_simulation", "set_message")


def _shown(rate: float, legacy_decimals: int) -> str:
    """The original rounds to fixed decimals, which turns a low rate into 0."""
    return str(round(rate, legacy_decimals)) if legacy() else f"{rate:.3g}"


def _read_curve(path: str) -> tuple[list[float], list[float]]:
    try:
        fields = json.loads(Path(path).read_bytes())
        return fields["SNR"], fields["FER"]
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{path} is not a saved simulation ({error})") from error

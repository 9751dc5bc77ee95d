"""Write three frames of LLRs, and three of bits, in the ways of NumPy and pandas."""

from pathlib import Path

import numpy as np
import pandas as pd

LLRS = np.array(
    [
        [-4.5, 4.25, -3.125, 2, 1.5, -1000.5, np.inf, -0.5],
        [1.5, 2.5, -3.75, -1, -2.25, -np.inf, 0, 7.5],
        [1.25, -1.5, 3, 0.125, 2, 2.5, -1, 1],
    ]
)
WHOLE = np.clip(np.trunc(LLRS), -128, 127)
BITS = np.array([[1, 0, 1, 1], [0, 0, 1, 0], [1, 1, 0, 0]])


def write_llrs() -> None:
    """Write the files that hold LLRS, or WHOLE if they are integers."""
    for dtype in ["float16", "float32", "float64"]:
        np.save(f"llr-{dtype}.npy", LLRS.astype(dtype))
    for dtype in ["int8", "int16", "int32", "int64"]:
        np.save(f"whole-{dtype}.npy", WHOLE.astype(dtype))
    np.save("llr-big-endian.npy", LLRS.astype(">f4"))
    np.save("llr-fortran.npy", np.asfortranarray(LLRS))
    np.save("llr-flat.npy", LLRS.ravel())
    np.save("llr-column.npy", LLRS.reshape(-1, 1))
    np.save("llr-three-axes.npy", LLRS.reshape(3, 1, 8))
    with Path("llr-version2.npy").open("wb") as file:
        np.lib.format.write_array(file, LLRS, version=(2, 0))
    LLRS.astype("<f4").tofile("llr-tofile.f32")
    LLRS.astype("<f8").tofile("llr-tofile.f64")
    WHOLE.astype("<i2").tofile("whole-tofile.i16")
    WHOLE.astype("i1").tofile("whole-tofile.i8")
    np.savetxt("llr-savetxt.txt", LLRS, header="a header")
    Path("llr-print.txt").write_text(np.array2string(LLRS, max_line_width=40))
    pd.DataFrame(LLRS).to_csv("llr-pandas.csv")
    pd.DataFrame(LLRS).to_csv("llr-pandas-no-index.csv", index=False)
    pd.DataFrame(LLRS).add_prefix("llr").to_csv("llr-pandas-german.csv", sep=";", decimal=",")


def write_bits() -> None:
    """Write the files that hold BITS."""
    for dtype in ["uint8", "bool", "int64", "float64"]:
        np.save(f"bits-{dtype}.npy", BITS.astype(dtype))
    np.savetxt("bits-savetxt.txt", BITS)
    pd.DataFrame(BITS == 1).to_csv("bits-pandas.csv")
    BITS.astype("u1").tofile("bits-tofile.u8")
    np.packbits(BITS, axis=-1).tofile("bits-packbits.bin")


def write_refused() -> None:
    """Write the files that hold no frames of 8 LLRs."""
    np.save("bad-transposed.npy", LLRS.T)
    np.save("bad-complex.npy", LLRS.astype("complex64"))
    np.save("bad-object.npy", LLRS.astype(object))
    np.save("bad-record.npy", np.zeros(8, dtype=[("llr", "f4")]))
    np.savez("bad-archive.npz", LLRS)


write_llrs()
write_bits()
write_refused()
